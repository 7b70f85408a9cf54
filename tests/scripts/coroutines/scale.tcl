# Many coroutines, deep ones, and long chains of them.
proc counter {count} {while 1 {yield [incr count]}}
for {set i 0} {$i < 5000} {incr i} {coroutine counter$i counter $i}
set total 0
for {set i 0} {$i < 5000} {incr i} {incr total [counter$i]; rename counter$i {}}
puts $total ;# expect: 12507500

interp recursionlimit {} 20000
proc descend {depth} {
    if {$depth == 0} {return [yield bottom]}
    expr {1 + [eval [list descend [incr depth -1]]]}
}
puts [list [coroutine deep descend 3000] [deep 0]] ;# expect: bottom 3000

# Handing control to and fro takes no stack.
proc player {other} {
    set count [yield]
    while {$count < 50000} {lassign [yieldto $other [incr count]] count}
    return $count
}
coroutine ping player pong
coroutine pong player ping
puts [ping 0] ;# expect: 50000

interp recursionlimit {} 100
proc nest {depth} {coroutine nest$depth nest [incr depth]}
puts [list [catch {nest 0} message] $message] ;# expect: 1 {too many nested evaluations (infinite loop?)}
