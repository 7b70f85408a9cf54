//! Encodings in which escape sequences switch between tables, such as `iso2022-jp`.

use std::sync::{Arc, OnceLock};

use super::output::{Step, Transfer};
use super::table::Table;
use super::{Codec, Progress, Request, State, Status, registry};

/// The state of a conversion is the index of the current mode.
#[derive(Default)]
pub(super) struct Escaped {
    /// Written before the first character.
    pub opening: Vec<u8>,
    /// Written after the last character.
    pub closing: Vec<u8>,
    /// Never empty. A stream starts in the first, and a character is written in the first that has it.
    pub modes: Vec<Mode>,
}

pub(super) struct Mode {
    sequence: Vec<u8>,
    table_name: String,
    table: OnceLock<Arc<Table>>,
}

impl Mode {
    pub fn new(table_name: &str, sequence: &[u8]) -> Mode {
        Mode { sequence: sequence.into(), table_name: table_name.into(), table: OnceLock::new() }
    }

    /// A name that is not that of a table encoding gives a table with no characters.
    fn table(&self) -> &Table {
        self.table.get_or_init(|| {
            let found = registry::find(self.table_name.as_bytes()).ok();
            found.and_then(|found| found.0.table.clone()).unwrap_or_else(|| Arc::new(Table::new()))
        })
    }
}

impl Escaped {
    /// Each sequence, with the mode that it selects.
    fn sequences(&self) -> impl Iterator<Item = (&[u8], Option<usize>)> {
        let modes = self.modes.iter().enumerate().map(|(index, mode)| (&mode.sequence[..], Some(index)));
        let frame = [(&self.opening[..], None), (&self.closing[..], None)];
        frame.into_iter().chain(modes).filter(|(sequence, _)| !sequence.is_empty())
    }

    fn mode(&self, state: State) -> &Mode {
        self.modes.get(state.0).unwrap_or(&self.modes[0])
    }

    /// Obeys the sequence that begins the source. One that is unknown is dropped.
    fn read_sequence(&self, transfer: &mut Transfer, state: &mut State) -> Step {
        let rest = transfer.rest;
        if let Some((sequence, mode)) = self.sequences().find(|(sequence, _)| rest.starts_with(sequence)) {
            state.0 = mode.unwrap_or(state.0);
            return transfer.replace(sequence.len(), &[], 0);
        }
        let longest = self.sequences().map(|(sequence, _)| sequence.len()).max().unwrap_or(1);
        if longest > rest.len() && !transfer.request.at_end {
            return Err(Status::Incomplete);
        }
        transfer.tolerate(Status::Malformed)?;
        transfer.replace(longest.min(rest.len()), &[], 0)
    }

    fn write_character(&self, transfer: &mut Transfer, state: &mut State, read: usize, character: u16) -> Step {
        let current = self.mode(*state).table();
        if let Some(code) = current.code(character) {
            return transfer.replace_with(read, current.spell(code));
        }
        for (index, mode) in self.modes.iter().enumerate() {
            if let Some(code) = mode.table().code(character) {
                if !transfer.has_room(mode.sequence.len() + 2, 1) {
                    return Err(Status::NoSpace);
                }
                transfer.replace(0, &mode.sequence, 0)?;
                state.0 = index;
                return transfer.replace_with(read, mode.table().spell(code));
            }
        }
        transfer.tolerate(Status::Unrepresentable)?;
        transfer.replace_with(read, current.spell(current.fallback))
    }
}

impl Codec for Escaped {
    fn decode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress {
        let mut begins_sequence = [false; 256];
        for (sequence, _) in self.sequences() {
            begins_sequence[usize::from(sequence[0])] = true;
        }
        Transfer::run(source, request, target, |transfer| {
            while let Some(&first) = transfer.rest.first() {
                if begins_sequence[usize::from(first)] {
                    self.read_sequence(transfer, state)?;
                } else {
                    let (character, length) = self.mode(*state).table().peek(transfer.rest)?;
                    transfer.replace_with_unit(length, character)?;
                }
            }
            Ok(())
        })
    }

    fn encode(&self, source: &[u8], request: Request, state: &mut State, target: &mut Vec<u8>) -> Progress {
        Transfer::run(source, request, target, |transfer| {
            if request.at_start {
                transfer.replace(0, &self.opening, 0)?;
            }
            transfer.each_unit(
                false,
                |_| None,
                |transfer, read, character| self.write_character(transfer, state, read, character),
            )?;
            if request.at_end {
                if state.0 != 0 {
                    transfer.replace(0, &self.modes[0].sequence, 0)?;
                    state.0 = 0;
                }
                transfer.replace(0, &self.closing, 0)?;
            }
            Ok(())
        })
    }
}
