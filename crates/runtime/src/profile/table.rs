//! The table of the hottest procedures.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashSet};
use std::time::Duration;

use super::{Stacks, fraction, milliseconds};

const MAX_ROWS: usize = 25;

#[derive(Default)]
struct Row {
    own: Duration,
    /// With that of what it calls, counted once however deeply it recurs.
    total: Duration,
}

/// Without a final newline.
pub(super) fn draw(stacks: &Stacks) -> String {
    let mut rows = BTreeMap::<&str, Row>::new();
    for (names, &time) in stacks {
        names.last().into_iter().for_each(|name| rows.entry(name).or_default().own += time);
        for name in names.iter().collect::<HashSet<_>>() {
            rows.entry(name).or_default().total += time;
        }
    }
    let mut rows: Vec<_> = rows.into_iter().collect();
    rows.sort_by_key(|(_, row)| Reverse((row.own, row.total)));

    let whole = stacks.values().sum();
    let cell = |time| format!("{:9.1} {:5.1}%", milliseconds(time), 100.0 * fraction(time, whole));
    let mut lines = vec![format!("{:>9} {:6} {:>9} {:6}  procedure", "own ms", "", "total ms", "")];
    for (name, row) in rows.iter().take(MAX_ROWS) {
        lines.push(format!("{} {}  {name}", cell(row.own), cell(row.total)));
    }
    if let Some(others @ [_, ..]) = rows.get(MAX_ROWS..) {
        let own = others.iter().map(|(_, row)| row.own).sum();
        lines.push(format!("{} {:16}  ({} more)", cell(own), "", others.len()));
    }
    lines.join("\n")
}
