//! Finds where the commands in an error's trail were written.
//!
//! A step knows its origin only if its script is a file or a procedure's body. Any other script is looked for in the
//! commands that were running around it.

use std::rc::Rc;

use pinion_syntax::{Span, join_continued_lines};
use pinion_value::Value;

use super::trail::Step;
use crate::Interp;
use crate::location::{Location, MAX_ANCESTRY, MAX_SEARCHED, Origin, offset_before_joining};

/// How many bytes of scripts may be searched for one error, which no time limit covers.
const SEARCH_BUDGET: usize = 64 << 20;

struct Search {
    /// Outermost first.
    enclosing: Vec<Rc<Location>>,
    budget: usize,
}

impl Search {
    fn origin_of(&mut self, script: &[u8]) -> Origin {
        let holders = self.enclosing.iter().rev().take(MAX_SEARCHED);
        let holders = holders.filter(|holder| holder.ancestry < MAX_ANCESTRY);
        let mut affords = |length: usize| {
            self.budget = self.budget.saturating_sub(length);
            length > script.len() && self.budget > 0
        };
        let receiver =
            holders.clone().find(|holder| affords(holder.command.len()) && holder.find(script, 0, true).is_some());
        // A command that caught the error has ended, but is written before one that still runs.
        let catcher = || {
            holders
                .filter(|holder| affords(holder.command.end as usize))
                .find_map(|holder| braced_before(holder, script))
        };
        receiver.cloned().or_else(catcher).map_or(Origin::Unknown, Origin::Within)
    }
}

/// The last place, up to the end of `holder`, where `script` stands in braces.
fn braced_before(holder: &Location, script: &[u8]) -> Option<Rc<Location>> {
    let text = &holder.script.bytes()[..holder.command.end as usize];
    let word = [b"{", script, b"}"].concat();
    let start = memchr::memmem::rfind(&join_continued_lines(text), &word)?;
    let [start, end] = [start, start + word.len()].map(|at| offset_before_joining(text, at));
    Some(Rc::new(Location { command: Span::new(start, end), ..holder.clone() }))
}

impl Interp {
    /// The location of each [`Step::Command`] among `steps`, innermost first.
    pub fn retrace(&self, steps: &[Step]) -> Vec<Rc<Location>> {
        let running = self.activations().take(MAX_SEARCHED);
        let mut enclosing: Vec<_> = running.map(|script| Rc::new(script.location(self))).collect();
        enclosing.reverse();
        let running_count = enclosing.len();
        let mut search = Search { enclosing, budget: SEARCH_BUDGET };
        for step in steps.iter().rev() {
            let Step::Command { script, span, origin, .. } = step else { continue };
            let origin = match origin {
                Origin::Unknown => search.origin_of(script.bytes()),
                known => known.clone(),
            };
            search.enclosing.push(Rc::new(Location {
                script: Value::clone(script),
                command: *span,
                ancestry: origin.ancestry(),
                origin,
                is_in_body: false,
                outer: None,
            }));
        }
        search.enclosing.drain(running_count..).rev().collect()
    }
}
