# Filling, listing and emptying arrays. The order of elements is tclsh's.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

array set colour {red 1 green 2 blue 3 * 4 grey 5}
puts [array get colour] ;# expect: blue 3 green 2 * 4 grey 5 red 1
puts [list [array size colour] [array exists colour] [array size nothing] [array exists nothing] [array get nothing]]
# expect: 5 1 0 0 {}
puts [list [array names colour gr*] [array names colour -exact *] [array names colour -regexp e$] [array get colour red]]
# expect: {green grey} * blue {red 1}
array unset colour gr*
array unset colour red
puts [array names colour] ;# expect: blue *
array unset colour
puts [array exists colour] ;# expect: 0
array set empty {}
puts [array exists empty] ;# expect: 1
for {set number 0} {$number < 30} {incr number} {set large(k$number) 1}
puts [array names large *\[05\]] ;# expect: k25 k0 k10 k5 k15 k20
puts [lrange [split [array statistics large] \n] 0 0] ;# expect: {30 entries in table, 16 buckets}
puts [lindex [split [array statistics large] \n] end] ;# expect: average search distance for entry: 1.6
set scalar 1
array unset scalar
puts [failure {array set scalar {}}] ;# expect: can't array set "scalar": variable isn't array
puts [failure {array set colour odd}] ;# expect: list must have an even number of elements
puts [failure {array set colour(x) {}}] ;# expect: can't set "colour(x)": variable isn't array
puts [failure {array names large -x y}] ;# expect: bad option "-x": must be -exact, -glob, or -regexp
puts [failure {array statistics scalar}] ;# expect: "scalar" isn't an array

# An element that is only linked to has no value, and is not listed.
upvar 0 empty(linked) link
puts [list [array size empty] [array names empty]] ;# expect: 0 {}
array set empty {linked 7}
puts $link ;# expect: 7

array set watched {a 1 b 2}
trace add variable watched {array read write} {apply {{name index operation} {lappend ::log $operation:$index}}}
array set watched {c 3}
puts [array get watched {[ac]}] ;# expect: a 1 c 3
puts $log ;# expect: array: write:c array: read:a read:c
