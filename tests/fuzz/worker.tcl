# Runs a file that holds a list of cases, each in a new interpreter if asked, and prints one line for each.
# A line is the case's completion and its variable `log`, then a tab and its variable `traces`.

lassign $argv path is_isolated
set file [open $path]
fconfigure $file -encoding utf-8 -translation lf
fconfigure stdout -encoding utf-8 -translation lf -buffering line
interp create child
foreach case [read $file] {
    child eval {set log [set traces ""]}
    set code [catch {child eval $case} result]
    set outcome "$code $result [child eval {set ::log}]"
    puts [join [lmap text [list $outcome [child eval {set ::traces}]] {string map {\n \\n \t \\t} $text}] \t]
    if {$is_isolated} {
        interp delete child
        interp create child
    }
}
