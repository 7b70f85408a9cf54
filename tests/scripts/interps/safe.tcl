# What a safe interpreter cannot reach.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

interp create -safe box
puts [lmap name {exec open exit source file socket load} {expr {$name in [box hidden]}}] ;# expect: 1 1 1 1 1 1 1
puts [box eval {list [info exists env] [info exists tcl_platform(user)] [interp issafe [interp create]]}]
# expect: 0 0 1
puts [box eval {list [expr {max(1, 2)}] [clock format 0 -gmt 1 -format %Y]}] ;# expect: 2 1970
fails {box eval {puts hello}} ;# expect: can not find channel named "stdout" | TCL LOOKUP CHANNEL stdout
fails {box eval {tcl::file::exists /}} ;# expect: not allowed to invoke subcommand exists of file | TCL SAFE SUBCOMMAND
fails {box eval {interp invokehidden {} exit}}
# expect: not allowed to invoke hidden commands from safe interpreter | TCL OPERATION INTERP UNSAFE
fails {box eval {interp expose {} exit}}
# expect: permission denied: safe interpreter cannot expose commands | TCL OPERATION INTERP UNSAFE
fails {box eval {interp marktrusted {}}}
# expect: permission denied: safe interpreter cannot mark trusted | TCL OPERATION INTERP UNSAFE
fails {box eval {interp recursionlimit {} 5}}
# expect: permission denied: safe interpreters cannot change recursion limit | TCL OPERATION INTERP UNSAFE
interp share {} stdout box
puts [box eval {puts -nonewline shared}] ;# expect: shared
puts [list [box issafe] [box marktrusted] [box issafe]] ;# expect: 1 {} 0

# Background errors go to a hidden handler, or nowhere.
interp create -safe quiet
quiet eval {proc bgerror {message} {set ::reported $message}}
quiet hide bgerror
puts [quiet eval {after 0 {error lost}; update; set reported}] ;# expect: lost
