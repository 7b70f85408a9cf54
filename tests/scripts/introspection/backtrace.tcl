# The namespace appears only once one of its commands is called.
puts [namespace exists ::pinion] ;# expect: 0
puts <[pinion::backtrace]> ;# expect: <>
puts [info commands ::pinion::b*] ;# expect: ::pinion::backtrace

proc show {frames} {
    puts [lmap frame $frames {dict set frame file [file tail [dict get $frame file]]; dict values $frame}]
}
proc inner {} {
    expr {1 / 0}
}
proc outer {} {list [inner]}

catch {outer} message options
show [pinion::backtrace]
# expect: {backtrace.tcl 10 5 {expr {1 / 0}} inner} {backtrace.tcl 12 22 inner outer} {backtrace.tcl 14 8 outer}

# Options keep their frames through later errors, and through the reading of errorInfo.
llength [split [dict get $options -errorinfo] \n]
catch {error later}
puts [dict keys [lindex [pinion::backtrace $options] 0]] ;# expect: file line column cmd proc
puts [dict get [lindex [pinion::backtrace] 0] cmd] ;# expect: error later
puts <[pinion::backtrace {-code 0}]> ;# expect: <>

# A safe interpreter learns of no file.
interp create -safe child
child alias outer outer
puts [child eval {catch outer; lindex [pinion::backtrace] 0}] ;# expect: line 10 column 5 cmd {expr {1 / 0}} proc inner
