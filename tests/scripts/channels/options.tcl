set file [open data w+]
fconfigure $file -encoding utf-8
puts [fconfigure $file] ;# expect: -blocking 1 -buffering full -buffersize 4096 -encoding utf-8 -eofchar {{} {}} -translation {auto lf}
chan configure $file -bl 0 -buffering n -buffersize 0 -eofchar {a {}} -translation {cr crlf}
puts [fconfigure $file] ;# expect: -blocking 0 -buffering none -buffersize 1 -encoding utf-8 -eofchar {a {}} -translation {cr crlf}
fconfigure $file -translation binary
puts [list [fconfigure $file -encoding] [fconfigure $file -eofchar]] ;# expect: binary {{} {}}
foreach setting {{-buffer x} {-buffering x} {-eofchar \u0100} {-translation {a b c}} {-encoding x}} {
    catch {fconfigure $file {*}$setting} message
    puts $message
}
# expect: bad option "-buffer": should be one of -blocking, -buffering, -buffersize, -encoding, -eofchar, or -translation
# expect: bad value for -buffering: must be one of full, line, or none
# expect: bad value for -eofchar: must be non-NUL ASCII character
# expect: bad value for -translation: must be a one or two element list
# expect: unknown encoding "x"
puts [lsort [chan names std*]] ;# expect: stderr stdin stdout

# A channel stays open until the last interpreter lets go.
interp create child
interp share {} $file child
close $file
puts [list [chan names $file] [child eval [list tell $file]]] ;# expect: {} 0
child eval [list puts -nonewline $file kept]
interp transfer child $file {}
interp delete child
close $file
puts [file size data] ;# expect: 4

# A new channel takes the place of a standard one that was closed.
close stdin
puts [list [open data] [read stdin]] ;# expect: stdin kept
