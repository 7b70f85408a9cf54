# ::oo is filled when it is first used. Whichever way that is, a script must find it complete.

proc in_new_interp {script} {
    set child [interp create]
    try {$child eval $script} finally {interp delete $child}
}

puts [in_new_interp {lsort [info commands ::oo::c*]}] ;# expect: ::oo::class ::oo::copy
puts [in_new_interp {namespace exists ::oo::define}] ;# expect: 1
puts [in_new_interp {set oo::patchlevel}] ;# expect: 1.1.0
puts [in_new_interp {info object isa class oo::object}] ;# expect: 1
puts [in_new_interp {namespace eval ::oo {namespace which object}}] ;# expect: ::oo::object
puts [in_new_interp {namespace path ::oo; class create Fruit}] ;# expect: ::Fruit
puts [in_new_interp {namespace import oo::class; namespace origin class}] ;# expect: ::oo::class
puts [in_new_interp {proc ::oo::Helpers::own {} {}; lsort [info commands ::oo::Helpers::*e*]}]
# expect: ::oo::Helpers::next ::oo::Helpers::nextto ::oo::Helpers::self
puts [in_new_interp {namespace delete ::oo; info commands ::oo::*}] ;# expect:
puts [in_new_interp {
    proc make {} {
        foreach pass {1 2 3} {if {$pass == 2} {oo::object create apple}}
        info object class apple
    }
    make
}] ;# expect: ::oo::object

# The names of objects do not depend on the order in which interpreters first use them.
proc number {child} {string range [$child eval {info object namespace oo::object}] 9 end}
interp create older
interp create newer
puts [expr {[number newer] - [number older]}] ;# expect: 10
