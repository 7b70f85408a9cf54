# Redefining, shadowing or tracing an inlined command takes effect at once, even in mid-loop.
namespace eval shadow {
    proc lengths {} {
        for {set i 0} {$i < 4} {incr i} {
            if {$i == 2} {proc llength {list} {return shadowed}}
            lappend seen [llength {a b}]
        }
        return $seen
    }
}
puts [shadow::lengths] ;# expect: 2 2 shadowed shadowed
proc traced {} {
    foreach pass {1 2 3} {
        if {$pass == 2} {trace add execution lindex enter {apply {args {incr ::calls}}}}
        lindex {a b} 0
    }
    trace remove execution lindex enter {apply {args {incr ::calls}}}
    return $::calls
}
puts [traced] ;# expect: 2
proc remapped {} {
    set map [namespace ensemble configure string -map]
    foreach pass {1 2} {
        lappend seen [string length abc]
        namespace ensemble configure string -map [dict replace $map length ::tcl::string::reverse]
    }
    namespace ensemble configure string -map $map
    return $seen
}
puts [remapped] ;# expect: 3 cba

# A suspended coroutine sees a change that was made while it slept.
proc magnitudes {} {while 1 {yield [expr {abs(-1)}]}}
set first [coroutine next magnitudes]
rename tcl::mathfunc::abs saved
proc tcl::mathfunc::abs {x} {return 42}
puts [list $first [next]] ;# expect: 1 42

proc callee {} {return old}
proc caller {} {foreach pass {1 2} {lappend seen [callee]; proc callee {} {return new}}; return $seen}
puts [caller] ;# expect: old new
