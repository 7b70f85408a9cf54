# Command and time limits, and cancellation.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

interp create child
puts [list [child limit commands] [child limit time]]
# expect: {-command {} -granularity 1 -value {}} {-command {} -granularity 10 -milliseconds {} -seconds {}}
child eval {proc spin {} {set step incr; while 1 {catch {$step ::count}}}}
child limit commands -value [expr {[child eval info cmdcount] + 1000}]
fails {child eval spin} ;# expect: command count limit exceeded | TCL LIMIT COMMANDS
fails {child eval {set count}} ;# expect: command count limit exceeded | TCL LIMIT COMMANDS
child limit commands -command {lappend events raised; child limit commands -value {}}
puts [list [child eval {expr {$count <= 1000}}] $events] ;# expect: 1 raised

child limit time -seconds 1 -milliseconds 1500
puts [list [child limit time -seconds] [child limit time -milliseconds]] ;# expect: 2 500
fails {child eval {while 1 {}}} ;# expect: time limit exceeded | TCL LIMIT TIME
proc expire_soon {} {
    set end [expr {[clock milliseconds] + 50}]
    child limit time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}]
}
fails {expire_soon; child eval spin} ;# expect: time limit exceeded | TCL LIMIT TIME
fails {expire_soon; child eval {after 100000}} ;# expect: time limit exceeded | TCL LIMIT TIME
fails {expire_soon; child eval {interp eval [interp create] {while 1 {}}}}
# expect: time limit exceeded | TCL LIMIT TIME
child limit time -seconds {}
fails {child eval {interp limit {} time}}
# expect: limits on current interpreter inaccessible | TCL OPERATION INTERP SELF
fails {child limit time -granularity 0} ;# expect: granularity must be at least 1 | TCL OPERATION INTERP BADVALUE

puts [child eval {catch {interp cancel; set count} message; set message}] ;# expect: eval canceled
fails {child eval {catch {interp cancel -unwind {} stop}; set count}} ;# expect: stop | TCL CANCEL IUNWIND stop
after 10 {interp cancel child}
fails {child eval {vwait forever}} ;# expect: eval canceled | TCL CANCEL ICANCEL {eval canceled}
puts [child eval list alive] ;# expect: alive
