//! The direct tier: parse one command, run it, and keep nothing.

use std::cell::Cell;
use std::ptr;
use std::rc::Rc;

use pinion_syntax::expr::{self, Expr, ExprError, Node, NodeId};
use pinion_syntax::{Command, ParseError, Parser, Part, Span, Word, WordKind, join_continued_lines};
use pinion_value::{Value, arith, escape, list};
use smallvec::SmallVec;

use crate::activation::{Activation, Script};
use crate::bytecode::Bytecode;
use crate::stack::HEADROOM;
use crate::{Builtin, Exception, Interp, TclResult, VarName, compile, message};

/// Evaluates the trees of one text.
pub struct Walker<'a> {
    interp: &'a Interp,
    script: &'a Script,
    text: &'a [u8],
    /// Whether `errorInfo` omits the commands around a failed substitution, as it does for compiled text.
    logs_innermost_only: bool,
}

impl Interp {
    /// Gives `work` a walker over `text`, which counts as a running script meanwhile.
    pub fn walk<T>(
        &self,
        text: &Value,
        file: Option<&Value>,
        work: impl FnOnce(&Walker) -> TclResult<T>,
    ) -> TclResult<T> {
        let script = Script { text: text.clone(), file: file.cloned(), command: Cell::default() };
        let walker = Walker { interp: self, script: &script, text: script.text.bytes(), logs_innermost_only: false };
        self.with_stack_to_parse(walker.text, || {
            Activation::new(self, ptr::null(), &script).run(self, || work(&walker))
        })
    }

    /// Evaluates part of a text as if it had been compiled, for code that must not be.
    pub(crate) fn eval_uncompiled(&self, text: &Value, file: Option<&Value>, span: Option<Span>) -> TclResult {
        self.walk(text, file, |walker| {
            Walker { logs_innermost_only: true, ..*walker }.script(span.unwrap_or(walker.whole()), false)
        })
    }

    /// Evaluates the body of a procedure, whose `code` does nothing else, in place of that code's activation.
    pub(crate) fn walk_body(&self, code: &Bytecode) -> TclResult {
        let script = Script { text: code.source.clone(), file: None, command: Cell::default() };
        let walker = Walker { interp: self, script: &script, text: script.text.bytes(), logs_innermost_only: true };
        let walk = || Activation::new(self, code, &script).run(self, || walker.script(walker.whole(), false));
        self.with_stack_to_parse(walker.text, || self.in_place_of_activation(walk))
    }

    pub(crate) fn expr_uncompiled(&self, text: &Value, span: Option<Span>) -> TclResult {
        let (value, is_normalized) = self.walk_expression(text, span)?;
        Ok(if is_normalized { arith::normalize(&value)? } else { value })
    }

    /// The value of an expression, before it is put in canonical form. That is what a compiled condition tests.
    pub(crate) fn operand_uncompiled(&self, text: &Value, span: Option<Span>) -> TclResult {
        Ok(self.walk_expression(text, span)?.0)
    }

    /// The value of an expression, and whether it is still to be put in canonical form.
    fn walk_expression(&self, text: &Value, span: Option<Span>) -> TclResult<(Value, bool)> {
        let mut is_normalized = false;
        let value = self.walk(text, None, |walker| {
            let tree = expr::parse(walker.text, span.unwrap_or(walker.whole())).map_err(|error| expr_error(&error))?;
            is_normalized = tree.is_normalized();
            walker.as_if_compiled().node(&tree, tree.root)
        })?;
        Ok((value, is_normalized))
    }
}

#[cold]
pub(crate) fn expr_error(error: &ExprError) -> Exception {
    let exception = Exception::error(&error.message[..]).add_info(&error.trace[..]);
    if error.code.is_empty() { exception } else { exception.with_code(error.code.iter().copied()) }
}

