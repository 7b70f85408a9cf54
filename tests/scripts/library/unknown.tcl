source [file dirname [info script]]/helpers.inc

puts [failure {no such command}] ;# expect: invalid command name "no"
puts $errorCode ;# expect: TCL LOOKUP COMMAND no
puts [lsort [info procs auto_*]] ;# expect: auto_execok auto_import auto_load auto_load_index auto_qualify
puts [list [auto_qualify a ::n] [auto_qualify :::a:::b ::n] [auto_qualify a::b ::]] ;# expect: {::n::a a} ::a::b ::a::b

# A loaded command runs as if it had always been there.
set auto_index(peek) {catch {error noise}; proc peek {name} {upvar 1 $name local; list $local [info level] $::errorCode}}
proc caller {} {set secret 7; peek secret}
catch {throw EARLIER failure}
puts [caller] ;# expect: 7 2 EARLIER
set auto_index(fails) {proc fails {} {error inside}}
catch {fails}
set first $errorInfo
catch {fails}
puts [expr {$first eq $errorInfo}] ;# expect: 1
set auto_index(again) again
puts [failure again] ;# expect: self-referential recursion in "unknown" for command "again"

set auto_index(::space::inner) {proc ::space::inner {} {return inner}}
puts [namespace eval space inner] ;# expect: inner

rename unknown original
proc unknown {args} {lappend ::seen [lindex $args 0]; uplevel 1 [list original {*}$args]}
puts [list [tcl_endOfWord "ab cd" 0] $seen] ;# expect: 2 tcl_endOfWord
set auto_noload 1
puts [failure {parray env}] ;# expect: invalid command name "parray"

write bin/tool {}
file attributes bin/tool -permissions 0o755
set env(PATH) nowhere:bin
puts [list [auto_execok tool] [auto_execok bin/tool] [auto_execok bin] [auto_execok absent]] ;# expect: bin/tool bin/tool {} {}
