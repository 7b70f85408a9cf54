//! Inline forms of the commands on lists, strings and dicts.

use pinion_syntax::Word;
use pinion_value::arith::BinaryOp;

use super::Compiler;
use crate::bytecode::Instruction;
use crate::bytecode::instruction::{Indexing, Transfer};
use crate::bytecode::operand::In;

pub(super) fn list(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    Some(if words.is_empty() { compiler.empty() } else { compiler.expanded(words) })
}

fn measure(compiler: &mut Compiler, words: &[Word], instruction: fn(Transfer) -> Instruction) -> Option<In> {
    let mark = compiler.depth;
    let from = compiler.word(words.first()?);
    Some(compiler.produce(mark, |to| instruction(Transfer { to, from })))
}

pub(super) fn llength(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    measure(compiler, words, Instruction::ListLength)
}

pub(super) fn string_length(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    measure(compiler, words, Instruction::StringLength)
}

/// Applies `instruction` to a container and each of the indices or keys after it in turn.
fn descend(
    compiler: &mut Compiler,
    words: &[Word],
    are_indices: bool,
    instruction: fn(Indexing) -> Instruction,
) -> Option<In> {
    if words.len() < 2 {
        return None;
    }
    let mark = compiler.depth;
    let operands = compiler.words_with(words, |compiler, position, word| {
        if position > 0 && are_indices { compiler.index_word(word) } else { compiler.word(word) }
    });
    let (is_step, top) = (words.len() > 2, compiler.depth);
    let mut container = operands[0];
    for (position, &index) in operands.iter().enumerate().skip(1) {
        // The indices still to come are live, so only the last step can reuse their temporaries.
        let depth = if position + 1 == operands.len() { mark } else { top };
        container = compiler.produce(depth, |to| instruction(Indexing { is_step, to, container, index }));
    }
    Some(container)
}

pub(super) fn lindex(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    descend(compiler, words, true, Instruction::ListIndex)
}

pub(super) fn string_index(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    descend(compiler, words, true, Instruction::StringIndex)
}

pub(super) fn dict_get(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    descend(compiler, words, false, Instruction::DictGet)
}

pub(super) fn dict_exists(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    if words.len() == 2 { descend(compiler, words, false, Instruction::DictExists) } else { None }
}

pub(super) fn string_equal(compiler: &mut Compiler, words: &[Word]) -> Option<In> {
    let mark = compiler.depth;
    let operands = compiler.words(Some(words).filter(|words| words.len() == 2)?);
    Some(compiler.binary(mark, BinaryOp::StrEq, operands[0], operands[1]))
}
