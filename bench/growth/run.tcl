# Shows how time and memory grow when each loop of cases.tcl is made ten times the size.
#
#     pinion bench/growth/run.tcl ?-shell PATH? ?-size N? ?PATTERN?
#
# A factor near 10 is linear and one near 100 is quadratic. The exit status is 1 if any factor is above the limit, which
# leaves room for a hash table that outgrows the caches. Each figure is the least of three runs, in separate processes.

set factor_limit 30
# Peak memory moves in steps, so a smaller gain than this many KiB is counted as this many.
set memory_floor 2048
set seconds_allowed 60

set pattern [expr {$argc % 2 ? [lindex $argv end] : "*"}]
set options [dict merge [list -shell [info nameofexecutable] -size 50000] [lrange $argv 0 end-[expr {$argc % 2}]]]
set cases [list timeout $seconds_allowed [dict get $options -shell] -encoding utf-8 [file dirname [info script]]/cases.tcl]

# The least microseconds and KiB of three runs.
proc measure {name size} {
    foreach run {1 2 3} {
        lassign [exec {*}$::cases $name $size] microseconds kib
        lappend times $microseconds
        lappend peaks $kib
    }
    list [tcl::mathfunc::min {*}$times] [tcl::mathfunc::min {*}$peaks]
}

set row "%-28s %9s %9s %6s %9s %9s %6s  %s"
puts [format $row case ms "ms at 10x" factor KiB "at 10x" factor ""]
set status 0
foreach name [lsearch -all -inline [exec {*}$cases] $pattern] {
    try {
        lassign [measure $name [dict get $options -size]] time memory
        lassign [measure $name [expr {10 * [dict get $options -size]}]] large_time large_memory
    } on error message {
        puts [format "%-28s FAILED or took over %d s: %s" $name $seconds_allowed $message]
        set status 1
        continue
    }
    set time_factor [expr {double($large_time) / max($time, 1)}]
    set memory_factor [expr {double(max($large_memory, $memory_floor)) / max($memory, $memory_floor)}]
    set is_too_steep [expr {max($time_factor, $memory_factor) > $factor_limit}]
    set status [expr {$status || $is_too_steep}]
    puts [format $row $name [format %.1f [expr {$time / 1e3}]] [format %.1f [expr {$large_time / 1e3}]] \
        [format %.1f $time_factor] $memory $large_memory [format %.1f $memory_factor] \
        [expr {$is_too_steep ? "TOO STEEP" : ""}]]
}
exit $status
