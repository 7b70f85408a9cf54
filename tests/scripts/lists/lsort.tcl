# lsort.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

puts [lsort {pear Apple fig {} apple 10 9}] ;# expect: {} 10 9 Apple apple fig pear
puts [lsort -decreasing {b é a z}] ;# expect: é z b a
puts [lsort -nocase {b A É a B é}] ;# expect: A a b B É é
puts [lsort -nocase -unique {b A a B}] ;# expect: a B
puts [lsort -dictionary {x10 x9 X9 x09 x bigboy bigBoy bigbang x100000000000000000000}]
# expect: bigbang bigBoy bigboy x X9 x9 x09 x10 x100000000000000000000
puts [lsort -integer {10 -3 0x4 010 9223372036854775807}] ;# expect: -3 0x4 010 10 9223372036854775807
puts [lsort -integer -decreasing {1 0x1 2 01}] ;# expect: 2 1 0x1 01
puts [lsort -real {1e1 0.0 -0.0 -Inf 2 -1.5}] ;# expect: -Inf -1.5 0.0 -0.0 2 1e1
puts [lsort -real -unique {1 2 1.0}] ;# expect: 1.0 2
puts [lsort -indices {c a b}] ;# expect: 1 2 0
puts [lsort -index 1 {{x b} {y a} {z b}}] ;# expect: {y a} {x b} {z b}
puts [lsort -index {end 0} -integer {{x {2 a}} {y {1 b}}}] ;# expect: {y {1 b}} {x {2 a}}
puts [lsort -stride 2 -index 1 -integer {x 3 y 1 z 2}] ;# expect: y 1 z 2 x 3
puts [lsort -stride 2 -indices {b 1 a 2}] ;# expect: 2 3 0 1

# Keys that agree for longer than one rank holds, and for longer than ranks are tried.
foreach length {6 7 8 14 200} {
    set stem [string repeat k $length]
    set keys [lmap tail {b10 {} B2 a b2 a c} {string cat $stem $tail}]
    lappend orders [lmap option {-ascii -nocase -dictionary -decreasing} {lsort -indices $option $keys}]
}
puts [lsort -unique $orders] ;# expect: {{1 2 3 5 0 4 6} {1 3 5 0 2 4 6} {1 3 5 2 4 0 6} {6 4 0 3 5 2 1}}

proc by_length {left right} {
    lappend ::comparisons $left:$right
    expr {[string length $left] - [string length $right]}
}
puts [lsort -command by_length {ccc a bb d eeee}] ;# expect: a d bb ccc eeee
puts $comparisons ;# expect: ccc:a bb:d a:d ccc:d ccc:bb a:eeee d:eeee bb:eeee ccc:eeee
puts [lsort -command by_length -unique -decreasing {ccc a bb d}] ;# expect: ccc bb d
puts [lsort -command {apply {{left right} {expr 1}}} {1 2 3 4 5}] ;# expect: 5 4 3 2 1
puts [failure {lsort -command list {a b}}] ;# expect: -compare command returned non-integer result
puts [failure {lsort -command error {a b}}] ;# expect: a
puts [failure {lsort -integer {1 a}}] ;# expect: expected integer but got "a"
puts [failure {lsort -real {1 NaN}}] ;# expect: floating point value is Not a Number
puts [failure {lsort -index 2 {{a b} {c d}}}] ;# expect: element 2 missing from sublist "a b"
puts [failure {lsort -index end+1 {a b}}] ;# expect: index "end+1" cannot select an element from any list
puts [failure {lsort -index {a b}}] ;# expect: "-index" option must be followed by list index
puts [failure {lsort -stride 2 {a b c}}] ;# expect: list size must be a multiple of the stride length
puts [failure {lsort -stride 2 -index 2 {a b}}]
# expect: when used with "-stride", the leading "-index" value must be within the group
puts [failure {lsort -stride 1 {a b}}] ;# expect: stride length must be at least 2
