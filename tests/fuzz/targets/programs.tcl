# Whole programs, to find where the tiers differ.
#
# A few statements run about a hundred times on the inputs m, n (integers), f (a double) and t (text). The inputs keep
# their kinds for long enough that native code is compiled again for them, and then change. The statements work on
# i, j (integers), x (a double), s (text), l, k (lists), d (a dict), a (an array) and v (anything).
# Nothing may grow faster than the number of passes, so what is added to a value never comes from s, l, k, d or v.

set tiers {direct bytecode native}
set batch_size 100
set is_isolated 1
set depth 2

rule small {0 1 1 2 2 3 4 5 7 8 10 31 63 64 100 255 -1 -2 -7}
rule edge {
    2147483647 2147483648 -2147483648 4294967295 4294967296 3037000500 9007199254740992 9007199254740993
    2305843009213693952 4611686018427387903 4611686018427387904 -4611686018427387904 -4611686018427387905
    9223372036854775807 -9223372036854775807 -9223372036854775808 6364136223846793005
}
rule big {9223372036854775808 -9223372036854775809 18446744073709551615 18446744073709551616 0x9e3779b97f4a7c15}
rule double {
    0.0 -0.0 1.0 2.0 0.5 -1.5 2.5 0.1 3.25 1e15 1e-5 1e77 1e-78 1e300 5e-324 9007199254740992.0
    4.611686018427388e+18 -9.223372036854776e+18
}
rule spelled {0x10 010 +5 1.50 1e2 0b11 -0 00 {" 3"} {"4 "} 0x7fffffffffffffff .5 0000000000000000007}
rule junk {abc {""} {"a b"} true no 08 NaN Inf -Inf end end-1 {"\{"} {"1 2"} \\u00e9t\\u00e9 {"a long piece of text"} {a\0b}}
rule word {3* a 2* b c key 1 2 {""} {"x y"} \\u20acuro abcdefg abcdefgh}
rule mask {0xff 0xffff 0xffffffff 0x3fffffffffffffff 0x7fffffffffffffff 2* 0xffffffffffffffff 0x8000000000000000}

rule ivar {4* i 3* j a(n) ::g ::space::w}
rule lvar {4* l 2* k a(l) ::gl}
rule svar {5* s a(s)}
rule dvar {6* d a(d)}
rule var {i j x s l k d v}
rule scalar {i j x s}
rule input {{$m} {$n} {$f} {$t}}
rule item {3* @input {$i} {$x} @word @small {[expr {@int}]} {[expr {@float}]} {"$m,$t"}}
rule key {3* @word {$t} {$m} {[expr {$n & 3}]}}
rule index {
    3* 0 2* 1 2 end end-1 end+1 -1 2* {$m} {$m+1} {$m-1} {$m+$n} {$n-$m} {end-$m} 3* {[expr {$n & 1}]}
    {[expr {[llength $l] - 1}]}
}

