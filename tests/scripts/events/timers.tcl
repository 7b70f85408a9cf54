set order {}
after 30 {lappend order last; set done 1}
after 0 {lappend order first; after idle {lappend order nested}}
after idle lappend order idle
set doomed [after 0 {lappend order by-id}]
after 0 {lappend order by-script}
puts [list [llength [after info]] [after info $doomed]] ;# expect: 5 {{lappend order by-id} timer}
after cancel $doomed
after cancel lappend order by-script
update idletasks
puts $order ;# expect: idle
update
while {![info exists done]} {vwait done}
puts [list [lsort $order] [after info]] ;# expect: {first idle last nested} {}
puts [list [catch {after info $doomed} message] $message] ;# expect: 1 {event "after#3" doesn't exist}
puts [list [catch {after soon} message] $message] ;# expect: 1 {bad argument "soon": must be cancel, idle, info, or an integer}

# An idle call that schedules itself does not starve timers.
proc again {} {set ::again [after idle again]}
again
after 1 {unset done}
vwait done
after cancel $again

# Scripts run at the global level, and end with their interpreter.
proc waiter {} {
    after 0 {set level [info level]}
    vwait level
}
waiter
interp create child
interp alias child mark {} set marked
child eval {after 0 mark 1}
interp delete child
update
puts [list $level [info exists marked]] ;# expect: 0 0

# A sleep is one command, however often it looks up.
interp create sleeper
interp limit sleeper commands -value [expr {[sleeper eval info cmdcount] + 6}]
puts [sleeper eval {after 400; set state awake}] ;# expect: awake
