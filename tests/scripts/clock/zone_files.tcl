# A time zone from a file of the oldest kind, which has no rule for the future.
file mkdir zones/Made
set channel [open zones/Made/Up wb]
puts -nonewline $channel [binary format a20I6I2c2IccIcca* TZif {0 0 0 2 2 8} {1000 2000} {1 0} 0 0 0 3600 1 4 ONE\0TWO\0]
close $channel
clock format 0
lappend tcl::clock::ZoneinfoPaths [file normalize zones]
puts [lmap time {1500 2500 4000000000} {clock format $time -timezone :Made/Up -format {%z %Z}}] ;# expect: {+0100 TWO} {+0000 ONE} {+0000 ONE}
