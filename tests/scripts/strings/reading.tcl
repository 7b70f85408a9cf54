# Measuring, indexing, searching and comparing strings.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

puts [list [string length aé中\0] [string bytelength aé中\0] [string length [expr -125]]] ;# expect: 4 8 4
puts [lmap index {0 1 end 9 -1} {string index aé中 $index}] ;# expect: a é 中 {} {}
puts [list [string range aé中z 1 end-1] [string range abc 2 1] [string range [expr 12345] 1 2]] ;# expect: é中 {} 23
set long [string repeat aé中 100]
puts [list [string index $long 200] [string range $long 97 101] [string first 中a $long 150] [string last aé $long 150]]
# expect: 中 é中aé中 152 147
puts [list [string first b abcb] [string first b abcb 2] [string first {} abc] [string first abcd abc]]
# expect: 1 3 -1 -1
puts [list [string last bc abcbc] [string last bc abcbc 3] [string last a abc -1]] ;# expect: 3 1 -1
puts [lmap index {-1 1 3 4 99} {string wordstart "a_é cd" $index}] ;# expect: 0 0 3 4 4
puts [lmap index {-1 1 3 4 99} {string wordend "a_é cd" $index}] ;# expect: 3 3 4 6 6
puts [list [string compare a b] [string compare b a] [string compare a a] [string compare \0 \1] [string compare 10 9]]
# expect: -1 1 0 -1 -1
puts [list [string compare -nocase É é] [string compare -length 2 éab éac] [string compare -length -1 ab ac]]
# expect: 0 0 -1
puts [list [string equal 1 1.0] [string equal -nocase -length 2 ABx aby]] ;# expect: 0 1
puts [failure {string compare -x a b}] ;# expect: bad option "-x": must be -nocase or -length
puts [failure {string equal -length a b}]
# expect: wrong # args: should be "string equal ?-nocase? ?-length int? string1 string2"
puts [string cat a {} [expr 1] é] ;# expect: a1é

set bytes [binary format c* {0 200 65 200}]
puts [list [string length $bytes] [string first \xc8 $bytes] [string last \xc8 $bytes] [string first \u01c8 $bytes]]
# expect: 4 1 3 -1
puts [binary encode hex [string range $bytes 1 2][string index $bytes 0][string reverse $bytes]]
# expect: c84100c841c800

# A character above U+FFFF counts as two, but is kept whole by reverse and trim.
set face \uD83D\uDE00
puts [list [string length $face] [string equal [string reverse a$face] ${face}a] [string length [string trim $face \uD83D]]]
# expect: 2 1 2

puts [lmap pattern {* a* *c *b* a?c ?? {[a-c]*} {[c-a]bc} {a[bx} {a\bc} abc\\ {[]abc} A*} {string match $pattern abc}]
# expect: 1 1 1 1 1 0 1 1 0 1 0 0 0
puts [list [string match -nocase {É[A-C]} éb] [string match ? é] [string match {\*} *] [string match {} {}]]
# expect: 1 1 1 1
