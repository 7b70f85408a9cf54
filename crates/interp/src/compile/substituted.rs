//! Expressions that are not braced, such as `expr $a + $b`.
//!
//! Their text is not known until they run. But if every substitution gives a number, the text has the shape that it
//! would have had braced; so that shape is compiled, behind a guard, and anything else is joined and evaluated.

use pinion_syntax::expr::{self, Node};
use pinion_syntax::{Part, Span, Word, WordKind};
use pinion_value::arith::BinaryOp;
use pinion_value::text::is_space;

use super::Compiler;
use super::words::Operands;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Guard, Transfer};
use crate::bytecode::operand::{In, Target};

pub(super) fn expr(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    match words {
        [only] if compiler.body(only).is_some() => compiler.body(only).map(|span| compiler.expression(span)),
        _ => Some(compiler.substituted_expression(words).unwrap_or_else(|| compiler.joined_expression(words))),
    }
}

/// The text of an expression, cut at its substitutions. There is one more text than there are substitutions.
struct Template<'w> {
    texts: Vec<Vec<u8>>,
    substitutions: Vec<&'w Part>,
}

impl<'w> Template<'w> {
    fn of(words: &'w [Word], source: &[u8]) -> Option<Self> {
        let mut template = Self { texts: vec![Vec::new()], substitutions: Vec::new() };
        for (position, word) in words.iter().enumerate() {
            template.texts.last_mut()?.extend((position > 0).then_some(b' '));
            match &word.kind {
                WordKind::Parts(parts) => parts.iter().try_for_each(|part| template.add(part, source))?,
                _ => template.texts.last_mut()?.extend_from_slice(&word.constant(source)?),
            }
        }
        Some(template)
    }

    fn add(&mut self, part: &'w Part, source: &[u8]) -> Option<()> {
        match Part::constant(std::slice::from_ref(part), source) {
            Some(text) => self.texts.last_mut()?.extend_from_slice(&text),
            None => {
                self.substitutions.push(part);
                self.texts.push(Vec::new());
            }
        }
        Some(())
    }

    /// The text with `${0}`, `${1}` and so on for the substitutions, if a number in each would be a token by itself.
    fn with_placeholders(&self) -> Option<Vec<u8>> {
        let is_apart = |neighbour: Option<&u8>| {
            neighbour.is_none_or(|&byte| is_space(byte) || b"+-*/%<>=!&|^~?:(),".contains(&byte))
        };
        let mut joined = Vec::new();
        for (position, text) in self.texts.iter().enumerate() {
            let (is_first, is_last) = (position == 0, position == self.substitutions.len());
            let fits = (is_first || is_apart(text.first())) && (is_last || is_apart(text.last()));
            if !fits || text.iter().any(|byte| b"$[\"{\\".contains(byte)) {
                return None;
            }
            joined.extend_from_slice(text);
            if !is_last {
                joined.extend_from_slice(format!("${{{position}}}").as_bytes());
            }
        }
        Some(joined)
    }
}

impl Compiler<'_> {
    fn substituted_expression(&mut self, words: &[Word]) -> Option<In> {
        let template = Template::of(words, self.text)?;
        let text = template.with_placeholders()?;
        let compares_text = |node: &Node| {
            matches!(node, Node::Binary(BinaryOp::StrEq | BinaryOp::StrNe | BinaryOp::In | BinaryOp::NotIn, ..))
        };
        let parsed = expr::parse(&text, Span::new(0, text.len()))
            .ok()
            .filter(|parsed| !parsed.nodes.iter().any(compares_text))?;
        let (mark, general, end) = (self.depth, self.label(), self.label());
        let mut operands = Operands::new();
        for part in &template.substitutions {
            let operand = self.part(part);
            operands.push(self.in_temporary(operand).into());
        }
        let (guarded, top) = (self.operand_list(&operands), self.depth);
        // A choice may give one of its operands as it was written.
        let keeps_spelling = matches!(parsed.nodes[parsed.root], Node::Choice(..));
        self.emit(Instruction::IfNotNumbers(Guard { keeps_spelling, operands: guarded, target: general }));
        self.placeholders = operands.to_vec();
        let value = self.result_of(&self.analyse(parsed, &text));
        self.placeholders.clear();
        self.depth = mark;
        let result = self.temporary();
        self.assign(result, value);
        self.jump(end);

        self.bind(general);
        self.depth = top;
        let mut pieces = Operands::new();
        for (position, text) in template.texts.into_iter().enumerate() {
            pieces.extend((!text.is_empty()).then(|| self.constant(text)));
            pieces.extend(operands.get(position).copied());
        }
        self.evaluation(mark, &pieces);
        self.bind(end);
        Some(result.into())
    }

    /// Unlike the command, compiled code leaves the white space around the words as it is.
    fn joined_expression(&mut self, words: &[Word]) -> In {
        let (mark, blank) = (self.depth, self.constant(b" "));
        let pieces: Operands = self.words(words).into_iter().flat_map(|operand| [blank, operand]).skip(1).collect();
        self.evaluation(mark, &pieces)
    }

    fn evaluation(&mut self, mark: u32, pieces: &[In]) -> In {
        let from = self.concatenation(mark, pieces);
        self.produce(mark, |to| Instruction::Evaluate(Transfer { to, from }))
    }

    /// Jumps to `target` unless the expression that `word` gives is true.
    pub(super) fn substituted_condition(&mut self, word: &Word, target: Target) {
        let mark = self.depth;
        let words = std::slice::from_ref(word);
        let truth = self.substituted_expression(words).unwrap_or_else(|| self.joined_expression(words));
        self.test(truth, false, target);
        self.depth = mark;
    }
}
