source [file dirname [info script]]/helpers.inc

history keep 3
foreach event {{set a 1} {set b 2} { } {incr a}} {history add $event}
puts [list [history nextid] [history event] [history event 1] [history event {* a*}]] ;# expect: 4 {set b 2} {set a 1} {set a 1}
puts [history add {set a 10} exec] ;# expect: 10
puts [failure {history event 1}] ;# expect: event "1" is too far in the past
puts [history redo incr] ;# expect: 11
history change replaced 2
puts [history]
# expect:      2  replaced
# expect:      3  incr a
# expect:      4  incr a
puts [failure {history event 1 2}] ;# expect: wrong # args: should be "history event ?event?"
history clear
puts [list [history nextid] [history keep] [history info]] ;# expect: 1 3 {}
