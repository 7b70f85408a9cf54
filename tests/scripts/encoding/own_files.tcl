# Encodings that the user describes in .enc files.
proc save {name text} {set channel [open $name w]; puts $channel $text; close $channel}
set rows ""
for {set code 0} {$code < 256} {incr code} {
    append rows [format %04X [expr {$code < 128 ? $code : 0x400 + $code - 128}]] [expr {$code % 16 == 15 ? "\n" : ""}]
}
save mine.enc "# A sample\nS\n002A 0 1\n00\n${rows}R\n0041 00C4"
save shifting.enc "# A sample\nE\ninit <\nfinal >\nascii \\x0f\nmine \\x0e"
save broken.enc "nonsense"
encoding dirs [list [pwd] {*}[encoding dirs]]
puts [expr {"mine" in [encoding names]}] ;# expect: 1
puts [binary encode hex [encoding convertto mine a\u0401\u00c4\u20ac]] ;# expect: 6181412a
puts [scan [encoding convertfrom mine \x82] %c] ;# expect: 1026
puts [binary encode hex [encoding convertto shifting a\u0401]] ;# expect: 3c610e810f3e
puts [list [catch {encoding convertto broken a} message] $message] ;# expect: 1 {invalid encoding file "broken"}
