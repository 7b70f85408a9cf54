# Code that has been compiled for one kind of value stays right when another kind turns up.
proc mix {a b} {list [expr {$a + $b}] [expr {$a * $b}] [expr {$a / $b}] [expr {$a < $b}] [expr {max($a, $b)}]}
foreach {a b} {-7 2  1.5 2  4611686018427387903 3  9223372036854775807 -1  0x10 1e2  1e100 1e100  7 2} {
    for {set pass 0} {$pass < 80} {incr pass} {set result [mix $a $b]}
    puts $result
}
# expect: -5 -14 -4 1 2
# expect: 3.5 3.0 0.75 1 2
# expect: 4611686018427387906 13835058055282163709 1537228672809129301 0 4611686018427387903
# expect: 9223372036854775806 -9223372036854775807 -9223372036854775807 0 9223372036854775807
# expect: 116.0 1600.0 0.16 1 100.0
# expect: 2e+100 1e+200 1.0 0 1e+100
# expect: 9 14 3 0 7

# A number that a loop keeps in a register outgrows it, and then changes kind.
proc growing {count} {
    set x 1
    for {set i 0} {$i < $count} {incr i} {
        set x [expr {$x * 3 + 1}]
        if {$i == 70} {set x [expr {$x % 7 / 2.0}]}
    }
    return $x
}
puts [lmap count {30 60 80} {growing $count}] ;# expect: 308836698141973 63586737412824305271441649801 9841.0

# A variable is linked, traced and unset from another frame in mid-loop.
proc meddle {i} {
    upvar 1 total total
    switch $i {
        100 {set total 0.5}
        200 {trace add variable total write {apply {args {incr ::writes}}}}
        300 {unset total; set total 1}
    }
}
proc sum {} {
    set total 0
    for {set i 0} {$i < 400} {incr i} {set total [expr {$total + $i}]; meddle $i; lappend ::totals $total}
    return $total
}
puts [list [sum] $writes [lindex $totals 150]] ;# expect: 34651 100 6275.5

proc swap {list} {
    set original $list
    for {set i 0} {$i < 101} {incr i} {
        set first [lindex $list 0]
        lset list 0 [lindex $list end]
        lset list end $first
    }
    list $original $list
}
puts [swap [list [string repeat a 9] b [string repeat c 9]]] ;# expect: {aaaaaaaaa b ccccccccc} {ccccccccc b aaaaaaaaa}

# An integer with an unusual spelling keeps it where the text matters.
proc spelt {numbers} {
    foreach n $numbers {
        expr {$n + 1}
        set last [list [catch {lindex {a b c d e f} $n+1} item] $item [expr {max($n, 0) eq $n}]]
    }
    return $last
}
puts [spelt [lrepeat 120 "0x4"]] ;# expect: 0 f 1

# Division by a constant rounds down, right to the edges of the range.
proc quotients {n} {list [expr {$n / 7}] [expr {$n % 7}] [expr {$n / 8}] [expr {$n % 1000000007}] [expr {($n + $n) / 3}]}
foreach n {0 -1 -14 4611686018427387903 -4611686018427387904} {puts [quotients $n]}
# expect: 0 0 0 0 0
# expect: -1 6 -1 1000000006 -1
# expect: -2 0 -2 999999993 -10
# expect: 658812288346769700 3 576460752303423487 145586001 3074457345618258602
# expect: -658812288346769701 3 -576460752303423488 854414005 -3074457345618258603

# A square is what C's pow gives, which now and then is not the product.
proc odd_squares {} {
    set power tcl::mathop::**
    for {set x 1.0; set odd 0} {$x < 1e6} {set x [expr {$x * 1.001}]} {incr odd [expr {$x ** 2 != [$power $x 2]}]}
    return $odd
}
puts [odd_squares] ;# expect: 0
