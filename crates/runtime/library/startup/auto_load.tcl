
# Defines a command by running its entry in auto_index. Says whether that worked.
global auto_index
if {$namespace eq ""} {set namespace [uplevel 1 {::namespace current}]}
set names [auto_qualify $cmd $namespace]
if {$cmd ni $names} {lappend names $cmd}
foreach rescan {0 1} {
    if {$rescan && !([info exists ::auto_path] && [auto_load_index])} break
    foreach name $names {
        if {![info exists auto_index($name)]} continue
        namespace eval :: $auto_index($name)
        if {[namespace which -command $name] ne ""} {return 1}
    }
}
return 0
