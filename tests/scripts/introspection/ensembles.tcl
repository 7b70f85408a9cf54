# Ensembles: their sources of subcommands, their options and their errors.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

namespace eval stack {
    namespace export p*
    namespace ensemble create
    proc push {item} {return pushed-$item}
    proc pop {} {info level 0}
}
puts [stack push 1]|[stack po] ;# expect: pushed-1|::stack::pop
puts [failure {stack p}]
# expect: unknown or ambiguous subcommand "p": must be pop, or push (TCL LOOKUP SUBCOMMAND p)
puts [failure {stack pu}] ;# expect: wrong # args: should be "stack push item" (TCL WRONGARGS)
puts [failure stack] ;# expect: wrong # args: should be "stack subcommand ?arg ...?" (TCL WRONGARGS)
proc peekTwice {} {catch {stack peek} first; proc stack::peek {} {return top}; stack peek}
puts [peekTwice] ;# expect: top
puts [namespace ensemble configure stack]
# expect: -map {} -namespace ::stack -parameters {} -prefixes 1 -subcommands {} -unknown {}
namespace ensemble configure stack -prefixes 0 -subcommands {pop size} -map {size {::string length}}
puts [stack size four] ;# expect: 4
puts [failure {stack si}] ;# expect: unknown subcommand "si": must be pop, or size (TCL LOOKUP SUBCOMMAND si)
puts [failure {stack size}] ;# expect: wrong # args: should be "stack size string" (TCL WRONGARGS)
puts [failure {namespace ensemble configure stack -namespace ::}]
# expect: option -namespace is read-only (TCL ENSEMBLE READ_ONLY)

namespace ensemble create -command with -parameters {text} -map {repeat {::string repeat} first ::lindex}
puts [with ab repeat 2] ;# expect: abab
puts [failure {with ab}] ;# expect: wrong # args: should be "with text subcommand ?arg ...?" (TCL WRONGARGS)

proc fallback {ensemble name args} {if {$name eq "any"} {list list $ensemble}}
namespace ensemble create -command open-ended -subcommands x -unknown fallback
puts [open-ended any 1 2] ;# expect: ::open-ended 1 2
puts [failure {open-ended other}]
# expect: unknown or ambiguous subcommand "other": must be x (TCL LOOKUP SUBCOMMAND other)

proc measure {} {string length {a b}}
set original [namespace ensemble configure string -map]
set before [measure]
namespace ensemble configure string -map [dict merge $original {length ::llength}]
set during [measure]
namespace ensemble configure string -map $original
puts $before|$during|[measure] ;# expect: 3|2|3
puts [namespace ensemble exists stack][namespace ensemble exists set] ;# expect: 10
namespace delete stack
puts <[info commands stack]> ;# expect: <>
