# The order of mixins, filters and superclasses, and what a method can learn of its place.
foreach {class superclasses} {Base {} Left Base Right Base Both {Left Right} Extra Base Other {}} {
    oo::class create $class [list superclass {*}$superclasses]
    oo::define $class method path {} {concat [self class] [if {[self next] ne ""} next]}
}
Both create it
puts [it path] ;# expect: ::Both ::Left ::Right ::Base
oo::define Right mixin Other
puts [it path] ;# expect: ::Other ::Both ::Left ::Right ::Base
oo::objdefine it mixin Extra
puts [it path] ;# expect: ::Extra ::Other ::Both ::Left ::Right ::Base
puts [info class call Left path] ;# expect: {method path ::Left method} {method path ::Base method}

oo::define Both method path {} {nextto Right}
puts [it path] ;# expect: ::Extra ::Other ::Right ::Base
oo::define Both method path {} {nextto Extra}
puts [catch {it path} message]$message ;# expect: 1method implementation by "Extra" not reachable from here

oo::class create Logged {
    filter Log
    method Log {args} {
        lappend ::log [self filter] [self target] [my inner]
        next {*}$args
    }
    method outer {} {list [my inner] [self call]}
    method inner {} {lindex [self caller] 2}
}
Logged create logged
puts [logged outer] ;# expect: outer {{{filter Log ::Logged method} {method outer ::Logged method}} 1}
puts $log ;# expect: {::Logged class Log} {::Logged outer} Log {::Logged class Log} {::Logged inner} Log
oo::define Logged filter -clear
puts [info object call logged outer] ;# expect: {method outer ::Logged method}
puts [catch {namespace eval oo::Helpers nextto Base} message]$message
# expect: 1nextto may only be called from inside a method
