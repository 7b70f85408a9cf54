# What [unknown] accepts only at the prompt: programs, history substitution and abbreviated commands.

# Stores in the caller's variable the script that the words stand for. Returns 0 if they stand for none.
proc ::tcl::ExpandShortCut {words scriptName} {
    upvar 1 $scriptName script
    set arguments [lassign $words name]

    if {![info exists ::auto_noexec] && [set program [auto_execok $name]] ne ""} {
        set script [list exec {*}$program {*}$arguments]
        # A Tk console has no terminal to hand to the program.
        if {[namespace which ::console] eq ""} {set script [linsert $script 1 >&@stdout <@stdin]}
        return 1
    }

    if {$name eq "!!"} {
        set recalled [::history event]
    } elseif {[string match !?* $name]} {
        set recalled [::history event [string range $name 1 end]]
    } elseif {[regexp {^\^([^^]*)\^([^^]*)\^?$} $name -> old new]} {
        set recalled [::history event]
        catch {regsub -all -- $old $recalled $new recalled}
    }
    if {[info exists recalled]} {
        tclLog $recalled
        ::history change $recalled 0
        set script $recalled
        return 1
    }

    if {[string match ::* $name]} {set name [string trimleft $name :]}
    set pattern [string map {\\ \\\\ * \\* ? \\? [ \\[} $name]*
    set matches [uplevel #0 [list info commands $pattern]]
    if {[llength $matches] > 1} {
        return -level 2 -code error "ambiguous command name \"$name\": [lsort $matches]"
    }
    set script [list {*}$matches {*}$arguments]
    llength $matches
}
