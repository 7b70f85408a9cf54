# Nothing builds a value past 2 GiB, or a list past 536870909 elements.
source [file join [file dirname [info script]] helpers.inc]

set megabyte [string repeat x 1048576]
set many [lrepeat 2048 $megabyte]
foreach script {
    {append text {*}$many}
    {set text "[string repeat {$megabyte} 2048]"; subst $text}
    {eval "set text [string repeat {$megabyte} 2048]"}
    {eval {*}$many}
    {expr {*}$many}
    {binary format [string repeat a* 2048] {*}$many}
    {binary format x2147483647x}
    {binary encode base64 -maxlen 1 -wrapchar $megabyte $megabyte}
    {tcl::prefix match $many y}
    {namespace eval [string repeat a:: 200000]a {}}
    {rename lassign [string repeat a:: 200000]a}
    {oo::object create [string repeat a:: 200000]a}
    {interp alias {} [string repeat a:: 200000]a {} list}
} {
    lappend refusals [outcome $script]
}
puts [lsort -unique $refusals] ;# expect: {result exceeds max size for a Tcl value (2147483647 bytes)}
puts [outcome {lrepeat 536870910 x}] ;# expect: max length of a Tcl list (536870909 elements) exceeded
puts [outcome {concat {*}[lrepeat 30000 [lrepeat 30000 x]]}] ;# expect: max length of a Tcl list (536870909 elements) exceeded

# A sandbox shows the other side of these limits without spending the memory.
interp create box
box limit memory -value 1000000
puts [outcome {box eval {string repeat x 2147483647}}] ;# expect: memory limit exceeded
puts [outcome {box eval {string repeat xx 1073741824}}] ;# expect: result exceeds max size for a Tcl value (2147483647 bytes)
puts [outcome {box eval {lrepeat 536870909 x}}] ;# expect: memory limit exceeded
puts [outcome {box eval {expr {3 ** 268435455}}}] ;# expect: memory limit exceeded
puts [outcome {box eval {expr {3 ** 268435456}}}] ;# expect: exponent too large
