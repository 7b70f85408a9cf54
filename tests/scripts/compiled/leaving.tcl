# The inline forms of `tailcall` and `yield`.

proc countDown {n total} {
    foreach step {1 2} {
        if {$n > 0} {tailcall countDown [expr {$n - $step}] [expr {$total + $n}]}
    }
    return $total
}
puts [countDown 20000 0] ;# expect: 200010000

proc caught {} {lappend ::log [catch {tailcall list first}]; return second}
proc cancelled {} {catch {tailcall list first}; tailcall}
proc cleaned {} {try {tailcall lappend ::log called} finally {lappend ::log finally}}
puts [list [caught] [cancelled] [cleaned]] ;# expect: first {} {2 finally called}

proc failing {} {tailcall list [error early]}
puts [catch failing message]$message ;# expect: 1early

proc accumulate {} {
    set total 0
    while 1 {incr total [yield $total]}
}
coroutine sum accumulate
for {set pass 1} {$pass < 20000} {incr pass} {sum $pass}
puts [sum 0] ;# expect: 199990000
puts [catch accumulate message]$message ;# expect: 1yield can only be called in a coroutine

# A suspended loop sees a later change to `yield` itself.
rename yield plainYield
proc yield {value} {plainYield "total $value"}
puts [sum 1] ;# expect: total 199990001
