source [file dirname [info script]]/helpers.inc

proc tclLog {text} {puts $text}
write first/a/pkgIndex.tcl {package ifneeded a 1 "package provide a 1; set from $dir"}
write second/a/pkgIndex.tcl {package ifneeded a 1 "package provide a 1; set from $dir"}
write second/pkgIndex.tcl {lappend auto_path [file join $dir deep]}
write second/deep/b/pkgIndex.tcl {package ifneeded b 2 {package provide b 2}}
write second/bad/pkgIndex.tcl {error unreadable}
set auto_path [list first second [info library]]
puts [list [package require a] $from [package require b]]
# expect: error reading package index file second/bad/pkgIndex.tcl: unreadable
# expect: 1 first/a 2

write modules/plain-1.2.tm {set loaded [file tail [info script]]}
write modules/plain-2.0.tm {}
write modules/plain-x.tm {}
write modules/outer/inner-0.1.tm {}
tcl::tm::path add modules
puts [list [package require plain 1] $loaded [lsort [package versions plain]]] ;# expect: 1.2 plain-1.2.tm {1.2 2.0}
puts [package require outer::inner] ;# expect: 0.1
puts [failure {tcl::tm::path add modules/outer}] ;# expect: modules/outer is subdirectory of existing module path modules.
tcl::tm::path remove {*}[tcl::tm::path list]
tcl::tm::roots /base
puts [lrange [tcl::tm::path list] 0 1] ;# expect: /base/tcl8/site-tcl /base/tcl8/8.0

set env(TCL8_6_TM_PATH) /one:/two
interp create child
puts [lrange [child eval {tcl::tm::path list}] 8 9] ;# expect: /two /one
