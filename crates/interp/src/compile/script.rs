//! Scripts and commands.

use pinion_syntax::{Command, Parser, Span, Word, WordKind};
use pinion_value::interrupt;

use super::Compiler;
use crate::Exception;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Collect, Invocation, Many};
use crate::bytecode::operand::In;
use crate::bytecode::region::{Kind, Label, Usage};
use crate::command::CommandSite;

/// The site of a call whose command is not named until it runs.
const NO_SITE: u32 = u32::MAX;

impl Compiler<'_> {
    pub(super) fn script(&mut self, span: Span, usage: Usage) {
        if self.nesting / 5 > self.interp.recursion_limit() / 4 || self.is_bottomless(span) {
            let error = Exception::error("too many nested compilations (infinite loop?)");
            self.raise(error.with_code(["TCL", "LIMIT", "STACK"]));
            return;
        }
        self.nesting += 1;
        self.commands(span, usage);
        self.nesting -= 1;
    }

    /// Whether bodies, each nearly the whole text, have used up the budget and go on far deeper than evaluation may.
    /// Finding that out by evaluating them would copy and parse the text once for every level allowed.
    fn is_bottomless(&self, span: Span) -> bool {
        let limit = 10 * i64::from(self.interp.recursion_limit());
        let mut depth = 0;
        let mut passes_limit = |&byte: &u8| {
            depth += i64::from(byte == b'{') - i64::from(byte == b'}');
            depth > limit
        };
        self.nesting > 8 && 2 * span.len() > self.parse_budget && span.of(self.text).iter().any(&mut passes_limit)
    }

    fn commands(&mut self, span: Span, usage: Usage) {
        self.parse_budget = self.parse_budget.saturating_sub(span.len());
        self.deeper(span, |compiler| {
            let mut commands = Parser::new(compiler.text, span).peekable();
            if commands.peek().is_none() {
                compiler.deliver_empty(usage);
            }
            while let Some(parsed) = commands.next() {
                if compiler.code.regions.len() > 1000 && interrupt::is_stopped() {
                    break;
                }
                let usage = if commands.peek().is_none() { usage } else { Usage::Ignored };
                match parsed {
                    Ok(command) => {
                        compiler.in_statement(command.span, usage, |compiler| compiler.command(&command, usage))
                    }
                    Err(error) => {
                        let kind = Kind::Command { span: error.command_span(compiler.text), is_assignment: false };
                        compiler.in_region(kind, |compiler| compiler.raise(Exception::error(error.message())));
                    }
                }
            }
        });
    }

    /// The text of a word that can be compiled in place as a script or an expression.
    pub(super) fn body(&self, word: &Word) -> Option<Span> {
        match word.kind {
            WordKind::Literal(span) | WordKind::Braced(span) if span.len() > self.parse_budget => None,
            WordKind::Braced(span) if continues_in_a_name(span.of(self.text)) => None,
            WordKind::Literal(span) | WordKind::Braced(span) => Some(span),
            _ => None,
        }
    }

    /// Compiles a command's body, which shows in `errorInfo` if it has a label.
    pub(super) fn labelled_script(&mut self, span: Span, usage: Usage, label: Option<Label>) {
        let was_uncompiled = std::mem::replace(&mut self.is_uncompiled_command, false);
        match label {
            Some(label) => {
                self.in_region(Kind::Body { start: span.start, label }, |compiler| compiler.script(span, usage))
            }
            None => self.script(span, usage),
        }
        self.is_uncompiled_command = was_uncompiled;
    }

    fn command(&mut self, command: &Command, usage: Usage) {
        let mark = self.depth;
        self.in_region(Kind::Command { span: command.span, is_assignment: false }, |compiler| {
            if let Some(result) = compiler.inline_or_call(command, Some(usage)) {
                compiler.deliver(result, mark, usage);
            }
        });
    }

    /// The result of the commands between brackets.
    pub(super) fn substitution(&mut self, commands: &[Command]) -> In {
        if std::mem::take(&mut self.is_uncompiled_command) {
            let kind = Kind::Body { start: 0, label: Label::Nothing };
            let result = self.in_region(kind, |compiler| {
                let result = compiler.substitution(commands);
                compiler.settled(result)
            });
            self.is_uncompiled_command = true;
            return result;
        }
        let Some((last, others)) = commands.split_last() else { return self.empty() };
        self.deeper(Span::default(), |compiler| {
            others.iter().for_each(|command| compiler.command(command, Usage::Ignored));
            let kind = Kind::Command { span: last.span, is_assignment: false };
            compiler.in_region(kind, |compiler| compiler.inline_or_call(last, None))
        })
        .unwrap_or_else(|| self.empty())
    }

    pub(super) fn call(&mut self, words: &[Word]) -> In {
        let mark = self.depth;
        let site = match self.literal(&words[0]) {
            Some(name) if !words[0].expand => self.call_site(&name),
            _ => NO_SITE,
        };
        if words.iter().any(|word| word.expand) {
            let list = self.expanded(words);
            let words = self.operand_list(&[list]);
            return self.produce(mark, |to| Instruction::CallList(Invocation { to, site, words }));
        }
        if self.plain(&words[0]) == Some(b"regexp") {
            // Without slots, match variables that are never read would cost the frame a table.
            let names = words[1..]
                .iter()
                .skip_while(|word| self.plain(word).is_some_and(|text| text.starts_with(b"-")))
                .skip(2);
            names
                .filter_map(|word| self.plain(word))
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|name| _ = self.local(name));
        }
        let callee = self.literal(&words[0]).and_then(|name| self.interp.find_command_from(self.namespace, &name));
        let operands = if callee.is_some_and(|callee| callee.takes_objects()) {
            self.words_with(words, |compiler, _, word| compiler.word_as_object(word))
        } else {
            self.words(words)
        };
        let words = self.operand_list(&operands);
        self.produce(mark, |to| Instruction::Call(Invocation { to, site, words }))
    }

    pub(super) fn call_site(&mut self, name: &pinion_value::Value) -> u32 {
        self.code.call_sites.push(CommandSite::new(name));
        self.code.call_sites.len() as u32 - 1
    }

    /// The list of some words, of which any may be expanded.
    pub(super) fn expanded(&mut self, words: &[Word]) -> In {
        let mark = self.depth;
        let (plain, rest) = words.split_at(words.iter().position(|word| word.expand).unwrap_or(words.len()));
        let operands = self.words(plain);
        if rest.is_empty()
            && let Some(items) =
                operands.iter().map(|&operand| self.constant_in(operand).cloned()).collect::<Option<Vec<_>>>()
        {
            return self.constant(items);
        }
        let operands = self.operand_list(&operands);
        let list = self.produce(mark, |to| Instruction::MakeList(Many { to, operands }));
        let list = self.in_temporary(list);
        for word in rest {
            let addition = Collect { list, from: self.word(word) };
            self.emit(if word.expand { Instruction::Expand(addition) } else { Instruction::Collect(addition) });
            self.depth = mark + 1;
        }
        list.into()
    }
}

/// Whether a line is continued inside `${...}`, the one place where the parser does not make that a space.
fn continues_in_a_name(text: &[u8]) -> bool {
    let mut is_in_name = false;
    text.windows(2).any(|pair| {
        is_in_name = pair == b"${" || is_in_name && pair[0] != b'}';
        is_in_name && pair == b"\\\n"
    })
}
