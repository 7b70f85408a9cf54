
# Runs a command that does not exist yet: from an index, or with the short cuts of the prompt.
set name [lindex $args 0]
if {![info exists ::auto_noload]} {
    upvar #0 ::tcl::BeingLoaded($name) beingLoaded
    if {[info exists beingLoaded]} {
        return -code error "self-referential recursion in \"unknown\" for command \"$name\""
    }
    # Errors caught while loading must not replace the one that the command may be about to report.
    set lastError {}
    foreach variable {::errorInfo ::errorCode} {
        if {[info exists $variable]} {lappend lastError $variable [set $variable]}
    }
    set beingLoaded 1
    set failed [catch {auto_load $name [uplevel 1 {::namespace current}]} loaded options]
    unset beingLoaded
    if {$failed} {
        dict append options -errorinfo "\n    (autoloading \"$name\")"
        return -options $options $loaded
    }
    if {$loaded} {
        foreach {variable value} $lastError {set $variable $value}
        tailcall ::tcl::Library invoke {*}$args
    }
}
if {[info level] == 1 && [info script] eq "" && [info exists ::tcl_interactive] && $::tcl_interactive} {
    ::tcl::Library source shortcuts
    if {[::tcl::ExpandShortCut $args script]} {tailcall ::eval $script}
}
return -code error -errorcode [list TCL LOOKUP COMMAND $name] "invalid command name \"$name\""
