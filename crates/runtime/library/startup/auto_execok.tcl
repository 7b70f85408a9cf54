
# The words that [exec] needs to start a program, or nothing if there is no such program.
global auto_execs env
if {[info exists auto_execs($name)]} {return $auto_execs($name)}
set auto_execs($name) {}
set candidates {}
if {[llength [file split $name]] != 1} {
    lappend candidates $name
} elseif {[info exists env(PATH)]} {
    foreach folder [split $env(PATH) :] {
        lappend candidates [file join [expr {$folder eq "" ? "." : $folder}] $name]
    }
}
foreach file $candidates {
    if {[file executable $file] && ![file isdirectory $file]} {
        return [set auto_execs($name) [list $file]]
    }
}
