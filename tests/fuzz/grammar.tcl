# Random text from a grammar.
#
# A rule is a list of templates, in which @name stands for any text of that rule. With a digit, as in @name1, it stands
# for the same text throughout its template; @name` ends a name that letters follow. A template after `N*` is N times
# as likely. Nesting ends at the rule's leaves, which are the templates before `|`.

source [file join [file dirname [info script]] ../scripts/properties/random.inc]

# Neighbouring seeds would give related sequences, so they are scattered first.
proc start_case {seed} {
    expr {srand(($seed * 0x9e3779b97f4a7c15 >> 33) % 0x7ffffffe + 1)}
    set ::serial 0
}

proc rule {name templates} {
    set choices {}
    set weight 1
    foreach template $templates {
        if {[regexp {^(\d+)\*$} $template -> weight]} continue
        if {$template eq "|"} {
            set ::leaves($name) $choices
            continue
        }
        set pieces [split [regsub -all {@([a-z]+)(\d?)`?} $template "\u1\\1\u1\\2\u1"] \u1]
        lappend choices {*}[lrepeat $weight $pieces]
        set weight 1
    }
    set ::rules($name) $choices
    if {"|" ni $templates} {set ::leaves($name) $choices}
}

# A rule whose text is the result of a script, which may use $depth.
proc computed {name body} {set ::computed($name) [list depth $body]}

computed serial {incr ::serial}

proc expand {name depth} {
    if {[info exists ::computed($name)]} {return [apply $::computed($name) $depth]}
    set pieces [pick [expr {$depth > 0 ? $::rules($name) : $::leaves($name)}]]
    if {[llength $pieces] < 2} {return [lindex $pieces 0]}
    # Only a rule that has leaves spends depth.
    if {[llength $::leaves($name)] < [llength $::rules($name)]} {incr depth -1}
    set text [lindex $pieces 0]
    foreach {inner digit after} [lrange $pieces 1 end] {
        if {$digit eq "" || ![info exists chosen($inner$digit)]} {set chosen($inner$digit) [expand $inner $depth]}
        append text $chosen($inner$digit) $after
    }
    return $text
}

# The text, often with a few characters dropped, repeated or replaced by others from `alphabet`.
proc mutated {text alphabet} {
    for {set count [pick {0 0 0 1 1 2 4}]} {$count > 0} {incr count -1} {
        set at [below [expr {[string length $text] + 1}]]
        set addition [pick [list "" [string range $text $at $at+[below 4]] {*}[lrepeat 3 [pick [split $alphabet ""]]]]]
        set text [string range $text 0 $at-1]$addition[string range $text $at+[below 2] end]
    }
    return $text
}
