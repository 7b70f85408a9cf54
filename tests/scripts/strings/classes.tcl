# string is.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

proc failing {class args} {
    lmap string $args {expr {[string is $class -failindex index $string] ? "ok" : $index}}
}
puts [failing alpha {} aé中 ab1] ;# expect: ok ok 2
puts [failing alnum a1٣ a_] ;# expect: ok 1
puts [failing ascii a\0 aé] ;# expect: ok 1
puts [failing control \0\u200e \ta] ;# expect: ok 1
puts [failing digit 1٣ 1.] ;# expect: ok 1
puts [failing graph a+ {a b}] ;# expect: ok 1
puts [failing lower aé aÉ] ;# expect: ok 1
puts [failing print {a b} a\n] ;# expect: ok 1
puts [failing punct !¿ !+] ;# expect: ok 1
puts [failing space " \n\u200b" " a"] ;# expect: ok 1
puts [failing upper AÉ Aé] ;# expect: ok 1
puts [failing wordchar a_1 a-] ;# expect: ok 1
puts [failing xdigit 09aF 0g] ;# expect: ok 1
puts [failing boolean 0 1 y OFF o 2] ;# expect: ok ok ok ok 0 0
puts [failing true 1 tr no] ;# expect: ok ok 0
puts [failing false 0 n yes] ;# expect: ok ok 0
puts [failing integer { 12 } 0x1F 4294967295 4294967296 1.5 089 {1 x} x] ;# expect: ok ok ok -1 1 1 2 0
puts [failing wideinteger 18446744073709551615 18446744073709551616] ;# expect: ok -1
puts [failing entier 18446744073709551616 1e3] ;# expect: ok 1
puts [failing double 1 1.5e3 NaN 1.5e .] ;# expect: ok ok ok 3 0
puts [failing list {a {b c}} {é b  {c}d} "a \{"] ;# expect: ok 5 2
puts [list [string is integer -strict {}] [string is list -strict {}] [string is int [expr 1]]] ;# expect: 0 1 1
puts [failure {string is colour x}]
# expect: bad class "colour": must be alnum, alpha, ascii, control, boolean, digit, double, entier, false, graph, integer, list, lower, print, punct, space, true, upper, wideinteger, wordchar, or xdigit
puts [failure {string is integer -x 1}] ;# expect: bad option "-x": must be -strict or -failindex
puts [failure {string is int -failindex 1}]
# expect: wrong # args: should be "string is integer ?-strict? ?-failindex var? str"
