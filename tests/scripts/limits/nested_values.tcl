# Values may nest to any depth.

proc wrapped {command depth} {
    set value x
    for {set i 0} {$i < $depth} {incr i} {set value [{*}$command $value]}
    return $value
}
set list [wrapped {list a} 1000000]
puts [lindex $list [lrepeat 1000000 1]] ;# expect: x
puts [string length $list] ;# expect: 3999999
puts [expr {$list eq [wrapped {dict create a} 1000000]}] ;# expect: 1
unset list
dict set dict {*}[lrepeat 100000 key] x
dict unset dict {*}[lrepeat 100000 key]
puts [dict size [dict get $dict {*}[lrepeat 99999 key]]] ;# expect: 0
