//! Inline forms of the commands on variables.

use pinion_syntax::{Command, Part, Word, WordKind};

use super::Compiler;
use super::words::Named;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{
    Access, Alias, Assign, Borrow, Change, Extension, Import, Many, Modify, Position, Remove,
};
use crate::bytecode::operand::{In, MaybeOut, Register, Variable};
use crate::bytecode::region::{Kind, Usage};
use crate::commands::variables::local_name;
use crate::variable::split_element;

/// The command whose result is the whole of a word.
fn sole_command(word: &Word) -> Option<&Command> {
    let WordKind::Parts(parts) = &word.kind else { return None };
    let [Part::Script { commands, .. }] = &parts[..] else { return None };
    if let [command] = &commands[..] { Some(command) } else { None }
}

impl Compiler<'_> {
    /// Assigns a value whose result is not wanted.
    pub(super) fn store(&mut self, variable: Variable, index: In, from: In) {
        if let Some(Kind::Command { is_assignment, .. }) =
            self.region.map(|region| &mut self.code.regions[region as usize].kind)
        {
            *is_assignment = true;
        }
        match (variable.local(), index.present()) {
            (Ok(local), None) => self.assign(local, from),
            (_, None) => self.emit(Instruction::Store(Assign { to: MaybeOut::NONE, variable, index, from })),
            (_, Some(_)) => self.emit(Instruction::StoreElement(Assign { to: MaybeOut::NONE, variable, index, from })),
        }
    }

    /// Assigns what `value` compiles to a variable whose name is `text`.
    pub(super) fn store_named(&mut self, text: &[u8], value: impl FnOnce(&mut Self) -> In) {
        let mark = self.depth;
        let (variable, index) = match split_element(text) {
            Some((name, index)) => (self.variable(name), self.constant(index)),
            None => (self.variable(text), In::NONE),
        };
        let from = value(self);
        self.store(variable, index, from);
        self.depth = mark;
    }

    /// Compiles a command whose first word names a variable and whose second, or else `default`, is a value.
    fn change_by(
        &mut self,
        words: &[Word],
        default: Option<i32>,
        instruction: fn(Assign) -> Instruction,
    ) -> Option<In> {
        let (mark, named) = (self.depth, self.named(&words[0])?);
        let (variable, index) = self.place(&named, &words[1..]);
        let from = match words.get(1) {
            Some(word) => self.word(word),
            None => self.constant(default?),
        };
        Some(self.produce(mark, |to| instruction(Assign { to, variable, index, from })))
    }

    /// Compiles a command whose first word names a variable. Its first `index_count` arguments are indices.
    fn modify(&mut self, change: Change, named: &Named, words: &[Word], index_count: usize) -> In {
        let (mark, reads) = (self.depth, self.code.late_reads.len());
        let (variable, index) = self.place(named, words);
        if change.reads_first() {
            self.read_late(variable);
        }
        let mut operands = self.words_with(words, |compiler, position, word| {
            let operand = if position < index_count { compiler.index_word(word) } else { compiler.word(word) };
            if change.reads_first() { compiler.settled(operand) } else { operand }
        });
        self.close_reads(reads);
        if change == Change::DictIncrement && operands.len() == 1 {
            operands.push(self.constant(1));
        }
        let arguments = self.operand_list(&operands);
        self.produce(mark, |to| Instruction::Modify(Modify { change, to, variable, index, arguments }))
    }

    fn modify_named(&mut self, change: Change, words: &[Word], index_count: usize) -> Option<In> {
        let named = self.named(&words[0])?;
        Some(self.modify(change, &named, &words[1..], index_count))
    }

    /// Compiles `set x [lreplace $x ...]`, and the like, as a change in place.
    fn splice_in_place(&mut self, named: &Named, value: &Word) -> Option<In> {
        let command = sole_command(value)?;
        let known = self.recognise(&command.words)?;
        let [Word { kind: WordKind::Parts(list), .. }, arguments @ ..] = known.arguments(&command.words) else {
            return None;
        };
        let [Part::Variable { name, index: None, .. }] = &list[..] else { return None };
        let is_plain = |word: &Word| !word.expand && !self.has_effects(word);
        if named.is_element() || name.of(self.text) != named.name || !command.words.iter().all(is_plain) {
            return None;
        }
        let is_dict = self.plain(&command.words[0]).is_some_and(|name| name.ends_with(b"dict"));
        let (change, index_count) = match (known.name(), arguments.len()) {
            ("lreplace", 2..) => (Change::ListReplace, 2),
            ("linsert", 1..) => (Change::ListInsert, 1),
            ("concat", 1..) => (Change::Concat, 0),
            ("replace", count @ 2..) if is_dict && count % 2 == 0 => (Change::DictReplace, 0),
            ("remove", 1..) if is_dict => (Change::DictRemove, 0),
            ("merge", 1..) if is_dict => (Change::DictMerge, 0),
            _ => return None,
        };
        self.rely_on(&known);
        let kind = Kind::Command { span: command.span, is_assignment: false };
        Some(self.in_region(kind, |compiler| compiler.modify(change, named, arguments, index_count)))
    }

    /// Compiles the value of a `set`. One like `"$x more"` may then be made in the variable that it is going to replace.
    fn new_value(&mut self, named: &Named, variable: Variable, value: &Word) -> In {
        let starts_with_old = matches!(&value.kind, WordKind::Parts(parts) if matches!(&parts[..],
            [Part::Variable { name, index: None, .. }, _, ..] if name.of(self.text) == named.name));
        let result = self.word(value);
        if let Some(latest) = self.code.instructions.last_mut().filter(|_| starts_with_old && !named.is_element())
            && let Instruction::Concatenate(Many { to, operands }) = *latest
            && result == to.0.into()
        {
            *latest = Instruction::Extend(Extension { to, variable, operands });
        }
        result
    }

    /// Compiles `lassign [list $b $a] a b` without the list.
    fn assign_in_parallel(&mut self, list: &Word, names: &[&[u8]]) -> Option<()> {
        let command = sole_command(list).filter(|command| command.words.iter().all(|word| !word.expand))?;
        let known = self.recognise(&command.words).filter(|known| known.name() == "list")?;
        let items = Some(known.arguments(&command.words)).filter(|items| items.len() == names.len())?;
        self.rely_on(&known);
        let mark = self.depth;
        let values: Vec<In> = self.in_region(Kind::Command { span: command.span, is_assignment: false }, |compiler| {
            let settle = |item| {
                let value = compiler.word(item);
                compiler.settled(value)
            };
            items.iter().map(settle).collect()
        });
        self.barrier = self.code.instructions.len();
        names.iter().zip(values).for_each(|(name, value)| self.store_named(name, |_| value));
        self.depth = mark;
        Some(())
    }

    /// The slot for a name that `global`, `variable` or `upvar` makes a link.
    fn link_slot(&mut self, name: &[u8]) -> Option<Register> {
        self.local(name).inspect(|local| self.code.native.note_indirect(*local))
    }
}

