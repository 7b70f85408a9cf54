# Lists, dicts and arrays.
source [file dirname [info script]]/common.inc

proc mergeSort {items} {
    if {[llength $items] < 2} {return $items}
    set half [expr {[llength $items] / 2}]
    set left [mergeSort [lrange $items 0 $half-1]]
    set right [mergeSort [lrange $items $half end]]
    while {[llength $left] && [llength $right]} {
        if {[lindex $left 0] <= [lindex $right 0]} {set left [lassign $left next]} {set right [lassign $right next]}
        lappend merged $next
    }
    concat $merged $left $right
}

proc permutations {items} {
    if {[llength $items] < 2} {return [list $items]}
    for {set i 0} {$i < [llength $items]} {incr i} {
        foreach rest [permutations [lreplace $items $i $i]] {lappend all [linsert $rest 0 [lindex $items $i]]}
    }
    return $all
}

proc byAge {left right} {expr {[dict get $left age] - [dict get $right age]}}

proc census {names} {
    foreach name $names {
        set person [dict create name $name age [random 90] height [expr {[random 900] / 7.0}] tags {}]
        dict lappend person tags [string index $name 0]
        dict set town [random 40] $name $person
        dict incr counts [string range $name 0 1]
        lappend people $person
        lappend rows [dict values $person]
        lappend byLength([string length $name]) $name
    }
    dict for {street residents} $town {
        foreach name [dict keys $residents] {
            dict with residents $name {incr age}
            if {[dict exists $counts $name]} {dict unset residents $name}
            dict update counts total total {incr total [dict size [dict merge [dict get $town $street $name] {x 1}]]}
        }
        dict filter [dict map {name person} $residents {dict get $person age}] value 1*
    }
    lsort -command byAge $people
    lsort -index 1 -integer -decreasing [lsort -index 2 -real [lsort -index 0 $rows]]
    lsort -stride 2 -index 1 -integer $counts
    set sorted [lsort -unique $names]
    lreverse [lsort -dictionary [lsort -nocase $names]]
    foreach name [lrange $names 0 300] {
        lsearch -sorted $sorted $name
        lsearch -exact $names $name
        lsearch -index 0 $rows $name
        lsearch -all -inline $byLength(3) [string index $name 0]*
        expr {$name in $byLength(4)}
    }
}

proc configure {args} {
    array set options {-width 80 -height 24 -title none}
    array set options $args
    foreach name [lsort [array names options -*]] {lappend settings $name $options($name)}
    unset options(-title)
    list {*}$settings {*}[array get options] [array exists options]
}

proc rearrange {items numbers} {
    set index [dict create {*}$items]
    for {set pass 0} {$pass < 300} {incr pass} {
        set copy $items
        lset copy $pass [expr {$pass in $numbers}]
        lreverse [concat [linsert $items $pass x] [lreplace $items $pass $pass] [lrepeat 500 y]]
        lsearch -exact -integer $numbers $pass
        dict merge $index [list $pass [list {*}[lrange $items 10 200] z]]
    }
}

mergeSort [lmap _ [lrepeat 10000 {}] {random 100000}]
permutations {a b c d e f g}
set names [words 12000]
census $names
rearrange [lrange $names 0 999] [lmap _ [lrepeat 1000 {}] {random 5000}]
foreach name $names {
    configure -title $name -width [incr uses($name)]
    llength "[list $name "two words" {{nested list} 1.5}] "
}
foreach letter {a b c d} {array unset uses $letter*}
