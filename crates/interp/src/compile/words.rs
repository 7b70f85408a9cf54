//! Words, and the variables that they name.

use pinion_syntax::{Command, Part, Span, Word, WordKind};
use pinion_value::numeric::canonical_int;
use pinion_value::search;
use pinion_value::{Value, escape};
use smallvec::SmallVec;

use super::Compiler;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Access, Many, Pair};
use crate::bytecode::operand::{In, Register, Variable};
use crate::namespace::is_qualified;
use crate::variable::{VarSite, split_element};

pub(super) type Operands = SmallVec<[In; 8]>;

/// The value of literal text: a number if it prints as that text whatever `tcl_precision` is.
pub(super) fn literal_value(text: &[u8]) -> Value {
    match (canonical_int(text), text) {
        (Some(int), _) => int.into(),
        (None, [digit @ b'0'..=b'9', b'.', b'0']) => f64::from(digit - b'0').into(),
        _ => text.into(),
    }
}

/// A word that names a variable, as far as that is known before it runs.
pub(super) struct Named<'a> {
    pub name: &'a [u8],
    index: Option<SmallVec<[Piece<'a>; 3]>>,
}

/// Part of a word.
#[derive(Clone, Copy)]
pub(super) enum Piece<'a> {
    Text(&'a [u8]),
    Part(&'a Part),
}

impl Named<'_> {
    pub(super) fn is_element(&self) -> bool {
        self.index.is_some()
    }
}

impl<'a> Compiler<'a> {
    pub(super) fn literal(&self, word: &Word) -> Option<Value> {
        word.constant(self.text).map(Value::from)
    }

