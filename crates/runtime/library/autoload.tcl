# The parts of auto-loading that few programs need.

# Forgets the indexes and the commands loaded from them, so that they are read afresh.
proc auto_reset {} {
    if {[array exists ::auto_index]} {
        foreach name [array names ::auto_index] {
            set command [namespace which -command $name]
            if {$command ne ""} {rename $command {}}
        }
    }
    unset -nocomplain ::auto_execs ::auto_index ::tcl::auto_oldpath
    if {![info exists ::auto_path] || ![string is list $::auto_path]} {
        set ::auto_path [list [info library]]
    } elseif {[info library] ni $::auto_path} {
        lappend ::auto_path [info library]
    }
    return
}

# Finds and sources an extension's start-up script, and leaves its folder in the global variable varName.
proc tcl_findLibrary {basename version patch initScript enVarName varName} {
    upvar #0 $varName library
    if {[info exists library] && $library ne ""} {
        set folders [list $library]
    } else {
        set folders [::tcl::LibraryCandidates $basename $version $enVarName]
    }

    set safe [interp issafe]
    set tried {}
    set errors ""
    foreach folder $folders {
        set identity [expr {$safe ? $folder : [file normalize $folder]}]
        if {$identity in $tried} continue
        lappend tried $identity
        set library $folder
        set file [file join $folder $initScript]
        if {!$safe && ![file exists $file]} continue
        if {![catch {uplevel #0 [list source $file]} message options]} return
        append errors "$file: $message\n"
        if {[dict exists $options -errorinfo]} {append errors [dict get $options -errorinfo]\n}
    }
    unset -nocomplain library
    error "Can't find a usable $initScript in the following directories: \n    $folders\n\n$errors\n\nThis\
        probably means that $basename wasn't installed properly.\n"
}

proc ::tcl::LibraryCandidates {basename version environmentName} {
    set folders {}
    if {[info exists ::env($environmentName)]} {lappend folders $::env($environmentName)}
    if {[namespace which ::${basename}::pkgconfig] ne ""} {
        catch {lappend folders [::${basename}::pkgconfig get scriptdir,runtime]}
    }
    foreach folder $::auto_path {lappend folders [file join $folder $basename$version]}
    set prefix [file dirname [file dirname [info nameofexecutable]]]
    lappend folders [file join $prefix lib $basename$version] \
        [file join [file dirname $prefix] lib $basename$version] [file join $prefix library]
}

# Provides a package whose commands are loaded when first called. Each file is {name source|load commands}.
proc tclPkgSetup {dir pkg version files} {
    package provide $pkg $version
    foreach entry $files {
        lassign $entry file loader commands
        set path [file join $dir $file]
        foreach command $commands {
            set ::auto_index($command) [expr {$loader eq "load" ? [list load $path $pkg] : [list source $path]}]
        }
    }
}
