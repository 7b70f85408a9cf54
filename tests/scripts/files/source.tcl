proc save {bytes} {set channel [open script wb]; puts -nonewline $channel $bytes; close $channel}
save "set x 1\r\nappend x \\\r\n 2\rappend x 3\x1aerror unreached"
puts [source script] ;# expect: 123
save "\xef\xbb\xbfreturn \[list \xc3\xa9 \[info script\]\]"
puts [source script] ;# expect: é script
save "set x \xa4"
puts [source -encoding iso8859-15 script] ;# expect: €
save "\nerror failed"
catch {source script}
puts [lindex [split $errorInfo \n] 3] ;# expect:     (file "script" line 2)
puts [list [catch {source missing} message] $message] ;# expect: 1 {couldn't read file "missing": no such file or directory}
puts [list [catch {source -encoding bogus script} message] $message] ;# expect: 1 {unknown encoding "bogus"}
