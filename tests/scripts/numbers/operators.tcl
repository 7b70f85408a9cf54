# Arithmetic on each side of 64 and 128 bits.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

namespace path tcl::mathop
set least -9223372036854775808
set big [** 2 70]
set huge [** 3 100]
puts [list [- $least] [- $least 1] [/ $least -1] [% $least -1] [* $least $least $least]]
# expect: 9223372036854775808 -9223372036854775809 9223372036854775808 0 -784637716923335095479473677900958302012794430558004314112
puts [list [/ -7 2] [% -7 2] [/ 7 -2] [% 7 -2] [/ -$big 3] [% -$big 3] [% $huge -7] [/ -$huge $big]]
# expect: -4 1 -4 -1 -393530540239137101142 2 -3 -436541740334249833235548126
puts [list [<< 1 63] [<< -1 127] [<< 3 127] [>> -$huge 200] [>> $huge 150] [>> -1 $big] [<< 0 $big]]
# expect: 9223372036854775808 -170141183460469231731687303715884105728 510423550381407695195061911147652317184 -1 361 -1 0
puts [list [& -$huge 0xff] [| -$huge $big] [^ $huge -1] [~ $big]]
# expect: 47 -515377520732011331036461128585029651984696218577 -515377520732011331036461129765621272702107522002 -1180591620717411303425
puts [list [** 2 -1] [** -1 -3] [** -1 $big] [** 0 0] [** 2 3 2] [** 2.0 0.5] [** -2 127]]
# expect: 0 -1 1 1 512 1.4142135623730951 -170141183460469231731687303715884105728
puts [list [== 9007199254740993 9007199254740992.0] [< $huge Inf] [> -$big 0.5] [< NaN 1] [!= NaN NaN]]
# expect: 0 1 0 0 1
puts [list [+] [*] [&] [|] [^] [**] [- 5] [/ 4] [+ 0x10] [- 10 1 2] [/ 100 5 2]]
# expect: 0 1 -1 0 0 1 -5 0.25 16 7 10
puts [list [< 1 2 3] [< 1 3 2] [<=] [== 1 1.0 0x1] [eq 1 1.0] [ne a b] [in b {a b}] [ni b {a b}] [! yes] [< a b]]
# expect: 1 0 1 1 0 1 1 0 0 1
fails {/ 1 0} ;# expect: divide by zero | ARITH DIVZERO {divide by zero}
fails {/ 0 0.0}
# expect: domain error: argument not in valid range | ARITH DOMAIN {domain error: argument not in valid range}
fails {** 0 -1}
# expect: exponentiation of zero by negative power | ARITH DOMAIN {exponentiation of zero by negative power}
fails {** 2 268435456} ;# expect: exponent too large | NONE
fails {<< 1 -1} ;# expect: negative shift argument | NONE
fails {<< 1 2147483648} ;# expect: integer value too large to represent | NONE
fails {+ 1 {}} ;# expect: can't use empty string as operand of "+" | ARITH DOMAIN {empty string}
fails {+ 08 1} ;# expect: can't use invalid octal number as operand of "+" | ARITH DOMAIN {invalid octal number}
fails {& 1.5 1} ;# expect: can't use floating-point value as operand of "&" | ARITH DOMAIN {floating-point value}
fails {* NaN 1}
# expect: can't use non-numeric floating-point value as operand of "*" | ARITH DOMAIN {non-numeric floating-point value}
fails {! maybe} ;# expect: can't use non-numeric string as operand of "!" | ARITH DOMAIN {non-numeric string}
fails {% 1} ;# expect: wrong # args: should be "% integer integer" | TCL WRONGARGS
fails {-} ;# expect: wrong # args: should be "- value ?value ...?" | TCL WRONGARGS
