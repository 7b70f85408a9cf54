# Changes in place, hot enough to be compiled, never show through another reference.

proc fill {size} {
    set grid [lrepeat $size [lrepeat $size 0]]
    for {set row 0} {$row < $size} {incr row} {
        set before $grid
        for {set column 0} {$column < $size} {incr column} {lset grid $row $column [expr {$row + $column}]}
        if {[lindex $before $row end] != 0} {return "row $row was shared"}
    }
    list [lindex $grid 0 0] [lindex $grid 1 2] [lindex $grid end end]
}
puts [fill 120] ;# expect: 0 3 238

proc nest {passes} {
    for {set pass 0} {$pass < $passes} {incr pass} {
        set pairs [list [list $pass a] [list b c]]
        lset pairs 0 1 [lindex $pairs 0]
    }
    return $pairs
}
puts [nest 9000] ;# expect: {8999 {8999 a}} {b c}

proc count {passes} {
    set tally(big) 4611686018427380000
    for {set pass 0} {$pass < $passes} {incr pass} {
        incr tally([expr {$pass % 3}])
        set latest [incr tally(big) 2]
    }
    list $tally(0) $latest
}
puts [count 9000] ;# expect: 3000 4611686018427398000

proc rotate {passes} {
    lassign {1 2 3} a b c
    while {[set passes [expr {$passes - 1}]]} {lassign [list $b $c $a] a b c}
    list $a $b $c
}
puts [rotate 9002] ;# expect: 2 3 1

proc scale {value} {expr {int($value * 3)}}
proc scale_all {values} {
    foreach value $values {for {set pass 0} {$pass < 4000} {incr pass} {set result($value) [scale $value]}}
    lmap value $values {set result($value)}
}
puts [scale_all {1.5 7 9223372036854775807}] ;# expect: 4 21 9223372036854775805
