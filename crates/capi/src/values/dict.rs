//! Dicts.

use std::mem::MaybeUninit;
use std::rc::Rc;

use pinion_value::{Dict, Error, Value, ops};

use crate::boundary::{CLayout, Held, Ignored, Object, Out, Target};
use crate::utility::panic::fail;

/// `Tcl_DictSearch`. It holds the entries that the dict had at the start, until they are all seen.
#[repr(C)]
pub struct Search {
    cursor: usize,
    unused: i32,
    entries: Option<Rc<Dict>>,
}

impl CLayout for Search {}
impl CLayout for MaybeUninit<Search> {}

pub fn Tcl_NewDictObj() -> Value {
    Dict::new().into()
}

pub fn Tcl_DbNewDictObj(_file: Ignored, _line: Ignored) -> Value {
    Tcl_NewDictObj()
}

pub fn Tcl_DictObjSize(_interp: Ignored, dict: Target, size: Out<i32>) -> Result<(), Error> {
    dict.read(|dict| Some(dict.known_dict()?.len()), |dict| Ok(dict.as_dict()?.len()))
        .map(|count| size.set(count as i32))
}

pub fn Tcl_DictObjGet(_interp: Ignored, dict: Target, key: Object, value: Out<Held>) -> Result<(), Error> {
    value.set(Held::NULL);
    dict.view().lend_entry(&key).map(|found| value.set(Held(found)))
}

/// Lends `change` the innermost dict on a path of keys. Missing dicts are made if `create`, and are an error otherwise.
#[inline(always)]
fn change_nested(
    target: Target,
    function: &str,
    path: &[Value],
    create: bool,
    change: impl FnOnce(&mut Dict),
) -> Result<(), Error> {
    let mut value = target.unshared(function);
    ops::check_path(&value, path, create)?;
    let mut dict = value.dict_mut()?;
    for key in path {
        dict = dict.get_or_insert_with(key, Value::empty).dict_mut()?;
    }
    change(dict);
    Ok(())
}

pub fn Tcl_DictObjPut(_interp: Ignored, dict: Target, key: Object, value: Object) -> Result<(), Error> {
    change_nested(dict, "Tcl_DictObjPut", &[], true, |dict| drop(dict.insert(key.clone(), value.clone())))
}

pub fn Tcl_DictObjRemove(_interp: Ignored, dict: Target, key: Object) -> Result<(), Error> {
    let mut dict = dict.unshared("Tcl_DictObjRemove");
    if dict.as_dict()?.contains(&*key) {
        dict.dict_mut()?.remove(&*key);
    }
    Ok(())
}

fn split_keys<'a>(keys: &'a [Value], function: &str) -> (&'a Value, &'a [Value]) {
    keys.split_last().unwrap_or_else(|| fail(&format!("{function} called with empty key list")))
}

pub fn Tcl_DictObjPutKeyList(_interp: Ignored, dict: Target, keys: &[Value], value: Object) -> Result<(), Error> {
    let (key, path) = split_keys(keys, "Tcl_DictObjPutKeyList");
    let key = Object::new(key);
    change_nested(dict, "Tcl_DictObjPutKeyList", path, true, |dict| drop(dict.insert(key.clone(), value.clone())))
}

pub fn Tcl_DictObjRemoveKeyList(_interp: Ignored, dict: Target, keys: &[Value]) -> Result<(), Error> {
    let (key, path) = split_keys(keys, "Tcl_DictObjRemoveKeyList");
    change_nested(dict, "Tcl_DictObjRemoveKeyList", path, false, |dict| drop(dict.remove(key)))
}

pub fn Tcl_DictObjFirst(
    _interp: Ignored,
    dict: Target,
    search: &mut MaybeUninit<Search>,
    key: Out<Held>,
    value: Out<Held>,
    is_done: Out<i32>,
) -> Result<(), Error> {
    let search = search.write(Search { cursor: 0, unused: 0, entries: Some(dict.view().lend_entries()?) });
    Tcl_DictObjNext(search, key, value, is_done);
    Ok(())
}

pub fn Tcl_DictObjNext(search: &mut Search, key: Out<Held>, value: Out<Held>, is_done: Out<i32>) {
    match search.entries.as_ref().and_then(|entries| entries.entry_from(search.cursor)) {
        Some((next_key, next_value, cursor)) => {
            key.set(Held::of(next_key));
            value.set(Held::of(next_value));
            search.cursor = cursor;
        }
        None => Tcl_DictObjDone(search),
    }
    is_done.set(search.entries.is_none().into());
}

pub fn Tcl_DictObjDone(search: &mut Search) {
    search.entries = None;
}
