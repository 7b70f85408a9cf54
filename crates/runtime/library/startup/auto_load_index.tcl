
# Fills auto_index from the tclIndex files along auto_path. Returns 0 if that path was read already.
global auto_index auto_path
if {[info exists ::tcl::auto_oldpath] && $::tcl::auto_oldpath eq $auto_path} {return 0}
set ::tcl::auto_oldpath $auto_path

# The built-in library stands in for the index of $tcl_library. Earlier folders override later ones.
set library [expr {[info exists ::tcl_library] ? $::tcl_library : ""}]
if {$library ni $auto_path} {array set auto_index [::tcl::Library index]}
set safe [interp issafe]
foreach folder [lreverse $auto_path] {
    set dir $folder
    if {$safe} {
        catch {source [file join $dir tclIndex]}
    } elseif {$dir ne $library && [file readable [set index [file join $dir tclIndex]]] && [file isfile $index]} {
        set channel [open $index]
        try {
            fconfigure $channel -eofchar \032
            set heading [gets $channel]
            set entries [read $channel]
        } finally {
            close $channel
        }
        if {$heading eq "# Tcl autoload index file, version 2.0"} {
            eval $entries
        } elseif {$heading eq "# Tcl autoload index file: each line identifies a Tcl"} {
            foreach line [split $entries \n] {
                if {[string match #* $line] || [llength $line] != 2} continue
                set auto_index([lindex $line 0]) [list source [file join $dir [lindex $line 1]]]
            }
        } else {
            error "$index isn't a proper Tcl index file"
        }
    }
    if {$folder eq $library} {array set auto_index [::tcl::Library index]}
}
return 1
