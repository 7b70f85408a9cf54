source [file dirname [info script]]/helpers.inc

write shared/kit/pkgIndex.tcl {package ifneeded kit 1 [list source [file join $dir kit.tcl]]}
write shared/kit/kit.tcl {package provide kit 1; set where [info script]}
write private/secret.tcl {set secret 1}
set here [pwd]
proc note {child} {puts "deleting $child"}

safe::interpCreate guest -accessPath [list [info library] $here/shared $here/shared/kit] -noStat -deleteHook note
puts [guest eval {list [package require kit] $where}] ;# expect: 1 {$p(:1:)/kit/kit.tcl}
puts [guest eval {list [package require msgcat] [tcl_endOfWord "ab c" 0] [file tail a/b] [expr {max(1, 2)}]}] ;# expect: 1.6.1 2 b 2
puts [lrange [safe::interpConfigure guest] 2 end] ;# expect: -statics 0 -nested 0 -deleteHook note
puts [guest eval {glob -directory {$p(:2:)} k*}] ;# expect: {$p(:2:)/kit.tcl}

foreach script [list [list source $here/private/secret.tcl] {source {$p(:1:)/../private/secret.tcl}} \
        [list glob -directory $here/private *] {glob -directory {$p(:1:)} ../*/*}] {
    lappend refusals [failure {guest eval $script}]
}
puts $refusals ;# expect: {permission denied} {permission denied} {permission denied} {permission denied}
puts [failure {guest eval {file exists /}}] ;# expect: not allowed to invoke subcommand exists of file
puts [failure {guest eval {load {} Tk}}] ;# expect: permission denied (static package)
puts [failure {guest eval {encoding system ascii}}] ;# expect: wrong # args: should be "encoding system"
puts [guest eval {list [info exists env] [info nameofexecutable] [file dirname ~]}] ;# expect: 0 {} .

set token [safe::interpAddToAccessPath guest $here/private]
puts [guest eval [list source $token/secret.tcl]] ;# expect: 1
puts [failure {safe::interpCreate -statics 1 -noStatics}] ;# expect: conflicting values given for -statics and -noStatics
guest eval exit ;# expect: deleting guest
puts [interp exists guest] ;# expect: 0
