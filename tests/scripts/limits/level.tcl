# What is made and deleted again leaves nothing behind, or it would not fit in its sandbox.
# An argument sets the number of passes.
set count [lindex [concat $argv 10000] 0]
# Forced to, the native tier compiles each procedure that is made.
if {$argv eq "" && [array get env PINION_TIER] eq "PINION_TIER native"} {set count 200}

foreach {kind share script} {
    procedures 1 {proc p$i {x} {expr {$x + 1}}; p$i 1; rename p$i {}}
    objects 1 {[Thing create thing$i] touch; thing$i destroy}
    classes 10 {oo::class create C$i {superclass Thing; method m {} {}}; [C$i new] m; C$i destroy}
    namespaces 1 {namespace eval n$i {variable v 1; proc p {} {variable v}; p}; namespace delete n$i}
    coroutines 1 {coroutine c$i yield; if {$i % 2} c$i else {rename c$i {}}}
    variables 1 {set a($i) 1; upvar 0 a($i) link; trace add variable v$i unset list; unset -nocomplain a($i) v$i}
    aliases 1 {interp alias {} a$i {} list; a$i; interp alias {} a$i {}}
    timers 1 {after cancel [after 1000 list $i]}
    interpreters 100 {interp create child$i; child$i eval {proc p {} {list a}; p}; interp delete child$i}
} {
    interp create box
    box eval {oo::class create Thing {variable v; method touch {} {set v 1}}}
    set loop [list {first last} "for {set i \$first} {\$i < \$last} {incr i} {$script}"]
    box eval [list apply $loop 0 20]
    box limit memory -value 500000
    puts "$kind[box eval [list apply $loop 20 [expr {20 + $count / $share}]]]"
    interp delete box
}
# expect: procedures
# expect: objects
# expect: classes
# expect: namespaces
# expect: coroutines
# expect: variables
# expect: aliases
# expect: timers
# expect: interpreters
