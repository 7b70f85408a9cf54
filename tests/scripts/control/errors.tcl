# Error traces, codes and return options.
proc inner {} {
    error boom
}
proc outer {} {uplevel 1 inner}
catch outer message options
puts [dict get $options -errorinfo]
# expect: boom
# expect:     while executing
# expect: "error boom"
# expect:     (procedure "inner" line 2)
# expect:     invoked from within
# expect: "inner"
# expect:     ("uplevel" body line 1)
# expect:     invoked from within
# expect: "uplevel 1 inner"
# expect:     (procedure "outer" line 1)
# expect:     invoked from within
# expect: "outer"
puts [expr {$errorInfo eq [dict get $options -errorinfo]}] ;# expect: 1
catch {error message info {A B}} message options
puts [list $errorCode [string range $errorInfo 0 3]] ;# expect: {A B} info
proc tagged {} {return -colour red value}
catch tagged message options
puts $options ;# expect: -colour red -code 0 -level 0
catch {return -code 7 -level 3 x} message options
puts $options ;# expect: -code 7 -level 3
catch {return -level -1} message
puts $message ;# expect: bad -level value: expected non-negative integer but got "-1"

proc cleaned {script} {
    try $script trap {ARITH} {} {lappend log arithmetic} on error message {lappend log $message} finally {
        lappend log done
    }
    return $log
}
puts [lmap script {{expr {1 / 0}} {error other} list} {cleaned $script}] ;# expect: {arithmetic done} {other done} done
proc during {} {try {error first} on error {} {error second}}
catch during message options
puts [list $message [lindex [split [dict get $options -during -errorinfo] \n] 0]] ;# expect: second first
proc throughFinally {} {try {return early} finally {set ::ran yes}; return late}
puts [list [throughFinally] $ran] ;# expect: early yes

# The commands before a syntax error still run.
proc broken {} "set ::reached yes\nset x \"unclosed"
puts [list [catch broken message] $message $reached] ;# expect: 1 {missing "} yes
