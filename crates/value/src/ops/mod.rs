//! Operations that both a command and its inlined instruction call, so that the two cannot differ.
//!
//! One that takes `&mut Value` changes the value in place if it is not shared, and leaves it as it was on an error.
//! Only a limit or a cancellation can stop one halfway.

mod dict;
mod list;
mod string;

pub use dict::{
    check_path, dict_append, dict_create, dict_exists, dict_get, dict_incr, dict_lappend, dict_merge, dict_remove,
    dict_replace, dict_set, dict_unset, dict_write_back,
};
pub use list::{concat, concat_onto, concat_script, lindex, linsert, lrange, lreplace, lset, position_of};
pub use string::{string_compare, string_equal, string_index, string_range, substring};
