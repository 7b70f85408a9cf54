# In a procedure, the words of an expression are joined with the white space around them.

proc subtract {a b} {expr $a - $b}
proc quoted {a b} {expr \"$a $b\"}
catch {subtract "4 " {}} message
puts [lindex [split $message \n] 1] ;# expect: in expression "4  - _@_"
puts <[quoted "x " " y"]> ;# expect: <x   y>
