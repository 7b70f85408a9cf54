//! The parser: Pinion's trees, flattened into Tcl's arrays of tokens.

use std::ops::Range;
use std::ptr;

use pinion_syntax::expr::{self, Expr, Node, NodeId};
use pinion_syntax::{ParseError, ParseErrorKind, Parser, Part, Span, Word, WordKind, is_complete, parse_operand};
use pinion_value::list_text::Elements;
use pinion_value::{Error, escape};

use crate::boundary::{CLayout, Object, Out, Pointer};
use crate::utility::memory::{allocate_items, free};

const WORD: i32 = 1;
const SIMPLE_WORD: i32 = 2;
pub const TEXT: i32 = 4;
pub const BACKSLASH: i32 = 8;
pub const COMMAND: i32 = 16;
pub const VARIABLE: i32 = 32;
const SUB_EXPRESSION: i32 = 64;
const OPERATOR: i32 = 128;
const EXPAND_WORD: i32 = 256;

const INLINE_TOKENS: usize = 20;

#[repr(C)]
#[derive(Clone, Copy)]
pub struct Token {
    pub kind: i32,
    start: *const u8,
    size: i32,
    /// How many of the following tokens are inside this one.
    pub components: i32,
}

#[repr(C)]
pub struct Parse {
    comment_start: *const u8,
    comment_size: i32,
    command_start: *const u8,
    command_size: i32,
    word_count: i32,
    tokens: *mut Token,
    token_count: i32,
    capacity: i32,
    error_kind: i32,
    start: *const u8,
    end: *const u8,
    interp: Pointer,
    terminator: *const u8,
    is_incomplete: i32,
    inline: [Token; INLINE_TOKENS],
}

impl CLayout for Token {}
impl CLayout for Parse {}

impl Token {
    pub fn text(&self) -> &[u8] {
        // SAFETY: C keeps the script for as long as it uses its tokens.
        unsafe { std::slice::from_raw_parts(self.start, self.size as usize) }
    }
}

impl Parse {
    fn begin(&mut self, interp: Pointer, text: &[u8]) {
        let Range { start, end } = text.as_ptr_range();
        (self.comment_start, self.comment_size, self.command_start, self.command_size) =
            (ptr::null(), 0, ptr::null(), 0);
        (self.tokens, self.token_count, self.capacity) = (self.inline.as_mut_ptr(), 0, INLINE_TOKENS as i32);
        (self.start, self.end, self.terminator, self.interp) = (start, end, end, interp);
        (self.word_count, self.error_kind, self.is_incomplete) = (0, 0, 0);
    }

    fn append(&mut self, new: Tokens) {
        if self.tokens == self.inline.as_mut_ptr()
            && let Some(room) =
                self.inline.get_mut(self.token_count as usize..self.token_count as usize + new.tokens.len())
        {
            room.copy_from_slice(&new.tokens);
            self.token_count += new.tokens.len() as i32;
            return;
        }
        // SAFETY: the array holds `token_count` tokens.
        let all = [unsafe { std::slice::from_raw_parts(self.tokens, self.token_count as usize) }, &new.tokens].concat();
        Tcl_FreeParse(self);
        match self.inline.get_mut(..all.len()) {
            Some(room) => room.copy_from_slice(&all),
            None => self.tokens = allocate_items(&all),
        }
        (self.token_count, self.capacity) = (all.len() as i32, all.len().max(INLINE_TOKENS) as i32);
    }

    fn fail(&mut self, error: &ParseError, text: &[u8]) -> Error {
        Tcl_FreeParse(self);
        self.terminator = text[error.position as usize..].as_ptr();
        self.is_incomplete = error.is_incomplete().into();
        self.error_kind = match error.kind {
            ParseErrorKind::ExtraAfterQuote => 1,
            ParseErrorKind::ExtraAfterBrace => 2,
            ParseErrorKind::MissingBrace | ParseErrorKind::MissingBraceInComment => 3,
            ParseErrorKind::MissingBracket => 4,
            ParseErrorKind::MissingParenthesis => 5,
            ParseErrorKind::MissingQuote => 6,
            ParseErrorKind::MissingVariableBrace => 7,
            ParseErrorKind::TooDeep | ParseErrorKind::Stopped => 8,
        };
        Error::new(error.message())
    }
}

struct Tokens<'text> {
    text: &'text [u8],
    tokens: Vec<Token>,
}

impl<'text> Tokens<'text> {
    fn new(text: &'text [u8]) -> Self {
        Tokens { text, tokens: Vec::with_capacity(INLINE_TOKENS) }
    }

    fn push(&mut self, kind: i32, range: Range<usize>) -> usize {
        let text = &self.text[range];
        self.tokens.push(Token { kind, start: text.as_ptr(), size: text.len() as i32, components: 0 });
        self.tokens.len() - 1
    }

