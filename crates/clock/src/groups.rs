//! Splits a format into text and groups, replacing the groups that stand for other groups.

use crate::locale::Locale;
use pinion_value::{Error, interrupt};

#[derive(Clone, Copy, PartialEq)]
pub enum Token {
    Byte(u8),
    /// `%x`
    Plain(u8),
    /// `%Ex`, in the locale's own calendar.
    Era(u8),
    /// `%Ox`, in the locale's own numerals.
    Numeral(u8),
}

impl Token {
    /// How the token is written. A group with no meaning stands for this text.
    pub fn spelling(self) -> Vec<u8> {
        match self {
            Token::Byte(byte) => vec![byte],
            Token::Plain(letter) => vec![b'%', letter],
            Token::Era(letter) => vec![b'%', b'E', letter],
            Token::Numeral(letter) => vec![b'%', b'O', letter],
        }
    }
}

/// Groups, and the keys of their definitions in a locale. Each may use only those before it.
const LOCALISED: [(Token, &str); 10] = [
    (Token::Era(b'Y'), "LOCALE_YEAR_FORMAT"),
    (Token::Plain(b'T'), "TIME_FORMAT_24_SECS"),
    (Token::Plain(b'R'), "TIME_FORMAT_24"),
    (Token::Plain(b'r'), "TIME_FORMAT_12"),
    (Token::Plain(b'X'), "TIME_FORMAT"),
    (Token::Era(b'X'), "LOCALE_TIME_FORMAT"),
    (Token::Plain(b'x'), "DATE_FORMAT"),
    (Token::Era(b'x'), "LOCALE_DATE_FORMAT"),
    (Token::Plain(b'c'), "DATE_TIME_FORMAT"),
    (Token::Era(b'c'), "LOCALE_DATE_TIME_FORMAT"),
];

pub fn tokens(format: &[u8], locale: &Locale) -> Result<Vec<Token>, Error> {
    let mut tokens = Vec::new();
    expand(format, locale, &LOCALISED, &mut tokens);
    interrupt::take_deferred().map(|()| tokens)
}

fn expand(mut format: &[u8], locale: &Locale, localised: &[(Token, &str)], tokens: &mut Vec<Token>) {
    while !interrupt::is_stopped() {
        let (token, length) = match *format {
            [] | [b'%', b'E' | b'O'] => return,
            [b'%', b'%', ..] => (Token::Byte(b'%'), 2),
            [b'%', b'E', letter, ..] => (Token::Era(letter), 3),
            [b'%', b'O', letter, ..] => (Token::Numeral(letter), 3),
            [b'%', letter, ..] => (Token::Plain(letter), 2),
            [byte, ..] => (Token::Byte(byte), 1),
        };
        format = &format[length..];
        match (token, localised.iter().position(|(group, _)| *group == token)) {
            (Token::Plain(b'D'), _) => expand(b"%m/%d/%Y", locale, &[], tokens),
            (Token::Plain(b'+'), _) => expand(b"%a %b %e %H:%M:%S %Z %Y", locale, &[], tokens),
            (_, Some(index)) => expand(locale.text(localised[index].1).bytes(), locale, &localised[..index], tokens),
            (_, None) => tokens.push(token),
        }
    }
}
