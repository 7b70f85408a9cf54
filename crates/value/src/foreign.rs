//! The insides of containers, as C code borrows them: heap objects that last as long as the container is unchanged.
//!
//! Immediates are boxed where they lie. Rust code may be borrowing a short word through another view of the same
//! storage, so shared storage is copied first. Each function requires a value that is itself a heap object.

use std::ptr::NonNull;
use std::rc::Rc;

use crate::obj::Obj;
use crate::{Dict, Error, List, Value, counted};

impl Value {
    fn lender(&self) -> &Obj {
        self.obj().expect("C borrows only from heap objects")
    }

    /// Makes the object itself a list, even if it is empty.
    #[inline]
    pub fn make_list(&self) -> Result<(), Error> {
        if self.obj_of(&crate::list::LIST).is_some() { Ok(()) } else { self.become_list() }
    }

    #[inline(never)]
    fn become_list(&self) -> Result<(), Error> {
        self.as_list().map(|list| self.keep_list(list))
    }

    /// The elements, if the value is a list that can lend them as they are.
    #[inline(always)]
    pub fn known_objects(&self) -> Option<*const [Value]> {
        // SAFETY: the object is a list.
        let list = unsafe { List::held_by(self.obj_of(&crate::list::LIST)?) };
        list.is_all_objects().then(|| &raw const **list)
    }

    /// Element `index`, if the value is a list that can lend it as it is.
    #[inline(always)]
    pub fn known_object(&self, index: usize) -> Option<NonNull<Obj>> {
        // SAFETY: the object is a list.
        unsafe { List::held_by(self.obj_of(&crate::list::LIST)?) }.get(index)?.obj().map(NonNull::from)
    }

    fn lent_list(&self) -> Result<NonNull<List>, Error> {
        self.make_list()?;
        Ok(NonNull::from(&self.lender().rep).cast())
    }

    /// The elements as an array of object pointers.
    pub fn lend_elements(&self) -> Result<*const [Value], Error> {
        // SAFETY: the object is now a list, and nothing else runs meanwhile.
        let list = unsafe { self.lent_list()?.as_mut() };
        list.box_elements();
        Ok(&raw const **list)
    }

    pub fn lend_element(&self, index: usize) -> Result<Option<NonNull<Obj>>, Error> {
        // SAFETY: the object is now a list, and nothing else runs meanwhile.
        let list = unsafe { self.lent_list()?.as_mut() };
        Ok(match list.get(index).map(Value::obj) {
            None => None,
            Some(Some(obj)) => Some(obj.into()),
            Some(None) => Some(list[index].box_in_place().into()),
        })
    }

    /// The dict, with every key and value a heap object. As for `lend_entry`, an unshared dict shares no storage.
    pub fn lend_entries(&self) -> Result<Rc<Dict>, Error> {
        if !self.as_dict()?.is_boxed() || !self.is_shared() {
            // SAFETY: the object is now a dict, and nothing else runs meanwhile.
            unsafe { counted::make_unique::<Dict>(self.lender()) }.box_entries();
        }
        self.as_dict()
    }

    pub fn lend_entry(&self, key: &Value) -> Result<Option<NonNull<Obj>>, Error> {
        let dict = self.as_dict()?;
        let Some(at) = dict.position(key) else { return Ok(None) };
        // C may change an unshared value of an unshared dict, which no copy of the dict must see.
        if let Some(obj) = dict.object_at(at).filter(|_| self.is_shared()) {
            return Ok(Some(obj.into()));
        }
        drop(dict);
        // SAFETY: the object is now a dict, and nothing else runs meanwhile.
        Ok(Some(unsafe { counted::make_unique::<Dict>(self.lender()) }.box_value_at(at).into()))
    }

    /// The bytes, which C may overwrite if the value is not shared.
    pub fn lend_bytes(&self) -> *mut [u8] {
        let bytes = self.as_byte_array();
        if self.is_shared() || self.obj_of(&crate::byte_array::BYTE_ARRAY).is_none() {
            return std::ptr::from_ref(bytes.as_slice()).cast_mut();
        }
        drop(bytes);
        // SAFETY: the object is a byte array, and nothing else runs meanwhile.
        unsafe { counted::make_unique::<Vec<u8>>(self.lender()) }.as_mut_slice()
    }
}
