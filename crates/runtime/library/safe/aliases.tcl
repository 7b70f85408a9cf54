# The commands through which a child of the safe base reaches files. The child is told little about a refusal:
# the details go to the log.

proc ::safe::InstallAliases {child} {
    foreach {name handler} {source AliasSource load AliasLoad glob AliasGlob encoding AliasEncoding exit AliasExit} {
        interp alias $child $name {} ::safe::$handler $child
    }
    interp alias $child ::tcl::info::nameofexecutable {} ::list
    if {"file" in [interp hidden $child]} {interp expose $child file}
    foreach subcommand {dirname extension rootname tail} {
        interp alias $child ::tcl::file::$subcommand {} ::safe::AliasFileName $child $subcommand
    }
    foreach subcommand {
        atime attributes copy delete executable exists isdirectory isfile link lstat mkdir mtime nativename normalize
        owned readable readlink rename size stat tempfile type volumes writable
    } {
        interp alias $child ::tcl::file::$subcommand {} ::safe::AliasForbidden $child $subcommand
    }
}

# Logs the reason, and makes the calling alias fail with the message.
proc ::safe::Refuse {child reason {message "permission denied"}} {
    Log $child $reason
    return -level 2 -code error $message
}

proc ::safe::TranslatePath {child path} {
    upvar #0 [VarName $child] state
    if {[string first .. $path] >= 0 || [string first :: $path] >= 0} {
        return -code error "invalid characters in path $path"
    }
    string map $state(access_path,map) $path
}

proc ::safe::Accessible {child folder} {
    upvar #0 [VarName $child] state
    expr {[file normalize $folder] in $state(access_path,norm)}
}

proc ::safe::FileInAccessPath {child file} {
    if {[file isdirectory $file]} {return -code error "\"$file\": is a directory"}
    if {![Accessible $child [file dirname $file]]} {return -code error "\"$file\": not in access_path"}
}

proc ::safe::DirInAccessPath {child dir} {
    if {[file isfile $dir]} {return -code error "\"$dir\": is a file"}
    if {![Accessible $child $dir]} {return -code error "\"$dir\": not in access_path"}
}

proc ::safe::CheckFileName {child file} {
    if {![file exists $file]} {return -code error "no such file or directory"}
    if {![file readable $file]} {return -code error "not readable"}
}

proc ::safe::AliasExit {child args} {interpDelete $child}

proc ::safe::AliasForbidden {child subcommand args} {
    set message "not allowed to invoke subcommand $subcommand of file"
    Log $child $message
    return -code error -errorcode {TCL SAFE SUBCOMMAND} $message
}

# A leading tilde would be expanded, and tell the child about home folders.
proc ::safe::AliasFileName {child subcommand name} {
    if {[string match ~* $name]} {set name ./$name}
    file $subcommand $name
}

