//! Works out which methods a call runs, and in what order.
//!
//! Filters come first. Then, for filters and methods alike, come the definitions reached through a mixin, the object's
//! own, and those of its class and the superclasses, depth first. A method that is reached twice takes the later place.

use std::rc::Rc;

use pinion_value::{Table, Value, interrupt, text};

use crate::call::Access;
use crate::method::Method;
use crate::object::{Definitions, Object, Side};

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    Method,
    /// There is no such method, so the chain ends in `unknown`, which takes the name as an argument.
    Unknown,
    Constructor,
    Destructor,
}

pub(crate) struct Chain {
    pub steps: Vec<Step>,
    /// How many of the steps are filters.
    pub filter_count: usize,
    /// How many of the steps run with filtering turned off.
    pub unfiltered_count: usize,
    pub purpose: Purpose,
    pub access: Access,
}

pub(crate) struct Step {
    pub method: Rc<Method>,
    /// The class that named the method as a filter, unless the object did.
    pub filter_declarer: Option<Rc<Object>>,
}

/// What receives a call: an object, or a typical instance of a class.
pub(crate) struct Receiver<'a> {
    own: Option<&'a Definitions>,
    class: Rc<Object>,
}

/// How a class was reached.
#[derive(Clone, Copy)]
struct Route {
    through_mixin: bool,
    /// No definition on the way has yet said whether the method is exported.
    needs_export: bool,
}

/// Visits `start` and its ancestors, each after its mixins. Where `visit` says no, the superclasses are left out.
fn walk(start: &Rc<Object>, route: Route, mut visit: impl FnMut(&Rc<Object>, &mut Route) -> bool) {
    let (mut pending, mut steps) = (vec![(start.clone(), route, false)], 0_usize);
    while let Some((object, mut route, mixins_are_done)) = pending.pop() {
        // Classes that share ancestors can have exponentially many routes between them.
        steps += 1;
        if steps.is_multiple_of(4096) && interrupt::is_stopped() {
            return start.system.epoch.update(|epoch| epoch + 1);
        }
        let class = object.as_class();
        if !mixins_are_done {
            pending.push((object.clone(), route, true));
            let route = Route { through_mixin: true, ..route };
            pending.extend(class.definitions.mixins.borrow().iter().rev().map(|mixin| (mixin.clone(), route, false)));
        } else if visit(&object, &mut route) {
            pending.extend(class.superclasses.borrow().iter().rev().map(|parent| (parent.clone(), route, false)));
        }
    }
}

impl Route {
    const DIRECT: Self = Self { through_mixin: false, needs_export: false };

    /// Whether the search may go on past `method`.
    fn admits(&mut self, method: &Method) -> bool {
        !std::mem::take(&mut self.needs_export) || method.is_exported.get()
    }
}

impl<'a> Receiver<'a> {
    pub fn object(object: &'a Rc<Object>) -> Self {
        Self { own: object.own.get().map(|own| &**own), class: object.class() }
    }

    pub fn instance_of(class: &Rc<Object>) -> Self {
        Self { own: None, class: class.clone() }
    }

    fn own_mixins(&self) -> Vec<Rc<Object>> {
        self.own.map_or_else(Vec::new, |own| own.mixins.borrow().clone())
    }

    /// The chain for the method `name`, or for `unknown` if there is none.
    pub fn chain(&self, name: Option<&Value>, access: Access, is_filtering: bool) -> Option<Chain> {
        let mut steps = Vec::new();
        for (filter, declarer) in if is_filtering { Vec::new() } else { self.filters() } {
            add_steps(&mut steps, 0, self.methods_named(&filter, Access::Private), declarer.as_ref());
        }
        let filter_count = steps.len();
        add_steps(&mut steps, filter_count, name.map_or_else(Vec::new, |name| self.methods_named(name, access)), None);
        let mut purpose = Purpose::Method;
        if steps.len() == filter_count {
            purpose = Purpose::Unknown;
            add_steps(&mut steps, filter_count, self.methods_named(&b"unknown".into(), Access::Private), None);
        }
        let unfiltered_count = if is_filtering { steps.len() } else { filter_count };
        (steps.len() > filter_count).then_some(Chain { steps, filter_count, unfiltered_count, purpose, access })
    }

    /// The chain of constructors or destructors.
    pub fn special_chain(&self, purpose: Purpose) -> Option<Chain> {
        let (mut found, mut steps) = (Vec::new(), Vec::new());
        walk(&self.class, Route::DIRECT, |object, route| {
            let class = object.as_class();
            let method = if purpose == Purpose::Constructor { &class.constructor } else { &class.destructor };
            found.extend(method.borrow().clone().map(|method| (method, *route)));
            true
        });
        add_steps(&mut steps, 0, found, None);
        let chain = Chain { steps, filter_count: 0, unfiltered_count: 0, purpose, access: Access::Private };
        (!chain.steps.is_empty()).then_some(chain)
    }

    /// Every definition of `name` that a call can reach, as often as it can.
    fn methods_named(&self, name: &Value, access: Access) -> Vec<(Rc<Method>, Route)> {
        let mut route = Route { through_mixin: false, needs_export: access == Access::Public };
        let own = self.own.and_then(|own| own.methods.borrow().get(name).cloned());
        let mut found = Vec::new();
        if own.as_ref().is_some_and(|own| !route.admits(own)) {
            return found;
        }
        found.extend(own.map(|own| (own, route)));
        let mut visit = |class: &Rc<Object>, route: &mut Route| {
            let Some(method) = class.definitions(Side::Class).methods.borrow().get(name).cloned() else {
                return true;
            };
            route.admits(&method) && {
                found.push((method, *route));
                true
            }
        };
        for mixin in self.own_mixins() {
            walk(&mixin, Route { through_mixin: true, ..route }, &mut visit);
        }
        walk(&self.class, route, visit);
        found
    }

    /// The names of the filters in order, each with the class that lists it.
    fn filters(&self) -> Vec<(Value, Option<Rc<Object>>)> {
        let mut filters: Vec<(Value, Option<Rc<Object>>)> = Vec::new();
        let add_from = |filters: &mut Vec<(Value, Option<Rc<Object>>)>, start, through_mixin: Option<bool>| {
            walk(start, Route::DIRECT, |class, route| {
                for name in &*class.definitions(Side::Class).filters.borrow() {
                    let is_listed = filters.iter().any(|(listed, declarer)| listed == name && declarer.is_some());
                    if !is_listed && through_mixin.is_none_or(|wanted| wanted == route.through_mixin) {
                        filters.push((name.clone(), Some(class.clone())));
                    }
                }
                true
            });
        };
        let mixins = self.own_mixins();
        mixins.iter().for_each(|mixin| add_from(&mut filters, mixin, None));
        if let Some(own) = self.own {
            filters.extend(own.filters.borrow().iter().map(|name| (name.clone(), None)));
        }
        add_from(&mut filters, &self.class, Some(true));
        add_from(&mut filters, &self.class, Some(false));
        filters
    }

    /// The names of all the methods that can be called with `access`, sorted.
    pub fn method_names(&self, access: Access) -> Vec<Value> {
        // The first definition of a name says whether it is exported, and any may give it a body.
        let mut seen: Table<(bool, bool)> = Table::new();
        let mut note = |definitions: &Definitions| {
            for (name, method) in definitions.methods.borrow().unordered() {
                seen.get_or_insert_with(name, || (method.is_exported.get(), false)).1 |= method.has_body();
            }
            true
        };
        self.own.map(&mut note);
        for start in std::iter::once(&self.class).chain(&self.own_mixins()) {
            walk(start, Route::DIRECT, |class, _| note(class.definitions(Side::Class)));
        }
        let callable = seen
            .unordered()
            .filter(|&(_, &(is_exported, has_body))| has_body && (is_exported || access == Access::Private));
        let mut names: Vec<Value> = callable.map(|(name, _)| name.clone()).collect();
        names.sort_unstable_by(|left, right| text::compare(left.bytes(), right.bytes()));
        names
    }
}

/// Appends the methods `found`, those from mixins first. One that is among the steps from `start` on is moved.
fn add_steps(steps: &mut Vec<Step>, start: usize, mut found: Vec<(Rc<Method>, Route)>, declarer: Option<&Rc<Object>>) {
    found.sort_by_key(|(_, route)| !route.through_mixin);
    for (method, _) in found.into_iter().filter(|(method, _)| method.has_body()) {
        match steps[start..].iter().position(|step| Rc::ptr_eq(&step.method, &method)) {
            Some(position) => steps[start + position..].rotate_left(1),
            None => steps.push(Step { method, filter_declarer: declarer.cloned() }),
        }
    }
}

impl Chain {
    /// The chain as `info object call` shows it.
    pub fn describe(&self) -> Value {
        let describe_step = |(index, Step { method, .. }): (usize, &Step)| {
            let role = match self.purpose {
                _ if index < self.filter_count => "filter",
                Purpose::Unknown => "unknown",
                _ => "method",
            };
            let declarer = if method.side == Side::Class { method.declarer.name() } else { "object".into() };
            Value::list([role.into(), method.name(), declarer, method.body.kind().into()])
        };
        self.steps.iter().enumerate().map(describe_step).collect()
    }
}