    /// Makes every token since the one at `index` a component of it.
    fn close(&mut self, index: usize) {
        self.tokens[index].components = (self.tokens.len() - index - 1) as i32;
    }

    /// Text in which variables are substituted. A dollar sign that starts none is a token of its own.
    fn open_text(&mut self, Range { mut start, end }: Range<usize>) {
        loop {
            let length =
                self.text[start..end].iter().position(|&byte| byte == b'$').map_or(end - start, |at| at.max(1));
            self.push(TEXT, start..start + length);
            start += length;
            if start == end {
                return;
            }
        }
    }

    fn parts(&mut self, parts: &[Part]) {
        for part in parts {
            match part {
                Part::Text(span) => self.open_text(span.range()),
                Part::Escape(span) => _ = self.push(BACKSLASH, span.range()),
                Part::Script { span, .. } => _ = self.push(COMMAND, span.start as usize - 1..span.end as usize + 1),
                Part::Variable { span, name, index } => self.variable(*span, *name, index.as_deref()),
            }
        }
    }

    fn variable(&mut self, span: Span, name: Span, index: Option<&[Part]>) {
        let (variable, Range { start, end }) = (self.push(VARIABLE, span.range()), span.range());
        let is_braced = self.text[start + 1] == b'{';
        self.push(TEXT, if is_braced { start + 2..end - 1 } else { name.range() });
        match index.filter(|_| !is_braced) {
            Some([]) => _ = self.push(TEXT, end - 1..end - 1),
            Some(index) => self.parts(index),
            None => {}
        }
        self.close(variable);
    }

    fn braced(&mut self, inside: Range<usize>) {
        let (mut start, mut at) = (inside.start, inside.start);
        while at < inside.end {
            let rest = &self.text[at..inside.end];
            let length = if rest[0] == b'\\' { escape::length(rest) } else { 1 };
            if rest.starts_with(b"\\\n") {
                if at > start {
                    self.push(TEXT, start..at);
                }
                start = at + length;
                self.push(BACKSLASH, at..start);
            }
            at += length;
        }
        if start < inside.end {
            self.push(TEXT, start..inside.end);
        }
    }

    fn contents(&mut self, word: &Word) {
        match &word.kind {
            WordKind::Literal(span) if self.text[word.span.start as usize..span.start as usize].ends_with(b"{") => {
                self.push(TEXT, span.range());
            }
            WordKind::Literal(span) => self.open_text(span.range()),
            WordKind::Braced(span) => self.braced(span.range()),
            WordKind::Parts(parts) => self.parts(parts),
        }
    }

    /// Adds a word, and says how many it is: Tcl expands a plain list while parsing.
    fn word(&mut self, word: &Word) -> usize {
        if let (true, WordKind::Literal(list)) = (word.expand, &word.kind)
            && let Some(elements) = plain_elements(self.text, list.range())
        {
            let count = elements.len();
            for (whole, inside) in elements {
                let index = self.push(SIMPLE_WORD, whole);
                self.push(TEXT, inside);
                self.close(index);
            }
            return count;
        }
        let index = self.push(if word.expand { EXPAND_WORD } else { WORD }, word.span.range());
        self.contents(word);
        self.close(index);
        if !word.expand && matches!(self.tokens[index + 1..], [Token { kind: TEXT, .. }]) {
            self.tokens[index].kind = SIMPLE_WORD;
        }
        1
    }

    fn expression(&mut self, tree: &Expr) {
        enum Step {
            Open(NodeId),
            Close(usize),
        }
        let mut steps = vec![Step::Open(tree.root)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Close(index) => self.close(index),
                Step::Open(node) => {
                    steps.push(Step::Close(self.push(SUB_EXPRESSION, tree.spans[node].range())));
                    steps.extend(self.node(tree, node).into_iter().rev().map(Step::Open));
                }
            }
        }
    }

    /// Adds what comes first in a subexpression, and returns the operands that follow.
    fn node(&mut self, tree: &Expr, node: NodeId) -> Vec<NodeId> {
        let operands = match &tree.nodes[node] {
            Node::Literal(span) => {
                self.push(TEXT, span.range());
                return Vec::new();
            }
            Node::Word(word) => {
                let group = self.push(WORD, word.span.range());
                self.contents(word);
                self.close(group);
                if self.tokens[group].components == self.tokens[group + 1].components + 1 {
                    self.tokens.remove(group);
                }
                return Vec::new();
            }
            Node::Call { name, arguments } => {
                self.push(OPERATOR, name.range());
                return arguments.clone();
            }
            &Node::Unary(_, operand) => vec![operand],
            &(Node::Binary(_, left, right) | Node::And(left, right) | Node::Or(left, right)) => {
                vec![left, right]
            }
            &Node::Choice(condition, then, otherwise) => vec![condition, then, otherwise],
        };
        // The operator is what stands among the blanks and parentheses before the second or only operand.
        let gap = match operands[..] {
            [first, second, ..] => tree.spans[first].end as usize..tree.spans[second].start as usize,
            _ => tree.spans[node].start as usize..tree.spans[operands[0]].start as usize,
        };
        let is_operator = |&at: &usize| self.text[at].is_ascii_graphic() && !b"()\\".contains(&self.text[at]);
        let start = gap.clone().find(is_operator).unwrap_or(gap.start);
        self.push(OPERATOR, start..gap.rev().find(is_operator).map_or(start, |last| last + 1));
        operands
    }
}