    /// The text of a word that has neither substitutions nor backslashes.
    pub(super) fn plain(&self, word: &Word) -> Option<&'a [u8]> {
        if let WordKind::Literal(span) = word.kind { Some(span.of(self.text)) } else { None }
    }

    pub(super) fn word(&mut self, word: &Word) -> In {
        match (&word.kind, word.constant(self.text)) {
            (_, Some(text)) if self.boxes_literals => self.constant(Value::boxed_text(&text)),
            (_, Some(text)) => self.constant(literal_value(&text)),
            (WordKind::Parts(parts), None) => self.parts(parts),
            _ => self.empty(),
        }
    }

    /// A word of a command that [takes objects](crate::Handler::takes_objects).
    pub(super) fn word_as_object(&mut self, word: &Word) -> In {
        let is_literal = |word: &Word| word.constant(self.text).is_some();
        let is_list_of_literals = |command: &pinion_syntax::Command| {
            command.words.first().and_then(|name| self.plain(name)) == Some(b"list")
                && command.words.iter().all(is_literal)
        };
        self.boxes_literals = is_literal(word)
            || matches!(&word.kind, WordKind::Parts(parts)
                if matches!(&parts[..], [Part::Script { commands, .. }] if commands.iter().all(is_list_of_literals)));
        let operand = self.word(word);
        self.boxes_literals = false;
        operand
    }

    /// The operands of some words, which give the same values however late they are read.
    pub(super) fn words(&mut self, words: &[Word]) -> Operands {
        self.words_with(words, |compiler, _, word| compiler.word(word))
    }

    pub(super) fn words_with(&mut self, words: &[Word], compile: impl Fn(&mut Self, usize, &Word) -> In) -> Operands {
        let last_effect =
            words.iter().skip(1).rposition(|word| self.has_effects(word)).map_or(0, |position| position + 1);
        let reads = self.code.late_reads.len();
        let operand = |(position, word)| {
            let operand = compile(self, position, word);
            self.held(operand, position < last_effect)
        };
        let operands = words.iter().enumerate().map(operand).collect();
        self.close_reads(reads);
        operands
    }

    /// Whether substituting a word might change a variable.
    pub(super) fn has_effects(&self, word: &Word) -> bool {
        matches!(&word.kind, WordKind::Parts(parts) if parts.iter().any(|part| self.part_has_effects(part, 0)))
    }

    fn part_has_effects(&self, part: &Part, nesting: u32) -> bool {
        let any = |parts: &[Part]| nesting > 4 || parts.iter().any(|part| self.part_has_effects(part, nesting + 1));
        let command_has_effects = |command: &Command| {
            !self.is_pure(&command.words)
                || command.words.iter().any(|word| matches!(&word.kind, WordKind::Parts(parts) if any(parts)))
        };
        match part {
            Part::Text(_) | Part::Escape(_) => false,
            Part::Variable { index, .. } => index.as_deref().is_some_and(any),
            Part::Script { commands, .. } => commands.iter().any(command_has_effects),
        }
    }

    pub(super) fn parts(&mut self, parts: &[Part]) -> In {
        match parts {
            [only @ (Part::Variable { .. } | Part::Script { .. })] => self.part(only),
            _ => self.pieces(&parts.iter().map(Piece::Part).collect::<SmallVec<[_; 8]>>()),
        }
    }

    fn pieces(&mut self, pieces: &[Piece]) -> In {
        let mark = self.depth;
        let has_effects = |piece: &Piece| matches!(piece, Piece::Part(part) if self.part_has_effects(part, 0));
        let last_effect = pieces.iter().rposition(has_effects).unwrap_or(0);
        let (mut operands, mut text) = (Operands::new(), Vec::new());
        let reads = self.code.late_reads.len();
        for (position, piece) in pieces.iter().enumerate() {
            match *piece {
                Piece::Text(more) => text.extend_from_slice(more),
                Piece::Part(Part::Text(span)) => text.extend_from_slice(span.of(self.text)),
                Piece::Part(Part::Escape(span)) => _ = escape::decode(span.of(self.text), &mut text),
                Piece::Part(part) => {
                    if !text.is_empty() {
                        operands.push(self.constant(std::mem::take(&mut text)));
                    }
                    let operand = self.part(part);
                    operands.push(self.held(operand, position < last_effect));
                }
            }
        }
        self.close_reads(reads);
        if operands.is_empty() {
            return self.constant(literal_value(&text));
        }
        if !text.is_empty() {
            operands.push(self.constant(text));
        }
        self.concatenation(mark, &operands)
    }

    pub(super) fn concatenation(&mut self, mark: u32, operands: &[In]) -> In {
        if let [only] = operands {
            return *only;
        }
        let operands = self.operand_list(operands);
        self.produce(mark, |to| Instruction::Concatenate(Many { to, operands }))
    }

    pub(super) fn part(&mut self, part: &Part) -> In {
        match part {
            Part::Variable { name, index, .. } => {
                let mark = self.depth;
                let variable = self.variable(name.of(self.text));
                let index = index
                    .as_ref()
                    .and_then(|index| self.deeper(Span::default(), |compiler| Some(compiler.parts(index))));
                self.load(mark, variable, index.unwrap_or(In::NONE))
            }
            Part::Script { commands, .. } => self.substitution(commands),
            Part::Text(_) | Part::Escape(_) => self.pieces(&[Piece::Part(part)]),
        }
    }

    /// A word that will be read as an index, where `$i+1` need not be text.
    pub(super) fn index_word(&mut self, word: &Word) -> In {
        let mark = self.depth;
        let WordKind::Parts(parts) = &word.kind else {
            // An object can remember that it is `end-1`, which a short word cannot.
            return match self.plain(word) {
                Some(text) if text.starts_with(b"end") => self.constant(Value::boxed_text(text)),
                _ => self.word(word),
            };
        };
        let (left, sign, right) = match &parts[..] {
            [left @ Part::Variable { index: None, .. }, Part::Text(text), rest @ ..] => {
                match (text.of(self.text), rest) {
                    ([sign @ (b'+' | b'-')], [right @ Part::Variable { index: None, .. }]) => {
                        (self.part(left), *sign, self.part(right))
                    }
                    ([sign @ (b'+' | b'-'), digits @ ..], []) => {
                        (self.part(left), *sign, self.constant(literal_value(digits)))
                    }
                    _ => return self.word(word),
                }
            }
            _ => return self.word(word),
        };
        let instruction = if sign == b'+' { Instruction::IndexSum } else { Instruction::IndexDifference };
        self.produce(mark, |to| instruction(Pair { to, left, right }))
    }

    pub(super) fn is_local(&self, name: &Value) -> bool {
        self.code.is_procedure_body && !is_qualified(name) && split_element(name.bytes()).is_none()
    }

    /// The slot for a name, unless it is qualified or there is no procedure.
    pub(super) fn local(&mut self, name: &[u8]) -> Option<Register> {
        let name = Value::from(name);
        let is_local = self.is_local(&name);
        let locals = &mut self.code.locals;
        is_local.then(|| Register::local(locals.position(&name).unwrap_or_else(|| locals.add(&name))))
    }

    /// The slot whose value a word is, and nothing else.
    pub(super) fn local_in(&mut self, word: &Word) -> Option<Register> {
        let WordKind::Parts(parts) = &word.kind else { return None };
        let [Part::Variable { name, index: None, .. }] = &parts[..] else { return None };
        self.local(name.of(self.text))
    }

    pub(super) fn variable(&mut self, name: &[u8]) -> Variable {
        self.local(name).map_or_else(
            || {
                let sites = &self.code.var_sites;
                let recent = sites.len().saturating_sub(16);
                let known = sites[recent..].iter().position(|site| site.name == *name && !site.is_for_link);
                Variable::site(known.map_or_else(|| self.new_site(name, false), |position| recent + position))
            },
            Variable::from,
        )
    }

    pub(super) fn new_site(&mut self, name: &[u8], is_for_link: bool) -> usize {
        self.code.var_sites.push(VarSite::new(name.into(), is_for_link));
        self.code.var_sites.len() - 1
    }

    pub(super) fn load(&mut self, mark: u32, variable: Variable, index: In) -> In {
        match (variable.local(), index.present()) {
            (Ok(local), None) => local.into(),
            (_, None) => self.produce(mark, |to| Instruction::Load(Access { to, variable, index })),
            (_, Some(_)) => self.produce(mark, |to| Instruction::LoadElement(Access { to, variable, index })),
        }
    }

    /// Reads a word as a variable's name, if at most its index is left to be substituted.
    pub(super) fn named<'w>(&self, word: &'w Word) -> Option<Named<'w>>
    where
        'a: 'w,
    {
        if let Some(text) = self.plain(word) {
            return Some(match split_element(text) {
                Some((name, index)) => Named { name, index: Some([Piece::Text(index)].into_iter().collect()) },
                None => Named { name: text, index: None },
            });
        }
        let WordKind::Parts(parts) = &word.kind else { return None };
        let [Part::Text(first), middle @ .., Part::Text(last)] = &parts[..] else { return None };
        let (first, end) = (first.of(self.text), last.of(self.text).strip_suffix(b")")?);
        let open = search::memchr(b'(', first)?;
        let index = [Piece::Text(&first[open + 1..])]
            .into_iter()
            .chain(middle.iter().map(Piece::Part))
            .chain([Piece::Text(end)]);
        Some(Named { name: &first[..open], index: Some(index.collect()) })
    }

    /// The operands for a variable and its index, which must outlast the substitution of `later`.
    pub(super) fn place(&mut self, named: &Named, later: &[Word]) -> (Variable, In) {
        let variable = self.variable(named.name);
        let Some(pieces) = &named.index else { return (variable, In::NONE) };
        let index = self.pieces(pieces);
        (variable, if later.iter().any(|word| self.has_effects(word)) { self.settled(index) } else { index })
    }
}
