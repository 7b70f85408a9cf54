# Counts the primes up to a limit, by their last digit:  pinion examples/primes.tcl ?LIMIT?

proc primes {limit} {
    set composite [lrepeat [expr {$limit + 1}] 0]
    set found {}
    for {set n 2} {$n <= $limit} {incr n} {
        if {[lindex $composite $n]} continue
        lappend found $n
        for {set multiple [expr {$n * $n}]} {$multiple <= $limit} {incr multiple $n} {
            lset composite $multiple 1
        }
    }
    return $found
}

set limit [expr {$argc > 0 ? [lindex $argv 0] : 100000}]
set found [primes $limit]
puts "[llength $found] primes up to $limit"

set endings {}
foreach prime $found {
    dict incr endings [string index $prime end]
}
foreach digit [lsort [dict keys $endings]] {
    puts [format "%7d ending in %s" [dict get $endings $digit] $digit]
}
