proc reopened {text args} {
    set channel [open text w]
    fconfigure $channel {*}$args -translation lf -eofchar {}
    puts -nonewline $channel $text
    close $channel
    set channel [open text]
    fconfigure $channel {*}$args
    return $channel
}

# After a lone carriage return, the end-of-file character shows only in the next read.
foreach encoding {utf-8 unicode} {
    puts [lmap text [list a\r\x1ab a\r\r\x1ab] {
        set channel [reopened $text -encoding $encoding -translation crlf -eofchar \x1a]
        list [gets $channel line] [eof $channel] [gets $channel line] [eof $channel]
    }]
}
# expect: {2 0 -1 1} {3 1 -1 1}
# expect: {2 0 -1 1} {3 1 -1 1}

# Lines that arrive in many pieces, in encodings that must be decoded to find their ends.
foreach encoding {unicode iso2022-jp} {
    foreach size {7 64} {
        set lines [lmap count {1 2 3 31 32 500} {string repeat \u4e4e\u4e4ea $count}]
        set channel [reopened [join $lines \r\n] -encoding $encoding -translation crlf -buffersize $size]
        puts [lmap line $lines {string equal [gets $channel] $line}]
    }
}
# expect: 1 1 1 1 1 1
# expect: 1 1 1 1 1 1
# expect: 1 1 1 1 1 1
# expect: 1 1 1 1 1 1

# This would not finish if each piece made the search start again.
puts [gets [reopened [string repeat a 1000000]\nb -encoding unicode -buffersize 64] line] ;# expect: 1000000
