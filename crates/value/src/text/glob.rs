//! The patterns of `string match`.
//!
//! Only the latest `*` is ever retried, so a match takes at most the product of the two lengths. That can still be long,
//! so a match that is told to stop fails and defers the reason.

use super::{decode_code_point, starts_with, unicode};
use crate::interrupt;

/// Whether `pattern` matches only its own text.
pub fn is_literal(pattern: &[u8]) -> bool {
    !pattern.iter().copied().any(is_special)
}

fn is_special(byte: u8) -> bool {
    matches!(byte, b'*' | b'?' | b'[' | b'\\')
}

/// Whether `pattern` matches the whole of `text`.
#[inline]
pub fn matches(pattern: &[u8], text: &[u8], nocase: bool) -> bool {
    match (pattern.first(), text.first()) {
        _ if nocase => search::<true>(pattern, text),
        // Most of the names that a pattern is tried on differ at once.
        (Some(&own), Some(&other)) if own != other && own.is_ascii() && other.is_ascii() && !is_special(own) => false,
        _ => search::<false>(pattern, text),
    }
}

fn search<const NOCASE: bool>(mut pattern: &[u8], mut text: &[u8]) -> bool {
    if !match_segment::<NOCASE>(&mut pattern, &mut text) {
        return false;
    }
    let mut work = 0;
    while let [b'*', segment @ ..] = pattern {
        if segment.is_empty() {
            return true;
        }
        if !NOCASE && is_literal(segment) {
            return text.len() >= segment.len() && starts_with(&text[text.len() - segment.len()..], segment);
        }
        let anchor = Some(segment[0]).filter(|&byte| !is_special(byte) && (!NOCASE || byte.is_ascii()));
        let mut candidate = text;
        loop {
            if let Some(anchor) = anchor {
                let Some(at) = find_anchor::<NOCASE>(anchor, candidate) else { return false };
                candidate = &candidate[at..];
            }
            (pattern, text) = (segment, candidate);
            if match_segment::<NOCASE>(&mut pattern, &mut text) {
                break;
            }
            work += segment.len();
            if take::<false>(&mut candidate).is_none() || work > WORK_BETWEEN_POLLS && must_stop(&mut work) {
                return false;
            }
        }
    }
    true
}

/// The first place where a segment that starts with `anchor` may match.
#[inline]
fn find_anchor<const NOCASE: bool>(anchor: u8, text: &[u8]) -> Option<usize> {
    if NOCASE {
        // A few other letters have an ASCII one as their lower case.
        text.iter().position(|byte| !byte.is_ascii() || byte.eq_ignore_ascii_case(&anchor))
    } else {
        crate::search::memchr(anchor, text)
    }
}

const WORK_BETWEEN_POLLS: usize = 1 << 16;

#[cold]
fn must_stop(work: &mut usize) -> bool {
    *work = 0;
    interrupt::is_stopped()
}

/// Matches up to the next `*`, or to the end of both the pattern and the text, and steps over what matched.
#[inline]
fn match_segment<const NOCASE: bool>(pattern: &mut &[u8], text: &mut &[u8]) -> bool {
    loop {
        if let ([own @ ..0x80, pattern_rest @ ..], [other, text_rest @ ..]) = (*pattern, *text)
            && own == other
            && !NOCASE
            && !is_special(*own)
        {
            (*pattern, *text) = (pattern_rest, text_rest);
            continue;
        }
        let special = match pattern.first() {
            None => return text.is_empty(),
            Some(b'*') => return true,
            Some(&byte) => byte,
        };
        if NOCASE && interrupt::is_stopped_at(text.len()) {
            return false;
        }
        let Some(character) = take::<NOCASE>(text) else { return false };
        if is_special(special) {
            *pattern = &pattern[1..];
        }
        let matched = match special {
            b'?' => true,
            b'[' => match_set::<NOCASE>(pattern, character).is_some(),
            _ => take::<NOCASE>(pattern) == Some(character),
        };
        if !matched {
            return false;
        }
    }
}

/// Steps over a set if it holds `character`. As in tclsh, the closing bracket may be missing.
fn match_set<const NOCASE: bool>(pattern: &mut &[u8], character: u32) -> Option<()> {
    while pattern.first() != Some(&b']') {
        let first = take::<NOCASE>(pattern)?;
        let mut last = first;
        if let [b'-', rest @ ..] = *pattern {
            *pattern = rest;
            last = take::<NOCASE>(pattern)?;
        }
        if (first.min(last)..=first.max(last)).contains(&character) {
            let end = pattern.iter().position(|&byte| byte == b']').map_or(pattern.len(), |at| at + 1);
            *pattern = &pattern[end..];
            return Some(());
        }
    }
    None
}

/// Removes the first character of `text`.
#[inline]
fn take<const NOCASE: bool>(text: &mut &[u8]) -> Option<u32> {
    let &first = text.first()?;
    let (code, width) = if first.is_ascii() { (first.into(), 1) } else { decode_code_point(text) };
    *text = &text[width..];
    Some(match u16::try_from(code) {
        Ok(unit) if NOCASE => unicode::to_lower(unit).into(),
        _ => code,
    })
}
