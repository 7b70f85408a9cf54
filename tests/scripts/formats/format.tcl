# The format command.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

puts [format {%s|%5s|%-5s|%05s|%.2s|%3c|%%} a é b c défg 233] ;# expect: a|    é|b    |0000c|dé|  é|%
puts [format {%d|%+d|% d|%05d|%-5d|%.3d|%hd|%u} 1 2 3 -4 5 -6 40000 -1]
# expect: 1|+2| 3|-0004|5    |-006|-25536|18446744073709551615
puts [format {%x|%#X|%#o|%#o|%#b|%#08x|%hx|%llx|%d} 255 255 8 0 5 10 -1 -0x10000000000000001 18446744073709551617]
# expect: ff|0XFF|010|0|0b101|0x00000a|ffff|-10000000000000001|1
puts [format {%f|%.0f|%.0f|%.2f|%08.2f|%#.0f|%.20f|%.1f|%6f} 1.5 0.5 1.5 1.005 -3.14159 2 0.1 1e22 -Inf]
# expect: 1.500000|0|2|1.00|-0003.14|2.|0.10000000000000000555|10000000000000000000000.0|  -inf
puts [format {%e|%.0E|%g|%g|%g|%#g|%.3G|%g} 12345.678 15 100000 1000000 0.0001 2.5 1e-10 0]
# expect: 1.234568e+04|2E+01|100000|1e+06|0.0001|2.50000|1E-10|0
puts [format {%*d|%*d|%.*f} 4 1 -4 2 1 0.25] ;# expect:    1|2   |0.2
puts [format {%2$s %1$s %2$s} a b] ;# expect: b a b
puts [string length [format %.70000f 1]] ;# expect: 70002
fails {format %d} ;# expect: not enough arguments for all format specifiers | TCL FORMAT FIELDVARMISMATCH
fails {format {%1$s%s} a b} ;# expect: cannot mix "%" and "%n$" conversion specifiers | TCL FORMAT MIXEDSPECTYPES
fails {format {%3$s} a} ;# expect: "%n$" argument index out of range | TCL FORMAT INDEXRANGE
fails {format %q a} ;# expect: bad field specifier "q" | TCL FORMAT BADTYPE
fails {format %5 a} ;# expect: format string ended in middle of field specifier | TCL FORMAT INCOMPLETE
fails {format %d%q a b} ;# expect: expected integer but got "a" | TCL VALUE NUMBER
fails {format %llu 1} ;# expect: unsigned bignum format is invalid | TCL FORMAT BADUNSIGNED
fails {format %2147483648s a} ;# expect: max size for a Tcl value exceeded | TCL FORMAT OVERFLOW

puts [format {%#g %#.3G %#.3g %#.3g %#.3g} 999999.5 999.9 1000 9999.9 99.99]
# expect: 1.e+06 1.E+03 1.00e+03 1.00e+04 100.
puts [format {%llx %llo %.70llb} 0x1f23456789abcdef01 0o1234567012345670123456701 0x10000000000000005]
# expect: 1f23456789abcdef01 1234567012345670123456701 0000010000000000000000000000000000000000000000000000000000000000000101
fails {format %*.*x 1.5 1} ;# expect: expected integer but got "1.5" | TCL VALUE INTEGER
fails {format %*.*x 1 1.5} ;# expect: not enough arguments for all format specifiers | TCL FORMAT FIELDVARMISMATCH
fails {format %d [string repeat abcde 11]}
# expect: expected integer but got "abcdeabcdeabcdeabcdeabcdeabcdeabcdeabcdeabcdeabcde" | TCL VALUE NUMBER
