//! The safe Rust API. Each type wraps one of an inner crate, which never shows through.

mod boundary;
mod command;
mod convert;
mod error;
mod interp;
mod process;
#[cfg(feature = "serde")]
pub mod serde;
mod value;

pub use command::{Command, Rest};
pub use convert::{Arguments, FromValue};
pub use error::{Error, Frame, Result};
pub use interp::{Interp, Script};
pub use process::Allocator;
#[cfg(feature = "extensions")]
pub use process::allow_extensions;
pub use value::Value;

/// Calls `implement!` with the names of the types and the variables of each length of tuple.
macro_rules! for_each_tuple {
    ($implement:ident) => {
        $implement!(A a);
        $implement!(A a, B b);
        $implement!(A a, B b, C c);
        $implement!(A a, B b, C c, D d);
        $implement!(A a, B b, C c, D d, E e);
        $implement!(A a, B b, C c, D d, E e, F f);
        $implement!(A a, B b, C c, D d, E e, F f, G g);
        $implement!(A a, B b, C c, D d, E e, F f, G g, H h);
    };
}
use for_each_tuple;
