set channel [open packed wb]
zlib push gzip $channel -header {comment first}
for {set line 0} {$line < 20000} {incr line} {puts $channel "line $line"}
chan pop $channel
puts -nonewline $channel trailer
close $channel

set channel [zlib push gunzip [open packed rb]]
puts [list [gets $channel] [dict get [fconfigure $channel -header] comment]] ;# expect: {line 0} first
puts [list [string length [read $channel]] [fconfigure $channel -checksum]] ;# expect: 208883 237867328
chan pop $channel
puts [read $channel] ;# expect: trailer
seek $channel 0
zlib push inflate $channel
puts [list [catch {read $channel} message] $message] ;# expect: 1 {invalid block type}

lassign [chan pipe] reading writing
zlib push compress $writing
fconfigure $reading -blocking 0
zlib push decompress $reading
puts -nonewline $writing "early\n"
flush $writing
fconfigure $writing -flush sync
fileevent $reading readable {set received [gets $reading]}
vwait received
puts $received ;# expect: early
