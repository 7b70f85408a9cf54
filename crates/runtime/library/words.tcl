# Word boundaries in text. Two global patterns say what a word is made of, and may change at any time.

if {![info exists ::tcl_wordchars]} {set ::tcl_wordchars {\w}}
if {![info exists ::tcl_nonwordchars]} {set ::tcl_nonwordchars {\W}}

# Where the group of a pattern starts, or -1. In the pattern, W is a character of a word and N is any other.
proc ::tcl::FindWordEdge {pattern text {start 0}} {
    set pattern [string map [list W (?:$::tcl_wordchars) N (?:$::tcl_nonwordchars)] $pattern]
    set edge -1
    regexp -indices -start $start -- $pattern $text -> edge
    lindex $edge 0
}

proc tcl_endOfWord {str start} {::tcl::FindWordEdge {W(N)} $str $start}

proc tcl_startOfNextWord {str start} {::tcl::FindWordEdge {N(W)} $str $start}

proc tcl_startOfPreviousWord {str start} {::tcl::FindWordEdge {(W+)N*$} [string range $str 0 $start-1]}

proc tcl_wordBreakAfter {str start} {
    set before [::tcl::FindWordEdge {(WN|NW)} $str $start]
    expr {$before < 0 ? -1 : $before + 1}
}

proc tcl_wordBreakBefore {str start} {
    set before [::tcl::FindWordEdge {^.*(WN|NW)} [string range $str 0 $start]]
    expr {$before < 0 ? -1 : $before + 1}
}
