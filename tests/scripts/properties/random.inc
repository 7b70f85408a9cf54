# Seeded random choices, and the check of a property over many of them.

expr {srand(20240229)}

proc below {limit} {expr {int(rand() * $limit)}}

proc pick {choices} {lindex $choices [below [llength $choices]]}

# A list of fewer than `limit` results of a command.
proc several {limit args} {
    set results {}
    for {set count [below $limit]} {$count > 0} {incr count -1} {lappend results [uplevel 1 $args]}
    return $results
}

proc random_bits {count} {
    set bits 0
    for {set have 0} {$have < $count} {incr have 16} {set bits [expr {$bits << 16 | [below 0x10000]}]}
    expr {$bits >> ($have - $count)}
}

# The same text in a new value, which has forgotten what it was.
proc as_text {value} {string range x$value 1 end}

proc same {actual expected} {
    if {$actual ne $expected} {error "got <$actual> instead of <$expected>"}
}

# Runs `body` as a procedure many times, and says that the property holds or where it first failed.
proc property {name count body} {
    set trial [list {} $body]
    for {set number 1} {$number <= $count} {incr number} {
        if {[catch {apply $trial} problem]} {return "$name fails in trial $number: $problem"}
    }
    return "$name holds"
}
