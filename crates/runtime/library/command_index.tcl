# Writing tclIndex files.
#
# auto_mkindex runs each file in a safe interpreter in which nearly every command does nothing and nothing is
# substituted. The few that define commands are aliases that append to `index`. Extensions add their own with
# auto_mkindex_parser::command, so the names of that namespace's commands and variables are fixed.

namespace eval ::auto_mkindex_parser {
    variable parser ""
    variable index ""
    variable scriptFile ""
    variable contextStack {}
    variable imports {}
    variable initCommands {}
}

proc auto_mkindex {dir args} {
    if {[interp issafe]} {error "can't generate index within safe interpreter"}
    ::auto_mkindex_parser::init
    try {
        ::auto_mkindex_parser::WriteIndex $dir $args ::auto_mkindex_parser::mkindex
    } finally {
        ::auto_mkindex_parser::cleanup
    }
}

# Runs nothing: indexes the lines that begin with "proc".
proc auto_mkindex_old {dir args} {
    ::auto_mkindex_parser::WriteIndex $dir $args ::auto_mkindex_parser::ScanLines
}

namespace eval ::auto_mkindex_parser {
    proc WriteIndex {folder patterns indexer} {
        if {![llength $patterns]} {set patterns *.tcl}
        set text "# Tcl autoload index file, version 2.0\n"
        append text "# Written by auto_mkindex. Each entry is the script that defines a command.\n\n"
        set previous [pwd]
        cd $folder
        try {
            foreach file [lsort [glob -- {*}$patterns]] {append text [$indexer $file]}
            set channel [open tclIndex w]
            try {puts -nonewline $channel $text} finally {close $channel}
        } finally {
            cd $previous
        }
    }

    proc ReadScript {file} {
        set channel [open $file]
        try {
            fconfigure $channel -eofchar \032
            read $channel
        } finally {
            close $channel
        }
    }

    proc Entry {name file} {
        return "[list set auto_index($name)] \[list source \[file join \$dir [file split $file]\]\]\n"
    }

    proc ScanLines {file} {
        set entries ""
        foreach {- name} [regexp -all -inline -line {^proc[ \t]+([^ \t]*)} [ReadScript $file]] {
            append entries [Entry [lindex [auto_qualify $name ::] 0] $file]
        }
        return $entries
    }

    proc init {} {
        variable parser
        variable initCommands
        if {$parser ne "" && [interp exists $parser]} return
        set parser [interp create -safe]
        $parser eval {
            proc unknown args {}
            foreach name {proc namespace eval} {rename $name _%@$name}
        }
        foreach name [$parser eval {info commands}] {
            if {$name ne "unknown" && ![string match _%@* $name]} {$parser hide $name Hidden$name}
        }
        foreach name {proc namespace eval} {
            $parser invokehidden Hiddeninterp alias {} Real$name {} _%@$name
            $parser hide Real$name $name
        }
        foreach script $initCommands {eval $script}
    }

    proc cleanup {} {
        variable parser
        interp delete $parser
        set parser ""
    }

    # The index entries for one file.
    proc mkindex {file} {
        variable parser
        variable index ""
        variable scriptFile $file
        variable contextStack {}
        variable imports {}
        # The files' dollar signs and brackets are disguised, so that they substitute nothing.
        $parser eval [string map {$ \0 [ \1} [ReadScript $file]]
        foreach name $imports {catch {$parser eval [list _%@namespace forget $name]}}
        return $index
    }

    # Adds a script that runs here, whenever a parser is made.
    proc hook {script} {
        variable initCommands
        lappend initCommands $script
    }

    # Adds a script that runs in each new parser.
    proc slavehook {script} {
        hook "\$parser eval [list $script]"
    }

    # Teaches the parser a command. Its body runs in this namespace.
    proc command {name arglist body} {
        hook [list commandInit $name $arglist $body]
    }

    proc commandInit {name arglist body} {
        variable parser
        set handler [list apply [list $arglist $body [namespace current]]]
        set namespace [namespace qualifiers $name]
        if {$namespace ne ""} {
            $parser eval [list _%@namespace eval $namespace [list _%@namespace export [namespace tail $name]]]
        }
        $parser alias $name {*}$handler
    }

    # The key in auto_index for a command that is defined at the parser's present place.
    proc fullname {name} {
        variable contextStack
        foreach namespace $contextStack {
            if {[string match ::* $name]} break
            set name ${namespace}::$name
        }
        string map {\0 $ \1 [} [lindex [auto_qualify $name ::] 0]
    }

    proc indexEntry {name} {
        variable index
        variable scriptFile
        append index [Entry [fullname $name] $scriptFile]
    }

    command proc {name args} {indexEntry $name}

    foreach definer {class oo::class} {
        command $definer {{operation ""} {name ""} args} {
            if {$operation eq "create"} {indexEntry $name}
        }
    }
    unset definer

    command namespace {operation args} {
        variable parser
        variable contextStack
        variable imports
        switch -- $operation {
            eval {
                set outer $contextStack
                set contextStack [linsert $outer 0 [lindex $args 0]]
                try {$parser eval [list _%@namespace eval {*}$args]} finally {set contextStack $outer}
            }
            import {
                lappend imports {*}[lsearch -all -inline -not -exact $args -force]
                catch {$parser eval [list _%@namespace import {*}$args]}
            }
            ensemble {
                set options [lassign $args action]
                if {$action ne "create" || [llength $options] % 2} return
                if {[dict exists $options -command]} {
                    indexEntry [dict get $options -command]
                } elseif {[llength $contextStack]} {
                    indexEntry ::[string trimright [namespace qualifiers [fullname member]] :]
                }
            }
        }
    }
}
