//! Handlers that run when a channel is ready, and what the driver is asked to watch for them.
//!
//! Buffered input makes a channel readable whatever the device says, so a timer then stands in for it.

use std::cell::{Cell, RefCell};
use std::ptr;
use std::rc::Rc;
use std::time::Duration;

use pinion_value::Value;
use smallvec::SmallVec;

use super::{Channel, Layer, Mask, Status};
use crate::event::{self, Key, TimerId};

struct Handler {
    key: Key,
    mask: Mask,
    action: Rc<dyn Fn(Mask)>,
    /// What `fileevent` reports, if it made the handler.
    script: Option<Value>,
}

#[derive(Default)]
pub(super) struct Events {
    /// They run from last to first.
    handlers: RefCell<Vec<Handler>>,
    /// The union of the handlers' masks.
    interest: Cell<Mask>,
    /// What the driver was last asked to watch.
    watched: Cell<Mask>,
    timer: Cell<Option<TimerId>>,
}

impl Events {
    #[inline]
    pub fn has_interest(&self) -> bool {
        !self.interest.get().is_empty()
    }
}

impl Channel {
    /// Calls `action` whenever the channel is ready for some of `mask`. It replaces a handler of the same key.
    pub fn set_handler(&self, key: Key, mask: Mask, action: impl Fn(Mask) + 'static) {
        self.install_handler(Handler { key, mask, action: Rc::new(action), script: None });
    }

    pub(super) fn set_script_handler(&self, key: Key, mask: Mask, script: Value, action: impl Fn(Mask) + 'static) {
        self.install_handler(Handler { key, mask, action: Rc::new(action), script: Some(script) });
    }

    pub(super) fn handler_script(&self, key: Key) -> Option<Value> {
        self.events.handlers.borrow().iter().find(|handler| handler.key == key)?.script.clone()
    }

    fn install_handler(&self, new: Handler) {
        self.edit_handlers(|handlers| match handlers.iter_mut().find(|old| old.key == new.key) {
            Some(old) => *old = new,
            None => handlers.push(new),
        });
    }

    pub fn remove_handler(&self, key: Key) {
        if self.events.handlers.borrow().iter().any(|handler| handler.key == key) {
            self.edit_handlers(|handlers| handlers.retain(|handler| handler.key != key));
        }
    }

    /// Removes every handler and script, and stops any copy.
    pub fn clear_handlers(&self) {
        self.stop_copies();
        self.edit_handlers(Vec::clear);
        if let Some(timer) = self.events.timer.take() {
            event::cancel_timer(timer);
        }
    }

    fn edit_handlers(&self, edit: impl FnOnce(&mut Vec<Handler>)) {
        let mut handlers = self.events.handlers.borrow_mut();
        edit(&mut handlers);
        self.events.interest.set(handlers.iter().map(|handler| handler.mask).collect());
        drop(handlers);
        self.update_interest();
    }

    /// Whether a handler could read something that is already buffered.
    fn is_readable_from_buffer(&self) -> bool {
        self.events.interest.get().contains(Mask::READ)
            && ((!self.has(Status::STARVED) && !self.input.borrow().unread().is_empty())
                || self.layers().any(|layer| layer.read_ahead() > 0))
    }

    /// Tells the driver what to watch. A transformation is told even if nothing changed, since it
    /// may have buffers of its own to consider.
    pub(super) fn update_interest(&self) {
        let top = self.top();
        if top.is_closed() {
            return;
        }
        let mut mask = self.events.interest.get();
        if self.has(Status::FLUSHING) {
            mask |= Mask::WRITE;
        }
        if self.is_readable_from_buffer() {
            mask -= Mask::READ | Mask::EXCEPTION;
            self.start_stand_in_timer();
        }
        if self.events.watched.replace(mask) != mask || !top.driver().is_direct() {
            top.driver().watch(&top, mask);
        }
    }

    /// Like [`Channel::update_interest`], for a driver that has not been told before.
    pub(super) fn renew_interest(&self) {
        self.events.watched.set(Mask::all());
        self.update_interest();
    }

    fn start_stand_in_timer(&self) {
        if self.events.timer.get().is_some() {
            return;
        }
        let this = self.this.clone();
        self.events.timer.set(Some(event::start_timer(Duration::ZERO, move || {
            let Some(channel) = this.upgrade() else { return };
            channel.events.timer.set(None);
            if channel.is_readable_from_buffer() {
                // A handler that enters the event loop must find the channel readable still.
                channel.start_stand_in_timer();
                channel.dispatch(Mask::READ);
            } else {
                channel.update_interest();
            }
        })));
    }

    pub(super) fn notify_from(&self, origin: &Layer, mut mask: Mask) {
        let above: SmallVec<[_; 2]> = self.layers().take_while(|layer| !ptr::eq(&**layer, origin)).collect();
        for layer in above.iter().rev() {
            if !mask.is_empty() && !layer.is_closed() {
                mask = layer.driver().filter_events(layer, mask);
            }
        }
        if !mask.is_empty() {
            self.dispatch(mask);
        }
    }

    fn dispatch(&self, mut mask: Mask) {
        if mask.contains(Mask::WRITE) && self.has(Status::FLUSHING) && self.flush_in_background() {
            mask -= Mask::WRITE;
        }
        let keys: SmallVec<[Key; 2]> = self.events.handlers.borrow().iter().map(|handler| handler.key).collect();
        for &key in keys.iter().rev() {
            let handlers = self.events.handlers.borrow();
            if let Some(handler) = handlers.iter().find(|handler| handler.key == key && handler.mask.intersects(mask)) {
                let (action, mask) = (handler.action.clone(), handler.mask & mask);
                drop(handlers);
                action(mask);
            }
        }
        // A handler may have handed the channel to another thread.
        if self.is_in_this_thread() {
            self.update_interest();
        }
    }
}