proc ::safe::AliasEncoding {child args} {
    if {![llength $args]} {
        return -code error -errorcode {TCL WRONGARGS} {wrong # args: should be "encoding option ?arg ...?"}
    }
    set option [::tcl::prefix match -error [list -level 1 -errorcode [list TCL LOOKUP INDEX option [lindex $args 0]]] \
        {convertfrom convertto names system} [lindex $args 0]]
    if {$option eq "system" && [llength $args] > 1} {
        return -code error -errorcode {TCL WRONGARGS} {wrong # args: should be "encoding system"}
    }
    tailcall ::interp invokehidden $child encoding $option {*}[lrange $args 1 end]
}

proc ::safe::AliasSource {child args} {
    set encoding [encoding system]
    if {[llength $args] == 3 && [lindex $args 0] eq "-encoding"} {set args [lassign $args - encoding]}
    if {[llength $args] != 1} {
        set message {wrong # args: should be "source ?-encoding E? fileName"}
        Refuse $child "$message ($args)" $message
    }
    if {$encoding eq "identity"} {Refuse $child "attempt to use the identity encoding"}
    set name [lindex $args 0]
    if {[catch {FileInAccessPath $child [set file [TranslatePath $child $name]]} reason]} {Refuse $child $reason}
    if {[catch {CheckFileName $child $file} reason]} {Refuse $child $file:$reason $reason}
    if {[catch {ReadScript $file $encoding} script]} {Refuse $child $script "script error"}

    set outer [interp eval $child {::info script}]
    interp eval $child [list ::info script $name]
    set code [catch {interp eval $child $script} result options]
    catch {interp eval $child [list ::info script $outer]}
    if {$code == 1} {Log $child $result}
    return -options $options $result
}

proc ::safe::ReadScript {file encoding} {
    set channel [open $file]
    try {
        fconfigure $channel -encoding $encoding -eofchar \032
        string trimleft [read $channel] \ufeff
    } finally {
        close $channel
    }
}

proc ::safe::AliasLoad {child file args} {
    upvar #0 [VarName $child] state
    if {[llength $args] > 2} {
        set message "load error: too many arguments"
        Refuse $child "$message ([llength $args]) {$file $args}" $message
    }
    lassign $args package target
    if {$target ne "" && !$state(nestedok)} {
        Refuse $child "loading to a sub interp (nestedok) disabled (trying to load $package to $target)" \
            "permission denied (nested load)"
    }
    if {$file ne ""} {
        if {[catch {set file [TranslatePath $child $file]} reason]} {Refuse $child $reason}
        if {[catch {FileInAccessPath $child $file} reason]} {Refuse $child $reason "permission denied (path)"}
    } elseif {$package eq ""} {
        set message "load error: empty filename and no package name"
        Refuse $child $message $message
    } elseif {!$state(staticsok)} {
        Refuse $child "static packages loading disabled (trying to load $package to $target)" \
            "permission denied (static package)"
    }
    if {[catch {interp invokehidden $child load -- $file $package $target} result]} {
        set message "load of binary library for package $package failed: $result"
        Refuse $child $message $message
    }
    return $result
}

# Lists only folders of the access path, which must be named with -directory.
proc ::safe::AliasGlob {child args} {
    set switches {}
    set join 0
    while {[string match -* [lindex $args 0]]} {
        set args [lassign $args option]
        switch -- $option {
            -nocomplain - -tails {lappend switches $option}
            -join {set join 1}
            -types - -type {
                set args [lassign $args types]
                lappend switches -types $types
            }
            -directory {
                if {[info exists named]} {return -code error {"-directory" cannot be used with "-path"}}
                set args [lassign $args named]
            }
            -- break
            default {
                set message "Safe base rejecting glob option '$option'"
                Refuse $child $message $message
            }
        }
    }
    if {$join && [llength $args]} {set args [list [join $args /]]}

    if {[catch {
        if {![info exists named]} {error "option -directory must be supplied"}
        DirInAccessPath $child [set folder [TranslatePath $child $named]]
        set patterns {}
        foreach pattern $args {lappend patterns {*}[SafePatterns $child $folder $pattern]}
    } reason]} {
        Log $child $reason
        if {"-nocomplain" in $switches} return
        return -code error "permission denied"
    }
    if {![llength $patterns] && [llength $args]} return
    if {[catch {glob {*}$switches -directory $folder -- {*}$patterns} files]} {Refuse $child $files "script error"}
    if {"-tails" in $switches} {return $files}
    set folder [string trimright [file join $folder] /]
    lmap file $files {string cat [string trimright $named /] [string range $file [string length $folder] end]}
}

# The patterns that stand for one of the child's. Only the search for package indexes may cross subfolders.
proc ::safe::SafePatterns {child folder pattern} {
    if {$pattern eq "*/pkgIndex.tcl"} {
        return [lmap name [glob -nocomplain -directory $folder -types d -tails *] {
            if {![Accessible $child $folder/$name]} continue
            string cat [regsub -all {[][*?{}\\]} $name {\\&}] /pkgIndex.tcl
        }]
    }
    set subfolder [string range $pattern 0 [string last / $pattern]]
    if {[regexp {^[/~]|\.\.} $pattern] || [regexp {[][*?{}\\]} $subfolder]} {error "invalid characters in path $pattern"}
    DirInAccessPath $child $folder/$subfolder
    list $pattern
}
