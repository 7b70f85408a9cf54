# Files, pipes and events.
source [file dirname [info script]]/common.inc

proc roundTrip {names} {
    set file [file tempfile path]
    foreach {first second} $names {puts $file "$first,[random 1000],$second"}
    seek $file 0
    while {[gets $file line] >= 0} {incr total [lindex [split $line ,] 1]}
    close $file
    set file [open $path rb]
    while {![eof $file]} {read $file 64}
    close $file
    file delete $path
}

proc relay {reader writer} {
    if {[gets $reader count] < 0} return
    if {$count == 0} {set ::done 1} else {after 0 [list puts $writer [incr count -1]]}
}

set names [words 20000]
foreach _ {1 2 3 4} {roundTrip $names}
lassign [chan pipe] reader writer
chan configure $reader -blocking 0
chan configure $writer -buffering line
chan event $reader readable [list relay $reader $writer]
puts $writer 5000
vwait done
