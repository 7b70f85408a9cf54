# The subcommands of dict that change a variable.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

puts [dict set tree a b c 1] ;# expect: a {b {c 1}}
set before $tree
puts [dict set tree a b d 2] ;# expect: a {b {c 1 d 2}}
puts [dict unset tree a b c] ;# expect: a {b {d 2}}
puts [dict unset tree nothing] ;# expect: a {b {d 2}}
puts $before ;# expect: a {b {c 1}}
puts [failure {dict unset tree x y}] ;# expect: key "x" not known in dictionary
dict incr counts a
dict incr counts a 9223372036854775807
puts [dict incr counts b -2] ;# expect: a 9223372036854775808 b -2
puts [failure {dict incr counts a 1.5}] ;# expect: expected integer but got "1.5"
dict append texts k a b
puts [dict append texts k c] ;# expect: k abc
dict lappend lists k a {b c}
set before $lists
puts [list [dict lappend lists k d] $before] ;# expect: {k {a {b c} d}} {k {a {b c}}}

# A change that fails leaves even the spacing as it was.
set spaced {a  {b   c} n  \{}
puts [failure {dict set spaced a b x y}] ;# expect: missing value to go with key
puts [failure {dict incr spaced a}] ;# expect: expected integer but got "b   c"
puts [failure {dict lappend spaced n x}] ;# expect: unmatched open brace in list
puts $spaced ;# expect: a  {b   c} n  \{
