# The search for pkgIndex.tcl files, in each folder of auto_path and in its subfolders.

# Earlier folders are read last, so that their entries win. An index may add folders, which are searched too.
proc tclPkgUnknown {name args} {
    global auto_path
    if {![info exists auto_path]} return
    # An index sees these variables, and cannot disturb those of the search.
    set reader {{name dir file} {
        global auto_path env
        source $file
    }}
    set safe [interp issafe]
    set pending [set known $auto_path]
    set searched {}
    set sourced {}
    while {[llength $pending]} {
        set folder [lindex $pending end]
        set pending [lrange $pending 0 end-1]
        if {[dict exists $searched $folder]} continue
        dict set searched $folder {}

        set indexes {}
        catch {set indexes [glob -nocomplain -directory $folder -join * pkgIndex.tcl]}
        set own [file join $folder pkgIndex.tcl]
        if {$safe || [file exists $own]} {lappend indexes $own}
        foreach index $indexes {
            if {[dict exists $sourced $index]} continue
            dict set sourced $index {}
            if {[catch {apply $reader $name [file dirname $index] $index} message options] == 1} {
                if {[string match {POSIX EACCES *} [dict get $options -errorcode]]} continue
                tclLog "error reading package index file $index: $message"
            }
        }

        if {$auto_path ne $known} {
            foreach folder $auto_path {
                if {$folder ni $known} {lappend pending $folder}
            }
            set known $auto_path
        }
    }
}
