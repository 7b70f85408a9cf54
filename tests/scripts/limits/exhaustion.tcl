# When the system has no room for one more large value, that is an error, even if the one before was nearly as large.

set file [open greedy.tcl w]
puts $file {
    set text [string repeat x 40000000]
    catch {while 1 {lappend kept [string cat $text [append tail y]]}} message
    unset -nocomplain kept
    puts [string range $message 0 16]
}
close $file
foreach kibibytes {300000 320000 340000} {
    lappend outcomes [exec sh -c {ulimit -d $0; exec "$1" greedy.tcl} $kibibytes [info nameofexecutable]]
}
puts [lsort -unique $outcomes] ;# expect: {not enough memory}
