# A script means the same however an editor saved it.
proc run {bytes} {
    set channel [open script wb]
    puts -nonewline $channel $bytes
    close $channel
    source script
}
set text "set x \u201ccaf\u00e9\u201d\r\nappend x \u221a\r\n"
binary scan [encoding convertto unicode \ufeff$text] t* units
puts [run [binary format s* $units]] ;# expect: “café”√
puts [run [binary format S* $units]] ;# expect: “café”√
puts [run [encoding convertto cp1252 "set x \u201ccaf\u00e9\u201d\u20ac"]] ;# expect: “café”€
puts [run "# it\x92s mixed\nset x \xc3\xa9\xc3\xa8"] ;# expect: éè
encoding system iso8859-1
puts [run [encoding convertto utf-8 \ufeff$text]] ;# expect: “café”√
