# A handler that enters the event loop does not start a step of a copy inside another.
proc pause {} {
    after 5 {set ::paused 1}
    vwait ::paused
}
proc slow {method channel args} {
    switch -- $method {
        initialize {list initialize finalize watch write}
        write {
            if {[incr ::writes] == 1} {
                puts -nonewline $::feed def
                pause
            }
            append ::written {*}$args
            string length {*}$args
        }
    }
}
lassign [chan pipe] source feed
fconfigure $feed -buffering none
puts -nonewline $feed abc
fcopy $source [chan create write slow] -size 6 -command {set ::copied}
vwait copied
puts [list $copied $written] ;# expect: 6 abcdef
