source [file dirname [info script]]/helpers.inc

puts [list [package vcompare 1.10 1.9] [package vcompare 1 1.0.0] [package vcompare 2a1 2b0] [package vcompare 2b9 2]] ;# expect: 1 0 -1 -1
puts [package vcompare 99999999999999999999999 0099999999999999999999998] ;# expect: 1
puts [lmap need {1 1.3 2 1- 0-1.2 1.2-1.2 1.2-1.3 1.2b1} {package vsatisfies 1.2 $need}] ;# expect: 1 0 0 1 0 1 1 1
puts [lmap need {2 1-2 2-2 2a0-} {package vsatisfies 2a1 $need}] ;# expect: 1 0 0 1
puts [lmap bad {{} 1. .1 1..2 1a2b3 1x} {catch {package vcompare $bad 1}}] ;# expect: 1 1 1 1 1 1
puts [failure {package vsatisfies 1 1-2-3}] ;# expect: expected versionMin-versionMax but got "1-2-3"

foreach version {1.0 1.5 2.0 3b1} {package ifneeded demo $version [list package provide demo $version]}
puts [package versions demo] ;# expect: 1.0 1.5 2.0 3b1
puts [failure {package present demo 1}] ;# expect: package demo 1 is not present
puts [package require demo] ;# expect: 2.0
puts [failure {package require -exact demo 1.5}] ;# expect: version conflict for package "demo": have 2.0, need exactly 1.5
puts $errorCode ;# expect: TCL PACKAGE VERSIONCONFLICT
puts [failure {package provide demo 1}] ;# expect: conflicting versions provided for package "demo": 2.0, then 1
package forget demo
puts [expr {"demo" in [package names]}] ;# expect: 0

foreach version {1 2b1} {package ifneeded early $version [list package provide early $version]}
puts [list [package prefer latest] [package prefer stable] [package require early]] ;# expect: latest latest 2b1

package ifneeded loop 1 {package require loop}
puts [failure {package require loop}] ;# expect: circular package dependency: attempt to provide loop 1 requires loop
package ifneeded silent 1 {}
puts [failure {package require silent}] ;# expect: attempt to provide package silent 1 failed: no version of package silent provided
package ifneeded other 1 {package provide other 2}
puts [failure {package require other}] ;# expect: attempt to provide package other 1 failed: package other 2 provided instead
package ifneeded broken 1 {package provide broken 1; error cracked}
puts [list [failure {package require broken}] [package provide broken]] ;# expect: cracked {}
package ifneeded jumpy 1 break
puts [failure {package require jumpy}] ;# expect: attempt to provide package jumpy 1 failed: bad return code: 3

package unknown {lappend asked}
puts [failure {package require absent 1 2-3}] ;# expect: can't find package absent 1 2-3
catch {package require absent}
puts $asked ;# expect: absent 1 2-3 absent 0-
puts [list [package require Tcl 8.5] [package present TclOO] [package provide zlib]] ;# expect: 8.6.13 1.1.0 2.0.1
puts [list [tcl::pkgconfig get threaded] [llength [tcl::pkgconfig list]] [failure {tcl::pkgconfig get colour}]] ;# expect: 1 18 {key not known}
