# Lists as text: quoting, parsing, concat, split and join.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

puts [list plain {} {two words} \$x {[y]} a\;b] ;# expect: plain {} {two words} {$x} {[y]} {a;b}
puts [list \{ a\} \}\{ a\{b\} \{a\}] ;# expect: \{ a\} \}\{ a{b} {{a}}
puts [list a\] a\" \"a a\]\{\}] ;# expect: a\] a\" {"a} a\]{}
puts [list # #] ;# expect: {#} #
puts [list #\{ #\{] ;# expect: \#\{ #\{
puts [list a\\ a\\b "a\\\nb" "\{\t"] ;# expect: a\\ {a\b} a\\\nb \{\t
puts [llength " a {b c}\n\"d e\" f\\ g "] ;# expect: 4
puts [lindex {a "\x41\101\u0041"} 1] ;# expect: AAA
puts [lindex {{\x41}} 0] ;# expect: \x41
puts [failure {llength "a \{b"}] ;# expect: unmatched open brace in list
puts [failure {llength {a "b}}] ;# expect: unmatched open quote in list
puts [failure {llength {{a}bcdefghijklmnopqrstuvwxyz}}]
# expect: list element in braces followed by "bcdefghijklmnopqrstu" instead of space
puts [failure {dict size {"a"b c}}] ;# expect: dict element in quotes followed by "b" instead of space
puts [concat " a b " {} "\tc\n" {{d e}}] ;# expect: a b c {d e}
puts [concat "a\\  " b] ;# expect: a\  b
puts [concat [list a b] c [list {d e}] [expr {1 + 1}]] ;# expect: a b c {d e} 2
puts [concat [list #a] [list #b]] ;# expect: {#a} {#b}
puts [split "a b\tc  d"] ;# expect: a b c {} d
puts [split ,a,,b, ,] ;# expect: {} a {} b {}
puts [split a-b+c +-] ;# expect: a b c
puts [split aébèc èé] ;# expect: a b c
puts [split aéa {}] ;# expect: a é a
puts [llength [split a\uD83D\uDE00 {}]] ;# expect: 2
puts [llength [split a\0b \0]] ;# expect: 2
puts [llength [split {} ,]] ;# expect: 0
puts [split [expr {10101}] 0] ;# expect: 1 1 1
puts [join {a {b c} {}} ,] ;# expect: a,b c,
puts [join [list [expr {1 + 1}] [expr {1 / 4.0}] [list x y]] {, }] ;# expect: 2, 0.25, x y
puts [join {{a b}} ,] ;# expect: a b
puts [join {a b c} {}] ;# expect: abc

# A command that is written to expand to nothing is no command.
puts [list [eval {list a; {*}{}}] [list b; {*}""] [apply {{} {list c; {*}{ }}}]] ;# expect: a b c
