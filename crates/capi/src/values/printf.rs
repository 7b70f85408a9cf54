//! `format`, on objects and on C's own arguments.

use pinion_value::{Error, Value, text};

use crate::boundary::{Ignored, Target, VaList, c_text};

/// What `format` gives, or a description of why it fails.
pub fn format(template: &[u8], arguments: &[Value]) -> Value {
    pinion_data::format(&template.into(), arguments).unwrap_or_else(|_| {
        let (template, arguments) = (Value::from(template), Value::from(arguments));
        format!("Unable to format \"{template}\" with supplied arguments: {arguments}").into()
    })
}

/// Takes from `list` the C argument of each conversion in `template`.
fn gather(template: &[u8], list: &mut VaList) -> Vec<Value> {
    let (mut arguments, mut rest) = (Vec::new(), template.iter().copied());
    while rest.any(|byte| byte == b'%') {
        let (mut number, mut has_precision, mut is_long) = (0usize, false, false);
        let conversion = loop {
            match rest.next() {
                Some(digit @ b'0'..=b'9') => {
                    number = number.saturating_mul(10).saturating_add(usize::from(digit - b'0'))
                }
                Some(b'*') => {
                    let given = list.integer() as i32;
                    arguments.push(given.into());
                    number = given.max(0) as usize;
                }
                Some(b'.') => (number, has_precision) = (0, true),
                Some(b'l') => is_long = true,
                Some(b'h' | b'-' | b'+' | b' ' | b'#' | b'$') => {}
                other => break other,
            }
        };
        arguments.push(match conversion {
            Some(b's') => string_argument(list, has_precision.then_some(number)),
            Some(b'c' | b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'b') if is_long => list.integer().into(),
            Some(b'c' | b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'b') => (list.integer() as i32).into(),
            Some(b'e' | b'E' | b'f' | b'g' | b'G') => list.double().into(),
            _ => continue,
        });
    }
    arguments
}

/// A precision counts bytes, as in C, and the string need not be terminated within it.
fn string_argument(list: &mut VaList, precision: Option<usize>) -> Value {
    let start = list.pointer().cast::<u8>();
    // SAFETY: `%s` takes a string that is terminated or at least as long as the precision.
    let bytes = unsafe {
        match precision {
            Some(limit) => std::slice::from_raw_parts(start, libc::strnlen(start.cast(), limit)),
            None => return c_text(start).into(),
        }
    };
    let last = bytes.iter().rposition(|&byte| !text::is_continuation(byte)).unwrap_or(0);
    let is_cut = bytes.get(last).is_some_and(|&lead| lead >= 0xC0 && text::decode(&bytes[last..]).1 == 1);
    Value::from(if is_cut { &bytes[..last] } else { bytes })
}

pub fn Tcl_ObjPrintf(template: &[u8], list: &mut VaList) -> Value {
    Value::boxed_text(format(template, &gather(template, list)).bytes())
}

pub fn Tcl_AppendPrintfToObj(target: Target, template: &[u8], list: &mut VaList) {
    target.unshared("Tcl_AppendFormatToObj").append_text(Tcl_ObjPrintf(template, list).bytes());
}

pub fn Tcl_Format(_interp: Ignored, template: &[u8], arguments: &[Value]) -> Result<Value, Error> {
    pinion_data::format(&template.into(), arguments).map(|text| Value::boxed_text(text.bytes()))
}

pub fn Tcl_AppendFormatToObj(
    interp: Ignored,
    target: Target,
    template: &[u8],
    arguments: &[Value],
) -> Result<(), Error> {
    Tcl_Format(interp, template, arguments)
        .map(|text| target.unshared("Tcl_AppendFormatToObj").append_text(text.bytes()))
}
