//! Inline forms of `if` and `switch`.

use pinion_syntax::{Span, Word};
use pinion_value::Value;
use pinion_value::list_text::Elements;

use super::Compiler;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::Pattern;
use crate::bytecode::operand::Target;
use crate::bytecode::region::{Label, Usage};
use crate::commands::switch::Mode;

impl Compiler<'_> {
    /// Compiles one of several alternatives, and leaves for `end`.
    fn alternative(&mut self, body: Span, usage: Usage, label: Option<Label>, end: Target) {
        self.labelled_script(body, usage, label);
        if usage != Usage::Returned {
            self.jump(end);
        }
    }
}

pub(super) fn conditional(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let is_keyword = |word: &Word, keyword: &[u8]| compiler.plain(word) == Some(keyword);
    let (mut clauses, mut rest) = (Vec::new(), words);
    let otherwise = loop {
        let (test, after) = rest.split_first()?;
        let (body, after) = after[usize::from(is_keyword(after.first()?, b"then"))..].split_first()?;
        clauses.push((test, compiler.body(body)?));
        match after {
            [] => break None,
            [keyword, more @ ..] if is_keyword(keyword, b"elseif") => rest = more,
            [keyword, last] if is_keyword(keyword, b"else") => break Some(compiler.body(last)?),
            [last] if !is_keyword(last, b"else") => break Some(compiler.body(last)?),
            _ => return None,
        }
    };
    // Every word is substituted before any is tested, so only the first test may be substituted in its turn.
    clauses[1..].iter().try_for_each(|(test, _)| compiler.body(test).map(drop))?;
    let label = compiler.body(clauses[0].0).is_none().then_some(Label::Nothing);
    let end = compiler.label();
    for (position, &(test, body)) in clauses.iter().enumerate() {
        let next = compiler.label();
        match compiler.body(test) {
            Some(test) => compiler.condition(test, false, next),
            None => compiler.substituted_condition(test, next),
        }
        if position + 1 == clauses.len() && otherwise.is_none() && usage == Usage::Ignored {
            compiler.labelled_script(body, usage, label);
        } else {
            compiler.alternative(body, usage, label, end);
        }
        compiler.bind(next);
    }
    compiler.labelled_script(otherwise.unwrap_or_default(), usage, label);
    compiler.bind(end);
    Some(())
}

/// The patterns of a `switch`, each with its body, or with none if it shares the next one.
type Arms = Vec<(Value, Option<Span>)>;

fn arms_of(compiler: &Compiler, words: &[Word]) -> Option<Arms> {
    let mut spans = Vec::new();
    if let [list] = words {
        let list = compiler.body(list).filter(|_| compiler.plain(list).is_some())?;
        let mut elements = Elements::new(list.of(compiler.text));
        while let Some(element) = elements.next_span() {
            let element = element.ok()?;
            let span = Span::new(list.start as usize + element.range.start, list.start as usize + element.range.end);
            spans.push((Value::from(element.element(list.of(compiler.text))), element.literal.then_some(span)));
        }
    } else {
        for word in words {
            spans.push((compiler.literal(word)?, compiler.body(word)));
        }
    }
    let (pairs, []) = spans.as_chunks::<2>() else { return None };
    let arm = |[(pattern, _), (body, span)]: &[(Value, Option<Span>); 2]| {
        Some((pattern.clone(), if body == "-" { None } else { Some((*span)?) }))
    };
    pairs.iter().map(arm).collect::<Option<Arms>>().filter(|arms| arms.last().is_some_and(|(_, body)| body.is_some()))
}

pub(super) fn switch(compiler: &mut Compiler, words: &[Word], usage: Usage) -> Option<()> {
    let (mut mode, mut no_case, mut rest) = (None, false, words);
    while rest.len() > 2 {
        let option = compiler.plain(&rest[0])?;
        rest = &rest[1..];
        match (option, mode) {
            (b"--", _) => break,
            (b"-exact", None) => mode = Some(Mode::Exact),
            (b"-glob", None) => mode = Some(Mode::Glob),
            (b"-regexp", None) => mode = Some(Mode::Regexp),
            (b"-nocase", _) => no_case = true,
            _ => return None,
        }
    }
    let mode = mode.unwrap_or(Mode::Exact);
    let (subject, arms) = rest.split_first()?;
    let arms = arms_of(compiler, arms)?;
    let has_default = arms.last().is_some_and(|(pattern, _)| pattern == "default");
    let (mark, end) = (compiler.depth, compiler.label());
    let labels: Vec<_> = arms.iter().map(|_| compiler.label()).collect();
    let tested = arms.iter().zip(&labels).take(arms.len() - usize::from(has_default));
    let from = compiler.word(subject);
    let held = if mode == Mode::Exact && !no_case {
        compiler.jump_by_text(from, tested.map(|((pattern, _), &label)| (pattern, label)));
        None
    } else {
        let subject = compiler.in_temporary(from);
        for ((pattern, _), &target) in tested {
            let pattern = compiler.constant(Value::boxed_text(pattern.bytes()));
            compiler.emit(Instruction::IfMatches(Pattern { mode, no_case, subject, pattern, target }));
        }
        Some(subject)
    };
    compiler.depth = mark;
    let enter = |compiler: &mut Compiler, body: Span| {
        held.iter().for_each(|&subject| compiler.discard(subject.into()));
        compiler.alternative(body, usage, None, end);
    };
    match labels.last().filter(|_| has_default) {
        Some(&default) => compiler.jump(default),
        None => enter(compiler, Span::default()),
    }
    for ((_, body), label) in arms.iter().zip(labels) {
        compiler.bind(label);
        body.iter().for_each(|body| enter(compiler, *body));
    }
    compiler.bind(end);
    Some(())
}
