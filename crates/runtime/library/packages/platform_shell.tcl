# The platform of another Tcl shell, found by running it.

package require platform

namespace eval ::platform::shell {}

proc ::platform::shell::generic {shell} {Ask $shell ::platform::generic}

proc ::platform::shell::identify {shell} {Ask $shell ::platform::identify}

proc ::platform::shell::platform {shell} {Ask $shell {set tcl_platform(platform)}}

# The other shell may lack the package, so it is sent our procedures.
proc ::platform::shell::Ask {shell question} {
    if {![file exists $shell]} {return -level 2 -code error "Shell \"$shell\" does not exist"}
    if {![file executable $shell]} {return -level 2 -code error "Shell \"$shell\" is not executable (permissions)"}
    set script "namespace eval ::platform {}\n"
    foreach name {::platform::generic ::platform::identify} {append script [list proc $name {} [info body $name]]\n}
    append script "puts \[$question\]\nexit 0\n"
    if {[catch {exec $shell << $script} answer]} {
        return -level 2 -code error "Shell \"$shell\" is not executable ($answer)"
    }
    return $answer
}
