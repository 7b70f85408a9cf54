# Tcl modules: packages that are single files named NAME-VERSION.tm, found along the module path.
# This namespace has a command `list`, so the ordinary one is `::list` here.

namespace eval ::tcl::tm {
    namespace export path
    namespace ensemble create -command path -subcommands {add list remove}
}

# No folder of the path may lie inside another, or one module would have two names.
proc ::tcl::tm::add {args} {
    variable paths
    set extended $paths
    foreach new $args {
        if {$new in $extended} continue
        foreach old $extended {
            if {[string first $new/ $old] == 0} {
                return -code error "$new is ancestor of existing module path $old."
            }
            if {[string first $old/ $new] == 0} {
                return -code error "$new is subdirectory of existing module path $old."
            }
        }
        set extended [linsert $extended 0 $new]
    }
    set paths $extended
    return
}

proc ::tcl::tm::remove {args} {
    variable paths
    foreach path $args {set paths [lsearch -all -inline -not -exact $paths $path]}
}

proc ::tcl::tm::list {} {
    variable paths
    return $paths
}

proc ::tcl::tm::roots {paths} {
    foreach root $paths {
        if {![interp issafe]} {set root [file normalize $root]}
        add {*}[lreverse [FoldersUnder $root]]
    }
}

# The module folders of a root, in the order of the search.
proc ::tcl::tm::FoldersUnder {root} {
    set base [file join $root tcl8]
    ::list $base/site-tcl $base/8.0 $base/8.1 $base/8.2 $base/8.3 $base/8.4 $base/8.5 $base/8.6
}

# Starts the path as Debian's tclsh does.
proc ::tcl::tm::Defaults {} {
    variable paths
    set library [info library]
    set prefix [file dirname [file dirname [info nameofexecutable]]]
    foreach root [::list [file join $prefix lib] /usr/lib [file dirname $library]] {
        set folders [FoldersUnder $root]
        if {[lindex $folders 0] ni $paths} {lappend paths {*}$folders}
    }
    lappend paths [file join $library tcl8]

    foreach minor {6 5 4 3 2 1 0} {
        foreach name [::list TCL8.${minor}_TM_PATH TCL8_${minor}_TM_PATH] {
            if {[info exists ::env($name)]} {add {*}[split $::env($name) :]}
        }
    }
    set debian [FoldersUnder /usr/lib/tcltk]
    remove {*}$debian
    set paths [concat $debian $paths]
}

# Registers the modules beside the one that is asked for. If none will do, the `original` handler takes over.
proc ::tcl::tm::UnknownHandler {original name args} {
    variable paths
    set subfolder [file dirname ./[string map {:: /} $name]]
    set subfolder [string range $subfolder 2 end]
    set qualifier [expr {$subfolder eq "" ? "" : "[string map {/ ::} $subfolder]::"}]
    set safe [interp issafe]
    set offered {}

    # Built-in packages come first, and so hide the system's copies of the same versions.
    foreach {package version} [::tcl::Library packages] {
        if {[namespace qualifiers $package] ne [namespace qualifiers $name]} continue
        Offer $package $version [::list ::tcl::Library source $package]
        if {$package eq $name} {lappend offered $version}
    }
    foreach path $paths {
        set folder [file join $path $subfolder]
        if {!$safe && ![file exists $folder]} continue
        if {[catch {glob -nocomplain -directory $folder *.tm} files]} continue
        foreach file $files {
            set stem [file rootname [file tail $file]]
            set dash [string first - $stem]
            set tail [string range $stem 0 $dash-1]
            set version [string range $stem $dash+1 end]
            set letters [string map {: _} $qualifier$tail]
            if {$tail eq "" || ![string is wordchar $letters] || [string is digit [string index $letters 0]]} continue
            if {[catch {package vcompare $version 0}]} continue
            Offer $qualifier$tail $version [::list source -encoding utf-8 $file]
            if {"$qualifier$tail" eq $name} {lappend offered $version}
        }
    }

    foreach version $offered {
        if {![llength $args] || [package vsatisfies $version {*}$args]} return
    }
    if {$original ne ""} {uplevel 1 $original [::list $name {*}$args]}
}

proc ::tcl::tm::Offer {package version script} {
    if {[package ifneeded $package $version] eq ""} {
        package ifneeded $package $version "[::list package provide $package $version];$script"
    }
}

namespace eval ::tcl::tm {
    variable paths
    if {![info exists paths]} {
        set paths {}
        if {![interp issafe]} Defaults
    }
}
