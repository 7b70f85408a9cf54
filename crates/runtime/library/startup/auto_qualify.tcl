
# The keys under which auto_index may hold a command. Those of global commands have no leading "::".
while {[string first ::: $cmd] >= 0} {set cmd [string map {::: ::} $cmd]}
set names {}
if {[string match ::* $cmd]} {
    set cmd [string range $cmd 2 end]
} elseif {$namespace ne "::"} {
    lappend names ${namespace}::$cmd
}
if {[string first :: $cmd] >= 0} {set cmd ::$cmd}
lappend names $cmd
