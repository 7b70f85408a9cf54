source [file dirname [info script]]/helpers.inc

array set colours {red 1 green 22 grey 3}
parray colours gr*
# expect: colours(green) = 22
# expect: colours(grey)  = 3
puts [failure {parray nothing}] ;# expect: "nothing" isn't an array

foreach command {tcl_endOfWord tcl_startOfNextWord tcl_startOfPreviousWord tcl_wordBreakAfter tcl_wordBreakBefore} {
    puts [lmap start {0 1 3 6 9 11} {$command " ab  c_d, e" $start}]
}
# expect: 3 3 8 8 -1 -1
# expect: 1 5 5 10 10 -1
# expect: -1 -1 1 5 5 10
# expect: 1 3 5 8 10 -1
# expect: -1 1 3 5 8 10
set tcl_wordchars {\S}
set tcl_nonwordchars {\s}
puts [tcl_endOfWord "a,b c" 0] ;# expect: 3
