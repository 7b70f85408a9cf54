# What info tells about procedures, variables, commands and the stack.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

proc greet {name {greeting hello} args} {return $greeting}
puts [info args greet]|[info body greet] ;# expect: name greeting args|return $greeting
puts [info default greet greeting value]$value|[info default greet name value]$value ;# expect: 1hello|0
puts [failure {info default greet other value}]
# expect: procedure "greet" doesn't have an argument "other" (TCL LOOKUP ARGUMENT other)
puts [failure {info args set}] ;# expect: "set" isn't a procedure (TCL LOOKUP PROCEDURE set)
puts [info procs gre*]|[info commands ::gre*]|[info commands lappend]|[info procs lappend]
# expect: greet|::greet|lappend|
namespace eval space {variable declared; variable filled 1; proc inner {} {}}
puts [lsort [info vars space::*]]|[info procs space::*]|[namespace eval space {info commands inne?}]
# expect: ::space::declared ::space::filled|::space::inner|inner
proc scopes {first} {
    global value
    set second 2
    set third 3
    unset third
    list [info locals] [lsort [info vars]] [info globals valu?] [info exists second] [info exists third]
}
puts [scopes 1] ;# expect: {first second} {first second value} value 1 0
proc outer {args} {inner x}
proc inner {args} {list [info level] [info level 0] [info level -1] [info level 1]}
puts [outer a b] ;# expect: 2 {inner x} {outer a b} {outer a b}
puts [failure {info level 7}] ;# expect: bad level "7" (TCL LOOKUP STACK_LEVEL 7)
puts [info complete "a {"][info complete {a {b}}] ;# expect: 01
puts [lsort [info functions a*]] ;# expect: abs acos asin atan atan2
puts [info tclversion]|[info sharedlibextension]|<[info coroutine]> ;# expect: 8.6|.so|<>
set before [info cmdcount]
outer
puts [expr {[info cmdcount] > $before}] ;# expect: 1
proc fail {reason} {error $reason}
catch {fail badly}
puts [lrange [info errorstack] 2 end] ;# expect: CALL {fail badly}

proc where {} {
    set frame [info frame -1]
    list [dict get $frame type] [dict get $frame line] [dict get $frame cmd]
}
proc caller {} {
    if {1} {
        list \
            [where]
    }
}
puts [caller] ;# expect: {source 47 where}
puts [eval [string cat "\n" where]] ;# expect: eval 2 where
puts [failure {info frame 99}] ;# expect: bad level "99" (TCL LOOKUP LEVEL 99)
interp create child
puts [child eval { ;# expect: source
    dict get [info frame 0] type
}]
puts [regexp {^value is a dict .*no string representation$} [tcl::unsupported::representation [dict create $before 1]]]
# expect: 1
set measured [tcl::unsupported::timerate {incr passes} 10000 25]
puts [lindex $measured 2]|$passes ;# expect: 25|25
