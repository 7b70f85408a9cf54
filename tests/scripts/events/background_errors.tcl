proc bgerror {message} {
    lappend ::seen $message $::errorCode [string trim [lindex [split $::errorInfo \n] end]]
    if {$message eq "stop"} {return -code break}
}
after 0 {error one {} {MY CODE}}
after 0 {error stop}
after 0 {error dropped}
update
puts $seen ;# expect: one {MY CODE} {("after" script)} stop NONE {("after" script)}

set seen {}
after 0 break
update
puts [lindex $seen 0] ;# expect: invoked "break" outside of a loop

interp bgerror {} {apply {{message options} {set ::seen [list $message [dict get $options -code]]}}}
after idle {error two}
update
puts $seen ;# expect: two 1

# A parent can hide the handler of a safe child.
interp create -safe child
interp alias child note {} set seen
child eval {proc bgerror {message} {note "hidden $message"}}
child hide bgerror
child eval {after 0 {error three}}
update
puts $seen ;# expect: hidden three
