# Walking an array one element at a time.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

array set table {a 1 b 2 c 3}
set first [array startsearch table]
set second [array startsearch table]
puts [list $first $second] ;# expect: s-1-table s-2-table
while {[array anymore table $first]} {lappend seen [array nextelement table $first]}
puts [list $seen [array nextelement table $first] [array nextelement table $second]] ;# expect: {a b c} {} a
array donesearch table $first
puts [failure {array anymore table $first}] ;# expect: couldn't find search "s-1-table"
set table(a) changed
puts [array nextelement table $second] ;# expect: b
set table(d) added
puts [failure {array nextelement table $second}] ;# expect: couldn't find search "s-2-table"
puts [array startsearch table] ;# expect: s-1-table
puts [failure {array nextelement table s-1-other}]
# expect: search identifier "s-1-other" isn't for variable "table"
puts [failure {array nextelement table nonsense}] ;# expect: illegal search identifier "nonsense"
puts [failure {array startsearch nothing}] ;# expect: "nothing" isn't an array
