# Words of a few parts are joined alike whatever the parts turn out to be.

proc key {row column} {return $row,$column}
proc twice {part} {return $part$part}
for {set pass 0} {$pass < 30000} {incr pass} {
    key $pass [expr {$pass % 7}]
    twice $pass
}
puts [list [key 12 -3] [key 1234567 8] [key {} {}] [key [expr {1.5}] [expr {2**70}]] [key [list a {b c}] 0x10]]
# expect: 12,-3 1234567,8 , 1.5,1180591620717411303424 {a {b c},0x10}
puts [string length [key [string repeat x 300] \u00e9]] ;# expect: 302
puts [list [twice 0] [expr {[twice 12] + 1}] [binary encode hex [twice [binary format c2 {0 200}]]]]
# expect: 00 1213 00c800c8

# The numbers of a loop survive the passes in which its list must grow or be copied.
proc fill {count} {
    set total 0.5
    for {set i 0} {$i < $count} {incr i} {
        lappend items $i
        if {$i % 1000 == 0} {set earlier $items}
        lset items 0 $i
        set total [expr {$total + $i}]
    }
    list $total [lindex $items 0] [lindex $earlier 0] [llength $items]
}
puts [fill 40000] ;# expect: 799980000.5 39999 38999 40000
