# How numbers are read and printed.
puts [lmap text {0x1F 0b101 0o17 017 08.5 1. .5 { 1 } +1 -0 1e400 infinity} {expr {$text + 0}}]
# expect: 31 5 15 15 8.5 1.0 0.5 1 1 0 Inf Inf
puts [lmap text {0x 08 . 1e 1_0 {+ 1} nan(1 0o8} {string is double -strict $text}] ;# expect: 0 0 0 0 0 0 0 0
puts [lmap number {1e15 1e16 1e17 1e-4 1e-5 1.5e-7 0.1 -0.0 5e-324} {expr {$number * 1}}]
# expect: 1000000000000000.0 10000000000000000.0 1e+17 0.0001 1e-5 1.5e-7 0.1 -0.0 5e-324
puts [lmap exponent {-31 -24 55 64 69 128} {expr {2.0 ** $exponent}}]
# expect: 4.6566128730773926e-10 5.960464477539062e-8 36028797018963970.0 1.844674407370955e+19 5.902958103587057e+20 3.4028236692093846e+38
puts [lmap bits {7ff8000000000000 fff8000000000123} {binary scan [binary decode hex $bits] Q nan; set nan}]
# expect: NaN -NaN(123)
set tcl_precision 3
puts [lmap number {1234.5678 1e-5 123456789e20} {expr {$number * 1}}] ;# expect: 1230.0 1e-05 1.23e+28
set tcl_precision 17
puts [lmap number {0.1 1.4} {expr {$number * 1}}] ;# expect: 0.10000000000000001 1.3999999999999999
set tcl_precision 0

# Any double reads back from its text.
expr {srand(7)}
set lost 0
for {set i 0} {$i < 2000} {incr i} {
    set number [expr {(rand() - 0.5) * 10.0 ** int(rand() * 600 - 300)}]
    incr lost [expr {"$number " != $number}]
}
puts $lost ;# expect: 0

# A choice can hand back an operand as it is spelled.
proc choices {n price} {
    list [expr {$n > 0 ? $price : -1}] [expr {$n > 0 ? $price : 0}] [expr {$n ? $price : -1}] \
        [expr {abs($n) ? $price : -1}] [expr {$n > 0 ? $n ? $price : -1 : -2}] [expr {!!$n ? $price : $n ? -1 : -2}]
}
puts [choices 1 1.50] ;# expect: 1.50 1.5 1.5 1.5 1.5 1.50
puts [expr {1 > 0 ? [list 0x10] : -1}] ;# expect: 0x10

set count 1
puts [lmap script {{string repeat a NaN} {incr count NaN} {format %d NaN}} {catch $script; lindex $::errorCode 1}]
# expect: IOVERFLOW IOVERFLOW VALUE
