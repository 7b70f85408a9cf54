//! Lists.

use pinion_value::list::{LIST, check_length};
use pinion_value::list_text::Elements;
use pinion_value::text::is_space;
use pinion_value::{Error, List, Value};
use smallvec::SmallVec;

use crate::boundary::{Held, Ignored, Object, Out, Target};
use crate::utility::list_text::store_strings;

#[inline(always)]
pub fn change_list<T>(target: Target, function: &str, change: impl FnOnce(&mut List) -> T) -> Result<T, Error> {
    let mut value = target.unshared(function);
    value.make_list()?;
    check_length(value.list_len()? + 1)?;
    value.list_mut().map(change)
}

pub fn Tcl_NewListObj(elements: &[Value]) -> Value {
    elements.into()
}

pub fn Tcl_DbNewListObj(elements: &[Value], _file: Ignored, _line: Ignored) -> Value {
    elements.into()
}

pub fn Tcl_SetListObj(target: Target, elements: &[Value]) {
    target.unshared("Tcl_SetListObj").assign(elements);
}

pub fn Tcl_ListObjLength(_interp: Ignored, list: Target, length: Out<i32>) -> Result<(), Error> {
    list.read(|list| list.obj_of(&LIST).and_then(|_| list.list_len().ok()), Value::list_len)
        .map(|count| length.set(count as i32))
}

/// An empty string stays one, as C programs that go by types expect.
fn is_empty_string(value: &Value) -> bool {
    value.existing_bytes().is_some_and(<[u8]>::is_empty)
}

pub fn Tcl_ListObjGetElements(
    _interp: Ignored,
    list: Target,
    count: Out<i32>,
    array: Out<*const Value>,
) -> Result<(), Error> {
    let elements =
        list.read(Value::known_objects, |list| if is_empty_string(list) { Ok(&[]) } else { list.lend_elements() })?;
    count.set(elements.len() as i32);
    array.set(if elements.is_empty() { std::ptr::null() } else { elements.cast() });
    Ok(())
}

pub fn Tcl_ListObjIndex(_interp: Ignored, list: Target, index: i32, element: Out<Held>) -> Result<(), Error> {
    let index = index.try_into().unwrap_or(usize::MAX);
    let lend = move |list: &Value| if is_empty_string(list) { Ok(None) } else { list.lend_element(index) };
    list.read(|list| list.known_object(index).map(Some), lend).map(|found| element.set(Held(found)))
}

pub fn Tcl_ListObjAppendElement(_interp: Ignored, list: Target, element: Object) -> Result<(), Error> {
    change_list(list, "Tcl_ListObjAppendElement", |list| list.change_objects(|list| list.push(element.clone())))
}

pub fn Tcl_ListObjAppendList(_interp: Ignored, list: Target, more: Object) -> Result<(), Error> {
    let more = more.as_list()?;
    let append = |list: &mut List| list.extend_from_slice(&more);
    let is_all_objects = more.iter().all(|element| element.obj().is_some());
    change_list(
        list,
        "Tcl_ListObjAppendList",
        |list| if is_all_objects { list.change_objects(append) } else { append(list) },
    )
}

pub fn Tcl_ListObjReplace(
    _interp: Ignored,
    list: Target,
    first: i32,
    count: i32,
    elements: &[Value],
) -> Result<(), Error> {
    change_list(list, "Tcl_ListObjReplace", |list| {
        let start = list.len().min(first.max(0) as usize);
        let end = list.len().min(start + count.max(0) as usize);
        // The new elements may be borrowed from this list.
        list.change_objects(|list| match elements {
            [element] if end == start + 1 => list[start] = element.clone(),
            [element] => list.splice(start..end, &[Value::from(element)]),
            _ => list.splice(start..end, &List::from(elements)),
        });
    })
}

pub fn Tcl_SplitList(_interp: Ignored, text: &[u8], count: Out<i32>, array: Out<*mut *mut u8>) -> Result<(), Error> {
    let mut elements = SmallVec::<[_; 16]>::new();
    for element in Elements::new(text) {
        let Ok(element) = element else { return Value::boxed_text(text).as_list().map(drop) };
        elements.push(element);
    }
    store_strings(&elements, count, array);
    Ok(())
}

pub fn TclFindElement(
    _interp: Ignored,
    text: &[u8],
    element: Out<*const u8>,
    next: Out<*const u8>,
    size: Out<i32>,
    is_literal: Out<i32>,
) -> Result<(), Error> {
    let mut elements = Elements::new(text);
    let (range, literal, end) = match elements.next_span() {
        None => (text.len()..text.len(), true, text.len()),
        Some(Ok(span)) => {
            let delimiter = span.range.start - elements.element_start();
            (span.range.clone(), span.literal, span.range.end + delimiter)
        }
        Some(Err(_)) => return Value::boxed_text(text).as_list().map(drop),
    };
    element.set(text[range.start..].as_ptr());
    next.set(text[end + text[end..].iter().take_while(|&&byte| is_space(byte)).count()..].as_ptr());
    size.set(range.len() as i32);
    is_literal.set(literal.into());
    Ok(())
}
