# What errors say about a command that was reached through another.
namespace eval inner {namespace export need; proc need {value} {}}
namespace import inner::need
interp alias {} direct {} inner::need
interp alias {} imported {} need
puts [list [catch direct message] $message] ;# expect: 1 {wrong # args: should be "direct value"}
puts [list [catch imported message] $message] ;# expect: 1 {wrong # args: should be "need value"}

proc fail {} {error failed}
proc forward {} {tailcall fail}
catch forward
puts [lsearch -all -inline [split $errorInfo \n] {"f*}] ;# expect: {"fail"} {"forward"}
