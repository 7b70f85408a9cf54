# Integers, doubles and big integers, in lists and in arrays.
source [file dirname [info script]]/common.inc

proc collatz {n} {
    for {set steps 0} {$n != 1} {incr steps} {set n [expr {$n & 1 ? 3 * $n + 1 : $n >> 1}]}
    return $steps
}

proc ackermann {m n} {
    if {$m == 0} {return [expr {$n + 1}]}
    ackermann [expr {$m - 1}] [expr {$n == 0 ? 1 : [ackermann $m [expr {$n - 1}]]}]
}

proc dot {left right} {
    set sum 0.0
    foreach x $left y $right {set sum [expr {$sum + $x * $y}]}
    return $sum
}

proc orbit {steps} {
    lassign {{1.0 0.0 0.0} {0.0 1.0 0.1}} place speed
    while {[incr steps -1]} {
        set pull [expr {-0.001 / pow(sqrt([dot $place $place]), 3)}]
        set speed [lmap v $speed p $place {expr {$v + $p * $pull}}]
        set place [lmap p $place v $speed {expr {$p + $v / 1000}}]
    }
    expr {round(max(abs([lindex $place 0]), atan2(1, 2)) * 100)}
}

proc knapsack {items room} {
    for {set used 0} {$used <= $room} {incr used} {set best(0,$used) 0}
    for {set item 1; set last 0} {$item <= $items} {incr item; incr last} {
        set weight [expr {1 + [random 20]}]
        for {set used 0} {$used <= $room} {incr used} {
            set with [expr {$weight > $used ? 0 : $best($last,[expr {$used - $weight}]) + $item}]
            set best($item,$used) [expr {max($with, $best($last,$used))}]
        }
    }
    return $best($items,$room)
}

proc root {name member} {
    upvar 1 $name parent
    while {[info exists parent($member)]} {set member $parent($member)}
    return $member
}

proc checksum {count} {
    set state 0x9e3779b97f4a7c15
    for {set i 0} {$i < $count} {incr i} {
        set state [expr {($state ^ $state << 13 ^ $i) * 31 & 0xffffffffffffffff}]
        incr tally([expr {wide($state) % 64}])
    }
    array size tally
}

proc relax {size passes} {
    set grid [lrepeat $size [lrepeat $size 1.0]]
    for {set i 0} {$i < $passes} {incr i} {
        set row [expr {1 + [random [expr {$size - 2}]]}]
        lset grid $row $row [expr {([lindex $grid $row-1 $row] + [lindex $grid $row $row+1]) / 3.0}]
    }
}

for {set n 1} {$n < 3000} {incr n} {set total [expr $n * 2 + [collatz $n]]}
ackermann 2 300
orbit 10000
knapsack 60 600
for {set i 0} {$i < 3000} {incr i} {
    set a [root groups [random 4000]]
    set b [root groups [random 4000]]
    if {$a != $b} {set groups($a) $b}
}
checksum 40000
relax 40 40000
set factorial 1
for {set n 1} {$n < 2000} {incr n} {set factorial [expr {$factorial * $n + $factorial / 7 % 10**30}]}
string length $factorial
