# Constructors, destructors, and the several ways for an object to end.
oo::class create Thing {
    constructor {{script {}}} {eval $script}
    destructor {lappend ::ended [self]}
    method run {script} {eval $script}
}
foreach name {a b c d} {Thing create $name}
a destroy
rename b {}
namespace delete [info object namespace c]
rename d e
puts [e run {my destroy; self}] ;# expect:
puts [list $ended [info class instances Thing]] ;# expect: {::a ::b ::c ::e} {}

set ended {}
puts [catch {Thing create f {error no}} message]$message ;# expect: 1no
puts [catch {Thing create g {my destroy}} message]$message ;# expect: 1object deleted in constructor
puts [catch {Thing create h 1 2} message]$message ;# expect: 1wrong # args: should be "Thing create h ?script?"
puts [catch {Thing create set} message]$message
# expect: 1can't create object "set": command already exists with that name
puts $ended ;# expect: ::f ::g ::h

set ended {}
oo::class create Part {superclass Thing}
oo::class create Mixed {mixin Thing}
Thing create first
Thing create second
Part create part
Mixed create mixed
oo::objdefine [oo::object create plain] mixin Thing
Thing destroy
puts [list $ended [info commands Part] [info commands plain]] ;# expect: {::mixed ::part ::second ::first} {} {}

oo::class create Faulty {destructor {error late}}
puts [list [catch {[Faulty create x] destroy} message] $message [info commands x]] ;# expect: 1 late {}
proc bgerror {message} {puts "background: $message"}
rename [Faulty new] {}; update ;# expect: background: late

oo::class create Maker {
    superclass oo::class
    self export createWithNamespace
    method twins {} {list [my create ::left] [my create ::right]}
}
Maker createWithNamespace Pair ::pairs {method kind {} {self class}}
puts [list [Pair twins] [left kind] [info object namespace Pair]] ;# expect: {::left ::right} ::Pair ::pairs
oo::objdefine left class oo::class
puts [list [left create child] [info class instances Pair]] ;# expect: ::child ::right
oo::objdefine left class Pair
puts [list [info commands child] [left kind]] ;# expect: {} ::Pair

set before [llength [namespace children ::oo]]
for {set i 0} {$i < 100} {incr i} {[Pair new] destroy}
puts [expr {[llength [namespace children ::oo]] - $before}] ;# expect: 0
