# Repeatable made-up data.
set seed 7
proc random {limit} {
    global seed
    set seed [expr {$seed * 48271 % 2147483647}]
    expr {$seed % $limit}
}

proc words {count} {
    lmap _ [lrepeat $count {}] {
        set word ""
        for {set length [expr {2 + [random 9]}]} {$length > 0} {incr length -1} {
            append word [format %c [expr {97 + [random 26]}]]
        }
        set word
    }
}