pub(super) fn set(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (mark, named) = (compiler.depth, compiler.named(&words[0])?);
    if let Some(result) = words.get(1).and_then(|value| compiler.splice_in_place(&named, value)) {
        compiler.deliver(result, mark, usage);
        return Some(());
    }
    let (variable, index) = compiler.place(&named, &words[1..]);
    let result = match words.get(1).map(|value| compiler.new_value(&named, variable, value)) {
        None => compiler.load(mark, variable, index),
        Some(from) if usage == Usage::Ignored => {
            compiler.store(variable, index, from);
            compiler.empty()
        }
        Some(from) => {
            let instruction = if named.is_element() { Instruction::StoreElement } else { Instruction::Store };
            compiler.produce(mark, |to| instruction(Assign { to, variable, index, from }))
        }
    };
    compiler.deliver(result, mark, usage);
    Some(())
}

pub(super) fn incr(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.change_by(words, Some(1), Instruction::Increment)
}

pub(super) fn append(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let named = compiler.named(&words[0]).filter(|named| words.len() == 2 || words.len() > 2 && !named.is_element())?;
    let mark = compiler.depth;
    let (variable, index) = compiler.place(&named, &words[1..]);
    let mut operands = compiler.words(&words[1..]);
    // A later operand may be the variable itself, or a link to it, and must not see the earlier appends.
    if operands[1..].iter().any(|operand| operand.local().is_some()) {
        operands.iter_mut().for_each(|operand| *operand = compiler.settled(*operand));
    }
    let (&from, earlier) = operands.split_last()?;
    for &from in earlier {
        compiler.emit(Instruction::Append(Assign { to: MaybeOut::NONE, variable, index, from }));
    }
    Some(compiler.produce(mark, |to| Instruction::Append(Assign { to, variable, index, from })))
}

pub(super) fn lappend(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    match words.len() {
        1 => None,
        2 => compiler.change_by(words, None, Instruction::Push),
        _ => compiler.modify_named(Change::ListAppend, words, 0),
    }
}

pub(super) fn lset(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.modify_named(Change::ListSet, words, words.len().checked_sub(2)?)
}

pub(super) fn dict_set(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.modify_named(Change::DictSet, words, 0)
}

pub(super) fn dict_unset(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.modify_named(Change::DictUnset, words, 0)
}

pub(super) fn dict_incr(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.modify_named(Change::DictIncrement, words, 0)
}

pub(super) fn dict_append(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.modify_named(Change::DictAppend, words, 0)
}

pub(super) fn dict_lappend(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    compiler.modify_named(Change::DictListAppend, words, 0)
}

pub(super) fn exists(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let (mark, named) = (compiler.depth, compiler.named(&words[0])?);
    let (variable, index) = compiler.place(&named, &[]);
    Some(compiler.produce(mark, |to| Instruction::Exists(Access { to, variable, index })))
}

