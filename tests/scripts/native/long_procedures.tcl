# A procedure that is too long to compile whole goes in and out of native code, in mid-statement too.

set step {lset cells [expr {$i & 3}] [expr {([lindex $cells [expr {$i % 3}]] + $i) % 1000}]}
set steps [string repeat $step\n 120]

proc straight {cells i} "$steps; return \$cells"
set cells {1 2 3 4}
for {set i 0} {$i < 30} {incr i} {set cells [straight $cells $i]}
puts $cells ;# expect: 812 955 926 670

proc oneLongLoop {} "set cells {1 2 3 4}; for {set i 0} {\$i < 30} {incr i} {$steps}; return \$cells"
puts [oneLongLoop] ;# expect: 812 955 926 670

proc shortLoopsInside {} [string map [list STEPS $steps] {
    set cells {1 2 3 4}
    set total 0.5
    foreach i {1 2 3} {
        STEPS
        for {set j 0} {$j < 20000} {incr j} {set total [expr {$total + [lindex $cells 1] + $j}]}
        catch {while 1 {incr i; if {$i > 9} {error stop}}}
    }
    list $total $cells $i
}]
puts [shortLoopsInside] ;# expect: 607290000.5 {1 122 243 4} 10
