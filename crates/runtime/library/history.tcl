# The history list. Events are numbered from 1; the array `history` holds the last `keep` of them by number,
# and under `nextid` the number of the current one.

namespace eval ::tcl {
    variable history
    if {![info exists history]} {array set history {nextid 0 keep 20}}
    namespace ensemble create -command ::tcl::history -map {
        add HistAdd change HistChange clear HistClear event HistEvent
        info HistInfo keep HistKeep nextid HistNextID redo HistRedo
    }
}

proc history {args} {
    if {$args eq {}} {set args info}
    # Called by its bare name, the ensemble names this command in its usage errors.
    apply {words {history {*}$words} ::tcl} $args
}

trace add command history delete {::apply {args {unset -nocomplain ::tcl::history}}}

proc ::tcl::HistAdd {event {exec {}}} {
    variable history
    if {$exec ne "" && [string first $exec exec] != 0} {
        return -code error "bad argument \"$exec\": should be \"exec\""
    }
    if {[string trim $event] eq ""} return
    set history([incr history(nextid)]) $event
    unset -nocomplain history([expr {$history(nextid) - $history(keep)}])
    if {$exec ne ""} {uplevel #0 $event}
}

proc ::tcl::HistChange {newValue {event 0}} {
    variable history
    set history([HistIndex $event]) $newValue
}

proc ::tcl::HistClear {} {
    variable history
    array unset history {*[0-9]}
    set history(nextid) 0
    return
}

proc ::tcl::HistEvent {{event -1}} {
    variable history
    set number [HistIndex $event]
    if {[info exists history($number)]} {string trimright $history($number) " \n"}
}

proc ::tcl::HistInfo {{count {}}} {
    variable history
    if {$count eq ""} {
        set count $history(keep)
    } elseif {![string is integer $count]} {
        return -code error "bad integer \"$count\""
    }
    set lines {}
    foreach number [HistNumbers] {
        if {$number <= $history(nextid) - $count} continue
        lappend lines [format "%6d  %s" $number [string map {\n \n\t} [HistEvent $number]]]
    }
    join $lines \n
}

proc ::tcl::HistKeep {{count {}}} {
    variable history
    if {[llength [info level 0]] == 1} {return $history(keep)}
    if {![string is integer -strict $count] || $count < 0} {
        return -code error "illegal keep count \"$count\""
    }
    foreach number [HistNumbers] {
        if {$number <= $history(nextid) - $count} {unset history($number)}
    }
    set history(keep) $count
}

proc ::tcl::HistNextID {} {
    variable history
    expr {$history(nextid) + 1}
}

proc ::tcl::HistRedo {{event -1}} {
    variable history
    set number [HistIndex $event]
    if {$number == $history(nextid)} {return -code error "cannot redo the current event"}
    uplevel #0 [HistChange $history($number)]
}

# The numbers of the events that are kept, oldest first.
proc ::tcl::HistNumbers {} {
    variable history
    lsort -integer [array names history {[1-9]*}]
}

# The number of the event that an absolute number, a relative number, a prefix or a pattern selects.
proc ::tcl::HistIndex {event} {
    variable history
    if {![string is integer -strict $event]} {
        foreach number [lreverse [HistNumbers]] {
            if {$number == $history(nextid)} continue
            if {[string match $event* $history($number)]} {return $number}
        }
        return -code error "no event matches \"$event\""
    }
    set number [expr {$event > 0 ? $event : $history(nextid) + $event}]
    if {$number <= $history(nextid) - $history(keep)} {
        return -code error "event \"$event\" is too far in the past"
    }
    if {$number > $history(nextid)} {return -code error "event \"$event\" hasn't occured yet"}
    return $number
}