rule int {
    6* {$m} 5* {$n} 8* {$@ivar} 6* @small 2* @edge @big {[llength $@lvar]} {[string length $@svar]}
    |
    12* {(@int + @int)} 8* {(@int - @int)} 5* {(@int * @small)} 2* {($m * $n)} 2* {($m * @int)} {($n ** 2)} {($m ** 3)}
    3* {(@int / @int)} 3* {(@int % @int)} 3* {(@int / @divisor)} 3* {(@int % @divisor)}
    3* {(@int << @shift)} 4* {(@int >> @shift)} {(@int >> $m)} 3* {(@int & @int)} 2* {(@int | @int)} 3* {(@int ^ @int)}
    5* {((@int * @int + @int) & @mask)} 2* {((@int ^ @int << @shift) & @mask)} {(@mask & @int - @int)}
    {((@test ? @int * @int : @number) & @mask)} {(@int * @int % 1000000007)}
    2* {-@int} {+@int} 2* {~@int} 3* {(@test ? @int : @int)} 2* @test
    2* {abs(@int)} {int(@number)} {wide(@int * @int)} {int(@number * @small + @int)} {wide(@int + @int * @number)}
    {((@int << @shift) & @mask)} {[branches [expr {$n & 3}] @argument @argument]} {[framed @argument @argument]}
    {entier(@number)} {round(@number)} {isqrt(abs(@int))}
    2* {min(@int, @int)} {max(@int, @int, @int)} 3* {[pure $m @argument]} {[pure @argument @argument]}
    {[recurse [expr {$n & 3}] @argument]} 2* {[incr @ivar]} {[set @ivar @small]} {[bump @ivar]}
    2* {[lindex {3 1 4 1 5} @index]} {[expr {@int}]} 2* {[expr @unbraced]} {twice(@int)}
}
rule divisor {1 2 3 8 10 -1 -3 4294967296 4611686018427387904}
rule shift {0 1 1 2 13 31 32 61 62 63 64 {($n & 63)} {($m % 70)}}
rule argument {2* @input {$@ivar} {$x} @small {[expr {@number}]}}
rule float {
    5* {$f} 4* {$x} 4* @double
    |
    4* {(@float + @number)} 3* {(@number - @float)} 4* {(@float * @factor)} 3* {(@number / @float)} {(double(@float) ** 2)}
    {-@float} 2* {double(@number)} {abs(@float)} {sqrt(@number)} {@function(@number)} {min(@float, @float)}
    {max(@float, @number)} {fmod(@number, @float)} {pow(@float, 2)} {(@test ? @float : @number)}
}
# x may hold an integer, whose digits must not double on each pass.
rule factor {2* @int {$f} @double 2* {double(@float)}}
rule function {floor ceil sin exp log}
rule number {3* @int 2* @float}
rule relation {< > <= >= == !=}
rule test {
    4* {($m @relation $@ivar)} 2* {($n & 1)} 2* {($f @relation @double)} {$m} {!$n} {($t eq "a")} {($t == $m)} {($t < $s)}
    |
    6* {(@int @relation @int)} 4* {(@number @relation @number)} 2* {(@test && @test)} 2* {(@test || @test)} {!@test}
    {(@input @relation "abc")} {(@input @relation @spelled)} {(@input eq $@var)} {($@var ne @input)} {(@input in $@lvar)}
    {(@input in {0 1 -1 2.0 abc 0x10})} {($@var ni {{} a 3 {0 1}})}
    {[string equal $@var @item]} {[info exists @var]} {[info exists a(@key)]} {[dict exists $@dvar @key]} {bool(@input)}
}
rule unbraced {
    {$m + $@ivar} {$m*$n} {$n-$m} {$m / 2} {-$n} {$m ** 2} {$f * $m} {$m < $n} {($m+1)%7} {$n ? $m : $f} {$m && $n}
    {abs($m)} {$m} {$m$n} {"$m + 1"} {$m * $n & 0xffffffff} {[llength $l] - $m} {$m eq $n} {~$m}
}

rule value {
    4* {[expr {@int}]} 2* {[expr {@float}]} {[expr {@input}]} {[expr {@test}]} {[expr @unbraced]} 2* {$@var}
    4* {[lindex $@lvar @index]} {[lindex $@lvar @index @index]} {[lindex @input @index]} {[llength @input]}
    2* {[string index $@svar @index]} {[string index @input @index]} {[string length @input]}
    2* {[dict get $@dvar @key]} {[dict get $@dvar in @key]} {$a(@key)} {[list @item {*}$@lvar @item]}
    {[list $@scalar1 [set @scalar1 @item] $@scalar1]} {[list $@lvar1 [lappend @lvar1 @item]]} {[list $l [lset l 0 @item]]}
    {"$@svar1[append @svar1 @item]"} {[lmap e $@lvar {if {@test} continue; list $e @item}]} {[subst {$i:[incr j]:$t}]}
    {[pick $@lvar @index]} {[pick $t @index]} {[pure @argument @argument]} {[list {*}@input]} {[catch {expr {@int}} v]}
    {[if {@test} {set i} else {list @item}]} {[lassign $@lvar v]} {[eval [list list @item]]}
}

