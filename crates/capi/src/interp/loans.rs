//! Values that an interpreter keeps only because C has been given pointers into them.

use std::cell::{Cell, RefCell};

use pinion_value::{Table, Value};

use super::Handle;
use crate::boundary::Held;

#[derive(Default)]
struct Loans {
    latest: Cell<Value>,
    lasting: RefCell<Table<Value>>,
}

impl Handle {
    pub fn lend_until_next(&self, mut value: Value) -> Held {
        let held = Held::by(&mut value);
        self.extension::<Loans>().latest.set(value);
        held
    }

    /// Each distinct text is kept once, for as long as the interpreter.
    pub fn lend_for_life(&self, text: &Value) -> Held {
        let loans = self.extension::<Loans>();
        Held::by(loans.lasting.borrow_mut().get_or_insert_with(text, || Value::boxed_text(text.bytes())))
    }
}
