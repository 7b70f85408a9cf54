//! Calling methods.

use std::rc::Rc;

use pinion_interp::procedure::SHOWN_NAME_LENGTH;
use pinion_interp::variable::Var;
use pinion_interp::{Exception, Frame, FrameContext, Interp, TclResult, message, with_joined};
use pinion_value::{Value, text};

use crate::chain::{Chain, Purpose, Receiver};
use crate::method::{Body, Method, Words};
use crate::object::{Object, Side, oo_error};

/// Which methods a call can reach: the exported ones, or all.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Access {
    Public,
    Private,
}

/// One step of a call, which is also the context of that method's frame.
pub(crate) struct Call {
    pub object: Rc<Object>,
    pub chain: Rc<Chain>,
    pub index: usize,
}

impl Object {
    /// Calls the method that `words[1]` names, as the last act of a command.
    #[inline]
    pub fn dispatch(self: &Rc<Self>, interp: &Interp, access: Access, words: &[Value]) -> TclResult {
        let chain = match words.get(1) {
            Some(name) => self.chain(name, access),
            None => Receiver::object(self).chain(None, access, self.is_filtering.get()).map(Rc::new),
        };
        let Some(chain) = chain else { return Err(nothing_to_call(words)) };
        let skip = if chain.purpose == Purpose::Unknown { 1 } else { 2 };
        Call { object: self.clone(), chain, index: 0 }.run(interp, words, skip)
    }

    /// Calls the method that `words[1]` names, exported or not, and sees it through to its end.
    pub fn call_privately(self: &Rc<Self>, interp: &Interp, words: &[Value]) -> TclResult {
        interp.nested(|| interp.finish_tailcalls(self.dispatch(interp, Access::Private, words)))
    }
}

#[cold]
fn nothing_to_call(words: &[Value]) -> Exception {
    let name = words.get(1).cloned().unwrap_or_default();
    let message = message!("impossible to invoke method \"", &name, "\": no defined method or unknown method");
    Exception::lookup(message, "METHOD", &name)
}

impl Call {
    #[inline]
    pub fn method(&self) -> &Method {
        &self.chain.steps[self.index].method
    }

    pub fn is_filter(&self) -> bool {
        self.index < self.chain.filter_count
    }

    /// What messages call the methods of this chain.
    pub fn noun(&self) -> &'static str {
        match self.chain.purpose {
            Purpose::Method | Purpose::Unknown => "method",
            Purpose::Constructor => "constructor",
            Purpose::Destructor => "destructor",
        }
    }

    /// Runs this step as the last act of a command. Its arguments follow the first `skip` words.
    #[inline]
    pub fn run(&self, interp: &Interp, words: &[Value], skip: usize) -> TclResult {
        let object = &*self.object;
        let was_filtering = object.is_filtering.replace(self.index < self.chain.unfiltered_count);
        let result = match &self.method().body {
            Body::Script(script) if !object.is_deleted() => {
                script.procedure.call_in_tail(interp, &object.namespace, words, skip, Some(self))
            }
            Body::Native(native) => (native.function)(interp, self, Words { all: words, skip }),
            Body::Forward(prefix) => self.forward(interp, prefix, Words { all: words, skip }),
            Body::Script(_) | Body::Absent => self.pass_over(interp, words, skip),
        };
        object.is_filtering.set(was_filtering);
        result
    }

    /// Runs the step at `index` of the same chain.
    #[inline]
    pub fn run_step(&self, index: usize, interp: &Interp, words: &[Value], skip: usize) -> TclResult {
        if index < self.chain.steps.len() {
            Self { object: self.object.clone(), chain: self.chain.clone(), index }.run(interp, words, skip)
        } else {
            Err(oo_error(message!("no next ", self.noun(), " implementation"), "NOTHING_NEXT"))
        }
    }

    /// A script cannot run once its object has gone, but a later step may.
    #[cold]
    #[inline(never)]
    fn pass_over(&self, interp: &Interp, words: &[Value], skip: usize) -> TclResult {
        let steps = &self.chain.steps;
        let next = (self.index + 1..steps.len()).find(|&index| !matches!(steps[index].method.body, Body::Script(_)));
        self.run_step(next.unwrap_or(steps.len()), interp, words, skip)
    }

    #[inline(never)]
    fn forward(&self, interp: &Interp, prefix: &[Value], words: Words) -> TclResult {
        let result =
            with_joined([prefix, words.arguments()], |call| interp.invoke_in_tail(&self.object.namespace, call));
        result.map_err(|exception| exception.rewrite_usage(prefix.len(), &words.all[..words.skip]))
    }
}

impl Object {
    /// The object's variable of that name, which exists from now on even without a value.
    #[inline]
    pub fn variable(&self, name: &Value) -> Rc<Var> {
        let variable = self.namespace.variables.var(name);
        variable.declare();
        variable
    }
}

impl Side {
    pub fn noun(self) -> &'static str {
        if self == Self::Class { "class" } else { "object" }
    }
}

impl FrameContext for Call {
    fn bind(&self, _interp: &Interp, frame: &Frame) {
        let (Some(locals), slots) = (frame.locals(), frame.slots()) else { return };
        self.method().each_binding(locals, |position, name| slots[position].link_if_unset(&self.object.variable(name)));
    }

    fn resolve(&self, _interp: &Interp, name: &Value) -> Option<Rc<Var>> {
        let is_declared = self.method().declared_variables().contains(name);
        is_declared.then(|| self.object.variable(name))
    }

    fn resolved_names(&self) -> Vec<Value> {
        self.method().declared_variables().clone()
    }

    fn identify(&self, _interp: &Interp) -> Vec<(&'static str, Value)> {
        let method = self.method();
        vec![("method", method.name()), (method.side.noun(), method.declarer.name())]
    }

    fn describe(&self, exception: Exception) -> Exception {
        let method = self.method();
        let shown = |name: Value| match text::truncate(name.bytes(), SHOWN_NAME_LENGTH) {
            start if start.len() < name.bytes().len() => message!(" \"", start, "...\" "),
            _ => message!(" \"", &name, "\" "),
        };
        let name = if self.noun() == "method" { shown(method.name()) } else { " ".into() };
        let place = message!(method.side.noun(), shown(method.declarer.name()), self.noun(), name);
        exception.in_script("", &place.bytes().trim_ascii_end().into(), usize::MAX, "")
    }
}
