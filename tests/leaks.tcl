# Runs a script again and again, each time in a new interpreter and a new folder, in a shell that was built with the
# `count-objects` feature. Once the thread's caches are full, a run must leave no more alive than it found.

proc run {script folder} {
    file mkdir $folder
    cd $folder
    set ::env(HOME) $folder
    interp create child
    child eval [list set argv0 $script]
    child eval {set argv {}; set argc 0; proc exit args {}}
    # Only the first run has the standard channels as they were. Other tests judge the outcome.
    catch {child eval [list source $script]}
    interp delete child
}

proc main {script home} {
    foreach number {1 2 3 4 5 6 7 8} {
        lassign [tcl::unsupported::census] objects blocks
        run $script $home/$number
        lassign [tcl::unsupported::census] later_objects later_blocks
        if {$number > 1 && $later_objects <= $objects && $later_blocks <= $blocks} return
    }
    puts stderr "each run leaks [expr {$later_objects - $objects}] objects and [expr {$later_blocks - $blocks}] blocks"
    exit 1
}

main [file normalize [lindex $argv 0]] [pwd]
