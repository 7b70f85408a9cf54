# Traces on variables, on commands and on execution.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

proc note {args} {lappend ::notes $args}
proc notes {} {return $::notes[set ::notes {}]}
set notes {}

trace add variable watched {write read unset} note
puts [trace info variable watched]|[trace vinfo watched] ;# expect: {{read write unset} note}|{rwu note}
incr watched
unset watched
puts [notes] ;# expect: {watched {} read} {watched {} write} {watched {} unset}
trace variable table wa note
set table(key) 1
array size table
trace remove variable table {array write} note
set table(key) 2
puts [notes] ;# expect: {table key w} {table {} a}
trace add variable locked write {apply {args {error denied}}}
puts [failure {set locked 1}] ;# expect: can't set "locked": denied (TCL WRITE VARNAME)
puts [failure {trace add variable locked {} note}]
# expect: bad operation list "": must be one or more of array, read, unset, or write (TCL OPERATION TRACE NOOPS)
puts [failure {trace variable locked x note}]
# expect: bad operations "x": should be one or more of rwua (TCL OPERATION TRACE BADOPS)

proc old {} {}
trace add command old {rename delete} note
puts [trace info command old] ;# expect: {{rename delete} note}
rename old new
rename new {}
puts [notes] ;# expect: {::old ::new rename} {::new {} delete}

proc double {number} {return [expr {2 * $number}]}
trace add execution double {enter leave} note
double 2
puts [notes] ;# expect: {{double 2} enter} {{double 2} 0 4 leave}
trace remove execution double {enter leave} note
trace add execution double {enterstep leavestep} note
double 3
puts [join [notes] \n]
# expect: {expr {2 * $number}} enterstep
# expect: {expr {2 * $number}} 0 6 leavestep
# expect: {return 6} enterstep
# expect: {return 6} 2 6 leavestep
puts [trace info execution double] ;# expect: {{enterstep leavestep} note}
proc measure {} {
    foreach text {a bb} {
        llength $text
        trace add execution llength enter note
    }
}
measure
puts [notes] ;# expect: {{llength bb} enter}
puts [failure {trace add execution nothing enter note}]
# expect: unknown command "nothing" (TCL LOOKUP COMMAND nothing)

trace add variable ::errorInfo write {apply {{name args} {lappend ::writes $name [info level]}}}
proc broken {} {error broken}
catch broken
puts [lrange $writes 0 1] ;# expect: ::errorInfo 2
proc refill {args} {uplevel 1 {unset cells; set cells(1) new}}
set cells(1) old
trace add variable cells(1) read refill
puts [failure {set cells(1)}]|$cells(1)
# expect: can't read "cells(1)": no such element in array (TCL READ VARNAME)|new
