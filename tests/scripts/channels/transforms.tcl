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
