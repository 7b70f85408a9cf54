# In a procedure, the words of an expression are joined with the white space around them.

proc subtract {a b} {expr $a - $b}
proc quoted {a b} {expr \"$a $b\"}
catch {subtract "4 " {}} message
puts [lindex [split $message \n] 1] ;# expect: in expression "4  - _@_"
puts <[quoted "x " " y"]> ;# expect: <x   y>

# A choice can give an operand as it was spelt.
proc choose {count price} {expr $count > 0 ? $price : -1}
puts [list [choose 1 1.50] [choose 1 1.5] [choose 0 1.50] [choose 1 0x10]] ;# expect: 1.50 1.5 -1 0x10
