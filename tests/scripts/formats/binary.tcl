# Packing and unpacking binary data.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

proc packed {args} {binary encode hex [binary format {*}$args]}
puts [list [packed a3A3a* a b cd] [packed b5B*h3H* 11100 101 ab 1f2]] ;# expect: 6100006220206364 07a0ba001f20
puts [list [packed cs2S* 257 {1 -2 3} {258}] [packed iIwW 1 1 1 -2]]
# expect: 010100feff0102 01000000000000010100000000000000fffffffffffffffe
puts [list [packed rRqQ 1.5 1e300 1.5 NaN] [packed a3X2x@5a@*c abc z 1]]
# expect: 0000c03f7f7fffff000000000000f83f7ff8000000000000 61006300007a01
puts [list [binary scan [binary decode hex ff01fffe] ccuS* a b c] $a $b $c] ;# expect: 3 -1 1 -2
puts [list [binary scan [binary format W -1] WuX*q a b] $a $b] ;# expect: 2 18446744073709551615 -NaN(7ffffffffffff)
puts [list [binary scan "ab \0\x87" A4B3X1h*@0a a b c d] $a $b $c $d] ;# expect: 4 ab 100 78 a
puts [list [binary scan abc a2a2 a e] $a [info exists e]] ;# expect: 1 ab 0
fails {binary format c2 1} ;# expect: number of elements in list does not match count | NONE
fails {binary format cc x} ;# expect: not enough arguments for all format specifiers | NONE
fails {binary format H g} ;# expect: expected hexadecimal string but got "g" instead | NONE
fails {binary format x*} ;# expect: cannot use "*" in format string with "x" | NONE
fails {binary format z} ;# expect: bad field specifier "z" | NONE
fails {binary scan a @} ;# expect: missing count for "@" field specifier | NONE

puts [lmap data {a ab abc} {binary encode base64 $data}] ;# expect: YQ== YWI= YWJj
puts [binary encode base64 -maxlen 5 -wrapchar | abcdefgh] ;# expect: YWJjZ|GVmZ2|g=
puts [split [binary encode uuencode -maxlen 9 abcdefgh] \n] ;# expect: &86)C9&5F {"9V@} {}
puts [list [binary decode base64 "YW Jj\nYQ=="] [binary decode hex {61 6 2}] [binary decode uuencode "#86)C\n"]]
# expect: abca ab abc
fails {binary decode base64 -strict YQ==YQ==}
# expect: invalid base64 character "=" at position 3 | TCL BINARY DECODE INVALID
fails {binary decode hex 6g} ;# expect: invalid hexadecimal digit "g" at position 1 | TCL BINARY DECODE INVALID
fails {binary decode uuencode -strict {$86)C}} ;# expect: short uuencode data | TCL BINARY DECODE SHORT
fails {binary encode uuencode -maxlen 4 a} ;# expect: line length out of range | TCL BINARY ENCODE LINE_LENGTH
fails {binary encode base64 -maxlen a}
# expect: wrong # args: should be "binary encode base64 ?-maxlen len? ?-wrapchar char? data" | TCL WRONGARGS

# Random bytes of every short length survive each encoding and each kind of field.
expr {srand(1)}
set lost 0
for {set length 0} {$length < 100} {incr length} {
    set data [binary format c* [lmap _ [lrepeat $length 0] {expr {int(rand() * 256)}}]]
    foreach encoding {hex base64 uuencode} {
        incr lost [expr {[binary decode $encoding [binary encode $encoding $data]] ne $data}]
    }
    foreach field {b B h H c s Su i I w Wu} {
        binary scan $data $field*a* items rest
        incr lost [expr {[binary format $field*a* $items $rest] ne $data}]
    }
}
puts $lost ;# expect: 0

fails {binary format w [string repeat abcde 11]}
# expect: expected integer but got "abcdeabcdeabcdeabcdeabcdeabcdeabcdeabcdeabcdeabcde" | TCL VALUE NUMBER
set long [string repeat \x01\xfe\x80 5000]
puts [lmap field {B* h* S* cu*} {binary scan $long $field read; string equal [binary format $field $read] $long}]
# expect: 1 1 1 1
