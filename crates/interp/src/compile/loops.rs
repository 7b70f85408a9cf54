//! Inline forms of the loops. Each is tested at the bottom, so a pass costs one jump.

use pinion_syntax::{Span, Word};
use pinion_value::{Dict, List};

use super::Compiler;
use super::words::literal_value;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Advance, Collect, Cursor, More, Nothing};
use crate::bytecode::operand::{In, Register, Target};
use crate::bytecode::region::{Kind, Label, Usage};
use crate::commands::control::{FOR_NEXT_INFO, FOR_START_INFO};
use crate::{Builtin, Code, Exception, message};

struct Labels {
    top: Target,
    on_continue: Target,
    test: Target,
    on_break: Target,
}

impl Compiler<'_> {
    fn open_loop(&mut self) -> Labels {
        let labels =
            Labels { top: self.label(), on_continue: self.label(), test: self.label(), on_break: self.label() };
        self.jump(labels.test);
        self.bind(labels.top);
        self.emit(Instruction::Loop(Nothing));
        labels
    }

    fn in_loop(&mut self, on_break: Target, on_continue: Option<Target>, work: impl FnOnce(&mut Self)) {
        self.in_region(Kind::Loop { on_break, on_continue, live_temporaries: self.depth }, work);
    }

    /// Compiles `while`, or all of `for` but its first script.
    fn conditional_loop(&mut self, command: &'static str, [test, next, body]: [Span; 3], usage: Usage) {
        let shown = self.is_uncompiled_command;
        let labels = self.open_loop();
        self.in_loop(labels.on_break, Some(labels.on_continue), |compiler| {
            compiler.labelled_script(body, Usage::Ignored, shown.then_some(Label::BodyOf(command)));
        });
        self.bind(labels.on_continue);
        self.in_loop(labels.on_break, None, |compiler| {
            compiler.labelled_script(next, Usage::Ignored, shown.then_some(Label::Text(FOR_NEXT_INFO)));
        });
        self.bind(labels.test);
        self.condition(test, true, labels.top);
        self.bind(labels.on_break);
        self.deliver_empty(usage);
    }

    /// Compiles a loop over lists or a dict. `pairs` are the names of its variables and the containers.
    fn each(&mut self, command: &'static str, pairs: &[Word], body: &Word, usage: Usage) -> Option<()> {
        let (is_dict, body) = (command.starts_with("dict"), self.body(body)?);
        let (pairs, []) = pairs.as_chunks::<2>() else { return None };
        let names_of = |[names, _]: &[Word; 2]| {
            self.literal(names)?
                .as_list()
                .ok()
                .filter(|names| if is_dict { names.len() == 2 } else { !names.is_empty() })
        };
        let names: Vec<List> = pairs.iter().map(names_of).collect::<Option<_>>()?;
        // Unless its variables are locals, tclsh runs such a loop as an ordinary command.
        let is_shown = !names.iter().flatten().all(|name| self.is_local(name));
        let new_key = match command {
            "dict map" => Some(self.local(names[0][0].bytes()).filter(|_| !is_shown)?),
            _ => None,
        };
        let mark = self.depth;
        let results = command.ends_with("map").then(|| self.temporary());
        results.iter().for_each(|&results| self.deliver_empty(Usage::Kept(results)));
        let cursors: Vec<Register> =
            pairs.iter().map(|[_, container]| self.hold_for_cursor(container, is_dict)).collect();
        let open = if is_dict { Instruction::OpenDict } else { Instruction::OpenList };
        cursors.iter().for_each(|&cursor| self.emit(open(Cursor { cursor, from: cursor.into() })));
        let labels = self.open_loop();
        for (names, &cursor) in names.iter().zip(&cursors) {
            for name in names {
                let assign = |compiler: &mut Self| {
                    compiler.store_named(name.bytes(), |compiler| {
                        compiler.produce(compiler.depth, |to| Instruction::Take(Advance { to, cursor }))
                    });
                };
                if is_shown && !is_dict {
                    self.in_region(
                        Kind::Info(message!("\n    (setting ", command, " loop variable \"", name, "\")")),
                        assign,
                    );
                } else {
                    assign(self);
                }
            }
        }
        self.in_loop(labels.on_break, Some(labels.on_continue), |compiler| {
            let item = results.map(|_| compiler.temporary());
            compiler.labelled_script(
                body,
                item.map_or(Usage::Ignored, Usage::Kept),
                is_shown.then_some(Label::BodyOf(command)),
            );
            if let Some((list, item)) = results.zip(item) {
                for from in new_key.into_iter().chain([item]) {
                    compiler.emit(Instruction::Collect(Collect { list, from: from.into() }));
                }
                compiler.depth -= 1;
            }
        });
        self.bind(labels.on_continue);
        self.bind(labels.test);
        cursors.iter().for_each(|&cursor| self.emit(Instruction::IfMore(More { cursor, target: labels.top })));
        self.bind(labels.on_break);
        cursors.iter().for_each(|&cursor| self.discard(cursor.into()));
        if let Some(pairs) = results.filter(|_| is_dict) {
            static MAKE_DICT: Builtin =
                Builtin::new("map", "pairs", |_, words| Ok(Dict::from_pairs(&words[1].as_list()?).into()));
            let operands = [self.empty(), pairs.into()];
            self.emit_builtin(&MAKE_DICT, &operands, pairs.into());
        }
        let result = results.map_or_else(|| self.empty(), In::from);
        self.deliver(result, mark, usage);
        Some(())
    }

    /// Puts a container in the first of two new temporaries.
    fn hold_for_cursor(&mut self, container: &Word, is_dict: bool) -> Register {
        // Only the elements of a literal are ever seen, so its integers can be read once and for all.
        let items = self.literal(container).filter(|_| !is_dict).and_then(|literal| literal.as_list().ok());
        let operand = match items {
            Some(items) => self.constant(items.iter().map(|item| literal_value(item.bytes())).collect::<List>()),
            None => self.word(container),
        };
        let cursor = self.in_temporary(operand);
        self.temporary();
        cursor
    }

    pub(super) fn deliver_empty(&mut self, usage: Usage) {
        let empty = self.empty();
        self.deliver(empty, self.depth, usage);
    }

    /// Compiles `break` or `continue`: as a jump, unless there is something to undo or to tell on the way.
    fn leave_loop(&mut self, code: Code) -> In {
        let nearest = self.open_regions().find(|kind| matches!(kind, Kind::Loop { .. } | Kind::Catch { .. }));
        let target = match nearest {
            Some(&Kind::Loop { on_break, on_continue, live_temporaries }) if live_temporaries == self.depth => {
                if code == Code::BREAK { Some(on_break) } else { on_continue }
            }
            _ => None,
        };
        match target {
            Some(target) => self.jump(target),
            None => _ = self.raise(Exception::new(code, ())),
        }
        self.empty()
    }
}

