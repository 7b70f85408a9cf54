# upvar, global and variable, and what happens when their targets come and go.
proc double {name} {upvar 1 $name value; set value [expr {$value * 2}]}
proc caller {} {set x 4; set a(k) 5; double x; double a(k); list $x $a(k)}
puts [caller] ;# expect: 8 10
proc moved {} {
    foreach name {first second} {upvar 0 $name alias; set alias $name}
    list $first $second
}
puts [moved] ;# expect: first second
proc chained {} {upvar 0 a b; upvar 0 c a; set b through; return $c}
puts [chained] ;# expect: through

# A link alone makes no variable, and survives its target's being unset.
proc peek {name} {upvar #0 $name target; info exists target}
puts [list [peek nowhere] [info globals nowhere]] ;# expect: 0 {}
proc revive {} {global phoenix; set phoenix 1; unset ::phoenix; set phoenix 2}
revive
puts $phoenix ;# expect: 2
proc orphan {} {set a(k) 1; upvar 0 a(k) element; unset a; catch {set element 2} message; return $message}
puts [orphan] ;# expect: can't set "element": upvar refers to element in deleted array

# Compiled code finds a namespace's variable afresh once the namespace has been replaced.
proc count {} {incr ::box::n}
proc countByLink {space} {variable ${space}::n; incr n}
foreach start {10 20} {
    namespace eval box [list variable n $start]
    lappend counts [count] [countByLink ::box]
    namespace delete box
}
puts $counts ;# expect: 11 12 21 22
catch {countByLink ::box} message
puts $message ;# expect: can't access "::box::n": parent namespace doesn't exist
foreach script {{upvar 0 x x} {set y 1; upvar 0 x y} {upvar 0 x y(1)} {set x 1; upvar 0 x ::escaped} {upvar 9 x y}} {
    catch {apply [list {} $script]} message
    puts $message
}
# expect: can't upvar from variable to itself
# expect: variable "y" already exists
# expect: bad variable name "y(1)": can't create a scalar variable that looks like an array element
# expect: bad variable name "::escaped": can't create namespace variable that refers to procedure variable
# expect: bad level "9"
