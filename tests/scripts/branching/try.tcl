# try, throw and time.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

puts [try {list body} finally {set cleaned yes}]|$cleaned ;# expect: body|yes
puts [try {throw {APP DISK FULL} full} trap {APP NET} {} {list net} trap {APP DISK} message {set message}]
# expect: full
puts [try {return -level 0 -code 7 odd} on 7 {value options} {list $value [dict get $options -code]}]
# expect: odd 7
puts [try {error first} on error message - on break {} {list shared}] ;# expect: shared
puts [failure {try {throw {A B} unhandled} trap {A B C} {} {} on ok {} {}}] ;# expect: unhandled (A B)
catch {try {error first} on error {} {error second}} message options
puts $message|[lindex [split [dict get $options -during -errorinfo] \n] 0] ;# expect: second|first
catch {try {list} finally {error last}} message options
puts $message|[dict get $options -during] ;# expect: last|-code 0 -level 0
proc leave {} {foreach step {1 2} {try {continue} finally {lappend steps $step}}; try {return $steps} finally {list}}
puts [leave] ;# expect: 1 2
puts [failure {try {} on}]
# expect: wrong # args to on clause: must be "... on code variableList script" (TCL OPERATION TRY ON ARGUMENT)
puts [failure {try {} finally {} on ok {} {}}]
# expect: finally clause must be last (TCL OPERATION TRY FINALLY NONTERMINAL)
puts [failure {try {} on ok {} -}]
# expect: last non-finally clause must not have a body of "-" (TCL OPERATION TRY BADFALLTHROUGH)
puts [failure {throw {} message}] ;# expect: type must be non-empty list (TCL OPERATION THROW BADEXCEPTION)
set runs 0
puts [lrange [time {incr runs} 3] 1 end]|$runs|[time {incr runs} 0]
# expect: microseconds per iteration|3|0 microseconds per iteration
proc again {} {catch {
    error first} message
    error $message $::errorInfo
}
catch again
puts [lindex [split $errorInfo \n] 3] ;# expect:     (procedure "again" line 2)
