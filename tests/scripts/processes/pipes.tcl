set pipe [open "|sort | cat" r+]
puts [list [llength [pid $pipe]] [pid stdout] [expr {[pid] == [exec sh -c {echo $PPID}]}]] ;# expect: 2 {} 1
puts $pipe b\na
close $pipe write
puts [split [read -nonewline $pipe] \n] ;# expect: a b
close $pipe

set pipe [open |[list sh -c {echo complaint >&2; exit 2}]]
puts [list [catch {close $pipe} message] $message [lindex $errorCode 0] [lindex $errorCode 2]] ;# expect: 1 complaint CHILDSTATUS 2
puts [list [catch {open "|echo > unread"} message] $message] ;# expect: 1 {can't read output from command: standard output was redirected}

# Exit flushes every channel, and passes its status on.
set script {
    puts -nonewline [open data w] file
    puts -nonewline output
    exit 7
}
puts [list [catch {exec [info nameofexecutable] << $script > printed}] [lindex $errorCode 2] [exec cat data printed]] ;# expect: 1 7 fileoutput
