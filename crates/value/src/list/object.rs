//! The `list` type of object, whose representation is a [`List`] itself, and the reading of any value as one.

use std::mem::{ManuallyDrop, transmute};

use super::{FIRST_ROOM, List};
use crate::list_text::{Elements, Malformed};
use crate::obj::{Obj, ObjType};
use crate::{Error, Value, print};

pub static LIST: ObjType = ObjType {
    free_rep: Some(free),
    duplicate_rep: Some(duplicate),
    update_text: Some(print::container),
    ..ObjType::named(c"list")
};

impl List {
    #[inline(always)]
    fn into_rep(self) -> [usize; 2] {
        // SAFETY: a list is two words.
        unsafe { transmute(self) }
    }

    /// # Safety
    /// The object is a list, and stays one while the result is used.
    #[inline(always)]
    pub unsafe fn held_by(obj: &Obj) -> ManuallyDrop<Self> {
        // SAFETY: the caller's promise.
        unsafe { transmute(obj.rep.get()) }
    }
}

unsafe extern "C" fn free(obj: &Obj) {
    // SAFETY: the object is a list, and gives up its view.
    drop(ManuallyDrop::into_inner(unsafe { List::held_by(obj) }));
}

unsafe extern "C" fn duplicate(original: &Obj, copy: &Obj) {
    // SAFETY: the original is a list.
    copy.rep.set(List::clone(&*unsafe { List::held_by(original) }).into_rep());
    copy.kind.set(Some(&LIST));
}

impl From<List> for Value {
    #[inline]
    fn from(list: List) -> Self {
        if list.is_empty() {
            return Self::empty();
        }
        // SAFETY: a list's representation is a view.
        unsafe { Self::with_rep(&LIST, list.into_rep()) }
    }
}

impl From<&[Value]> for Value {
    #[inline]
    fn from(items: &[Value]) -> Self {
        List::from(items).into()
    }
}

impl From<Vec<Value>> for Value {
    fn from(items: Vec<Value>) -> Self {
        List::from(items).into()
    }
}

impl FromIterator<Value> for Value {
    #[inline]
    fn from_iter<Items: IntoIterator<Item = Value>>(items: Items) -> Self {
        List::from_iter(items).into()
    }
}

impl Value {
    /// Makes a list of anything that converts to values.
    pub fn list<Item: Into<Value>>(items: impl IntoIterator<Item = Item>) -> Self {
        items.into_iter().map(Into::into).collect()
    }

    #[inline(always)]
    pub fn known_list(&self) -> Option<List> {
        // SAFETY: the object is a list.
        self.obj_of(&LIST).map(|obj| List::clone(&*unsafe { List::held_by(obj) }))
    }

    /// The elements, if the value is a list that has no text, and so is sure to parse as exactly those words.
    #[inline]
    pub fn pure_list(&self) -> Option<List> {
        if self.existing_bytes().is_some() { None } else { self.known_list() }
    }

    /// Element `index`, if the value is already a list and has one.
    #[inline(always)]
    pub fn known_element(&self, index: usize) -> Option<Value> {
        // SAFETY: the object is a list, and nothing else runs meanwhile.
        unsafe { List::held_by(self.obj_of(&LIST)?) }.get(index).cloned()
    }

    #[inline(always)]
    pub fn as_list(&self) -> Result<List, Error> {
        self.known_list().map_or_else(|| self.convert_to_list(), Ok)
    }

    #[inline(always)]
    pub fn list_len(&self) -> Result<usize, Error> {
        match self.obj_of(&LIST) {
            // SAFETY: the object is a list.
            Some(obj) => Ok(unsafe { List::held_by(obj) }.len()),
            None if self.word() == Self::empty().word() => Ok(0),
            None if self.is_sole_element() => Ok(1),
            None => Ok(self.convert_to_list()?.len()),
        }
    }

    /// Whether the value is an immediate that, read as a list, has itself as its one element.
    #[inline]
    pub fn is_sole_element(&self) -> bool {
        match self.short_text() {
            Some(text) => matches!(text.first(), Some(b'!' | b'#'..=b'z')) && !text.contains(&b'\\'),
            None => self.obj().is_none(),
        }
    }

    #[inline(never)]
    fn convert_to_list(&self) -> Result<List, Error> {
        if self.word() == Self::empty().word() {
            return Ok(List::new());
        }
        if self.is_sole_element() {
            return Ok(List::from(std::slice::from_ref(self)));
        }
        let list = match self.known_dict().filter(|_| self.existing_bytes().is_none()) {
            Some(dict) => dict.to_list(),
            None => parse(self, "list")?,
        };
        // An empty string stays one, as C programs that go by types expect.
        if self.existing_bytes() != Some(b"") {
            self.keep_list(list.clone());
        }
        Ok(list)
    }

    /// `list` must be what the value means.
    pub(crate) fn keep_list(&self, list: List) {
        if let Some(obj) = self.obj() {
            // SAFETY: a list's representation is a view, and it means what the old one did.
            unsafe { obj.replace_rep(Some(&LIST), list.into_rep()) };
        }
    }

    /// The elements, ready for a change in place. They are copied only if they are shared.
    #[inline(always)]
    pub fn list_mut(&mut self) -> Result<&mut List, Error> {
        if self.obj_of(&LIST).is_none_or(Obj::is_shared) {
            self.become_unshared_list()?;
        }
        let obj = self.word() as *const Obj;
        // SAFETY: the value is the only reference to a list, and is borrowed as long as the result.
        unsafe {
            (*obj).discard_text();
            Ok(&mut *(*obj).rep.as_ptr().cast::<List>())
        }
    }

    #[inline(never)]
    fn become_unshared_list(&mut self) -> Result<(), Error> {
        let list = if self.word() == Self::empty().word() { List::with_capacity(FIRST_ROOM) } else { self.as_list()? };
        // SAFETY: a list's representation is a view.
        *self = unsafe { Self::with_rep(&LIST, list.into_rep()) };
        Ok(())
    }
}

/// The elements in the text of what should be a `kind`: "list" or "dict".
pub(crate) fn parse(value: &Value, kind: &str) -> Result<List, Error> {
    let elements = Elements::new(value.try_bytes()?).map(|element| element.map(Value::from));
    elements.collect::<Result<_, _>>().map_err(|problem| malformed(&problem, kind))
}

#[cold]
fn malformed(problem: &Malformed, kind: &str) -> Error {
    let class = if kind == "list" { "LIST" } else { "DICTIONARY" };
    Error::new(problem.message(kind)).with_code(["TCL", "VALUE", class, problem.code()])
}
