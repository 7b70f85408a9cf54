# Runs seeded random cases under every tier, and shows those that crash, hang, or do not give the same outcome.

set usage {usage: pinion run.tcl TARGET ?-count N? ?-seconds N? ?-seed N? ?-reference TCLSH? ?-wrapper COMMAND?
  TARGET      a file of targets/, without .tcl
  -count      stop after this many cases (1000, unless -seconds is given)
  -seconds    stop after this long
  -seed       the number of the first case (1)
  -reference  another shell that must agree too
  -wrapper    a command to run the workers under, such as valgrind}

set here [file dirname [file normalize [info script]]]
set options {-count Inf -seconds Inf -seed 1 -reference {} -wrapper {}}
set given [lassign $argv target]
if {![file exists $here/targets/$target.tcl] || [llength $given] % 2
        || [dict size [dict merge $options $given]] > [dict size $options]} {
    puts stderr $usage
    exit 2
}
if {![dict exists $given -seconds]} {dict set options -count 1000}
array set option [dict merge $options $given]

# A target defines the rule `case`, and may change these.
set tiers {direct bytecode}
set batch_size 2000
set is_isolated 0
set depth 4
set env(RUST_BACKTRACE) 0
source $here/grammar.tcl
source -encoding utf-8 $here/targets/$target.tcl

set shells [concat {*}[lmap tier $tiers {
    list $tier [list env PINION_TIER=$tier {*}$option(-wrapper) [info nameofexecutable]]
}]]
if {$option(-reference) ne ""} {dict set shells reference $option(-reference)}

# One line for each case. A worker that dies is started again after the case that killed it.
proc outcomes {shell cases} {
    set lines {}
    while {[llength $lines] < [llength $cases]} {
        set file [file tempfile path]
        fconfigure $file -encoding utf-8 -translation lf
        puts $file [lrange $cases [llength $lines] end]
        close $file
        set capped [list sh -c {ulimit -c 0; ulimit -t 30; ulimit -d 500000; exec "$@"} sh]
        set worker [open |[list {*}$capped {*}$shell $::here/worker.tcl $path $::is_isolated]]
        fconfigure $worker -encoding utf-8 -translation lf
        lappend lines {*}[lrange [split [read $worker] \n] 0 end-1]
        if {[catch {close $worker} problem] || [llength $lines] < [llength $cases]} {
            set lines [lreplace $lines [llength $cases]-1 end]
            lappend lines "DIED [string map {\n { }} $problem]"
        }
        file delete $path
    }
    return $lines
}

# Where two lines part, with a little of what comes before.
proc parting {line other} {
    set at 0
    while {$at < [string length $line] && [string index $line $at] eq [string index $other $at]} {incr at}
    string range $line $at-60 $at+140
}

# A line without the traces of errors, which in tclsh too depend on whether the script was compiled.
proc uncompiled {line} {lindex [split $line \t] 0}

# What is wrong with each case: nothing, or the shells concerned and what they gave.
proc faults {shells cases} {
    dict for {name shell} $shells {set lines($name) [outcomes $shell $cases]}
    foreach line $lines(bytecode) {set ::distinct([zlib crc32 [encoding convertto utf-8 $line]]) {}}
    set position -1
    lmap case $cases {
        incr position
        set fault {}
        foreach name [dict keys $shells] {
            set line [lindex $lines($name) $position]
            set standard [lindex $lines(bytecode) $position]
            if {[string match DIED* $line]} {
                if {$name eq "reference"} continue
                set fault [list $name $line]
                break
            }
            if {$name ne "native"} {
                set line [uncompiled $line]
                set standard [uncompiled $standard]
            }
            if {$fault eq "" && $line ne $standard} {
                set fault [list $name [parting $line $standard] bytecode [parting $standard $line]]
            }
        }
        set fault
    }
}

# The case without the lines, and the blocks of lines, that its fault does not need.
proc shrunk {case fault} {
    set shells [dict filter $::shells key bytecode {*}[dict keys $fault]]
    set lines [split $case \n]
    for {set first [expr {[llength $lines] - 1}]} {$first >= 0} {incr first -1} {
        for {set last $first} {$last < [llength $lines]} {incr last} {
            if {[info complete [join [lrange $lines $first $last] \n]]} break
        }
        if {[string match \}* [lindex $lines $first]]} continue
        set fewer [lreplace $lines $first $last]
        set remaining [lindex [faults $shells [list [join $fewer \n]]] 0]
        if {[dict keys $remaining] eq [dict keys $fault]} {lassign [list $fewer $remaining] lines fault}
    }
    list [join $lines \n] $fault
}

fconfigure stdout -encoding utf-8 -buffering line
set started [clock seconds]
set done 0
set failed 0
while {$done < $option(-count) && [clock seconds] - $started < $option(-seconds)} {
    set seeds {}
    while {[llength $seeds] < min($batch_size, $option(-count) - $done)} {
        lappend seeds [expr {$option(-seed) + $done + [llength $seeds]}]
    }
    set cases [lmap seed $seeds {
        start_case $seed
        expand case $depth
    }]
    foreach seed $seeds case $cases fault [faults $shells $cases] {
        if {$fault eq ""} continue
        incr failed
        # Shrinking is slow, so it is for a case that is asked for by itself.
        if {$is_isolated && $option(-count) == 1} {lassign [shrunk $case $fault] case fault}
        puts "--- $target -seed $seed -count 1"
        if {!$is_isolated || $option(-count) == 1} {puts $case}
        dict for {name line} $fault {puts [format "  %-9s %s" $name $line]}
    }
    incr done [llength $seeds]
}
puts "$target: $done cases in [expr {[clock seconds] - $started}] s, [array size distinct] distinct outcomes, $failed failed"
exit [expr {$failed > 0}]
