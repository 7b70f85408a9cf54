# Declared variables, the methods that reach variables, and copies.
oo::class create Counter {
    variable count seen
    export varname eval
    method add {} {incr count}
    method shadow {count} {return $count}
    method indirect {name} {set $name}
    method forget {} {unset count; info exists count}
    method note {key} {set seen($key) $count}
    method other {} {incr extra}
    method asked {} {my variable extra; incr extra}
    method names {} {set local 1; list [lsort [info vars]] [info locals]}
}
Counter create a
Counter create b
puts [list [a add] [a add] [b add] [a shadow 9] [a indirect count]] ;# expect: 1 2 1 9 2
puts [list [b forget] [b add] [set [b varname count]]] ;# expect: 0 1 1
puts [list [a other] [a other] [a asked] [a asked]] ;# expect: 1 1 1 2
puts [a names] ;# expect: {count local seen} local
oo::define Counter variable extra
puts [list [a other] [info class variables Counter]] ;# expect: 3 {count seen extra}
oo::define Counter variable -set count seen
puts [a other] ;# expect: 1
trace add variable [a varname count] write {apply {{name args} {puts "wrote $name"}}}
a add ;# expect: wrote count
puts [catch {oo::define Counter variable x(y)} message]$message
# expect: 1invalid declared variable name "x(y)": must not refer to an array element
puts [catch {a eval my variable ::x} message]$message
# expect: 1variable name "::x" illegal: must not contain namespace separator

a note k
a eval proc helper {{} {namespace tail [namespace current]}}
oo::objdefine a method own {} {helper}
puts [oo::copy a c ::copied] ;# expect: ::c
puts [list [c add] [a indirect count] [c own] [c eval array get seen] [lsort [info object vars a]]]
# expect: 4 3 copied {k 3} {count extra seen}
oo::copy Counter Tally
oo::define Counter deletemethod add
puts [[Tally new] add] ;# expect: 1
oo::define Counter method <cloned> {from} {error "not $from"}
puts [list [catch {oo::copy b d} message] $message [info commands d]] ;# expect: 1 {not ::b} {}
