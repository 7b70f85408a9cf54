# The scan command.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

puts [scan {12 0x1f 017 101 -1} {%d %x %i %b %u}] ;# expect: 12 31 15 5 18446744073709551615
puts [scan {08:09 1.5e3x} {%d:%d %f%s}] ;# expect: 8 9 1500.0 x
puts [scan {99999999999999999999 99999999999999999999} {%d %lld}] ;# expect: 9223372036854775807 99999999999999999999
puts [scan {abc123 é} {%2[a-z]%*[^0-9]%2d%n%c %c}] ;# expect: ab 12 5 51 233
puts [scan {a]-b} {%[]a-]%s}] ;# expect: a\]- b
puts [scan {1 2} {%3$d %1$d}] ;# expect: 2 {} 1
puts [list [scan {} %d] [scan - %d] [scan a %d] [scan {} %d x] [scan a %d x]] ;# expect: {} {} {{}} -1 0
puts [list [scan {3 four} {%d %d} x y] $x [info exists y]] ;# expect: 1 3 0
fails {scan 1 %d%d x} ;# expect: different numbers of variable names and field specifiers | TCL FORMAT FIELDVARMISMATCH
fails {scan 1 %d x y} ;# expect: variable is not assigned by any conversion specifiers | TCL FORMAT UNASSIGNED
fails {scan 1 {%1$d%1$d}}
# expect: variable is assigned by multiple "%n$" conversion specifiers | TCL FORMAT POLYASSIGNED
fails {scan 1 %2c} ;# expect: field width may not be specified in %c conversion | TCL FORMAT BADWIDTH
fails {scan 1 %ls} ;# expect: field size modifier may not be specified in %s conversion | TCL FORMAT BADSIZE
fails {scan 1 {%[a}} ;# expect: unmatched [ in format string | TCL FORMAT BRACKET
fails {scan 1 %q} ;# expect: bad scan conversion character "q" | TCL FORMAT BADTYPE

puts [lmap {set text} {0--9 5-a --9 5-a a-c-e db- {]-a} _`b c- c-d} {scan $text "%\[$set\]"}] ;# expect: 5- 5- db _` c-
puts [lmap text {a - d b} {scan $text {%[a--]}}] ;# expect: {{}} - {{}} {{}}
puts [lindex [scan \u0416\u0436\u0500 "%\[\u0400-\u042f\]%\[^\u0500\]%n"] end] ;# expect: 4

# One short format serves several commands, and several counts of variables, in turn.
puts [lmap letter {a b} {list [format %c [scan $letter %c]] [scan $letter %c code] $code}] ;# expect: {a 1 97} {b 1 98}
