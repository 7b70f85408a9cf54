# A link into a namespace named by a value follows whatever becomes of the namespace and the variable.

proc read_count {space} {namespace upvar $space count count; return $count}
proc bump {space} {variable ${space}::count; incr count}
namespace eval ::first_object {variable count 1}
namespace eval ::second_object {variable count 10}
set first ::first_object

puts [lmap space [list $first $first ::second_object $first] {bump $space}] ;# expect: 2 3 11 4

namespace delete $first
puts [catch {read_count $first} message]$message ;# expect: 1namespace "::first_object" not found
namespace eval $first {variable count 20}
puts [read_count $first][read_count $first] ;# expect: 2020

unset ${first}::count
puts [catch {read_count $first}] ;# expect: 1
set one 1
set other 2
namespace eval $first {upvar #0 one count}
puts [read_count $first][read_count $first] ;# expect: 11
namespace eval $first {upvar #0 other count}
puts [read_count $first] ;# expect: 2
