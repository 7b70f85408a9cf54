# The options of regexp.
puts [list [regexp {(a)(x)?} cab whole one two three] $whole $one $two $three] ;# expect: 1 a a {} {}
puts [list [regexp -indices {(b)(x)?} \u00e9ab whole one two three] $whole $one $two $three]
# expect: 1 {2 2} {2 2} {-1 -1} {-1 -1}
puts [list [regexp z abc whole] $whole] ;# expect: 0 {2 2}
puts [list [regexp -all {\d(\d)} {12 34 5} whole one] $whole $one] ;# expect: 2 34 4
puts [regexp -all -inline {(\w)=(\d*)} {a=1 b= c=33}] ;# expect: a=1 a 1 b= b {} c=33 c 33
puts [regexp -all -inline -indices {b*} \u00e9b\u00e9] ;# expect: {0 -1} {1 1} {2 1}
puts [regexp -all {} {}] ;# expect: 1
puts [regexp -all {^a} aaa] ;# expect: 1
puts [regexp -all {\Aa} aaa] ;# expect: 3
puts [regexp -all -line {^$} "a\n\n\nb"] ;# expect: 2
puts [regexp -inline -indices -start 2 {.} \u00e9\u00e9\u00e9] ;# expect: {2 2}
puts [regexp -inline -start end-1 {.+} abcd] ;# expect: d
puts [regexp -inline -start -5 {^.} abcd] ;# expect: a
puts [regexp -inline -indices -start 9 {$} abcd] ;# expect: {9 8}
puts [list [regexp -start 1 ^b ab] [regexp -start 2 ^b a\nb]] ;# expect: 0 1
puts [list [regexp -linestop a.b a\nb] [regexp -lineanchor {a$.^b} a\nb]] ;# expect: 0 1
puts [regexp -nocase -expanded -- {- A} -a] ;# expect: 1
puts [regexp -inline {\d} 3.5] ;# expect: 3
puts [regexp -inline 12 3124] ;# expect: 12

puts [catch {regexp a} message]$message
# expect: 1wrong # args: should be "regexp ?-option ...? exp string ?matchVar? ?subMatchVar ...?"
puts [catch {regexp -ind a a m} message]$message
# expect: 1bad option "-ind": must be -all, -about, -indices, -inline, -expanded, -line, -linestop, -lineanchor, -nocase, -start, or --
puts [catch {regexp -start x a a} message]$message
# expect: 1bad index "x": must be integer?[+-]integer? or end?[+-]integer?
puts [catch {regexp -inline a a m} message]$message$::errorCode
# expect: 1regexp match variables not allowed when using -inlineTCL OPERATION REGEXP MIX_VAR_INLINE
array set table {}
puts [catch {regexp a a table} message]$message ;# expect: 1can't set "table": variable is array
