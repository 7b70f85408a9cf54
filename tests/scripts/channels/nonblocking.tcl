set guard [after 20000 {exit 2}]
lassign [chan pipe] reader writer
fconfigure $reader -blocking 0
fconfigure $writer -blocking 0 -buffering none
puts -nonewline $writer "one\ntw"
puts [list [gets $reader] [fblocked $reader] [gets $reader line] [fblocked $reader] [eof $reader]] ;# expect: one 0 -1 1 0

# Half a line does not keep the channel readable, but a whole one in the buffer does.
set lines {}
fileevent $reader readable {lappend lines [gets $reader]}
update
puts -nonewline $writer "o\nthree\n"
while {[llength $lines] < 2} {vwait lines}
puts $lines ;# expect: two three

# What the pipe cannot take is written in the background, even after the close.
puts -nonewline $writer [string repeat x 1000000]
puts [expr {[chan pending output $writer] > 0}] ;# expect: 1
close $writer
chan event $reader readable {
    incr size [string length [read $reader]]
    if {[eof $reader]} {close $reader; set done $size}
}
vwait done
puts $done ;# expect: 1000000

# A failing script is removed. A regular file is always ready.
proc bgerror {message} {set ::failure $message}
set file [open data w]
fileevent $file writable {error oops}
vwait failure
puts [list $failure [fileevent $file writable]] ;# expect: oops {}

lassign [chan pipe] reader writer
close $reader
puts $writer text
puts [list [catch {close $writer} message] $message] ;# expect: 1 {broken pipe}
