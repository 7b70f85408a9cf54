# The safe base: safe interpreters that can still load packages.
#
# A child knows folders only by tokens, $p(:N:) for the Nth folder of its access path. Its state is the array
# that VarName names: `access_path`, `access_path,map` (token to folder), `access_path,norm` (the folders,
# normalised), `staticsok`, `nestedok` and `cleanupHook`.

namespace eval ::safe {
    namespace export interpCreate interpInit interpConfigure interpDelete interpAddToAccessPath \
        interpFindInAccessPath setLogCmd
    variable Log
    if {![info exists Log]} {set Log {}}
}
::tcl::Library source safe::options
::tcl::Library source safe::aliases

proc ::safe::interpCreate {args} {
    set given [ParseOptions ?slave? $args]
    set child [dict get $given slave]
    CheckName $child
    # The child's command is named relative to the global namespace.
    set child [namespace inscope :: {interp create -safe --} {*}[expr {$child eq "" ? {} : [list $child]}]]
    Log $child Created NOTICE
    Prepare $child $given
}

proc ::safe::interpInit {args} {
    set given [ParseOptions slave $args]
    set child [dict get $given slave]
    if {![interp exists $child]} {return -code error "\"$child\" is not an interpreter"}
    CheckName $child
    Prepare $child $given
}

proc ::safe::interpConfigure {args} {
    set query [expr {[llength $args] == 2}]
    set given [ParseOptions slave [expr {$query ? [lrange $args 0 0] : $args}]]
    set child [dict get $given slave]
    CheckInterp $child
    upvar #0 [VarName $child] state
    set settings [list -accessPath $state(access_path) -statics $state(staticsok) -nested $state(nestedok) \
        -deleteHook $state(cleanupHook)]
    if {[llength $args] == 1} {return $settings}
    if {$query} {
        set option [QueriedOption [lindex $args 1]]
        return [list $option [dict get $settings $option]]
    }

    Configure $child [dict merge $settings $given]
    if {[dict exists $given -accessPath]} {ForgetOldTokens $child}
}

proc ::safe::interpDelete {child} {
    Log $child "About to delete" NOTICE
    upvar #0 [VarName $child] state
    foreach grandchild [interp children $child] {
        set path [list {*}$child $grandchild]
        if {[info exists [VarName $path]]} {interpDelete $path}
    }
    if {[info exists state(cleanupHook)] && [llength $state(cleanupHook)]} {
        # The hook may itself delete the child, and must not run again then.
        set hook $state(cleanupHook)
        set state(cleanupHook) {}
        if {[catch {{*}$hook $child} message] == 1} {Log $child "Delete hook error ($message)"}
    }
    unset -nocomplain state
    if {[interp exists $child]} {
        interp delete $child
        Log $child Deleted NOTICE
    }
}

proc ::safe::interpFindInAccessPath {child path} {
    CheckInterp $child
    upvar #0 [VarName $child] state
    set position [lsearch -exact $state(access_path) $path]
    if {$position < 0} {return -code error "$path not found in access path"}
    PathToken $position
}

proc ::safe::interpAddToAccessPath {child path} {
    CheckInterp $child
    upvar #0 [VarName $child] state
    if {$path ni $state(access_path)} {SetAccessPath $child [list {*}$state(access_path) $path]}
    interpFindInAccessPath $child $path
}

proc ::safe::setLogCmd {args} {
    variable Log
    if {![llength $args]} {return $Log}
    set Log [expr {[llength $args] == 1 ? [lindex $args 0] : $args}]
    return
}

proc ::safe::Log {child message {type ERROR}} {
    variable Log
    if {$Log ne ""} {{*}$Log "$type for slave $child : $message"}
    return
}

proc ::safe::VarName {child} {
    return ::safe::S[string map {@ @A :: @N} $child]
}

proc ::safe::PathToken {position} {
    return "\$p(:$position:)"
}

proc ::safe::CheckInterp {child} {
    if {![info exists [VarName $child]] || ![interp exists $child]} {
        return -level 2 -code error "\"$child\" is not an interpreter managed by ::safe::"
    }
}

proc ::safe::CheckName {child} {
    set name [lindex $child end]
    foreach {pattern fault} {*:::* {has excess colons in namespace separators} *:: {must not end in "::"}
            ::* {must not begin "::"}} {
        if {[string match $pattern $name]} {return -level 2 -code error "interpreter name $fault"}
    }
}

# The folders that exist, each followed by its subfolders.
proc ::safe::AddSubDirs {pathList} {
    set folders {}
    foreach folder $pathList {
        if {![file isdirectory $folder]} continue
        foreach each [list $folder {*}[glob -nocomplain -directory $folder -types d *]] {dict set folders $each {}}
    }
    dict keys $folders
}

proc ::safe::Prepare {child given} {
    InstallAliases $child
    interp eval $child {::tcl::Library init; ::tcl::Library source modules; set ::auto_noexec 1}
    Configure $child [dict merge {-accessPath {} -statics 1 -nested 0 -deleteHook {}} $given]
    return $child
}

proc ::safe::Configure {child settings} {
    upvar #0 [VarName $child] state
    set state(staticsok) [dict get $settings -statics]
    set state(nestedok) [dict get $settings -nested]
    set state(cleanupHook) [dict get $settings -deleteHook]
    set folders [dict get $settings -accessPath]
    if {![llength $folders]} {
        # The library comes first even where it is not installed, since the child's tcl_library is the first token.
        set library [info library]
        set folders [list $library {*}[lsearch -all -inline -not -exact [AddSubDirs [list $library {*}$::auto_path]] $library]]
    }
    Log $child "Setting accessPath=($folders) staticsok=$state(staticsok) nestedok=$state(nestedok)\
        deletehook=($state(cleanupHook))" NOTICE

    # Modules may lie at any depth below the module path.
    set roots [::tcl::tm::path list]
    set pending $roots
    set visited {}
    while {[llength $pending]} {
        set pending [lassign $pending folder]
        if {$folder ni $folders} {lappend folders $folder}
        if {[catch {file stat $folder status}] || [dict exists $visited $status(dev),$status(ino)]} continue
        dict set visited $status(dev),$status(ino) {}
        lappend pending {*}[glob -nocomplain -directory $folder -types d *]
    }
    SetAccessPath $child $folders
    interp eval $child {::tcl::tm::path remove {*}[::tcl::tm::path list]}
    interp eval $child [list ::tcl::tm::path add {*}[lmap root [lreverse $roots] {interpFindInAccessPath $child $root}]]
    return
}

proc ::safe::SetAccessPath {child folders} {
    upvar #0 [VarName $child] state
    set tokens {}
    foreach folder $folders {dict set tokens [PathToken [dict size $tokens]] $folder}
    set state(access_path) $folders
    set state(access_path,map) $tokens
    set state(access_path,norm) [lmap folder $folders {file normalize $folder}]
    interp eval $child [list set ::auto_path [dict keys $tokens]]
    interp eval $child [list set ::tcl_library [PathToken 0]]
    Log $child "auto_path in $child has been set to [dict keys $tokens]" NOTICE
}

# The tokens in the child's indexes now mean other folders, so it must read them again.
proc ::safe::ForgetOldTokens {child} {
    set forget {{} {
        auto_reset
        foreach name [package names] {
            if {[package provide $name] eq ""} {package forget $name}
        }
    }}
    if {[catch {interp eval $child [list apply $forget]} message]} {
        Log $child "auto_reset failed: $message"
    } else {
        Log $child "successful auto_reset" NOTICE
    }
}
