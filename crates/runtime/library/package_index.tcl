# Writing pkgIndex.tcl files.

namespace eval ::tcl::Pkg {}
namespace eval ::pkg {}

# Whether a file name has the extension of a shared library, perhaps followed by a version.
proc ::tcl::Pkg::CompareExtension {fileName {ext {}}} {
    if {$ext eq ""} {set ext [info sharedlibextension]}
    regsub {(\.[0-9]+)+$} $fileName {} unversioned
    expr {$ext in [list [file extension $fileName] [file extension $unversioned]]}
}

# The [package ifneeded] line for a package's files. A file that lists its commands is loaded lazily.
proc ::pkg::create {args} {
    set usage "should be \"::tcl::Pkg::Create -name packageName -version packageVersion?-load\
        {filename ?{procs}?}? ... ?-source {filename ?{procs}?}? ...\""
    if {[llength $args] < 6} {error "wrong # args: $usage"}
    array set given {-name {} -version {} -load {} -source {}}
    while {[llength $args]} {
        set missing [expr {[llength $args] == 1}]
        set args [lassign $args option value]
        if {![info exists given($option)]} {error "unknown option \"$value\": $usage"}
        if {$missing} {error "value for \"$option\" missing: $usage"}
        if {$option in {-load -source}} {lappend given($option) $value} else {set given($option) $value}
    }
    foreach option {-name -version} {
        if {$given($option) eq ""} {error "value for \"$option\" missing: $usage"}
    }

    set steps {}
    set lazy {}
    foreach loader {load source} {
        foreach entry $given(-$loader) {
            lassign $entry file commands
            if {[llength $commands]} {
                lappend lazy [list $file $loader $commands]
            } else {
                lappend steps "\[list $loader \[file join \$dir [list $file]\]\]"
            }
        }
    }
    set package [list $given(-name) $given(-version)]
    if {[llength $lazy]} {lappend steps "\[list tclPkgSetup \$dir $package [list $lazy]\]"}
    if {![llength $steps]} {error "at least one of -load and -source must be given"}
    return "package ifneeded $package [join $steps {\n}]"
}

proc pkg_mkIndex {args} {
    set usage "should be\n\"pkg_mkIndex ?-direct? ?-lazy? ?-load pattern? ?-verbose? ?--? dir ?pattern ...?\""
    if {![llength $args]} {return -code error "wrong # args: $usage"}
    set lazy 0
    set preload ""
    set log list
    while {[string match -* [lindex $args 0]]} {
        set args [lassign $args flag]
        switch -- $flag {
            -direct {set lazy 0}
            -lazy {set lazy 1}
            -load {set args [lassign $args preload]}
            -verbose {set log tclLog}
            -- break
            default {return -code error "unknown flag $flag: $usage"}
        }
    }
    set patterns [lassign $args folder]
    if {![llength $patterns]} {set patterns [list *.tcl *[info sharedlibextension]]}

    set packages {}
    foreach file [glob -directory $folder -tails -types {r f} -- {*}$patterns] {
        if {$file eq "pkgIndex.tcl"} continue
        set loader [expr {[::tcl::Pkg::CompareExtension $file] ? "load" : "source"}]
        set doing [dict get {load loading source sourcing} $loader]
        if {[catch {::tcl::Pkg::Examine $loader [file join $folder $file] $preload $log} found]} {
            $log "warning: error while $doing $file: $found"
            continue
        }
        lassign $found provided commands
        $log "successful $doing of $file"
        if {$lazy} {$log "commands provided were $commands"} else {set commands {}}
        $log "packages provided were $provided"
        if {[llength $provided] > 1} {tclLog "warning: \"$file\" provides more than one package ($provided)"}
        foreach package $provided {dict lappend packages $package -$loader [list $file $commands]}
        $log "processed $file"
    }

    set channel [open [file join $folder pkgIndex.tcl] w]
    try {
        puts $channel "# Tcl package index file, version 1.1"
        puts $channel "# Written by pkg_mkIndex. It is sourced with \$dir set to the folder that holds it.\n"
        foreach package [lsort [dict keys $packages]] {
            lassign $package name version
            puts $channel [::pkg::create -name $name -version $version {*}[dict get $packages $package]]
        }
    } finally {
        close $channel
    }
}

# Loads a file into a fresh interpreter. Returns the packages, as {name version}, and the commands that it adds.
proc ::tcl::Pkg::Examine {loader path preload log} {
    set child [interp create]
    try {
        Preload $child $preload $log
        set inventory [list apply [list {} [info body ::tcl::Pkg::Inventory]]]
        lassign [$child eval $inventory] oldPackages oldCommands
        $child eval {
            # What the file needs from other packages is not there, so asking for it does nothing.
            rename package ::tcl::RealPackage
            proc package {option args} {
                if {$option ne "require"} {::tcl::RealPackage $option {*}$args}
            }
            package unknown {}
            proc unknown args {}
            proc auto_import args {}
        }
        $child eval [list $loader [file join . $path]]
        lassign [$child eval $inventory] packages commands
        list [Without $packages $oldPackages] [lsort [Without $commands $oldCommands]]
    } finally {
        interp delete $child
    }
}

proc ::tcl::Pkg::Preload {child pattern log} {
    if {$pattern eq ""} return
    foreach library [info loaded] {
        lassign $library file prefix
        if {![string match -nocase $pattern $prefix]} continue
        $log "package $prefix matches '$pattern'"
        if {[catch {load $file $prefix $child} message]} {
            $log "warning: load $file $prefix\nfailed with: $message"
        } elseif {$prefix eq "Tk"} {
            $child eval {wm withdraw .}
        }
    }
}

# The packages that are provided, and the commands that are global or exported. Its body runs in the child.
proc ::tcl::Pkg::Inventory {} {
    set packages {}
    foreach name [package names] {
        if {[package provide $name] ne ""} {lappend packages [list $name [package provide $name]]}
    }
    set commands {}
    set namespaces ::
    while {[llength $namespaces]} {
        set namespaces [lassign $namespaces namespace]
        lappend namespaces {*}[namespace children $namespace]
        foreach pattern [expr {$namespace eq "::" ? "*" : [namespace eval $namespace {::namespace export}]}] {
            foreach command [info commands ${namespace}::$pattern] {
                if {[namespace origin $command] eq $command} {dict set commands [lindex [auto_qualify $command ::] 0] {}}
            }
        }
    }
    list $packages [dict keys $commands]
}

proc ::tcl::Pkg::Without {items unwanted} {
    lmap item $items {
        if {$item in $unwanted} continue
        set item
    }
}
