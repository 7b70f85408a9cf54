# Text that nests deeply works, or names the limit.
source [file join [file dirname [info script]] helpers.inc]

set a(x) x
foreach {open close} {{[list } \] {$a(} ) {[list "} {"]}} {
    lappend within [outcome "set y [nested $open x $close 1000]"] [apply [list {} "global a; set y [nested $open x $close 1000]"]]
    foreach depth {1001 200000} {
        lappend beyond [outcome "set y [nested $open x $close $depth]"] [outcome {subst [nested $open x $close $depth]}]
    }
}
puts [lsort -unique $within] ;# expect: x
puts [lsort -unique $beyond] ;# expect: {too many nested brackets or array indices (the limit is 1000)}

# Braces and expressions have no limit.
puts [string length [eval "set y [nested \{ x \} 200000]"]] ;# expect: 399999
puts [expr [nested ( 1 ) 50000]] ;# expect: 1
puts [apply [list x "expr {[nested (1+ {$x} ) 50000]}"] 1] ;# expect: 50001
puts [apply [list x "expr {[nested abs(- {$x} ) 10000]}"] 1] ;# expect: 1
puts [apply [list x "expr {[string repeat {$x ? 1 : } 10000]2}"] 0] ;# expect: 2

# Bodies count against the recursion limit.
puts [outcome [nested "if 1 \{" {list deep} \} 200]] ;# expect: deep
puts [string range [outcome [nested "if 1 \{" {list deep} \} 20000]] 0 14] ;# expect: too many nested
interp recursionlimit {} 50
puts [outcome {set yes if; eval [nested "\$yes 1 \{" {list deep} \} 60]}] ;# expect: too many nested evaluations (infinite loop?)