pub(super) fn break_loop(compiler: &mut Compiler, _: &[Word]) -> Option<In> {
    Some(compiler.leave_loop(Code::BREAK))
}

pub(super) fn continue_loop(compiler: &mut Compiler, _: &[Word]) -> Option<In> {
    Some(compiler.leave_loop(Code::CONTINUE))
}

pub(super) fn while_loop(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let scripts = [compiler.body(&words[0])?, Span::default(), compiler.body(&words[1])?];
    compiler.conditional_loop("while", scripts, usage);
    Some(())
}

pub(super) fn for_loop(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let start = compiler.body(&words[0])?;
    let scripts = [compiler.body(&words[1])?, compiler.body(&words[2])?, compiler.body(&words[3])?];
    compiler.labelled_script(
        start,
        Usage::Ignored,
        compiler.is_uncompiled_command.then_some(Label::Text(FOR_START_INFO)),
    );
    compiler.conditional_loop("for", scripts, usage);
    Some(())
}

pub(super) fn foreach(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (body, pairs) = words.split_last()?;
    compiler.each("foreach", pairs, body, usage)
}

pub(super) fn lmap(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (body, pairs) = words.split_last()?;
    compiler.each("lmap", pairs, body, usage)
}

pub(super) fn dict_for(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (body, pair) = words.split_last()?;
    compiler.each("dict for", pair, body, usage)
}

pub(super) fn dict_map(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (body, pair) = words.split_last()?;
    compiler.each("dict map", pair, body, usage)
}
