# The arguments of the safe base's commands: an interpreter's name, then options that may be abbreviated in any case.

# Each parameter's type, default and purpose.
set ::safe::Parameters {
    slave {name {} {name of the slave}}
    ?slave? {name {} {name of the slave (optional)}}
    -accessPath {list {} {access path for the slave}}
    -noStatics {boolflag false {prevent loading of statically linked pkgs}}
    -statics {boolean true {loading of statically linked pkgs}}
    -nestedLoadOk {boolflag false {allow nested loading}}
    -nested {boolean false {nested loading}}
    -deleteHook {script {} {delete hook}}
}

# Returns the name, as `slave`, and those of -accessPath, -statics, -nested and -deleteHook that the words set.
proc ::safe::ParseOptions {nameParameter words} {
    variable Parameters
    set given {slave {}}
    if {[llength $words] && ![string match -* [lindex $words 0]]} {
        set words [lassign $words name]
        dict set given slave $name
    } elseif {$nameParameter eq "slave" && ![IsHelp [lindex $words 0]]} {
        if {[llength $words]} {Reject "bad value \"[lindex $words 0]\" for parameter" slave}
        RejectMissing slave
    }

    while {[llength $words]} {
        set word [lindex $words 0]
        if {[IsHelp $word]} {Reject "Usage information:" [Usage $nameParameter]}
        if {![string match -* $word]} {
            Reject "too many arguments (unexpected argument(s): $words), usage:" [Usage $nameParameter]
        }
        set option [FullOption $word]
        set type [lindex [dict get $Parameters $option] 0]
        if {$type eq "boolflag"} {set words [linsert $words 1 1]}
        if {[llength $words] < 2} {RejectMissing $option}
        set words [lassign $words - value]
        if {$type in {boolean list} && ![string is $type -strict $value]} {
            Reject "bad value \"$value\" for parameter" $option
        }
        dict set given $option [expr {$type eq "boolean" ? !!$value : $value}]
    }

    foreach {option shorthand meaning} {-statics -noStatics 0 -nested -nestedLoadOk 1} {
        if {![dict exists $given $shorthand]} continue
        if {[dict exists $given $option] && [dict get $given $option] != $meaning} {
            return -code error "conflicting values given for $option and $shorthand"
        }
        dict set given $option $meaning
    }
    return $given
}

proc ::safe::QueriedOption {word} {
    set option [FullOption $word]
    foreach {shorthand setting} {-noStatics -statics -nestedLoadOk -nested} {
        if {$option eq $shorthand} {return -code error "ambigous query (get or set $option ?) use $setting instead"}
    }
    return $option
}

proc ::safe::FullOption {word} {
    variable Parameters
    set options [dict keys $Parameters -*]
    set matches {}
    foreach option $options {
        if {[string equal -nocase $word $option]} {return $option}
        if {[string equal -nocase -length [string length $word] $word $option]} {lappend matches $option}
    }
    if {![llength $matches]} {Reject "bad flag \"$word\", must be one of" $options}
    if {[llength $matches] > 1} {Reject "ambigous option \"$word\", choose from:" $matches}
    lindex $matches 0
}

proc ::safe::IsHelp {word} {
    expr {[string length $word] > 1 && [string first [string tolower $word] -help] == 0}
}

proc ::safe::Usage {nameParameter} {
    variable Parameters
    list heading $nameParameter {*}[dict keys $Parameters -*]
}

proc ::safe::RejectMissing {parameter} {
    Reject "no value given for parameter \"$parameter\" (use -help for full usage) :" $parameter
}

# Raises an error whose message ends with a table of parameters.
proc ::safe::Reject {message parameters} {
    variable Parameters
    set rows {}
    foreach parameter $parameters {
        if {$parameter eq "heading"} {
            lappend rows {Var/FlagName Type Value Help} {------------ ---- ----- ----} {(-help {} {} {gives this help)}}
        } else {
            lassign [dict get $Parameters $parameter] type default purpose
            lappend rows [list $parameter $type ($default) $purpose]
        }
    }
    set layout "\n   "
    foreach column {0 1 2} {
        append layout " %-[tcl::mathfunc::max {*}[lmap row $rows {string length [lindex $row $column]}]]s"
    }
    foreach row $rows {append message [format "$layout %s" {*}$row]}
    return -code error $message
}
