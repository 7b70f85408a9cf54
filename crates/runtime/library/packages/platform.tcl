# Names for the machine's operating system and processor, as OS-CPU.

namespace eval ::platform {
    namespace export generic identify patterns
}

proc ::platform::generic {} {
    global tcl_platform
    switch -glob -- $tcl_platform(machine) {
        sun4* {set cpu sparc}
        intel - ia32* - i*86* {set cpu ix86}
        x86_64 {set cpu [expr {$tcl_platform(wordSize) == 4 ? "ix86" : "x86_64"}]}
        ppc - Power* {set cpu powerpc}
        arm* {set cpu arm}
        default {set cpu $tcl_platform(machine)}
    }
    return [string tolower [lindex $tcl_platform(os) 0]]-$cpu
}

# Adds the C library's version, which it takes from the name of the library's file, as tclsh does.
proc ::platform::identify {} {
    regexp {^([^-]+)-(.*)$} [generic] -> system cpu
    if {$system ne "linux"} {return $system-$cpu}
    foreach file [glob -nocomplain /lib{,64,32}/libc-*.so /lib/$::tcl_platform(machine)-linux-gnu*/libc-*.so] {
        if {[regexp {libc-([0-9]+\.[0-9]+)} $file -> version]} {return linux-glibc$version-$cpu}
    }
    return linux-unknown-$cpu
}

# The identifiers of the platforms whose binaries run on this one, best first.
proc ::platform::patterns {id} {
    if {$id eq "tcl"} {return $id}
    set patterns [list $id]
    if {[regexp {^(linux-glibc|solaris)([0-9]+)\.([0-9]+)-(.+)$} $id -> system major minor cpu]} {
        set oldest [expr {$system eq "solaris" ? 6 : 0}]
        while {[incr minor -1] >= $oldest} {lappend patterns $system$major.$minor-$cpu}
    } elseif {[regexp {^macosx(?:([0-9]+)\.([0-9]+))?-(.+)$} $id -> major minor cpu]} {
        set patterns [MacPatterns $major $minor $cpu]
    }
    lappend patterns tcl
}

proc ::platform::MacPatterns {major minor cpu} {
    set alsoRuns {x86_64 i386-x86_64 ix86 {i386-x86_64 universal} arm x86_64}
    if {$major eq ""} {dict set alsoRuns powerpc universal}
    set cpus [list $cpu]
    if {[dict exists $alsoRuns $cpu]} {lappend cpus {*}[dict get $alsoRuns $cpu]}

    set releases {}
    while {$major ne "" && $major >= 10} {
        for {} {$minor >= ($major == 10 ? 5 : 0)} {incr minor -1} {lappend releases $major.$minor}
        set minor [expr {[incr major -1] == 10 ? 15 : 5}]
    }
    set patterns {}
    foreach release [lappend releases {}] {
        foreach each $cpus {
            if {$each ne "arm" || ![string match 10.* $release]} {lappend patterns macosx$release-$each}
        }
    }
    return $patterns
}
