# `set x "$x more"` works in place, which nothing may show.

proc show {script} {puts [apply [list {} "set x \[string repeat a 9\]; $script"]]}

show {set y $x; set x "$x b"; set x "$x c"; list $x $y} ;# expect: {aaaaaaaaa b c} aaaaaaaaa
show {set x "$x-$x"} ;# expect: aaaaaaaaa-aaaaaaaaa
show {set x "$x[set x b]"} ;# expect: aaaaaaaaab
show {set x "$x[append x b]"} ;# expect: aaaaaaaaaaaaaaaaaab
show {set x "$x[unset x]b"} ;# expect: aaaaaaaaab
show {list $x [set x "$x b"] [set x "$x c"]} ;# expect: aaaaaaaaa {aaaaaaaaa b} {aaaaaaaaa b c}
show {list [catch {set x "$x $missing"}] $x} ;# expect: 1 aaaaaaaaa
show {upvar 0 x y; set y "$y b"; set x "$x$y"} ;# expect: aaaaaaaaa baaaaaaaaa b
show {set x [list a {b c}]; set x "$x d"; list [llength $x] $x} ;# expect: 3 {a {b c} d}
show {set x [expr {2 ** 64}]; set x "${x}0"; expr {$x + 1}} ;# expect: 184467440737095516161
show {set x [binary format c2 {1 200}]; set x "$x[binary format c 3]"; binary encode hex $x} ;# expect: 01c803
show {string length $x; set x "$x\u00e9"; set x "$x!"; list [string length $x] [string index $x end]} ;# expect: 11 !
show {
    trace add variable x {read write} {apply {{name _ operation} {lappend ::calls $operation}}}
    set x "$x b"
    set ::calls
} ;# expect: read write

# The literal that the variable started from stays as it was.
proc grow {} {
    set text "a long literal"
    foreach word {and more} {set text "$text $word"}
    return $text
}
puts [grow]/[grow] ;# expect: a long literal and more/a long literal and more

set all {}
for {set i 0} {$i < 1000} {incr i} {
    set all "$all$i,"
    if {$i == 5} {set early $all}
}
puts [list [string length $all] $early] ;# expect: 3890 0,1,2,3,4,5,
