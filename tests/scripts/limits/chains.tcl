# Long chains of calls, names and owners end in a result or in an error, never in a crash.
source [file join [file dirname [info script]] helpers.inc]

proc descend {count} {if {$count > 0} {descend [incr count -1]} else {return bottom}}
puts [outcome {descend 990}] ;# expect: bottom
puts [outcome {descend 1000}] ;# expect: too many nested evaluations (infinite loop?)
interp recursionlimit {} 30000
puts [outcome {descend 20000}] ;# expect: bottom
interp recursionlimit {} 1000

# Each of these makes the command `link$i` call the one before it.
foreach link {
    {interp alias {} link$i {} link[expr {$i - 1}]}
    {namespace ensemble create -command link$i -map [list x [list ::link[expr {$i - 1}] x]]}
    {proc link$i args {}; trace add execution link$i enter link[expr {$i - 1}]}
} {
    interp create child
    child eval "proc link0 args {}; for {set i 1500} {\$i > 0} {incr i -1} {$link}"
    puts [list [outcome {child eval link100 x}] [outcome {child eval link1500 x}]]
    interp delete child
}
# expect: {} {too many nested evaluations (infinite loop?)}
# expect: {} {too many nested evaluations (infinite loop?)}
# expect: {} {too many nested evaluations (infinite loop?)}

for {set i 0} {$i < 20000} {incr i} {upvar 0 name[expr {$i + 1}] name$i}
set name0 far
puts $name20000 ;# expect: far

namespace eval [string repeat a:: 3000]a {}
namespace delete a
puts [namespace exists a] ;# expect: 0

set first [set last [oo::object new]]
for {set i 0} {$i < 30000} {incr i} {set last [oo::object create [info object namespace $last]::inner]}
$first destroy
puts [info commands $last] ;# expect:

set script {if {[incr depth -1] > 0} {interp create -safe child; child eval "[list set depth $depth]; [list set script $script]; $script"}}
puts [outcome {set depth 101; eval $script; interp delete child}] ;# expect:
puts [outcome {set depth 102; eval $script}] ;# expect: too many nested interpreters (the limit is 100)

proc unchanged {method handle args} {if {$method eq "initialize"} {list initialize finalize write} else {lindex $args 0}}
set channel [open scratch w]
while {![catch {chan push $channel unchanged} message]} {incr layers}
puts "$layers: [lrange $message 0 2]" ;# expect: 99: too many transformations
close $channel
