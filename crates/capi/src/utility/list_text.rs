//! Lists and patterns as C strings.

use pinion_value::list_text::{self, Quoting};
use pinion_value::string::copy_text;
use pinion_value::text::{glob, is_space};

use super::dstring::DString;
use super::memory::{allocate, allocate_text};
use crate::boundary::{CText, Out};

const DONT_USE_BRACES: i32 = 1;
const DONT_QUOTE_HASH: i32 = 8;

/// Whether another element needs a space before it: not at the start of the list or of a sublist, nor after a space.
#[inline]
pub fn needs_space(list: &[u8]) -> bool {
    let open_braces = list.iter().rev().take_while(|&&byte| byte == b'{').count();
    match list[..list.len() - open_braces].split_last() {
        None => false,
        Some((&last, rest)) => !is_space(last) || rest.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1,
    }
}

/// Whether another element would be the first of the list or of a sublist.
fn starts_list(list: &[u8]) -> bool {
    let spaces = list.iter().rev().take_while(|&&byte| is_space(byte)).count();
    !needs_space(list) && !needs_space(&list[..list.len() - spaces])
}

/// Whether `element` needs a space after `list`, and whether it must be quoted as a first element.
#[inline]
pub fn separation(list: &[u8], element: &[u8]) -> (bool, bool) {
    (needs_space(list), element.starts_with(b"#") && starts_list(list))
}

/// Stores an `argv` array with its strings, all in one block from `Tcl_Alloc`.
pub fn store_strings(strings: &[impl AsRef<[u8]>], count: Out<i32>, array: Out<*mut *mut u8>) {
    let array_size = (strings.len() + 1) * size_of::<*mut u8>();
    let block = allocate(array_size + strings.iter().map(|string| string.as_ref().len() + 1).sum::<usize>());
    let pointers = block.cast::<*mut u8>();
    // SAFETY: the block was sized for the array, its null end, and each string with its terminator.
    unsafe {
        let mut next = block.add(array_size);
        for (index, string) in strings.iter().map(AsRef::as_ref).enumerate() {
            pointers.add(index).write(next);
            copy_text(string, next);
            next.add(string.len()).write(0);
            next = next.add(string.len() + 1);
        }
        pointers.add(strings.len()).write(std::ptr::null_mut());
    }
    count.set(strings.len() as i32);
    array.set(pointers);
}

pub fn Tcl_Merge(elements: &[CText]) -> *mut u8 {
    DString::with(|list| {
        for (index, element) in elements.iter().enumerate() {
            list.append_element(element.bytes(), index > 0, index == 0);
        }
        allocate_text(list.bytes())
    })
}

pub fn Tcl_Concat(parts: Vec<&[u8]>) -> *mut u8 {
    allocate_text(&list_text::concat(parts))
}

/// The quoting is chosen again on conversion, so this only bounds the size.
pub fn Tcl_ScanCountedElement(element: &[u8], flags: Out<i32>) -> usize {
    flags.set(0);
    if list_text::quoting(element, true) == Quoting::Bare { element.len() } else { 2 * element.len() + 2 }
}

pub fn Tcl_ScanElement(element: &[u8], flags: Out<i32>) -> usize {
    Tcl_ScanCountedElement(element, flags)
}

pub fn Tcl_ConvertCountedElement(element: &[u8], buffer: Out<u8>, flags: i32) -> usize {
    let is_first = flags & DONT_QUOTE_HASH == 0;
    let keeps_braces = element.is_empty() || list_text::quoting(element, false) == Quoting::Bare;
    let quoting = match list_text::quoting(element, is_first) {
        Quoting::Braces if flags & DONT_USE_BRACES != 0 && !keeps_braces => Quoting::Backslashes,
        quoting => quoting,
    };
    let mut quoted = Vec::with_capacity(element.len() + 3);
    list_text::append_quoted(&mut quoted, element, quoting, is_first);
    quoted.push(0);
    buffer.fill(&quoted);
    quoted.len() - 1
}

pub fn Tcl_ConvertElement(element: &[u8], buffer: Out<u8>, flags: i32) -> usize {
    Tcl_ConvertCountedElement(element, buffer, flags)
}

pub fn Tcl_StringMatch(text: &[u8], pattern: &[u8]) -> bool {
    glob::matches(pattern, text, false)
}

pub fn Tcl_StringCaseMatch(text: &[u8], pattern: &[u8], nocase: bool) -> bool {
    glob::matches(pattern, text, nocase)
}
