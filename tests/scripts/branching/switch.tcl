# The matching modes of switch, and case.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

proc kind {args} {switch {*}$args {a - b {list early} c* {list starred} ^d(.) {list pattern} default {list other}}}
puts [kind a]|[kind c*]|[kind cat]|[kind -glob cat]|[kind -nocase B]|[kind -regexp dog]|[kind -- -x]
# expect: early|starred|other|starred|early|starred|other
puts [switch x default {list first} x {list second}]<[switch x y {list no}]> ;# expect: second<>
puts [switch -regexp -matchvar parts -indexvar places abc {(b)(x)? {list $parts $places}}]
# expect: {b b {}} {{1 1} {1 1} {-1 -1}}
puts [switch -regexp -matchvar parts abc {z {} default {list $parts}}] ;# expect: {}
puts [failure {switch a b}] ;# expect: extra switch pattern with no body (TCL OPERATION SWITCH BADARM)
puts [failure {switch a {b -}}]
# expect: no body specified for pattern "b" (TCL OPERATION SWITCH BADARM FALLTHROUGH)
puts [failure {switch -glob -exact a b c}]
# expect: bad option "-exact": -glob option already found (TCL OPERATION SWITCH DOUBLEOPT)
puts [failure {switch -matchvar parts a {b c}}]
# expect: -matchvar option requires -regexp option (TCL OPERATION SWITCH MODERESTRICTION)
set command switch
catch {$command a {a - b {error inside}}}
puts [lindex [split $errorInfo \n] 3] ;# expect:     ("a" arm line 1)
puts [case beta in {a* b*} {list listed} default {list other}]|[case z {default {list other} y {list no}}]
# expect: listed|other
