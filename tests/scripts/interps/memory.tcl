# The limit on memory, which tclsh does not have.

# Runs a script in a sandbox of four megabytes that tries to catch its failure.
proc confined {script} {
    set box [interp create -safe]
    $box limit memory -value 4000000
    catch {$box eval "catch [list $script] outcome; set outcome"} outcome
    interp delete $box
    return $outcome
}

puts [confined {string length [string repeat x 3000000]}] ;# expect: 3000000
puts [confined {string length [string repeat x 5000000]}] ;# expect: memory limit exceeded
puts [confined {llength [lrepeat 100000000 x]}] ;# expect: memory limit exceeded
puts [confined {expr {7 ** 200000000}}] ;# expect: memory limit exceeded
puts [confined {while 1 {set many([incr i]) [string repeat x 1000]}}] ;# expect: memory limit exceeded
puts [confined {while 1 {coroutine idle[incr i] yield}}] ;# expect: memory limit exceeded

# What is freed no longer counts.
puts [confined {while {[incr i] < 100} {set text [string repeat x 1000000]}; set i}] ;# expect: 100

# A small value can have a huge text.
puts [confined {
    set tree [string repeat x 1000]
    foreach _ [lrepeat 40 {}] {set tree [list $tree $tree]}
    string length $tree
}] ;# expect: memory limit exceeded

# A child with a laxer limit is no way out, even once it has been deleted.
puts [confined {
    while 1 {
        interp create inner
        inner limit memory -value 1000000000
        lappend kept [inner eval {string repeat x 1000000}]
        interp delete inner
    }
}] ;# expect: memory limit exceeded

# Results that the parent has finished with are not held against the child.
interp create child
child limit memory -value 4000000
for {set i 0} {$i < 20} {incr i} {child eval {string repeat x 1000000}}
catch {child eval {string repeat x 5000000}} message options
puts [list [dict get $options -errorcode] [child limit memory]]
# expect: {TCL LIMIT MEMORY} {-command {} -granularity 1 -value 4000000}

child limit memory -command {child limit memory -value 8000000}
puts [child eval {string length [string repeat x 5000000]}] ;# expect: 5000000

# A time limit stops one long command.
interp create slow
set end [expr {[clock milliseconds] + 100}]
slow limit time -seconds [expr {$end / 1000}] -milliseconds [expr {$end % 1000}]
catch {slow eval {expr {7 ** 100000000 % 10}}} message
puts $message ;# expect: time limit exceeded
