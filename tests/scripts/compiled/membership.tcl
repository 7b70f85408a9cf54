# `in` and `ni` with a list that is written out compare text, as they do with any other list.

proc kinds {x} {
    list [expr {$x in {a 1 2.0 {} {b c} "long member"}}] [if {$x ni "a 1 -3"} {list out} else {list in}] \
        [expr {$x in {} || !($x ni {01 1e0}) ? "odd" : "no"}]
}
foreach x [list a 1 [expr {3 - 2}] 01 2.0 [expr {2.0}] 2 {} [list b c] "long member" [expr {-3}] 1e0] {
    lappend answers [join [kinds $x] /]
}
puts [lrange $answers 0 5] ;# expect: 1/in/no 1/in/no 1/in/no 0/out/odd 1/out/no 1/out/no
puts [lrange $answers 6 end] ;# expect: 0/out/no 1/out/no 1/out/no 1/out/no 0/in/no 0/out/odd

proc attempt {expression} {
    catch {apply [list {} [list expr $expression]]} result
    return $result
}
puts [attempt {0x10 in {16}}],[attempt {0x10 in {0x10}}],[attempt {1 + (8 + 8 in {16})}] ;# expect: 0,1,2
puts [attempt {$missing in {}}] ;# expect: can't read "missing": no such variable
puts [attempt {1 in "1 \{"}] ;# expect: unmatched open brace in list
