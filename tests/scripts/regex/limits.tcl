# Large patterns and texts work, in linear time, or fail cleanly.
proc nested {open close depth} {return [string repeat $open $depth]a[string repeat $close $depth]}
puts [llength [regexp -inline [nested ( ) 50000] a]] ;# expect: 50001
puts [catch {regexp [nested ( ) 100000] a}][lindex $::errorCode 1] ;# expect: 1REG_ETOOBIG
puts [regexp [nested (?= ) 20] a] ;# expect: 1
puts [catch {regexp [nested (?= ) 21] a}] ;# expect: 1
catch {regexp [nested (?= ) 100000] a} message
puts $message ;# expect: couldn't compile regular expression pattern: regular expression is too complex
puts [regexp [nested ( ) 1000]\\1 aa] ;# expect: 1
puts [regexp (a)[nested ( \\1) 25] [string repeat a 27]] ;# expect: 1
puts [catch {regexp (a)[nested ( \\1) 35] aa}][lindex $::errorCode 1] ;# expect: 1REG_ETOOBIG
puts [regexp {^(x{100}){100}$} [string repeat x 10000]] ;# expect: 1
puts [catch {regexp {((x{200}){200}){200}} x}][lindex $::errorCode 1] ;# expect: 1REG_ETOOBIG

set text [string repeat a 200000]
puts [regexp {(a|aa)*[bc]} $text] ;# expect: 0
puts [regexp -inline -indices {(a*b|a)*} $text] ;# expect: {0 199999} {199999 199999}
puts [regexp -inline -indices {(a+)+(a*?)$} $text] ;# expect: {0 199999} {199999 199999} {200000 199999}

# The automaton for this has more states than are kept at once.
set text {}
for {set i 0} {$i < 3000} {incr i} {append text [format %016b [expr {$i * 40503 % 65536}]]}
puts [regexp -inline -indices {1[01]{20}[23]} ${text}1[string repeat 0 20]2] ;# expect: {48000 48021}
