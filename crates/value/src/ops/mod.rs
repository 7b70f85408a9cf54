//! Operations that both a command and its inlined instruction call, so that the two cannot differ.
//!
//! One that takes `&mut Value` changes the value in place if it is not shared, and leaves it as it was on an error.

mod dict;
mod list;
mod string;

pub use dict::{
    dict_append, dict_exists, dict_get, dict_incr, dict_lappend, dict_merge, dict_remove, dict_replace, dict_set,
    dict_unset, dict_write_back, unknown_key,
};
pub use list::{concat, concat_onto, concat_script, lindex, linsert, lrange, lreplace, lset};
pub use string::{string_compare, string_equal, string_index, string_range, substring};
