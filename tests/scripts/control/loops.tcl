# Loops, in a procedure and at top level, with every way of leaving a pass.
proc pairs {} {
    foreach {a b} {1 2 3} c {x y z} {lappend seen $a $b $c}
    return $seen
}
puts [pairs] ;# expect: 1 2 x 3 {} y {} {} z
puts [lmap x {1 2 3 4 5} {if {$x == 2} continue; if {$x == 5} break; expr {$x * 1.5}}] ;# expect: 1.5 4.5 6.0
proc nested {} {
    for {set i 0} {$i < 4} {incr i} {
        set j 0
        while 1 {
            if {[incr j] > $i} break
            if {$j == 2} continue
            append trail "$i.$j "
        }
    }
    string trim $trail
}
puts [nested] ;# expect: 1.1 2.1 3.1 3.3

# A break in the middle of a word abandons the words before it.
proc abandoned {} {
    foreach x {1 2 3} {lappend kept [list a $x [if {$x == 2} break]]}
    return $kept
}
puts [abandoned] ;# expect: {a 1 {}}
proc leave {code} {return -code $code}
proc byCall {} {
    foreach code {ok continue ok break ok} {leave $code; incr count}
    return $count
}
puts [byCall] ;# expect: 2
proc breakInStep {} {for {set i 0} 1 {if {[incr i] == 3} break} {}; return $i}
puts [breakInStep] ;# expect: 3

# A loop keeps the list that it started with, whatever its body does to it.
proc changing {list} {
    foreach item $list {lappend list $item; string length $list}
    return $list
}
puts [changing {a b}] ;# expect: a b a b
proc entries {dict} {
    dict for {key value} $dict {dict unset dict $key; lappend seen $value $key}
    list $seen $dict
}
puts [entries {a 1 b 2 a 3}] ;# expect: {3 a 2 b} {}
puts [list [catch {foreach {} {1} {}} message] $message] ;# expect: 1 {foreach varlist is empty}
puts [list [catch {proc stray {} break; stray} message] $message] ;# expect: 1 {invoked "break" outside of a loop}

# A body's continued lines are joined before it is parsed, even inside the name of a variable.
set {two words} found
puts [eval "foreach once 1 {set seen \${two\\\n    words}}; set seen"] ;# expect: found
