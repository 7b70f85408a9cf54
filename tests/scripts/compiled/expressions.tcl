# The short cuts that the compiler takes in expressions give the long way's answers.
proc unbraced {a b} {expr $a * 2 + $b}
puts [lmap {a b} {1 2  -3 -4  1.5 2  0x10 010  {1 + 1} 1  1 {[llength {a b}]}} {unbraced $a $b}] ;# expect: 4 -10 5.0 40 4 4
proc joinedDigits {a} {expr 1$a + $a.5}
puts [joinedDigits 2] ;# expect: 14.5
proc tested {condition} {if $condition {return yes} else {return no}}
puts [lmap condition {1 0 true {2 > 3} {$condition ne ""}} {tested $condition}] ;# expect: yes no yes no yes

proc masked {a b} {expr {($a * $b + ($a << 70) - $b) & 0xffffffffffffffff}}
puts [lmap {a b} {3 4  -1 0x7fffffffffffffff  0xfedcba9876543210ff 0x100000001b3} {masked $a $b}] ;# expect: 8 2 4837445515724644250
catch {masked 1.5 2} message
puts $message ;# expect: can't use floating-point value as operand of "<<"
proc narrowed {a} {expr {wide($a * 6364136223846793005 + 1)}}
puts [lmap a {1 -7 0.5 123456789012345678901234567890} {narrowed $a}] ;# expect: 6364136223846793006 -7655465419508447802 3182068111923396608 -740257719622232853

proc neighbours {list i} {list [lindex $list $i+1] [lindex $list $i-1] [string index $list $i+$i]}
puts [lmap i {1 0 -1} {neighbours {a b c} $i}] ;# expect: {c a b} {b {} a} {a {} {}}
proc classify {x} {switch -- $x {1 {return one} 01 {return padded} a - b {return letter} default {return other}}}
puts [lmap x [list 1 [expr {2 - 1}] 01 b 1.0] {classify $x}] ;# expect: one one padded letter other

# `abs` keeps the spelling of a number that is not negative, even once that has been read as a double.
proc is_own_magnitude {x} {expr {$x + 0 == $x && abs($x) eq $x}}
puts [lmap x {1.50 1e100 0.00 0x10 -1.50} {is_own_magnitude $x}] ;# expect: 1 1 1 1 0
