//! The tokens of expressions.

use pinion_value::arith::{BinaryOp, UnaryOp};
use pinion_value::number;

use crate::scanner::is_name_byte;

#[derive(Clone, Copy)]
pub(super) enum Token {
    Number,
    Bareword,
    /// The start of a variable, a bracketed script, or a quoted or braced string. Its length is not known yet.
    Operand,
    Unary(UnaryOp),
    /// `+` and `-` too, which only the parser can tell from signs.
    Binary(BinaryOp),
    And,
    Or,
    Question,
    Colon,
    Comma,
    Open,
    Close,
    End,
    LoneEquals,
    Invalid,
}

/// The token that `text` starts with, and its length.
pub(super) fn token(text: &[u8]) -> (Token, usize) {
    use BinaryOp::*;
    match text {
        [] => (Token::End, 0),
        [b'$' | b'[' | b'"' | b'{', ..] => (Token::Operand, 1),
        [b'*', b'*', ..] => (Token::Binary(Pow), 2),
        [b'<', b'<', ..] => (Token::Binary(Shl), 2),
        [b'>', b'>', ..] => (Token::Binary(Shr), 2),
        [b'<', b'=', ..] => (Token::Binary(Le), 2),
        [b'>', b'=', ..] => (Token::Binary(Ge), 2),
        [b'=', b'=', ..] => (Token::Binary(Eq), 2),
        [b'!', b'=', ..] => (Token::Binary(Ne), 2),
        [b'&', b'&', ..] => (Token::And, 2),
        [b'|', b'|', ..] => (Token::Or, 2),
        [b'+', ..] => (Token::Binary(Add), 1),
        [b'-', ..] => (Token::Binary(Sub), 1),
        [b'*', ..] => (Token::Binary(Mul), 1),
        [b'/', ..] => (Token::Binary(Div), 1),
        [b'%', ..] => (Token::Binary(Rem), 1),
        [b'<', ..] => (Token::Binary(Lt), 1),
        [b'>', ..] => (Token::Binary(Gt), 1),
        [b'&', ..] => (Token::Binary(BitAnd), 1),
        [b'|', ..] => (Token::Binary(BitOr), 1),
        [b'^', ..] => (Token::Binary(BitXor), 1),
        [b'~', ..] => (Token::Unary(UnaryOp::BitNot), 1),
        [b'!', ..] => (Token::Unary(UnaryOp::Not), 1),
        [b'?', ..] => (Token::Question, 1),
        [b':', ..] => (Token::Colon, 1),
        [b',', ..] => (Token::Comma, 1),
        [b'(', ..] => (Token::Open, 1),
        [b')', ..] => (Token::Close, 1),
        [b'=', ..] => (Token::LoneEquals, 1),
        _ => match word_operator(text) {
            Some(operator) => (Token::Binary(operator), 2),
            None => number_or_bareword(text),
        },
    }
}

fn word_operator(text: &[u8]) -> Option<BinaryOp> {
    match text {
        [_, _, next, ..] if next.is_ascii_alphabetic() => None,
        [b'e', b'q', ..] => Some(BinaryOp::StrEq),
        [b'n', b'e', ..] => Some(BinaryOp::StrNe),
        [b'i', b'n', ..] => Some(BinaryOp::In),
        [b'n', b'i', ..] => Some(BinaryOp::NotIn),
        _ => None,
    }
}

fn number_or_bareword(text: &[u8]) -> (Token, usize) {
    let name_length = text.iter().take_while(|&&byte| is_name_byte(byte)).count();
    // A number that runs straight into a name, as in `1e3_x` or `nano`, is the start of that name.
    if let Some((_, length)) = number::scan(text)
        && (length >= name_length || word_operator(&text[length..]).is_some())
    {
        return (Token::Number, length);
    }
    if text[0].is_ascii_alphanumeric() {
        return (Token::Bareword, name_length);
    }
    (Token::Invalid, pinion_value::text::decode(text).1)
}
