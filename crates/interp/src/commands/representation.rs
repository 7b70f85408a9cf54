//! `tcl::unsupported::representation`, from which some libraries guess the type of a value.

use pinion_value::{Value, text};

use crate::{Builtin, Interp, TclResult, message};

/// Longer text is abridged to this many bytes, its ellipsis included.
const SHOWN_LENGTH: usize = 16;

pub(super) static UNSUPPORTED: &[Builtin] = &[Builtin::new("representation", "value", representation)];

fn representation(_: &Interp, words: &[Value]) -> TclResult {
    let mut value = words[1].clone();
    let obj = value.box_in_place();
    let kind = obj.kind.get().map_or("pure string".into(), |kind| kind.name().to_string_lossy());
    let mut description =
        format!("value is a {kind} with a refcount of {}, object pointer at {obj:p}", obj.ref_count.get());
    if obj.kind.get().is_some() {
        let [first, second] = obj.rep.get();
        description += &format!(", internal representation {first:#x}:{second:#x}");
    }
    let Some(whole) = obj.existing_text() else {
        return Ok(message!(description, ", no string representation"));
    };
    let (shown, ellipsis) =
        if whole.len() > SHOWN_LENGTH { (text::truncate(whole, SHOWN_LENGTH - 3), "...") } else { (whole, "") };
    Ok(message!(description, ", string representation \"", shown, ellipsis, "\""))
}
