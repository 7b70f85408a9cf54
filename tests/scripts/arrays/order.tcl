# Arrays of many sizes, with names of many lengths, list their elements in tclsh's order.

foreach size {5 40 3000} {
    array unset table
    for {set number 0} {$number < $size} {incr number} {
        set table([string repeat n\u00e9 [expr {$number % 9}]][expr {$number * 7919}]) 1
        set table($number) 1
        if {$number % 3 == 0} {unset -nocomplain table([expr {$number / 2}])}
    }
    puts [zlib crc32 [encoding convertto utf-8 [array names table]]]
}
# expect: 1710706112
# expect: 1816557668
# expect: 3399260
