# Procedures that run without frames still overflow, fail, hit the recursion limit and get redefined.
proc factorial {n} {if {$n < 2} {return 1}; expr {$n * [factorial [expr {$n - 1}]]}}
proc square {x} {expr {$x * $x}}
proc repeat {count n} {
    for {set pass 0} {$pass < $count} {incr pass} {set result [list [factorial $n] [square $n]]}
    return $result
}
puts [repeat 100 10] ;# expect: 3628800 100
puts [repeat 100 25] ;# expect: 15511210043330985984000000 625
puts [repeat 100 2.5] ;# expect: 2.5 6.25
catch {repeat 1 text} message options
puts $message ;# expect: can't use non-numeric string as operand of "-"
puts [regexp -all -inline {procedure "\w+"} [dict get $options -errorinfo]] ;# expect: {procedure "factorial"} {procedure "repeat"}

proc depth {n} {if {$n == 0} {return 0}; expr {[depth [expr {$n - 1}]] + 1}}
proc dive {n} {for {set pass 0} {$pass < 60} {incr pass} {set reached [depth $n]}; return $reached}
puts [dive 900] ;# expect: 900
puts [list [catch {dive 1100} message] $message] ;# expect: 1 {too many nested evaluations (infinite loop?)}

proc step {x} {expr {$x + 1}}
proc walk {} {
    set x 0
    for {set i 0} {$i < 200} {incr i} {
        set x [step $x]
        if {$i == 99} {proc step {x} {expr {$x + 1000}}}
    }
    return $x
}
step 0
puts [walk] ;# expect: 100100

# A frame that native code has built is a real one.
proc frames {a b} {set local 1; trace add variable local unset {apply {args {incr ::ended}}}; uplevel 1 {info level 0}}
proc framing {x} {for {set i 0} {$i < 50} {incr i} {set seen [frames $i x]}; return $seen}
puts [list [framing word] $ended] ;# expect: {framing word} 50