impl Walker<'_> {
    /// A walker that reports errors as compiled code does.
    pub(crate) fn as_if_compiled(&self) -> Self {
        Self { logs_innermost_only: true, ..*self }
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.text.len())
    }

    /// If `is_top_level`, a code other than an error's ends the script as it would a program.
    pub(crate) fn script(&self, span: Span, is_top_level: bool) -> TclResult {
        let mut result = Value::empty();
        for command in Parser::new(self.text, span) {
            let command = command.map_err(|error| self.syntax_error(&error))?;
            drop(result);
            result = match self.command(&command) {
                Err(exception) if is_top_level && !exception.is_error() => {
                    return self
                        .interp
                        .finish_at_top_level(Err(exception))
                        .map_err(|error| self.logged(error, command.span));
                }
                outcome => outcome?,
            };
        }
        Ok(result)
    }

    #[cold]
    pub fn syntax_error(&self, error: &ParseError) -> Exception {
        self.logged(Exception::error(error.message()), error.command_span(self.text))
    }

    fn logged(&self, mut exception: Exception, command: Span) -> Exception {
        self.interp.log_command(&mut exception, &self.script.text, 0, command);
        exception
    }

    /// Loops are compiled for speed. Where errors must read as compiled code's do, so is anything with a body.
    fn is_better_compiled(&self, name: &[u8]) -> bool {
        !self.interp.must_be_direct()
            && (matches!(name, b"for" | b"foreach" | b"lmap" | b"while")
                || self.logs_innermost_only && compile::takes_scripts(name))
    }

    fn command(&self, command: &Command) -> TclResult {
        if let [Word { kind: WordKind::Literal(name), .. }, _, ..] = &command.words[..]
            && self.is_better_compiled(name.of(self.text))
        {
            self.script.command.set(command.span);
            return self.interp.run_compiled(self.script, command.span, !self.logs_innermost_only);
        }
        let mut words = SmallVec::<[Value; 8]>::new();
        self.script.command.set(command.span);
        for (position, word) in command.words.iter().enumerate() {
            let value = self.word(word).map_err(|exception| {
                let is_logged = self.logs_innermost_only && self.script.command.get() != command.span;
                if is_logged { exception } else { self.logged(exception, command.span) }
            })?;
            if word.expand {
                let items = value.as_list().map_err(|error| {
                    let error = Exception::from(error);
                    let error = if self.logs_innermost_only {
                        error
                    } else {
                        error.add_info(format!("\n    (expanding word {position})"))
                    };
                    self.logged(error, command.span)
                })?;
                list::check_length(words.len() + items.len())?;
                words.extend(items.iter().cloned());
            } else {
                words.push(value);
            }
        }
        self.script.command.set(command.span);
        if words.len() > 2 && self.is_compiled_expr(command, &words[0]) {
            let pieces: Vec<_> = words.drain(1..).flat_map(|word| [b" ".into(), word]).skip(1).collect();
            words.push(Value::concatenate(&pieces)?);
        }
        let result = match self.as_if_inlined(command, &words) {
            Some(builtin) => {
                self.interp.command_count.set(self.interp.command_count.get() + 1);
                let result = self.interp.with_stack(HEADROOM, || builtin.call(self.interp, &words));
                result.and_then(|value| self.interp.poll().map(|()| value))
            }
            None => self.interp.invoke(&words),
        };
        result.map_err(|exception| self.logged(exception, command.span))
    }

    /// Compiled code joins the words of an expression without trimming them, which shows in its errors.
    fn is_compiled_expr(&self, command: &Command, name: &Value) -> bool {
        let is_builtin = |found: Rc<crate::Command>| self.interp.untraced_builtin(&found).is_some();
        self.logs_innermost_only
            && *name == "expr"
            && matches!(command.words[0].kind, WordKind::Literal(_))
            && !command.words.iter().any(|word| word.expand)
            && self.interp.find_command(name).is_some_and(is_builtin)
    }

    /// A command that is inlined when compiled is no level deeper there, so it is none here either. One that
    /// evaluates its arguments is inlined only if they are written out.
    fn as_if_inlined(&self, command: &Command, words: &[Value]) -> Option<&'static Builtin> {
        let name = words.first().filter(|name| self.logs_innermost_only && compile::is_inlined_name(name.bytes()))?;
        let has_subject = matches!(name.bytes(), b"foreach" | b"lmap" | b"switch");
        let is_written_out = |(position, word): (usize, &Word)| {
            !word.expand && (has_subject && position == 1 || !matches!(word.kind, WordKind::Parts(_)))
        };
        let is_inlined = match name.bytes() {
            // Each level of a long text copies it, so those must be bounded like any others.
            _ if command.span.len() > 1 << 14 => false,
            _ if matches!(command.words[0].kind, WordKind::Parts(_)) => false,
            b"catch" if words.len() > 2 && !self.interp.frame().is_procedure() => false,
            name if name == b"subst" || compile::takes_scripts(name) => {
                command.words.iter().rev().enumerate().all(is_written_out)
            }
            _ => true,
        };
        let found = self.interp.find_command(name).filter(|_| is_inlined && !self.interp.is_deleted())?;
        self.interp.untraced_builtin(&found).filter(|builtin| name == builtin.name)
    }

    pub fn word(&self, word: &Word) -> TclResult {
        match &word.kind {
            WordKind::Literal(span) => Ok(span.of(self.text).into()),
            WordKind::Braced(span) => Ok(join_continued_lines(span.of(self.text)).into()),
            WordKind::Parts(parts) => self.parts(parts),
        }
    }

    pub fn parts(&self, parts: &[Part]) -> TclResult {
        if let [only] = parts {
            return self.part(only);
        }
        let values = parts.iter().map(|part| self.part(part)).collect::<TclResult<SmallVec<[Value; 8]>>>()?;
        Ok(Value::concatenate(&values)?)
    }

    pub fn part(&self, part: &Part) -> TclResult {
        match part {
            Part::Text(span) => Ok(span.of(self.text).into()),
            Part::Escape(span) => {
                let mut decoded = Vec::new();
                escape::decode(span.of(self.text), &mut decoded);
                Ok(decoded.into())
            }
            Part::Variable { name, index: None, .. } => self.interp.read(&VarName::whole(name.of(self.text))),
            Part::Variable { name, index: Some(index), .. } => {
                let index = self.interp.with_stack(HEADROOM, || self.parts(index))?;
                self.interp.read(&VarName::element(name.of(self.text), index))
            }
            Part::Script { commands, .. } => self.interp.with_stack(HEADROOM, || {
                let outer = self.script.command.get();
                let result = commands.iter().try_fold(Value::empty(), |earlier, command| {
                    drop(earlier);
                    self.command(command)
                })?;
                self.script.command.set(outer);
                Ok(result)
            }),
        }
    }

    fn node(&self, tree: &Expr, id: NodeId) -> TclResult {
        let operand = |id: NodeId| self.interp.with_stack(HEADROOM, || self.node(tree, id));
        let truth = |id: NodeId| Ok::<_, Exception>(operand(id)?.as_bool()?);
        Ok(match &tree.nodes[id] {
            Node::Literal(span) => Value::boolean_word(span.of(self.text)).unwrap_or_else(|| span.of(self.text).into()),
            Node::Word(word) => self.word(word)?,
            Node::Unary(op, only) => arith::unary(*op, &operand(*only)?)?,
            Node::Binary(op, left, right) => arith::binary(*op, &operand(*left)?, &operand(*right)?)?,
            Node::And(left, right) => (truth(*left)? && truth(*right)?).into(),
            Node::Or(left, right) => (truth(*left)? || truth(*right)?).into(),
            Node::Choice(condition, then, otherwise) => operand(if truth(*condition)? { *then } else { *otherwise })?,
            Node::Call { name, arguments } => {
                let function = Ok(message!(b"tcl::mathfunc::", name.of(self.text)));
                let words = std::iter::once(function).chain(arguments.iter().map(|argument| operand(*argument)));
                self.interp.invoke(&words.collect::<TclResult<SmallVec<[Value; 4]>>>()?)?
            }
        })
    }
}
