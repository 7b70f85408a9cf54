//! Taking an exception out through the regions around the instruction that raised it.

use super::{Machine, completion, variables};
use crate::bytecode::operand::Register;
use crate::bytecode::region::{Kind, Label, Region};
use crate::{Code, Exception, TclResult};

impl Machine<'_> {
    /// The instruction that handles `exception`, or else the exception with this script added to its trail.
    #[cold]
    #[inline(never)]
    pub(super) fn unwind(&self, mut exception: Exception) -> TclResult<u32> {
        let code = self.code();
        let temporaries = code.temporary_count as u32;
        let index = code.index_of(self.activation.instruction.get());
        let mut regions = code.regions_around(index);
        let unread = code.late_reads.iter().filter(|read| (read.start..read.end).contains(&index));
        for read in unread.take_while(|_| !self.interp.is_unwinding()) {
            if let Err(earlier) = variables::value_of(self, read.variable) {
                exception = earlier;
                let own = read.region.map(|region| &code.regions[region as usize]);
                while regions.clone().next().is_some_and(|inner| own.is_none_or(|own| !std::ptr::eq(inner, own))) {
                    regions.next();
                }
                break;
            }
        }
        let mut wants_assignment = exception.take_assignment_mark() && regions.clone().any(is_assignment);
        let mut wants_command = true;
        while let Some(region) = regions.next() {
            match &region.kind {
                Kind::Command { span, is_assignment } if wants_command && (*is_assignment || !wants_assignment) => {
                    let first_line_at = regions.clone().find_map(body_start).unwrap_or(0);
                    self.interp.log_command(&mut exception, &code.source, first_line_at, *span);
                    (wants_command, wants_assignment) = (false, false);
                }
                Kind::Body { label, .. } => {
                    wants_command = true;
                    exception = match label {
                        Label::Nothing => exception,
                        Label::BodyOf(command) => exception.in_body(command),
                        Label::Text(text) => exception.add_info(*text),
                    };
                }
                Kind::Info(text) => exception = exception.add_info(text),
                Kind::Loop { on_break, on_continue, live_temporaries } => {
                    let target = match exception.code() {
                        Code::BREAK => Some(*on_break),
                        Code::CONTINUE => *on_continue,
                        _ => None,
                    };
                    if let Some(target) = target {
                        self.clear_temporaries(*live_temporaries..temporaries);
                        return Ok(target.0);
                    }
                }
                Kind::Catch { target, depth } if !self.interp.is_unwinding() => {
                    self.clear_temporaries(*depth..temporaries);
                    self.interp.record_error(&exception);
                    self.register(Register::temporary(*depth)).overwrite(completion::holding(exception));
                    return Ok(target.0);
                }
                Kind::Command { .. } | Kind::Statement { .. } | Kind::Catch { .. } => {}
            }
        }
        self.clear_temporaries(0..temporaries);
        Err(exception)
    }
}

fn is_assignment(region: &Region) -> bool {
    matches!(region.kind, Kind::Command { is_assignment: true, .. })
}

fn body_start(region: &Region) -> Option<u32> {
    if let Kind::Body { start, .. } = region.kind { Some(start) } else { None }
}
