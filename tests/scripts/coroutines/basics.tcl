# Creating, resuming and deleting coroutines.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

proc sums {} {
    set total 0
    while {$total < 10} {incr total [yield $total]}
    return "done $total"
}
puts [list [coroutine sum sums] [sum 3] [sum 4] [sum 5] [info commands sum]] ;# expect: 0 3 7 {done 12} {}
puts [list [info coroutine] [coroutine outer apply {{} {list [info coroutine] [info level]}}]]
# expect: {} {::outer 1}
puts [list [coroutine parts subst {[yield a]-[yield b]}] [parts 1] [parts 2]] ;# expect: a b 1-2

coroutine many apply {{} {
    while 1 {set words [yieldto string cat [incr count]]; lappend ::seen $words}
}}
puts [list [many a b] [many] $seen [tcl::unsupported::corotype many]] ;# expect: 2 3 {{a b} {}} yieldto
tcl::unsupported::inject many list injected
puts [list [many c] [lindex $seen end]] ;# expect: 4 injected

# Deletion runs unset traces, but neither catch nor finally.
coroutine doomed apply {{} {
    set local 1
    trace add variable local unset {lappend ::events unset;#}
    try {catch yield; lappend ::events caught} finally {lappend ::events finally}
}}
rename doomed {}
puts $events ;# expect: unset

fails {yield} ;# expect: yield can only be called in a coroutine | TCL COROUTINE ILLEGAL_YIELD
fails {coroutine again apply {{} {again}}} ;# expect: coroutine "again" is already running | TCL COROUTINE BUSY
fails {coroutine sorter lsort -command {apply {args yield}} {1 2}}
# expect: cannot yield: C stack busy | TCL COROUTINE CANT_YIELD
fails {coroutine nowhere::name list}
# expect: can't create procedure "nowhere::name": unknown namespace | TCL LOOKUP NAMESPACE
fails {coroutine once yield; once 1 2} ;# expect: wrong # args: should be "once ?arg?" | TCL WRONGARGS
fails {coroutine broken apply {{} {yield; throw {A B} oops}}; broken} ;# expect: oops | A B

# A coroutine in an object's namespace goes with the object.
oo::class create Worker {
    constructor {} {coroutine [self namespace]::job my Work}
    method Work {} {
        set local 1
        trace add variable local unset {puts ended;#}
        yield
    }
}
[Worker new] destroy ;# expect: ended

# Suspended code sees a built-in command that was replaced meanwhile.
coroutine measure apply {{} {while 1 {yield [llength {a b}]}}}
rename llength counted
proc llength {list} {return replaced}
puts [measure] ;# expect: replaced
