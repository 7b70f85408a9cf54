# Limits reach into one command's pass over large values.

proc limited {resource script} {
    set box [interp create -safe]
    $box eval {
        set word [string repeat x 1000000]
        set decimals [string repeat {1.5 } 250000]
        set numbers [lsearch -all [lrepeat 100000 x] x]
        set table [lrange $numbers 0 99]
    }
    set end [expr {[clock milliseconds] + 100}]
    switch $resource {
        time {$box limit time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}]}
        memory {$box limit memory -value 4000000}
    }
    catch {$box eval "set outcome \[$script\]"} message
    $box limit time -seconds {}
    $box limit memory -value {}
    if {$message ne "$resource limit exceeded" || [$box eval {info exists outcome}]} {
        puts "$script: [string range $message 0 69]"
    }
    interp delete $box
    incr ::stopped($resource)
}

limited time {dict remove $table {*}[lrepeat 200000 $word]}
limited time {dict replace $table {*}[lrepeat 200000 $word]}
limited time {dict create {*}$table {*}[lrepeat 200000 $word]}
limited time {dict filter [list $word 1] key {*}[lrepeat 200000 $word?]}
limited time {lindex $word {*}[lrepeat 200000 0]}
limited time {lset word {*}[lrepeat 200000 0] x}
limited time {string map [lrepeat 200000 ${word}y] ${word}z}
limited time {binary format [string repeat @0a* 200000] {*}[lrepeat 200000 $word]}
limited time {regexp -nocase "\[[string repeat \u0100-\uffff 100000]\]" x}

limited memory {llength $decimals}
limited memory {dict size $decimals}
limited memory {dict exists $decimals 1.5; info patchlevel}
limited memory {string is list $decimals}
limited memory {dict set nest {*}$numbers}
limited memory {concat {*}$numbers}
limited memory {tcl::prefix match -error {} $numbers x}
limited memory {format [string repeat %d 500000]}
limited memory {scan x $word}
limited memory {binary scan {} $word v}
limited memory {regsub y x [string repeat & 1000000]}
puts [lsort -stride 2 [array get stopped]] ;# expect: memory 11 time 9

# A value whose text could not be made is still what it was.
interp create box
box eval {set big [expr {1 << 20000000}]}
box limit memory -value 1000000
puts [lmap script {{llength $big} {dict size $big} {lappend big 1} {append big 1}} {
    catch {box eval $script}
    box limit memory -value {}
    set is_kept [box eval {expr {$big >> 20000000}}]
    box limit memory -value 1000000
    set is_kept
}] ;# expect: 1 1 1 1
interp delete box

# However many turns its loop takes, a command counts as one.
interp create box
box limit commands -value [expr {[box eval {info cmdcount}] + 100}]
puts [box eval {
    set items [lsort [split [string map {a b} [regsub -all x [string repeat x, 500] a]] ,]]
    list [string length [join $items]] [lsearch $items c*] [regexp -all b $items]
}] ;# expect: 1000 -1 500
interp delete box

# The handler of a limit may use a regular expression while the child is compiling one.
interp create box
box limit memory -value 100000 -command {
    puts [regexp {^(first|only) use$} "first use"] ;# expect: 1
    box limit memory -value {}
}
puts [box eval [list regexp (?x)a[string repeat " " 100000] a]] ;# expect: 1
