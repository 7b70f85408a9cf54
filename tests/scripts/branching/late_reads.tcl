# A variable that cannot be read fails before any later word does.
proc first_error {body} {
    catch {apply [list {} "set list {a b}; $body"]} message
    return $message
}
puts [first_error {list $missing [lindex $list x]}] ;# expect: can't read "missing": no such variable
puts [first_error {set text "$missing $also(1)"}] ;# expect: can't read "missing": no such variable
puts [first_error {expr {$missing + 1 / ($list - 1)}}] ;# expect: can't read "missing": no such variable
puts [first_error {expr {max($missing, -$list)}}] ;# expect: can't read "missing": no such variable
puts [first_error {list $list [dict get $list c] $missing}] ;# expect: key "c" not known in dictionary
puts [first_error {set missing [lreplace $missing [expr {$list & 1}] 2]}] ;# expect: can't read "missing": no such variable
puts [first_error {set ::missing [linsert $::missing 0 $also]}] ;# expect: can't read "::missing": no such variable
puts [first_error {append text $missing $also}] ;# expect: can't read "missing": no such variable
first_error {list $missing [lindex $list x]}
puts [lindex [split $errorInfo \n] 2] ;# expect: "list $missing [lindex $list x]"

puts [first_error {if {NaN} {}}] ;# expect: floating point value is Not a Number

first_error {set amount 1.5; dict incr list key $amount}
puts [string trim [lindex [split $errorInfo \n] 1]] ;# expect: (reading increment)
