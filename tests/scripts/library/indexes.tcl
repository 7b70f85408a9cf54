source [file dirname [info script]]/helpers.inc

write lib/shapes.tcl {
    package provide shapes 1.1
    namespace eval shapes {
        namespace export area
        proc area {side} {expr {$side * $side}}
        proc Hidden {} {}
    }
    proc {odd [name]} {} {return odd}
}
auto_mkindex lib
lappend auto_path lib
namespace import shapes::area
puts [area 3] ;# expect: 9
puts [lsort [array names auto_index *shapes*]] ;# expect: ::shapes::Hidden ::shapes::area
auto_reset
puts [list [info commands shapes::*] [{odd [name]}]] ;# expect: {} odd

write old/one.tcl "proc flush_left {} {return left}\n  proc indented {} {}"
auto_mkindex_old old
lappend auto_path old
puts [list [flush_left] [auto_load indented]] ;# expect: left 0

pkg_mkIndex -lazy lib
interp create child
puts [child eval {lappend auto_path lib; list [package require shapes] [info commands shapes::*] [shapes::area 4]}] ;# expect: 1.1 {} 16
puts [pkg::create -name p -version 1 -source a.tcl -load {b.so {x y}}] ;# expect: package ifneeded p 1 [list source [file join $dir a.tcl]]\n[list tclPkgSetup $dir p 1 {{b.so load {x y}}}]

write found/tool2.0/tool.tcl {set started [info level]}
lappend auto_path found
tcl_findLibrary tool 2.0 2.0.1 tool.tcl TOOL_LIBRARY tool_library
puts [list $tool_library $started] ;# expect: found/tool2.0 0
puts [lindex [split [failure {tcl_findLibrary none 1 1 none.tcl NONE none_library}] \n] 0] ;# expect: Can't find a usable none.tcl in the following directories:
