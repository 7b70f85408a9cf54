# Definition scripts, slots and introspection.
namespace eval zoo {
    oo::class create Animal {
        constructor {name {legs 4}} {return}
        destructor {return}
        meth speak {} {return ...}
        method Rest {} {}
        forward size string length
        self method census {} {llength [info class instances [self]]}
    }
    oo::class create Tame
    oo::class create Dog {superclass Animal; mixin Tame; filter a; filter b}
}
zoo::Dog create rex Rex
oo::objdefine rex {variable x y x; method fetch {what} {return $what}; forward f list; filter c}
puts [list [zoo::Animal census] [info class superclasses zoo::Dog] [info class mixins zoo::Dog]]
# expect: 0 ::zoo::Animal ::zoo::Tame
puts [list [info class subclasses zoo::Animal] [info class subclasses zoo::Tame *g] [info class instances zoo::Dog r*]]
# expect: ::zoo::Dog ::zoo::Dog {}
puts [list [info class filters zoo::Dog] [info object filters rex] [info object variables rex]]
# expect: {a b} c {x y}
puts [list [info class constructor zoo::Animal] [info class destructor zoo::Animal]]
# expect: {{name {legs 4}} return} return
puts [list [info class definition zoo::Animal speak] [info object definition rex fetch]]
# expect: {{} {return ...}} {what {return $what}}
puts [list [info class forward zoo::Animal size] [info object forward rex f]] ;# expect: {string length} list
puts [list [info class methodtype zoo::Animal size] [info object methodtype rex fetch]] ;# expect: forward method
puts [list [info class methods zoo::Animal] [info class methods zoo::Animal -private]]
# expect: {speak size} {speak Rest size}
puts [info object methods rex -all -private]
# expect: <cloned> Rest destroy eval f fetch size speak unknown variable varname
puts [list [info object class rex] [info object class rex zoo::Animal] [info object mixins rex]]
# expect: ::zoo::Dog 1 {}
puts [lmap kind {object class metaclass} {info object isa $kind zoo::Dog}] ;# expect: 1 1 0
puts [list [info object isa typeof rex zoo::Tame] [info object isa mixin rex zoo::Tame]] ;# expect: 1 0

proc fault {script} {catch $script message; return "$message ($::errorCode)"}
puts [fault {oo::define rex method a b c}] ;# expect: rex does not refer to a class (TCL LOOKUP CLASS rex)
puts [fault {oo::define zoo::Dog method a}]
# expect: wrong # args: should be "oo::define zoo::Dog method name args body" (TCL WRONGARGS)
puts [fault {oo::define zoo::Dog {de x}}] ;# expect: invalid command name "de" (TCL LOOKUP COMMAND de)
puts [fault {oo::define zoo::Animal superclass zoo::Dog}]
# expect: attempt to form circular dependency graph (TCL OO CIRCULARITY)
puts [fault {oo::define zoo::Tame mixin zoo::Dog}] ;# expect: may not mix a class into itself (TCL OO SELF_MIXIN)
puts [fault {oo::define zoo::Dog mixin -remove x}]
# expect: unknown method "-remove": must be -append, -clear or -set (TCL LOOKUP METHOD -remove)
puts [fault {oo::define zoo::Dog deletemethod speak}] ;# expect: method speak does not exist (TCL LOOKUP METHOD speak)
puts [fault {oo::define::export a}]
# expect: this command may only be called from within the context of an ::oo::define or ::oo::objdefine command (TCL OO MONKEY_BUSINESS)
puts [fault {info class definition zoo::Animal size}]
# expect: definition not available for this kind of method (TCL LOOKUP METHOD size)
puts [fault {info class methods rex}] ;# expect: "rex" is not a class (TCL LOOKUP CLASS rex)

oo::class create Tags {
    superclass oo::Slot
    variable tags
    method Get {} {return $tags}
    method Set {list} {set tags $list}
}
Tags create tags
puts [list [tags -set a] [tags -append b c] [tags d] [tags -clear]] ;# expect: a {a b c} {a b c d} {}