rule change {
    10* {set @ivar [expr {@int}]} 5* {set x [expr {@float}]} 4* {incr @ivar} 3* {incr @ivar @argument} {incr @ivar [expr {@edge}]}
    2* {set @ivar @input} {set x @input} {set j $i} {set @svar @item} 5* {set v @value} 8* {append ::log @value ,}
    {set @svar1 "$@svar1[list @item]"} {set @svar1 "$@svar1-$i"}
    2* {append @svar @item} {append @svar @item @item} 5* {lappend @lvar @item} {lappend @lvar @item @item}
    5* {lset @lvar @index @item} {lset @lvar @index @index @item} 3* {set @lvar $@lvar} {set @lvar [list @item @item @item]}
    {set @lvar1 [lreplace $@lvar1 @index @index]} {set @lvar1 [lreplace $@lvar1 0 0 @item]}
    {set @lvar1 [linsert $@lvar1 @index @item]} {set @lvar [lrange $@lvar @index @index]} {set @lvar1 [concat $@lvar1 @item]}
    {set v [lindex $l 0]; lset l 0 [lindex $l end]; lset l end $v}
    {set @lvar1 [list $m $n]; lappend @lvar1 $@lvar1} {set @lvar1 [list $m $n]; lset @lvar1 0 $@lvar1}
    {set l [list [list $m 1] [list $n 2]]; set v [lindex $l 0]; lset l 0 1 @item}
    2* {dict set @dvar @key @item} {dict set @dvar in @key @item} {dict unset @dvar @key} {dict incr @dvar @key}
    {dict incr @dvar @key @argument} {dict append @dvar @key @item} {dict lappend @dvar @key @item} {set @dvar $@dvar}
    {set d [dict replace $d @key @item]} {set d [dict remove $d @key]} {set d [dict merge $d [list @key @item]]}
    {set d [dict map {key item} $d {if {@test} continue; set item}]} {list $a(@key1) [set a(@key1) @item]}
    {set space ::space; variable ${space}::w; incr w} {namespace upvar ::space w w; set w @item} {set a(@key) @item} {incr a(@key)} {lappend a(@key) @item} {unset -nocomplain a(@key)}
    {lassign [list $j $i] i j} {lassign [list $@var @item [expr {@int}]] v a(k) @ivar}
    {set l [list [list $m 1] [list $n 2]]; lset l [expr {$n & 1}] @index @item; lset l 1 0 [lindex $l @index]}
    {global g; incr g} {variable w; set w $m} {append ::log [incr a(@key) @argument]} {lassign [list @item] v s} {unset @var1; set @var1 @item} {unset -nocomplain v}
    {bump @ivar} {extend @lvar @item} {assign @var @item} {set name @var; set $name @item}
    {above {incr @ivar}} {eval {set @ivar [expr {@int}]}} {upvar 0 @ivar link; incr link} {upvar #0 gl link; lappend link @item}
    {if {@test} continue} {if {$m == 3} break} {if {@test} {error @item}} {if {@test} {throw {MY CODE} $m}}
    {if {$n == 7} {return @value}} {if {@test} {complete @code}} {append ::log [list a [if {@test} continue] b]}
    {if {[info coroutine] ne ""} {yield @item}} 8* {if {[incr ::once@serial] == @moment} {@upset}}
}
rule code {ok error continue break 5}
rule moment {2 20 29 45 60 85}

# What happens once, in the middle of a loop, to code that was compiled without expecting it.
rule upset {
    2* {unset @var} {unset -nocomplain @var1; array set @var1 {}} {unset a} {unset @var1; upvar #0 g @var1}
    3* {trace add variable @var write @tracer} 2* {trace add variable @var read @tracer} {trace add variable @var unset watch}
    {trace add variable a {read write} watch} {trace add variable ::g {read write} @tracer}
    {trace add execution @command {enter leave} count} {trace add execution pure enterstep count}
    3* {proc ::pure {m n} {@pure}} {proc ::pure {m n {extra 1}} {incr ::g $extra}} {rename ::pure {}}
    {proc ::recurse {m n} {@pure}} {proc ::framed {m n} {@pure}} {trace add execution recurse enter count}
    {proc ::tcl::mathfunc::@replaced args {return 3}} {proc ::tcl::mathfunc::twice {m} {expr {$m - 1}}}
    4* {wrap @command} {proc @shadowed args {return 1}} {proc ::tcl::string::length {text} {return 2}}
    {namespace delete ::space; namespace eval ::space {variable w 5}} {namespace eval ::space {unset w; upvar #0 g w}}
    {unset ::g} {set ::tcl_precision 6}
}
rule tracer {3* watch {{overwrite 9}} {{overwrite 1.5}} refuse}
rule command {llength lindex lappend lset list string dict pure}
rule shadowed {llength lindex lset pure}
rule replaced {abs min double sqrt}

computed block {join [lmap _ [lrepeat [pick {1 1 2 3}] {}] {expand statement $depth}] \n}
computed simple {expand change [pick {0 1 1 2 2 3}]}
computed condition {expand test [below 3]}
rule caught {{append ::log !$message} {append ::log !$message [lindex [dict get $options -errorcode] 0]
append ::traces [dict get $options -errorcode] [dict get $options -errorinfo] [dict get $options -errorline]}}
rule statement {
    12* @simple 5* {if {[catch {@simple} message options] == 1} {
@caught
}} 2* {catch {@simple}}
    |
    2* {if {@condition} {
@block
}} 2* {if {@condition} {
@block
} elseif {@condition} {
@block
} else {
@block
}} {if "$m > $n" {
@block
}} 2* {for {set c@serial1 0} {$c@serial1 < 3} {incr c@serial1} {
set @ivar $c@serial1
@block
}} {set c@serial1 0; while {[incr c@serial1] < 3 && @condition} {
@block
}} 8* {for {set c@serial1 0} {$c@serial1 < 5} {incr c@serial1} {
@kernel
@kernel
@kernel
}} {dict update d a v {
@block
}} {set scope [dict create j $m]; dict with scope {
@block
}; append ::log $scope} {foreach v [lrange $@lvar 0 2] {
@block
}} {if {[lrange $@lvar1 5 end] eq ""} {foreach {v s} $@lvar1 j {1 2} {
@block
}}} {if {[dict size $d] < 6} {dict for {s v} $d {
@block
}}} {switch @matching -- @input {1 - a* {
@block
} 2 {
@block
} default {
@block
}}} {try {
@block
} trap ARITH {message options} {
@caught
} on error message {
@block
}} {try {
@block
} finally {
@block
}} {append ::log [catch {
@block
list @item
} v]}
}
# Loops of these alone keep their numbers out of memory.
computed kernel {expand arithmetic [pick {0 1 1 2}]}
rule arithmetic {
    3* {set i [expr {@int}]} 3* {set j [expr {@int}]} 3* {set x [expr {@float}]} {incr i $m} {incr j} {set i $j}
    {if {@test} {incr i} else {set x [expr {$x * $f}]}} {if {@test} continue} {if {$i > $j} break} {set j $m}
    {lset l [expr {$i & 1}] $j} {incr i [set j $n]} {lassign [list $j $i] i j} {incr a($n)}
    {set a($n) $i} {switch -- $m {1 {incr i} 2 {set j 0}}}
}
rule matching {2* -exact -glob {-exact -nocase}}

# The body of a procedure of m and n that changes nothing, and so may be inlined.
rule plain {
    4* {$m} 3* {$n} 2* @small @edge @double
    |
    6* {(@plain @operator @plain)} 2* {(@plain @relation @plain)} {(($m * $n) & @mask)} {-@plain} {abs(@plain)}
    {min(@plain, @plain)} {(@plain ? @plain : @plain)} {int(@plain)} {[string length $m]} {[llength $n]}
}
rule operator {+ + - / % & ^ >>}
computed formula {expand plain 2}
rule pure {
    3* {expr {@formula}} {return $n} {if {@formula} {return $m}; expr {@formula}} {incr m; return $m}
    {set r [expr {@formula}]; set m $n; expr {$r - $m}} {if {$m > $n} {set r $m} elseif {$m < $n} {set r 0.5}; return $r}
    {set r $m; set m $n; set n $r; expr {@formula}} {incr r $n; incr r}
}

rule framed {
    {lappend r $m $n; lindex $r end} {global g; incr g; return $m} {upvar 1 i i; set i $m} {tailcall pure $m $n}
    {append ::log [info level 0]; pure $n $m} {if {$m == 2} {return -code error $n}; set r(1) $m}
    {set r $m; trace add variable r unset watch; return $n} {foreach r [list $m $n] {if {$r > 1} {return $r}}; return 0}
}

computed rows {
    # Mostly the kind that the statements expect; the same few rows come often enough to wear out a guard.
    set columns [list [pick {small small small small edge edge big double spelled mixed}] \
        [pick {small small small edge edge big mixed}] [pick {double double double small edge mixed}] [pick {word word junk mixed}]]
    set cells [lmap kind [concat $columns $columns $columns $columns] {
        set text [expand $kind 0]
        if {$kind in {small edge big double} && [below 4]} {set text "\[expr {$text}\]"}
        set text
    }]
    return "\[lrepeat 7 [join $cells]\]"
}
rule mixed {3* @small @edge @big @double @spelled @junk}

rule start {{set i 1; set j @small; set x @double; set s @word; set v 0; set l [list 1 2 3]; set k {4 5}
set d [dict create a 1 b 2 in {a 3}]; array set a {n 0 s {} l {0 1} d {a 1} a 1}}}
rule links {4* {} {global i l} {variable j; variable d} {upvar #0 outer x; upvar 1 text s} {upvar 0 i j} {upvar #0 cells(1) i cells(2) l}}
rule pass {{@block
@block
append ::log " $i $j $x;"}}
rule guarded {3* {if {[catch {
@pass
} message options] == 1} {
@caught
}} @pass}
rule finish {{list $s $l $k $d [lsort -stride 2 [array get a]] $v}}
rule loop {{@start
foreach {m n f t} $rows {
@guarded
}
@finish}}
rule main {
    5* {proc main {rows} {
@links
@loop
}} 2* {proc step {m n f t} {
@links
@start
foreach once {1} {
@pass
}
@finish
}
proc main {rows} {foreach {m n f t} $rows {append ::log [catch {step $m $n $f $t} message] $message}}} 2* {set body {
@loop
}
proc main {rows} {set ::rows $rows; uplevel #0 $::body}} {set body {
@loop
}
proc main {rows} {eval $::body}} {namespace eval inner {proc main {rows} {
@links
@loop
}}
interp alias {} main {} inner::main} {oo::class create Class {method main {rows} {
@loop
}}
interp alias {} main {} [Class new] main} {proc body {rows} {
@loop
}
proc main {rows} {coroutine next body $rows; while {[info commands next] ne ""} {append ::log [next]}}}
}

rule case {{set g 0; set gl {a b}; namespace eval space {variable w 1}
proc pure {m n} {@pure}
proc recurse {m n} {if {$m <= 0} {return $n}; expr {[recurse [expr {$m - 1}] $n] + @formula}}
proc branches {depth m n} {
if {$depth < 1} {return [expr {@formula}]}
expr {[branches [expr {$depth - 1}] $n $m] @operator [branches [expr {$depth - 2}] [expr {@formula}] $n]}
}
proc framed {m n} {@framed}
proc pick {list index} {lindex $list $index}
proc tcl::mathfunc::twice {m} {expr {$m * 2}}
proc bump {name} {upvar 1 $name variable; incr variable}
proc extend {name item} {upvar $name list; lappend list $item; return}
proc assign {name value} {uplevel 1 [list set $name $value]}
proc above {script} {uplevel 1 $script}
proc complete {code} {return -code $code early}
proc watch {name index operation} {append ::log <$operation>}
proc count {args} {append ::log +}
proc overwrite {value name index operation} {upvar 1 $name variable; set variable $value}
proc refuse {args} {if {[incr ::refusals] % 3 == 0} {error refused}}
proc wrap {name} {rename ::$name ::old_$name; proc ::$name args "append ::log ~; tailcall ::old_$name {*}\$args"}
@main
append log [catch {main @rows} message] $message
append log [catch {main @rows} message] $message
append log [catch {main @rows} message] $message
append log [catch {main @rows} message] $message
list $g $gl}}
