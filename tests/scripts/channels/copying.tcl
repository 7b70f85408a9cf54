set guard [after 20000 {exit 2}]
proc ends {sourceOptions targetOptions} {
    set ::source [open data]
    set ::target [open copy w]
    fconfigure $::source {*}$sourceOptions
    fconfigure $::target {*}$targetOptions
}
proc size {} {
    close $::source
    close $::target
    file size copy
}
set file [open data wb]
puts -nonewline $file [string repeat "caf\xc3\xa9\n" 50000]
close $file

ends {-translation binary} {-translation binary}
puts [list [fcopy $source $target -size 10] [chan copy $source $target] [size]] ;# expect: 10 299990 300000
ends {-encoding utf-8} {-encoding iso8859-1 -translation crlf}
puts [list [fcopy $source $target] [size]] ;# expect: 250000 300000

ends {-translation binary} {-translation binary}
fcopy $source $target -command {set total}
puts [list [catch {read $source}] [lindex $errorCode 1] [catch {fconfigure $target -blocking 1} message] $message] ;# expect: 1 EBUSY 1 {unable to set channel options: background copy in progress}
vwait total
puts [list $total [fconfigure $target -blocking] [fconfigure $target -buffering] [size]] ;# expect: 300000 1 full 300000

# A slow reader holds the copy back rather than fill memory.
lassign [chan pipe] reader writer
set source [open data]
fcopy $source $writer -command {apply {{total} {close $::writer}}}
set target [open copy w]
fcopy $reader $target -command {set total}
vwait total
puts [list $total [size]] ;# expect: 300000 300000

set target [open /dev/full w]
fcopy [open data] $target -command {lappend outcome}
vwait outcome
puts [string map [list $target F] [lindex $outcome 1]] ;# expect: error writing "F": no space left on device
