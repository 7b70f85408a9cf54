//! Choosing among fixed names, such as options, by the name or an unambiguous prefix of it.

use crate::{Error, Value, check_size, interrupt};

/// The position of the name that `word` is, or (unless `exact`) is the only prefix of.
/// The error calls the word a `what`.
pub fn choose<Name: AsRef<[u8]>>(
    word: &[u8],
    names: impl Iterator<Item = Name> + Clone,
    what: &str,
    exact: bool,
) -> Result<usize, Error> {
    let (mut candidates, mut candidate) = (0, 0);
    for (position, name) in names.clone().enumerate() {
        let name = name.as_ref();
        interrupt::poll_if_long(word)?;
        if name.len() >= word.len() && word.iter().zip(name).all(|(wanted, found)| wanted == found) {
            if name.len() == word.len() {
                return Ok(position);
            }
            (candidates, candidate) = (candidates + 1, position);
        }
    }
    if candidates == 1 && !exact && !word.is_empty() {
        return Ok(candidate);
    }
    let verdict = if candidates > 1 && !exact { "ambiguous " } else { "bad " };
    // As in tclsh, an empty name is listed only if it is the last.
    let empty_last = names.clone().last().filter(|name| name.as_ref().is_empty());
    let mut names: Vec<Name> = names.filter(|name| !name.as_ref().is_empty()).collect();
    names.extend(empty_last.filter(|_| !names.is_empty()));
    check_size(names.iter().map(|name| name.as_ref().len() + 2).sum())?;
    let mut message = [verdict.as_bytes(), what.as_bytes(), b" \"", word, b"\": "].concat();
    if names.is_empty() {
        message.extend_from_slice(b"no valid options");
    } else {
        message.extend_from_slice(b"must be ");
        append_alternatives(&mut message, &names);
    }
    Err(Error::new(message).with_code([&b"TCL"[..], b"LOOKUP", b"INDEX", what.as_bytes(), word]))
}

/// Writes "a", "a or b", or "a, b, or c".
pub fn append_alternatives<Name: AsRef<[u8]>>(message: &mut Vec<u8>, names: &[Name]) {
    for (position, name) in names.iter().enumerate() {
        message.extend_from_slice(match (position, names.len() - position) {
            (0, _) => b"",
            (1, 1) => b" or ",
            (_, 1) => b", or ",
            _ => b", ",
        });
        message.extend_from_slice(name.as_ref());
    }
}

impl Value {
    /// Which of `names` the value is, or is an unambiguous prefix of.
    #[inline]
    pub fn as_choice(&self, names: &[&str], what: &str) -> Result<usize, Error> {
        choose(self.bytes(), names.iter(), what, false)
    }

    #[inline]
    pub fn as_exact_choice(&self, names: &[&str], what: &str) -> Result<usize, Error> {
        choose(self.bytes(), names.iter(), what, true)
    }

    /// The meaning that `table` gives to the value, or to the one name that it is a prefix of.
    #[inline]
    pub fn as_option<Meaning: Copy>(&self, table: &[(&str, Meaning)], what: &str) -> Result<Meaning, Error> {
        choose(self.bytes(), table.iter().map(|(name, _)| name), what, false).map(|position| table[position].1)
    }
}
