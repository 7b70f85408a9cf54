# Exporting, importing, forgetting and renaming commands.
proc failure {script} {
    catch {uplevel 1 $script} message options
    return "$message ([dict get $options -errorcode])"
}

namespace eval maker {
    namespace export get* put
    proc get {} {namespace current}
    proc getAll {} {return all}
    proc hidden {} {}
}
puts [namespace eval maker {namespace export}] ;# expect: get* put
namespace eval user {namespace import ::maker::*; namespace export *}
puts [lsort [namespace eval user {namespace import}]] ;# expect: get getAll
namespace import user::get
puts [get]|[namespace origin get] ;# expect: ::maker|::maker::get
proc maker::get {} {return redefined}
puts [get] ;# expect: redefined
proc getAll {} {}
puts [failure {namespace import maker::getAll}]
# expect: can't import command "getAll": already exists (TCL IMPORT OVERWRITE)
namespace import -force maker::getAll
puts [getAll] ;# expect: all
puts [failure {namespace eval maker {namespace import -force ::user::get}}]
# expect: import pattern "::user::get" would create a loop containing command "::maker::get" (TCL IMPORT LOOP)
puts [failure {namespace import nowhere::*}]
# expect: unknown namespace in import pattern "nowhere::*" (TCL LOOKUP NAMESPACE nowhere::*)
puts [failure {namespace export a::b}]
# expect: invalid export pattern "a::b": pattern can't specify a namespace (TCL EXPORT INVALID)
namespace forget maker::getAll
puts <[info commands getAll]> ;# expect: <>
rename maker::get elsewhere::fetch
puts [get]|[namespace origin get] ;# expect: redefined|::elsewhere::fetch
rename elsewhere::fetch {}
puts <[info commands get][info commands user::get]> ;# expect: <>
puts [failure {rename nothing something}]
# expect: can't rename "nothing": command doesn't exist (TCL LOOKUP COMMAND nothing)
puts [failure {rename failure set}]
# expect: can't rename to "set": command already exists (TCL OPERATION RENAME TARGET_EXISTS)

# Each link of a chain of imports must not take a place on a coroutine's small stack.
interp recursionlimit {} 5000
namespace eval link0 {namespace export *; proc reach {} {return reached}}
for {set link 1} {$link <= 1500} {incr link} {
    namespace eval link$link "namespace export *; namespace import ::link[expr {$link - 1}]::reach"
}
puts [coroutine caller link1500::reach] ;# expect: reached
coroutine deleter rename link0::reach {}
puts <[info commands link1500::*]> ;# expect: <>
