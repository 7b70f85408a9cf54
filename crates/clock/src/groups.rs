//! Replaces the groups of a format that stand for other groups, and splits it into text and groups.

use pinion_value::{Error, interrupt};

use crate::locale::Locale;

/// The letters that may follow `%O`.
pub const NUMERAL_GROUPS: &[u8] = b"deHIklmMSuwy";

#[derive(Clone, Copy)]
pub enum Token {
    Byte(u8),
    /// `%x`, or a `%E` or `%O` that ends the format.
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
const LOCALISED: [(&[u8], &str); 10] = [
    (b"%EY", "LOCALE_YEAR_FORMAT"),
    (b"%T", "TIME_FORMAT_24_SECS"),
    (b"%R", "TIME_FORMAT_24"),
    (b"%r", "TIME_FORMAT_12"),
    (b"%X", "TIME_FORMAT"),
    (b"%EX", "LOCALE_TIME_FORMAT"),
    (b"%x", "DATE_FORMAT"),
    (b"%Ex", "LOCALE_DATE_FORMAT"),
    (b"%c", "DATE_TIME_FORMAT"),
    (b"%Ec", "LOCALE_DATE_TIME_FORMAT"),
];

/// What these become is the same in every locale. `%%` is listed so that its second half begins no group.
const FIXED: [(&[u8], &[u8]); 3] = [(b"%%", b"%%"), (b"%D", b"%m/%d/%Y"), (b"%+", b"%a %b %e %H:%M:%S %Z %Y")];

/// The format with no group that stands for others.
pub fn expand(format: &[u8], locale: &Locale) -> Result<Vec<u8>, Error> {
    let mut expanded = Vec::new();
    expand_into(&mut expanded, format, locale, &LOCALISED).map(|()| expanded)
}

fn expand_into(
    expanded: &mut Vec<u8>,
    mut format: &[u8],
    locale: &Locale,
    localised: &[(&[u8], &str)],
) -> Result<(), Error> {
    while let Some(&first) = format.first() {
        interrupt::poll()?;
        let length = if let Some((group, text)) = FIXED.iter().find(|(group, _)| format.starts_with(group)) {
            expanded.extend_from_slice(text);
            group.len()
        } else if let Some(index) = localised.iter().position(|(group, _)| format.starts_with(group)) {
            let (group, key) = localised[index];
            expand_into(expanded, locale.text(key).bytes(), locale, &localised[..index])?;
            group.len()
        } else {
            expanded.push(first);
            1
        };
        format = &format[length..];
    }
    Ok(())
}

pub fn tokens(mut format: &[u8]) -> impl Iterator<Item = Token> {
    std::iter::from_fn(move || {
        let (token, length) = match *format {
            [] => return None,
            [b'%', b'%', ..] => (Token::Byte(b'%'), 2),
            [b'%', b'E', letter, ..] => (Token::Era(letter), 3),
            [b'%', b'O', letter, ..] => (Token::Numeral(letter), 3),
            [b'%', letter, ..] => (Token::Plain(letter), 2),
            [byte, ..] => (Token::Byte(byte), 1),
        };
        format = &format[length..];
        Some(token)
    })
}
