# One command can be given the same large value a million times. Limits stop it all the same.

proc limited {resource script} {
    set box [interp create -safe]
    $box eval {
        set text [string repeat x 1000000]
        set twin [string repeat x 1000000]
        set many [lrepeat 200000 $text]
        set big [expr {1 << 20000000}]
    }
    set end [expr {[clock milliseconds] + 100}]
    switch $resource {
        time {$box limit time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}]}
        memory {$box limit memory -value 8000000}
    }
    catch {$box eval $script} message
    interp delete $box
    if {$message ne "$resource limit exceeded"} {puts "$script: [string range $message 0 69]"}
    incr ::stopped($resource)
}

limited time {expr {"[string range $text 1 end]y" in $many}}
limited time {tcl::mathop::eq {*}[lrepeat 200000 $text $twin]}
limited time {tcl::mathop::+ {*}[lrepeat 200000 $big]}
limited time {tcl::mathfunc::max {*}[lrepeat 200000 $big [expr {$big + 1}]]}
limited time {switch -glob $text [lrepeat 200000 *y* {}]}
limited time {tcl::prefix all $many $twin}
limited time {tcl::prefix longest $many x}
limited time {dict merge {*}[lrepeat 200000 [list $text 1] [list $twin 2]]}
limited time {unset -nocomplain {*}$many}
limited time {lassign {} {*}$many}
limited time {foreach $many {1} {}}
limited time {namespace export {*}$many}
limited time {proc wide [lrepeat 200000 [list $text]] {}}
limited time {
    oo::class create a0 {method m {} {}}
    oo::class create b0
    for {set i 0} {$i < 50} {incr i} {foreach c {a b} {oo::class create $c[expr {$i + 1}] "superclass a$i b$i"}}
    [a50 new] m
}

limited memory {append all {*}[lrange $many 0 999]}
limited memory {format [string repeat %s 1000] {*}$many}
limited memory {regsub -all x $text $text}
limited memory {binary scan $text [string repeat @0a* 1000] {*}[lsearch -all [lrepeat 1000 x] x]}
limited memory {eval list [string repeat {{*}$many } 1000]}
limited memory {clock format 0 -format [string repeat %c 1000000]}
limited memory {zlib inflate [string repeat [set s [zlib stream deflate]; $s put -fullflush $text; $s get] 1000]}

# So it is with text that is small beside its tree or its code.
limited memory {expr [string repeat 1+ 2000000]1}
limited memory {eval list [string repeat {[] } 1000000]}
limited memory {proc long {} "list \[[string repeat {a;} 2000000]\]"; long}
puts [lsort -stride 2 [array get stopped]] ;# expect: memory 10 time 14

# Code whose compilation was cut short is not kept.
interp create box
box eval {proc long {} [string repeat {incr n;} 20000]}
box limit memory -value 200000
catch {box eval long}
box limit memory -value {}
puts [box eval long] ;# expect: 20000

# Wherever in the making of an interpreter the limit falls, the outcome is an error.
for {set bound 1000} {$bound < 600000} {incr bound 12000} {
    set box [interp create]
    $box limit memory -value $bound
    catch {$box eval {while 1 {[interp create] eval {oo::object new; clock format 0; package require msgcat}}}} message
    set messages($message) {}
    interp delete $box
}
puts [array names messages] ;# expect: {memory limit exceeded}