pub(super) fn unset(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let is = |word: Option<&Word>, option: &[u8]| word.and_then(|word| compiler.plain(word)) == Some(option);
    let is_quiet = is(words.first(), b"-nocomplain");
    let words = &words[usize::from(is_quiet)..];
    let words = &words[usize::from(is(words.first(), b"--"))..];
    let names: Vec<_> = words.iter().map(|word| compiler.named(word)).collect::<Option<_>>()?;
    let mark = compiler.depth;
    let mut places = Vec::new();
    for (position, named) in names.iter().enumerate() {
        let (variable, index) = compiler.place(named, &words[position + 1..]);
        // An index may be a variable that is about to be unset.
        let follows_scalar = names[..position].iter().any(|earlier| !earlier.is_element());
        places.push((variable, if named.is_element() && follows_scalar { compiler.settled(index) } else { index }));
    }
    places
        .into_iter()
        .for_each(|(variable, index)| compiler.emit(Instruction::Unset(Remove { is_quiet, variable, index })));
    compiler.depth = mark;
    Some(compiler.empty())
}

pub(super) fn lassign(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let names: Vec<_> = words[1..].iter().map(|word| compiler.plain(word)).collect::<Option<_>>()?;
    if usage != Usage::Ignored || names.is_empty() {
        return None;
    }
    if compiler.assign_in_parallel(&words[0], &names).is_some() {
        return Some(());
    }
    let mark = compiler.depth;
    let list = compiler.word(&words[0]);
    let list = compiler.in_temporary(list);
    for (position, name) in (0..).zip(names) {
        compiler.store_named(name, |compiler| {
            compiler.produce(compiler.depth, |to| Instruction::Element(Position { to, list, position }))
        });
    }
    compiler.deliver(list.into(), mark, usage);
    Some(())
}

fn import(compiler: &mut Compiler, words: &[Word], instruction: fn(Import) -> Instruction) -> Option<In> {
    let mut imports = Vec::new();
    for word in words {
        let name = compiler.plain(word)?;
        imports.push((compiler.link_slot(local_name(&name.into()).bytes())?, name));
    }
    for (local, name) in imports {
        let site = compiler.new_site(name, true) as u32;
        compiler.emit(instruction(Import { local, site }));
    }
    Some(compiler.empty())
}

pub(super) fn global(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    import(compiler, words, Instruction::Global)
}

pub(super) fn variable(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let [word] = words else { return None };
    let WordKind::Parts(parts) = &word.kind else {
        return import(compiler, words, Instruction::Declare);
    };
    let [path @ (Part::Variable { .. } | Part::Script { .. }), Part::Text(tail)] = &parts[..] else {
        return None;
    };
    let name = tail.of(compiler.text).strip_prefix(b"::").filter(|name| is_simple(name))?;
    let (mark, local) = (compiler.depth, compiler.link_slot(name)?);
    let (namespace, site) = (compiler.part(path), compiler.new_site(name, true) as u32);
    compiler.emit(Instruction::LinkInto(Borrow { declares: true, local, namespace, site }));
    compiler.depth = mark;
    Some(compiler.empty())
}

/// Whether a name is neither qualified nor an element's, whatever comes before it.
fn is_simple(name: &[u8]) -> bool {
    !name.is_empty() && !name.iter().any(|byte| b":()".contains(byte))
}

pub(super) fn namespace_upvar(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let (path, pairs) = words.split_first()?;
    let (pairs @ [_, ..], []) = pairs.as_chunks::<2>() else { return None };
    let link = |[name, local]: &[Word; 2]| {
        Some((compiler.plain(name).filter(|name| is_simple(name))?, compiler.link_slot(compiler.plain(local)?)?))
    };
    let links: Vec<_> = pairs.iter().map(link).collect::<Option<_>>()?;
    // A temporary can be read only once.
    if links.len() > 1 && !matches!(&path.kind, WordKind::Literal(_)) && compiler.local_in(path).is_none() {
        return None;
    }
    let (mark, namespace) = (compiler.depth, compiler.word(path));
    for (name, local) in links {
        let site = compiler.new_site(name, true) as u32;
        compiler.emit(Instruction::LinkInto(Borrow { declares: false, local, namespace, site }));
    }
    compiler.depth = mark;
    Some(compiler.empty())
}

pub(super) fn upvar(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let (level, pairs) = words.split_at(words.len() % 2);
    let locals: Vec<_> =
        pairs.chunks(2).map(|pair| compiler.link_slot(compiler.plain(&pair[1])?)).collect::<Option<_>>()?;
    let level = match level.first() {
        None => In::NONE,
        Some(word) if compiler.plain(word) == Some(b"1") => In::NONE,
        Some(word) => compiler.plain(word).map(|_| compiler.word(word))?,
    };
    let mark = compiler.depth;
    let mut others = Vec::new();
    for pair in pairs.chunks(2) {
        let other = compiler.word(&pair[0]);
        others.push(if pairs.len() > 2 { compiler.settled(other) } else { other });
    }
    locals
        .into_iter()
        .zip(others)
        .for_each(|(local, other)| compiler.emit(Instruction::Upvar(Alias { local, level, other })));
    compiler.depth = mark;
    Some(compiler.empty())
}
