# Reading and changing lists by index.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

set letters {a b c d e f g h}
puts [lmap index {0 end end-1 e 1+1 3-1 0x2 end+-2 -1 8 { 1 }} {lindex $letters $index}]
# expect: a h g h c c c f {} {} b
puts [lindex {a {b {c d}}} 1 1 0] ;# expect: c
puts [lindex {a {b {c d}}} {1 end 1}] ;# expect: d
puts [lindex {a  b} {}] ;# expect: a  b
puts [failure {lindex $letters 9 x}] ;# expect: bad index "x": must be integer?[+-]integer? or end?[+-]integer?
puts [failure {lindex $letters 08}]
# expect: bad index "08": must be integer?[+-]integer? or end?[+-]integer? (looks like invalid octal number)
puts [failure {lindex $letters {end- 1}}]
# expect: bad index "end-": must be integer?[+-]integer? or end?[+-]integer?
puts [failure {lrange $letters 0 4294967296}]
# expect: bad index "4294967296": must be integer?[+-]integer? or end?[+-]integer?
puts [lrange $letters 1 end-1] ;# expect: b c d e f g
puts [lrange {a  b} -5 9] ;# expect: a b
puts [lrange $letters 3 2] ;# expect:
puts [linsert $letters end-1 x y] ;# expect: a b c d e f g x y h
puts [linsert {a b} -3 x] ;# expect: x a b
puts [lreplace $letters 0 0] ;# expect: b c d e f g h
puts [lreplace $letters end end] ;# expect: a b c d e f g
puts [lreplace $letters 1 5 x] ;# expect: a x g h
puts [lreplace {a b} 1 0 x] ;# expect: a x b
puts [lreplace {a b} 7 9 x] ;# expect: a b x
puts [lreverse {a {b c} d}] ;# expect: d {b c} a
puts [lrepeat 2 a {b c}] ;# expect: a {b c} a {b c}
puts [lrepeat 0 a] ;# expect:
puts [failure {lrepeat -1 a}] ;# expect: bad count "-1": must be integer >= 0
puts [failure {lrepeat 1000000000 a}] ;# expect: max length of a Tcl list (536870909 elements) exceeded
puts [list [lassign {1 2 3 4} first second] $first $second] ;# expect: {3 4} 1 2
puts [list [lassign 1 first second] $first $second] ;# expect: {} 1 {}

set grid {{1 2} {3 4}}
set before $grid
puts [lset grid 1 0 x] ;# expect: {1 2} {x 4}
puts [lset grid {0 end+1} y] ;# expect: {1 2 y} {x 4}
puts [lset grid 2 0 z] ;# expect: {1 2 y} {x 4} z
puts $before ;# expect: {1 2} {3 4}
puts [lset grid {} whole] ;# expect: whole
set spaced {a  {b   c}}
puts [failure {lset spaced 1 3 x}] ;# expect: list index out of range
puts $spaced ;# expect: a  {b   c}
puts [failure {lset missing 0 x}] ;# expect: can't read "missing": no such variable

# A range shares its elements with the whole, and neither sees the other change.
set rest [lrange $letters 1 end]
lset rest 0 X
set front [lreplace $letters end end]
lappend front Y
puts [list $letters $rest $front] ;# expect: {a b c d e f g h} {X c d e f g h} {a b c d e f g Y}
