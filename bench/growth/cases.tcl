# Loops whose cost should be proportional to their size. `SHELL cases.tcl` lists them, and `SHELL cases.tcl NAME SIZE`
# runs one and prints the microseconds of processor time it took and the KiB that it added to the peak memory.

set cases {
    text/append-and-measure {
        set text ""
        while {[string length $text] < 4 * $size} {append text aé中b}
    }
    text/append-and-index {
        for {set i 0} {$i < $size} {incr i} {string index [append text aé中] $i}
    }
    text/extend-by-substitution {
        set text ""
        for {set i 0} {$i < $size} {incr i} {set text "$text$i,"}
    }
    text/index-at-random {
        set text [string repeat aé中 $size]
        for {set i 0} {$i < $size} {incr i} {string index $text [expr {$i * 7919 % (3 * $size)}]}
    }
    text/range-backwards {
        set text [string repeat aé中 $size]
        for {set i $size} {$i > 0} {incr i -1} {string range $text $i $i+5}
    }
    text/first-and-last {
        set text [string repeat é中, $size]
        set at -1
        while {[set at [string first , $text $at+1]] >= 0} {}
        set at [string length $text]
        while {[set at [string last , $text $at-1]] >= 0} {}
    }
    text/words {
        set text [string repeat "été " $size]
        for {set at 0} {$at < 4 * $size} {set at [string wordend $text $at]} {string wordstart $text $at}
    }
    text/compare-start {
        set text [string repeat é $size]
        for {set i 0} {$i < $size} {incr i} {string equal -nocase -length 2 $text ÉÉ; string match é* $text}
    }
    text/map {
        string map -nocase {É e , {}} [string repeat aé,中 [expr {10 * $size}]]
    }
    text/split-and-join {
        join [split [string repeat "été, " [expr {10 * $size}]] ", "] -
    }
    text/match-many-stars {
        string match [string repeat *a 30]*b? [string repeat a [expr {100 * $size}]]
    }
    binary/append-and-scan {
        set data ""
        for {set i 0} {$i < $size} {incr i} {binary scan [append data [binary format i $i]] @[expr {4 * $i}]i back}
    }
    binary/scan-and-slice {
        set data [string repeat \xe9\0a $size]
        for {set at 0} {$at < [string length $data]} {incr at 3} {
            binary scan $data @${at}c byte
            string range $data $at $at+2
        }
    }
    list/lrange-both-ends {
        set list [lrepeat $size x]
        while {[llength $list]} {set list [lrange [lrange $list 1 end] 0 end-1]}
    }
    list/lreplace-both-ends {
        set list [lrepeat $size x]
        while {[llength $list]} {set list [lreplace [lreplace $list 0 0] end end]}
    }
    list/lassign {
        set list [lrepeat $size x]
        while {[llength $list]} {set list [lassign $list first]}
    }
    list/queue {
        set queue [lrepeat $size x]
        for {set i 0} {$i < $size} {incr i} {set queue [lrange $queue 1 end]; lappend queue $i}
    }
    list/stack-in-array {
        set state(stack) [lrepeat $size x]
        for {set i 0} {$i < $size} {incr i} {
            lappend state(stack) $i $i
            set state(stack) [lreplace $state(stack) end end]
        }
    }
    list/linsert-at-front {
        set list {}
        for {set i 0} {$i < $size} {incr i} {set list [linsert $list 0 $i]}
    }
    list/concat {
        set list {}
        for {set i 0} {$i < $size} {incr i} {set list [concat $list [list $i x]]}
    }
    list/append-and-test-empty {
        set list {}
        for {set i 0} {$i < $size} {incr i} {if {[lappend list $i] eq ""} break}
    }
    list/nested-lset {
        set rows [list [lrepeat $size 0]]
        for {set i 0} {$i < $size} {incr i} {lset rows 0 $i $i}
    }
    list/lsearch-onwards {
        set list [lrepeat $size x y]
        set at -1
        while {[set at [lsearch -start $at+1 $list y]] >= 0} {}
    }
    list/sort-common-prefix {
        for {set i 0} {$i < $size} {incr i} {lappend list /a/long/shared/path/[expr {$i * 7919 % $size}]}
        lsort [lsort -dictionary $list]
    }
    dict/fill-and-empty {
        for {set i 0} {$i < $size} {incr i} {dict set dict key$i $i}
        while {[dict size $dict]} {dict for {key value} $dict break; dict unset dict $key}
    }
    dict/replace-merge-remove {
        set dict {}
        for {set i 0} {$i < $size} {incr i} {
            set dict [dict replace $dict a$i 1]
            set dict [dict merge $dict [list b$i 2]]
            set dict [dict remove $dict a$i]
        }
    }
    dict/grow-values {
        for {set i 0} {$i < $size} {incr i} {dict lappend dict list $i; dict append dict text é; dict set dict a b $i 1}
    }
    dict/with-and-update {
        set dict {}
        for {set i 0} {$i < $size} {incr i} {
            dict set dict $i count 0
            dict with dict $i {incr count}
            dict update dict total total {incr total}
        }
    }
    array/fill-and-empty {
        for {set i 0} {$i < $size} {incr i} {array set array [list key$i $i]}
        while {[set i [array size array]]} {array unset array key[incr i -1]}
    }
    array/search {
        for {set i 0} {$i < $size} {incr i} {set array($i) $i}
        set search [array startsearch array]
        while {[array anymore array $search]} {incr array([array nextelement array $search])}
    }
    regexp/regsub-all {
        regsub -all {(é+) } [string repeat "aéé " $size] {\1,}
    }
    regexp/all-indices {
        regexp -all -inline -indices {é+} [string repeat "aéé " $size]
    }
    regexp/start {
        set text [string repeat "aéé " $size]
        set found {0 -1}
        while {[regexp -indices -start [lindex $found 1]+1 {é+} $text found]} {}
    }
}

proc read_status {name} {
    set file [open /proc/self/$name]
    try {read $file} finally {close $file}
}

# The processor time so far and the peak memory. Linux brings the time up to date when the process sleeps.
proc usage {} {
    after 1
    regexp {VmHWM:\s*(\d+)} [read_status status] -> kib
    list [expr {[lindex [read_status schedstat] 0] / 1000}] $kib
}

if {$argc == 0} {
    puts [dict keys $cases]
} else {
    lassign $argv name size
    set before [usage]
    apply [list size [dict get $cases $name]] $size
    puts [lmap earlier $before later [usage] {expr {$later - $earlier}}]
}
