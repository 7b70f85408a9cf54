# A change made in place gives what the same change gives on a private copy, and shows through no other value.
source [file dirname [info script]]/random.inc

# Each changes the variable `value`, and may use `other`, which often shares parts with it.
set changes {
    {lappend value x}
    {lappend value $other}
    {lappend value $value}
    {lset value 0 y}
    {lset value end 0 $other}
    {lset value end+1 z}
    {set value [lrange $value 1 end]}
    {set value [lrange $value 0 end-2]}
    {set value [lassign $value first second]}
    {set value [lreplace $value end end]}
    {set value [lreplace $value 1 2 $other w]}
    {set value [linsert $value 0 p q]}
    {set value [concat $value $other]}
    {set value [concat $value $value]}
    {set value [lindex $value end]}
    {set value [list k $other]}
    {set value $other}
    {set value [lsort $value]}
    {foreach item $value {lset value end $item}}
    {append value " t"}
    {append value [binary format c 200]}
    {incr value}
    {dict set value k $other}
    {dict set value k inner v}
    {dict unset value k}
    {dict unset value k inner}
    {dict lappend value k e}
    {dict append value 1 s}
    {dict incr value n}
    {set value [dict get $value k]}
    {set value [dict replace $value k $value]}
    {set value [dict remove $value 1 3]}
    {set value [dict merge $value $other]}
    {dict for {key item} $value {dict unset value $key}}
    {dict update value k inner {lappend inner u}}
}

# Applies the change to element `slot` of the caller's pool, and to nothing else.
set appliers [lmap change $changes {
    list {slot other} "upvar 1 pool(\$slot) value; catch [list $change]"
}]

# The text of a value, found without giving any to the value itself.
proc peek {value} {string range [list $value #] 0 end-2}

proc numbers {} {
    set numbers {}
    while {[llength $numbers] < 20} {lappend numbers [llength $numbers]}
    return $numbers
}

proc expected_after {applier text other_text} {
    set pool(0) [as_text $text]
    apply $applier 0 [as_text $other_text]
    as_text $pool(0)
}

puts [property "changing in place" 200 {
    set slots {0 1 2}
    foreach slot $slots {
        set pool($slot) [numbers]
        set model($slot) [as_text [numbers]]
    }
    for {set step 0} {$step < 25} {incr step} {
        lassign [list [pick $slots] [pick $slots] [pick $::appliers]] slot other applier
        if {[string length $model($slot)] + [string length $model($other)] > 400} break
        set model($slot) [expected_after $applier $model($slot) $model($other)]
        apply $applier $slot $pool($other)
        if {[below 8] == 0} {string length $pool([pick $slots])}
        foreach slot $slots {same [peek $pool($slot)] [peek $model($slot)]}
    }
}] ;# expect: changing in place holds
