//! Draws a profile as an SVG picture that needs no script and no other file.
//!
//! Callers are above their callees, so the root is in view however deep the stacks go.

use std::time::Duration;

use unicode_width::UnicodeWidthChar;

use super::{Stacks, fraction, milliseconds};

const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 10.0;
const HEADING_HEIGHT: usize = 36;
const ROW_HEIGHT: usize = 18;
const CHARACTER_WIDTH: f64 = 7.3;
const NARROWEST_BAR: f64 = 0.2;

/// One procedure under one chain of callers.
struct Bar<'a> {
    name: &'a str,
    depth: usize,
    start: Duration,
    time: Duration,
}

fn bars(stacks: &Stacks) -> Vec<Bar<'_>> {
    let (mut bars, mut open, mut start) = (Vec::<Bar>::new(), Vec::<usize>::new(), Duration::ZERO);
    for (names, &time) in stacks {
        let shared = open.iter().zip(names).take_while(|&(&bar, name)| bars[bar].name == name).count();
        open.truncate(shared);
        for (depth, name) in names.iter().enumerate().skip(shared) {
            open.push(bars.len());
            bars.push(Bar { name, depth, start, time: Duration::ZERO });
        }
        open.iter().for_each(|&bar| bars[bar].time += time);
        start += time;
    }
    bars
}

/// `text` has no control characters.
fn escaped(text: &str) -> String {
    let allowed = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    allowed.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// As much of the end of a name as fits, since that tells more than its namespace.
fn label(name: &str, width: f64) -> String {
    let (room, mut used) = (((width - 6.0) / CHARACTER_WIDTH) as usize, 0);
    let first_unfit = name.char_indices().rev().find(|(_, character)| {
        used += character.width().unwrap_or(1);
        used > room
    });
    match first_unfit {
        None => name.to_owned(),
        Some(_) if room < 4 => String::new(),
        Some((cut, _)) => ['…'].into_iter().chain(name[cut..].chars().skip(2)).collect(),
    }
}

/// A warm colour that depends only on the name.
fn colour(name: &str) -> String {
    let hash = name.bytes().fold(0u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("#{:02x}{:02x}{:02x}", 235 + hash % 20, 130 + (hash >> 8) % 90, 70 + (hash >> 16) % 50)
}

pub(super) fn draw(stacks: &Stacks) -> String {
    let whole = stacks.values().sum();
    let length = |time| fraction(time, whole) * (WIDTH - 2.0 * MARGIN);
    let mut bars = bars(stacks);
    bars.retain(|bar| length(bar.time) >= NARROWEST_BAR);
    let top_of = |depth: usize| HEADING_HEIGHT + depth * ROW_HEIGHT;
    let height = top_of(bars.iter().map(|bar| bar.depth + 2).max().unwrap_or(0));
    let mut picture = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="monospace" font-size="12">
<style>g:hover rect {{ stroke: black }}</style>
<rect width="100%" height="100%" fill="white"/>
<text x="{MARGIN}" y="23" font-size="14">{:.1} ms of processor time. Callers are above what they call.</text>
"#,
        milliseconds(whole)
    );
    for Bar { name, depth, start, time } in bars {
        let (x, y, width) = (MARGIN + length(start), top_of(depth), length(time));
        let (time, percent) = (milliseconds(time), 100.0 * fraction(time, whole));
        let (title, fill, label) = (escaped(name), colour(name), escaped(&label(name, width)));
        picture += &format!(
            r#"<g><title>{title}: {time:.1} ms, {percent:.1}%</title><rect x="{x:.1}" y="{y}" width="{width:.1}" height="{ROW_HEIGHT}" fill="{fill}" stroke="white" stroke-width="0.5"/><text x="{:.1}" y="{}">{label}</text></g>
"#,
            x + 3.0,
            y + 13
        );
    }
    picture + "</svg>\n"
}
