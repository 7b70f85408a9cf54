# Parameters, lambdas and tail calls.
proc greet {name {greeting hello} args} {list $greeting $name $args}
puts [greet a] ;# expect: hello a {}
puts [greet a b c {d e}] ;# expect: b a {c {d e}}
catch greet message
puts $message ;# expect: wrong # args: should be "greet name ?greeting? ?arg ...?"
catch {proc bad {{a b c}} {}} message
puts $message ;# expect: too many fields in argument specifier "a b c"
namespace eval inner {variable where inside}
puts [apply {{} {variable where; return $where} inner}] ;# expect: inside
catch {apply {{a b} {}} 1} message
puts $message ;# expect: wrong # args: should be "apply lambdaExpr a b"

# Tail calls do not count against the recursion limit.
proc even {n} {if {$n == 0} {return yes}; tailcall odd [incr n -1]}
proc odd {n} {if {$n == 0} {return no}; tailcall even [incr n -1]}
puts [even 5001] ;# expect: no
proc forever {} forever
catch forever message options
puts [dict get $options -errorcode] ;# expect: TCL LIMIT STACK

# A procedure carries on after it has replaced itself.
proc once {} {proc once {} {return again}; return first}
puts [list [once] [once]] ;# expect: first again
proc twoUp {} {return -level 2 early}
proc outer {} {twoUp; return late}
puts [outer] ;# expect: early