/// Each element with and without its delimiters, if the text is a list with no backslash to decode.
fn plain_elements(text: &[u8], list: Range<usize>) -> Option<Vec<(Range<usize>, Range<usize>)>> {
    let (mut elements, mut found) = (Elements::new(&text[list.clone()]), Vec::new());
    while let Some(span) = elements.next_span() {
        let inside = span.ok().filter(|span| span.literal)?.range;
        let delimiter = inside.start - elements.element_start();
        let inside = list.start + inside.start..list.start + inside.end;
        found.push((inside.start - delimiter..inside.end + delimiter, inside));
    }
    Some(found)
}

pub fn Tcl_ParseCommand(interp: Pointer, text: &[u8], is_nested: bool, parse: &mut Parse) -> Result<(), Error> {
    parse.begin(interp, text);
    let mut parser = Parser::new(text, 0..text.len());
    let parsed = parser.command(is_nested);
    if let Some(comments) = parser.comments() {
        (parse.comment_start, parse.comment_size) = (comments.of(text).as_ptr(), comments.len() as i32);
    }
    let (start, end) = match &parsed {
        Ok(command) => (command.span.start as usize, parser.position()),
        Err(error) => (error.command_start as usize, text.len()),
    };
    (parse.command_start, parse.command_size) = (text[start..].as_ptr(), (end - start) as i32);
    let command = parsed.map_err(|error| parse.fail(&error, text))?;
    let mut tokens = Tokens::new(text);
    parse.word_count = command.words.iter().map(|word| tokens.word(word)).sum::<usize>() as i32;
    parse.terminator = text[command.span.end as usize..].as_ptr();
    let lacks_bracket = is_nested && start == text.len();
    parse.is_incomplete = (parser.is_continued() || lacks_bracket).into();
    parse.append(tokens);
    Ok(())
}

pub fn Tcl_ParseBraces(
    interp: Pointer,
    text: &[u8],
    parse: &mut Parse,
    append: bool,
    after: Out<*const u8>,
) -> Result<(), Error> {
    if !append {
        parse.begin(interp, text);
    }
    let word = parse_operand(text, 0..text.len()).map_err(|error| parse.fail(&error, text))?;
    let mut tokens = Tokens::new(text);
    tokens.contents(&word);
    parse.append(tokens);
    after.set(text[word.span.end as usize..].as_ptr());
    Ok(())
}

pub fn Tcl_ParseQuotedString(
    interp: Pointer,
    text: &[u8],
    parse: &mut Parse,
    append: bool,
    after: Out<*const u8>,
) -> Result<(), Error> {
    Tcl_ParseBraces(interp, text, parse, append, after)
}

pub fn Tcl_ParseVarName(interp: Pointer, text: &[u8], parse: &mut Parse, append: bool) -> Result<(), Error> {
    Tcl_ParseBraces(interp, text, parse, append, Out::UNWANTED)
}

pub fn Tcl_ParseExpr(interp: Pointer, text: &[u8], parse: &mut Parse) -> Result<(), Error> {
    parse.begin(interp, text);
    let tree = expr::parse(text, 0..text.len()).map_err(|error| {
        parse.error_kind = 8;
        Error::new(error.message).with_code(error.code.iter().copied())
    })?;
    let mut tokens = Tokens::new(text);
    tokens.expression(&tree);
    parse.append(tokens);
    Ok(())
}

pub fn Tcl_FreeParse(parse: &mut Parse) {
    if parse.tokens != parse.inline.as_mut_ptr() {
        // SAFETY: tokens that are not inline are from `allocate_items`.
        unsafe { free(parse.tokens.cast()) };
        parse.tokens = parse.inline.as_mut_ptr();
    }
}

pub fn Tcl_CommandComplete(script: &[u8]) -> bool {
    is_complete(script)
}

pub fn TclObjCommandComplete(script: Object) -> bool {
    is_complete(script.bytes())
}
