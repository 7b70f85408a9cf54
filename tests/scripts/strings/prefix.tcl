# tcl::prefix.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

set table {apple apricot banana aé aè}
puts [tcl::prefix all $table ap] ;# expect: apple apricot
puts [list [tcl::prefix longest $table b] [tcl::prefix longest {aé aè} {}] [tcl::prefix longest $table x]]
# expect: banana a {}
puts [tcl::prefix match $table apr] ;# expect: apricot
puts [failure {tcl::prefix match $table ap}]
# expect: ambiguous option "ap": must be apple, apricot, banana, aé, or aè
puts [failure {tcl::prefix match -exact -message fruit {apple pear} app}]
# expect: bad fruit "app": must be apple or pear
puts [failure {tcl::prefix match {} x}] ;# expect: bad option "x": no valid options
puts [list [tcl::prefix match -error {} $table x]] ;# expect: {}
puts [catch {tcl::prefix match -error {-level 0 -errorcode NOFRUIT} $table x} message options] ;# expect: 1
puts [dict get $options -errorcode] ;# expect: NOFRUIT
puts [failure {tcl::prefix match -error -level $table x}]
# expect: error options must have an even number of elements
