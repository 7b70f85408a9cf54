# subst, its options, and exceptions inside templates.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

set name world
set table(world) round
set template {$name\x21 [string length $name] $table([set name]) {$name}}
puts [subst $template] ;# expect: world! 5 round {world}
puts [subst -nobackslashes $template] ;# expect: world\x21 5 round {world}
puts [subst -nocommands $template] ;# expect: world! [string length world] round {world}
puts [subst -novariables $template] ;# expect: $name! 5 $table(world) {$name}
puts [subst {a[continue]b[return c]d[break]e}] ;# expect: abcd
puts [failure {subst {[set early 1][set late 2; list "}}]|$early$late ;# expect: missing " (NONE)|12
puts [failure {subst -no text}]
# expect: ambiguous option "-no": must be -nobackslashes, -nocommands, or -novariables (TCL LOOKUP INDEX option -no)

# A template is compiled when it is used again, and one that is written out is compiled with its script.
proc render {template} {lmap step {1 2 3 4} {subst $template}}
puts [render {<$step[if {$step == 2} continue; set step][if {$step == 3} break; return !]>}]
# expect: <11!> <2!> <33 <44!>
proc written {step} {subst {<$step[if {$step == 2} continue; set step][if {$step == 3} break; return !]>}}
puts [lmap step {1 2 3} {written $step}] ;# expect: <11!> <2!> <33
puts [failure {render {[expr {1 / ($step - 3)}]}}] ;# expect: divide by zero (ARITH DIVZERO {divide by zero})
puts [render {[llength {a b}][if {$step == 2} {rename llength counted; proc llength list {return many}}]}]
# expect: 2 2 many many
rename llength {}
rename counted llength
