# Elements with integer names behave like any others once their code is hot.

proc visit {name key} {
    upvar 1 $name items
    if {![info exists items($key)]} {return absent}
    set items($key) [incr items($key)]
    return $items($key)
}
for {set key 0} {$key < 50} {incr key} {set cells($key) 0}
for {set pass 0} {$pass < 30000} {incr pass} {visit cells [expr {$pass % 60}]}
puts [list [visit cells 7] [visit cells 07] [visit cells 55] [visit cells -1] [visit nothing 7]]
# expect: 501 absent absent absent absent

unset cells(8)
set cells(9) 4611686018427387903
set cells(10) 9223372036854775807
puts [list [visit cells 8] [visit cells 9] [visit cells 9] [visit cells 10]]
# expect: absent 4611686018427387904 4611686018427387905 9223372036854775808

upvar 0 cells(11) alias
puts [list [visit cells 11] $alias] ;# expect: 501 501
unset alias
puts [visit cells 11] ;# expect: absent

proc note {array key operation} {lappend ::seen $key $operation}
trace add variable cells(12) write note
visit cells 12
trace add variable cells write note
visit cells 13
puts $seen ;# expect: 12 write 12 write 13 write 13 write

set scalar 1
puts [visit scalar 0] ;# expect: absent
set words(0) text
puts [catch {visit words 0} message]$message ;# expect: 1expected integer but got "text"

# The array holds the last reference to the value that is both replaced and stored.
proc rotate {passes} {
    for {set key 0} {$key < 3} {incr key} {set ring($key) [list item $key]}
    for {set pass 0} {$pass < $passes} {incr pass} {
        set here [expr {$pass % 3}]
        set ring($here) $ring($here)
        set ring($here) [list [lindex $ring($here) 0] $pass]
    }
    list $ring(0) $ring(1) $ring(2)
}
puts [rotate 30000] ;# expect: {item 29997} {item 29998} {item 29999}
