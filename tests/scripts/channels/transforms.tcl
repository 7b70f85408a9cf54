set guard [after 20000 {exit 2}]
proc shout {method handle args} {
    switch $method {
        initialize {list initialize finalize read write drain flush}
        read - write {string toupper [lindex $args 0]}
        drain - flush {return <$method>}
    }
}
set file [open data w]
puts $file header
chan push $file shout
puts $file body
chan pop $file
puts -nonewline $file end
close $file
set file [open data]
puts [split [read $file] \n] ;# expect: header BODY <flush>end

# What was read ahead before the push passes through the transformation.
seek $file 0
set header [gets $file]
chan push $file shout
puts [list $header {*}[split [read $file] \n] [eof $file]] ;# expect: header BODY <FLUSH>END<drain> 1
close $file

# Events travel up through a transformation.
lassign [chan pipe] reader writer
chan push $reader shout
fconfigure $reader -blocking 0
fileevent $reader readable {gets $reader line}
puts $writer quiet
flush $writer
vwait line
puts $line ;# expect: QUIET
puts [list [catch {chan push $writer {apply {args {list initialize finalize read}}}} message] $message] ;# expect: 1 {chan handler "apply {args {list initialize finalize read}}" makes the channel inaccessible}

# Output that the device cannot take yet waits, and is transformed only once.
lassign [chan pipe] reader writer
fconfigure $writer -blocking 0
chan push $writer {apply {{method handle args} {
    if {$method eq "initialize"} {return {initialize finalize write}}
    incr ::transformed [string length [lindex $args 0]]
    lindex $args 0
}}}
puts -nonewline $writer [string repeat x 500000]
close $writer
fcopy $reader [open /dev/null w] -command {set total}
vwait total
puts "$total $transformed" ;# expect: 500000 500000

# The depth of a stack is limited, and within the limit it works on a coroutine's small stack.
set file [open data w]
while {![catch {zlib push deflate $file} message]} {incr depth}
puts "$depth [string map [list $file F] $message]" ;# expect: 99 too many transformations on channel "F"
coroutine writer apply {{file} {puts $file deep; close $file}} $file
set file [open data]
for {set i 0} {$i < $depth} {incr i} {zlib push inflate $file}
puts [coroutine reader gets $file] ;# expect: deep
