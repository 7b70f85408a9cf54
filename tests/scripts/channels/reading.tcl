# Ends of line, encodings and the end-of-file character do not depend on where the buffer ends.
proc source_of {bytes args} {
    set file [open data wb]
    puts -nonewline $file $bytes
    close $file
    set file [open data]
    fconfigure $file {*}$args
    return $file
}
proc shown {text} {string map {\r R \n N \u00e9 e' \u4e00 one} $text}
proc lines {file} {
    set lines {}
    while {[gets $file line] >= 0} {lappend lines [shown $line]}
    return $lines
}
proc pieces {file} {
    while {![eof $file]} {append text [read $file 1]}
    shown $text
}
proc whole {file} {shown [read $file]}
proc at_every_size {reader bytes args} {
    lsort -unique [lmap size {1 2 3 4 5 7 4096} {
        set file [source_of $bytes -buffersize $size {*}$args]
        try {$reader $file} finally {close $file}
    }]
}
set mixed "a\r\nb\rc\nd\r\r\ne\r"
puts [at_every_size lines $mixed] ;# expect: {a b c d {} e}
puts [at_every_size lines $mixed -translation lf] ;# expect: {aR bRc dRR eR}
puts [at_every_size lines $mixed -translation cr] ;# expect: {a Nb cNd {} Ne}
puts [at_every_size lines $mixed -translation crlf] ;# expect: {a bRcNdRRNeR}
puts [at_every_size whole $mixed] ;# expect: aNbNcNdNNeN
puts [at_every_size pieces $mixed] ;# expect: aNbNcNdNNeN
puts [at_every_size pieces $mixed -translation cr] ;# expect: aNNbNcNdNNNeN
puts [at_every_size whole $mixed -translation crlf] ;# expect: aNbRcNdRNeR
puts [at_every_size pieces $mixed -translation crlf] ;# expect: aNbRcNdRNeR
set text "caf\u00e9\r\n\u4e00\nend"
puts [at_every_size lines [encoding convertto utf-8 $text] -encoding utf-8] ;# expect: {cafe' one end}
puts [at_every_size pieces [encoding convertto utf-8 $text] -encoding utf-8] ;# expect: cafe'NoneNend
puts [at_every_size whole [encoding convertto unicode $text] -encoding unicode] ;# expect: cafe'NoneNend
puts [at_every_size lines "one\ntw\x1ao\n" -eofchar \x1a] ;# expect: {one tw}
puts [at_every_size whole "one\ntw=o\n" -eofchar =] ;# expect: oneNtw

set file [source_of [encoding convertto unicode $text] -encoding unicode]
puts [list [shown [gets $file]] [tell $file] [lines $file]] ;# expect: cafe' 12 {one end}
close $file

# The encoding can change between lines, since nothing is decoded ahead.
set file [source_of "\xe9\n\xc3\xa9\n" -encoding iso8859-1]
set first [gets $file]
fconfigure $file -encoding utf-8
puts [list [expr {$first eq [gets $file]}] [eof $file] [gets $file line] [eof $file]] ;# expect: 1 0 -1 1
close $file

set file [source_of "ab=cd\n" -eofchar =]
puts [list [read $file] [eof $file] [read $file] [tell $file]] ;# expect: ab 1 {} 2
fconfigure $file -eofchar {}
puts [list [eof $file] [read -nonewline $file] [eof $file]] ;# expect: 0 =cd 1
puts [list [catch {read $file -1} message] $message] ;# expect: 1 {expected non-negative integer but got "-1"}
close $file

# A long stream is read in larger steps, but the position stays exact.
set file [source_of [string repeat "0123456\r\n" 40000]]
set wrong 0
while {[gets $file line] >= 0} {
    if {[tell $file] != [incr count] * 9 || $line ne "0123456"} {incr wrong}
}
puts "$count $wrong" ;# expect: 40000 0

# Large reads are assembled from pieces.
foreach size {65535 65536 65537 131072} {
    foreach encoding {binary utf-8} {
        set file [source_of [string repeat \n $size] -encoding $encoding]
        lappend missing [expr {$size - [string length [read -nonewline $file]]}]
        seek $file 0
        lappend missing [expr {$size - [string length [read $file $size]] + [eof $file]}]
        close $file
    }
}
puts $missing ;# expect: 1 0 1 0 1 0 1 0 1 0 1 0 1 0 1 0
