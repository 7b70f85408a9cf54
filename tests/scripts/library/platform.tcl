source [file dirname [info script]]/helpers.inc

puts [package require platform] ;# expect: 1.0.19
puts [platform::generic] ;# expect: linux-x86_64
puts [regexp {^linux-(unknown|glibc[0-9.]+)-x86_64$} [platform::identify]] ;# expect: 1
puts [platform::patterns linux-glibc2.2-x86_64] ;# expect: linux-glibc2.2-x86_64 linux-glibc2.1-x86_64 linux-glibc2.0-x86_64 tcl
puts [platform::patterns macosx10.6-x86_64] ;# expect: macosx10.6-x86_64 macosx10.6-i386-x86_64 macosx10.5-x86_64 macosx10.5-i386-x86_64 macosx-x86_64 macosx-i386-x86_64 tcl
package require platform::shell
puts [list [platform::shell::generic [info nameofexecutable]] [platform::shell::platform [info nameofexecutable]]] ;# expect: linux-x86_64 unix
puts [lsort [array names tcl_platform]] ;# expect: byteOrder engine machine os osVersion pathSeparator platform pointerSize threaded user wordSize
