# A limit's callback may use a channel whenever it is called, even in the middle of a compressed write.
set channel [open packed wb]
zlib push gzip $channel
fconfigure $channel -buffersize 500000
interp create child
interp share {} $channel child
proc allow_more {} {
    fconfigure $::channel -checksum
    interp limit child memory -value [incr ::allowance 50000000]
}
child eval {set data [string repeat abcdefgh 100000]}
interp limit child memory -value [set allowance 20000] -command allow_more
child eval [list apply {channel {puts -nonewline $channel $::data; close $channel}} $channel]
close $channel
puts [list [expr {$allowance > 20000}] [string length [zlib gunzip [read [open packed rb]]]]] ;# expect: 1 800000
