//! Backslash sequences, as scripts and lists spell them.

use crate::text;

/// The number of bytes in the backslash sequence that starts `text`.
pub fn length(text: &[u8]) -> usize {
    parse(text).1
}

/// Appends what the backslash sequence that starts `text` stands for, and returns the sequence's length.
pub fn decode(text: &[u8], out: &mut Vec<u8>) -> usize {
    let (unit, length) = parse(text);
    text::push(out, unit);
    length
}

/// The character that the backslash sequence at the start of `text` stands for, and the sequence's length.
pub fn parse(text: &[u8]) -> (u16, usize) {
    let Some(&letter) = text.get(1) else { return (b'\\'.into(), 1) };
    match letter {
        b'a' => (0x07, 2),
        b'b' => (0x08, 2),
        b'f' => (0x0c, 2),
        b'n' => (0x0a, 2),
        b'r' => (0x0d, 2),
        b't' => (0x09, 2),
        b'v' => (0x0b, 2),
        b'\n' => (b' '.into(), 2 + text[2..].iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count()),
        b'0'..=b'7' => {
            let (code, digits) = read_digits(&text[1..], 8, 3, 0xff);
            (code as u16, 1 + digits)
        }
        b'x' => hexadecimal(text, 2),
        b'u' => hexadecimal(text, 4),
        b'U' => hexadecimal(text, 8),
        0 => (b'\\'.into(), 1),
        _ => {
            let (unit, width) = text::decode(&text[1..]);
            (unit, 1 + width)
        }
    }
}

fn hexadecimal(text: &[u8], most_digits: usize) -> (u16, usize) {
    match read_digits(&text[2..], 16, most_digits, char::MAX.into()) {
        (_, 0) => (text[1].into(), 2),
        // Tcl 8.6 cannot spell a character above U+FFFF with one sequence.
        (code, digits) => (u16::try_from(code).unwrap_or(0xfffd), 2 + digits),
    }
}

/// Reads digits for as long as the number stays within `limit`, and returns it with their count.
fn read_digits(text: &[u8], radix: u32, most_digits: usize, limit: u32) -> (u32, usize) {
    let (mut number, mut count) = (0, 0);
    for digit in text.iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix)) {
        if number * radix + digit > limit {
            break;
        }
        number = number * radix + digit;
        count += 1;
    }
    (number, count)
}
