# The math functions, as commands and in expressions.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

namespace path tcl::mathfunc
set big [expr {2 ** 70}]
puts [list [abs -0x10] [abs -0.0] [abs -9223372036854775808] [abs -$big] [bool yes] [double 3]]
# expect: 16 0.0 9223372036854775808 1180591620717411303424 1 3.0
puts [list [int -2.5] [int 1e20] [wide [expr {$big + 5}]] [entier 1e20] [round -0.5] [round 0.49999999999999994]]
# expect: -2 7766279631452241920 5 100000000000000000000 -1 0
puts [list [ceil 9007199254740993] [floor 9007199254740995] [ceil -2.5] [floor [expr {$big ** 20}]]]
# expect: 9007199254740994.0 9007199254740994.0 -2.0 1.7976931348623157e+308
puts [list [isqrt 99] [isqrt $big] [isqrt 1e20] [sqrt [expr {$big ** 20}]] [sqrt 16]]
# expect: 9 34359738368 10000000000 5.260135901548374e+210 4.0
puts [list [max 1.50 2.50] [expr {max("2.50", 1)}] [min 1 1.0] [max 1 $big 1e10]]
# expect: 2.50 2.5 1 1180591620717411303424
puts [list [fmod 7 -2] [hypot 3 4] [pow 2 10] [log 0] [exp 1000] [log10 1000] [atan2 0 1]]
# expect: 1.0 5.0 1024.0 -Inf Inf 3.0 0.0
puts [lmap name {sin cos tan asin acos atan sinh cosh tanh} {format %.6f [$name 0.5]}]
# expect: 0.479426 0.877583 0.546302 0.523599 1.047198 0.463648 0.521095 1.127626 0.462117
puts [list [srand 1] [rand] [srand 0] [srand -1] [srand [expr {$big + 5}]]]
# expect: 7.826369259425611e-6 0.13153778814316625 0.24257829889775176 0.7574217011022483 3.9131846297128054e-5
fails {sin} ;# expect: not enough arguments for math function "sin" | TCL WRONGARGS
fails {pow 1 2 3} ;# expect: too many arguments for math function "pow" | TCL WRONGARGS
fails {max} ;# expect: not enough arguments to math function "max" | NONE
fails {max 1 a} ;# expect: expected floating-point number but got "a" | NONE
fails {abs 08} ;# expect: expected number but got "08" (looks like invalid octal number) | TCL VALUE NUMBER
fails {acos 2}
# expect: domain error: argument not in valid range | ARITH DOMAIN {domain error: argument not in valid range}
fails {isqrt -1} ;# expect: square root of negative argument | ARITH DOMAIN {domain error: argument not in valid range}
fails {entier Inf}
# expect: integer value too large to represent | ARITH IOVERFLOW {integer value too large to represent}
fails {round NaN} ;# expect: floating point value is Not a Number | TCL VALUE DOUBLE NAN
fails {srand 1.5} ;# expect: expected integer but got "1.5" | TCL VALUE NUMBER
