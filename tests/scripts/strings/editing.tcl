# Making changed strings.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

puts [string map {ab 1 a 2 b 3} aabbc] ;# expect: 213c
puts [string map {a b b a {} x} abba] ;# expect: baab
puts [string map {é e 中 {}} "café 中文"] ;# expect: cafe 文
puts [string map -nocase {AB x é y} aBÉAb] ;# expect: xyx
puts [string map -nocase {i x} \u0130-I-\u0130] ;# expect: x-x-x
puts [string map [dict create 1 one 2 two] [expr 1213]] ;# expect: onetwoone3
puts [string map {a b a c} [string repeat -----------a 3]] ;# expect: -----------b-----------b-----------b
set map {a x}
puts [list [string map $map aA] [string map -nocase $map aA] [string map $map aA] [llength $map]]
# expect: xA xx xA 2
puts [failure {string map a b}] ;# expect: char map list unbalanced
puts [failure {string map - {} b}] ;# expect: bad option "-": must be -nocase
puts [list [string repeat ab 3] [string repeat ab 0] [string repeat ab -1]] ;# expect: ababab {} {}
puts [list [string length [set long [string repeat abc 50000]]] [string range $long end-3 end]]
# expect: 150000 cabc
puts [failure {string repeat abc 1000000000}] ;# expect: result exceeds max size for a Tcl value (2147483647 bytes)
puts [list [string replace aébc 1 2 X] [string replace abc 1 0 X] [string replace abc -1 0] [string replace abc 3 3 X]]
# expect: aXc abc bc abc
puts [string replace [expr 12345] 1 1 x] ;# expect: 1x345
puts [string reverse aé中b] ;# expect: b中éa
puts [list [string toupper aéßǆ] [string tolower AÉİ] [string totitle ǆÉ] [string totitle hELLO]]
# expect: AÉßǄ aéi ǅé Hello
puts [list [string toupper abcd 1] [string toupper abcd -1] [string totitle "ABC DEF" 1 4] [string tolower ABC 2 1]]
# expect: aBcd Abcd {ABc dEF} ABC
puts [string equal [string tolower \u023a] \u023a] ;# expect: 1
puts [list [string trim "\0 \u00a0a b\t\ufeff"] [string trimleft xyaxy yx] [string trimright éaèé éè] [string trim { a } {}]]
# expect: {a b} axy éa { a }

# A long map is remembered between calls, but not past a change to its list.
set long_map [concat {*}[lmap letter {a b c d e f g h i j} {list $letter <$letter>}]]
puts [list [string map $long_map aJ] [string map -nocase $long_map aJ]] ;# expect: <a>J <a><j>
lset long_map 1 changed
puts [list [string map $long_map aj] [string map [lrange $long_map 0 end-2] aj]] ;# expect: changed<j> changedj

# Long text changes case in pieces, wherever a character falls.
puts [lmap pad {0 1 2 3 4 5} {
    set upper [string toupper [string repeat x $pad][string repeat \u0436\ud801\udc28 2000]]
    string equal $upper [string repeat X $pad][string repeat \u0416\ud801\udc28 2000]
}] ;# expect: 1 1 1 1 1 1
