proc contents {} {
    set file [open data rb]
    try {string map {\r R \n N} [read $file]} finally {close $file}
}
proc written {text args} {
    set file [open data w]
    fconfigure $file {*}$args
    puts -nonewline $file $text
    set before [contents]
    close $file
    list $before [contents]
}
puts [written "a\nb" -buffering full] ;# expect: {} aNb
puts [written "a\nb" -buffering line] ;# expect: aNb aNb
puts [written "ab" -buffering line] ;# expect: {} ab
puts [written "ab" -buffering none] ;# expect: ab ab
puts [written "abc\ndefg" -buffersize 4 -translation crlf] ;# expect: abcRNdef abcRNdefg
puts [written "a\n" -translation cr -eofchar Z] ;# expect: {} aRZ
puts [written "\u0141" -translation binary] ;# expect: {} A
puts [written "\u4e00" -encoding ascii] ;# expect: {} ?
puts [binary encode hex [lindex [written "\u306f" -encoding iso2022-jp] 1]] ;# expect: 1b2442244f1b2842
written [string repeat [encoding convertfrom utf-8 x\xf0\x9f\x98\x80] 50000] -encoding utf-8
puts [file size data] ;# expect: 250000

# Reading and writing share one position.
set file [open data w+]
puts -nonewline $file 0123456789
seek $file 2
read $file 2
puts -nonewline $file ab
puts [list [tell $file] [chan pending output $file] [read $file 1] [chan pending input $file]] ;# expect: 6 2 6 3
seek $file -2 end
chan truncate $file
close $file
puts [contents] ;# expect: 0123ab67

set file [open data a]
puts [tell $file] ;# expect: 8
puts $file !
flush $file
puts [contents] ;# expect: 0123ab67!N
puts [string map [list $file F] [list [catch {gets $file} message] $message]] ;# expect: 1 {channel "F" wasn't opened for reading}
close $file

puts [list [catch {open data {WRONLY CREAT EXCL}} message] $message $errorCode] ;# expect: 1 {couldn't open "data": file already exists} {POSIX EEXIST {file already exists}}
puts [list [catch {open data rw} message] $message] ;# expect: 1 {illegal access mode "rw"}
set file [open /dev/full w]
puts $file lost
puts [list [catch {close $file} message] $message [lindex $errorCode 1]] ;# expect: 1 {no space left on device} ENOSPC
