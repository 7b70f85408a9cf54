# Creating, naming, entering and deleting namespaces.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

namespace eval shop::stock {variable count 3}
namespace eval shop::staff {}
puts [lsort [namespace children shop]] ;# expect: ::shop::staff ::shop::stock
puts [namespace children shop sto*] ;# expect: ::shop::stock
puts [namespace parent shop::stock]|[namespace parent]|[namespace eval shop namespace current]
# expect: ::shop||::shop
puts [namespace exists shop::stock][namespace exists stock] ;# expect: 10
puts [namespace qualifiers ::a:::b::c]|[namespace tail ::a::b:c]|[namespace qualifiers ::a]|[namespace tail a::]
# expect: ::a:::b|b:c||
puts [namespace which -variable shop::stock::count]|[namespace which set]|[namespace which nothing]
# expect: ::shop::stock::count|::set|
puts [failure {namespace children nowhere}]
# expect: namespace "nowhere" not found in "::" (TCL LOOKUP NAMESPACE nowhere)
puts [failure {namespace delete nowhere}]
# expect: unknown namespace "nowhere" in namespace delete command (TCL LOOKUP NAMESPACE nowhere)
puts [failure {namespace which -x a}]
# expect: wrong # args: should be "namespace which ?-command? ?-variable? name" (TCL WRONGARGS)

set callback [namespace eval shop::stock {namespace code {incr count}}]
puts $callback ;# expect: ::namespace inscope ::shop::stock {incr count}
puts [{*}$callback 4]|[expr {[namespace code $callback] eq $callback}] ;# expect: 7|1
puts [namespace inscope shop {list a} {b c} d] ;# expect: a {b c} d
proc count {} {namespace upvar shop::stock count local; return $local}
puts [count] ;# expect: 7
catch {namespace eval shop {error closed}}
puts [lindex [split $errorInfo \n] 3] ;# expect:     (in namespace eval "::shop" script line 1)

namespace eval tools {proc saw {} {return sawing}}
namespace eval shop {namespace path ::tools; proc work {} {saw}}
puts [shop::work]|[namespace eval shop {namespace path}] ;# expect: sawing|::tools
namespace delete tools
puts [failure shop::work] ;# expect: invalid command name "saw" (TCL LOOKUP COMMAND saw)
namespace eval shop {namespace unknown {list missing}}
puts [shop::work]|[namespace unknown] ;# expect: missing saw|::unknown
namespace delete shop
puts [namespace exists shop::stock] ;# expect: 0

namespace eval inner {variable depth outside}
namespace eval outer {namespace eval inner {}; proc depth {} {set inner::depth}}
set first [outer::depth]
namespace eval outer::inner {variable depth inside}
puts $first|[outer::depth]|[namespace eval outer {namespace exists tcl}] ;# expect: outside|inside|0
trace add command outer::depth delete {apply {args {namespace delete ::outer}}}
proc outer::depth {} {return anew}
puts [outer::depth] ;# expect: anew
namespace eval outer {interp alias {} tools::join {} list; interp alias {} plain {} list}
puts [info commands outer::tools::*]|[namespace which plain] ;# expect: ::outer::tools::join|::plain
