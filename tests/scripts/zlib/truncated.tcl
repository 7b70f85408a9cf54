proc write_file {name mode bytes} {
    set channel [open $name $mode]
    puts -nonewline $channel $bytes
    close $channel
}
set packed [zlib gzip "first\nsecond\n" -level 0]

# Data that is cut short ends as a file does, and reading goes on once the rest is there.
write_file packed wb [string range $packed 0 23]
set channel [zlib push gunzip [open packed rb]]
puts [list [gets $channel] [gets $channel line] [read $channel] [eof $channel] [fblocked $channel]] ;# expect: first 3 {} 1 0
write_file packed ab [string range $packed 24 end]
puts [list [gets $channel] [read $channel] [eof $channel] [fblocked $channel]] ;# expect: ond {} 1 0
close $channel

# A header too long to keep is skipped.
write_file packed wb "\x1f\x8b\x08\x08\0\0\0\0\0\x03[string repeat n 300000]\0[string range $packed 10 end]"
set channel [zlib push gunzip [open packed rb]]
puts [list [gets $channel] [gets $channel] [expr {[fconfigure $channel -checksum] == [zlib crc32 "first\nsecond\n"]}]] ;# expect: first second 1
close $channel

# tclsh never finishes these copies.
write_file packed wb [string range $packed 0 23]
set target [open unpacked wb]
set channel [zlib push gunzip [open packed rb]]
puts [list [catch {fcopy $channel $target} message] [string map [list $channel source] $message]] ;# expect: 1 {error reading "source": compressed data is truncated}
set channel [zlib push gunzip [open packed rb]]
fcopy $channel $target -command {lappend outcome}
vwait outcome
puts [string map [list $channel source] $outcome] ;# expect: 9 {error reading "source": compressed data is truncated}
