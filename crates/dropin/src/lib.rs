//! `libtcl8.6.so`: the exports of `pinion-capi`, as a shared library.

use pinion_capi as _;

#[global_allocator]
static ALLOCATOR: pinion_value::Allocator = pinion_value::Allocator;
