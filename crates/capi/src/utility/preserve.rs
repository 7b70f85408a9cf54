//! `Tcl_Preserve` and its kin, which put off freeing a block while it is in use.

use std::hash::BuildHasherDefault;
use std::sync::{Mutex, MutexGuard};

use super::address_map::AddressMap;
use super::memory::Disposal;
use super::panic::fail;
use super::sync::locked;
use crate::boundary::Pointer;

#[derive(Default)]
struct Uses {
    count: usize,
    disposal: Option<Disposal>,
}

type Preserved = AddressMap<usize, Uses>;

fn preserved() -> MutexGuard<'static, Preserved> {
    static PRESERVED: Mutex<Preserved> = Mutex::new(AddressMap::with_hasher(BuildHasherDefault::new()));
    locked(&PRESERVED)
}

pub fn is_preserved(block: Pointer) -> bool {
    preserved().contains_key(&block.addr())
}

pub fn Tcl_Preserve(block: Pointer) {
    preserved().entry(block.addr()).or_default().count += 1;
}

pub fn Tcl_Release(block: Pointer) {
    let mut preserved = preserved();
    let Some(uses) = preserved.get_mut(&block.addr()) else {
        drop(preserved);
        fail(&format!("Tcl_Release couldn't find reference for {block:p}"))
    };
    uses.count -= 1;
    if uses.count == 0 {
        let disposal = preserved.remove(&block.addr()).and_then(|uses| uses.disposal);
        drop(preserved);
        disposal.inspect(|disposal| disposal.dispose(block.cast()));
    }
}

pub fn Tcl_EventuallyFree(block: Pointer, disposal: Disposal) {
    let earlier = preserved().get_mut(&block.addr()).map(|uses| uses.disposal.replace(disposal));
    match earlier {
        None => disposal.dispose(block.cast()),
        Some(None) => {}
        Some(Some(_)) => fail(&format!("Tcl_EventuallyFree called twice for {block:p}")),
    }
}
