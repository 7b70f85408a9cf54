# Prints how many lines and characters a UTF-8 file has.
proc main {path} {
    set file [open $path]
    fconfigure $file -encoding utf-8
    set lines 0
    set characters 0
    while {[gets $file line] >= 0} {
        incr lines
        incr characters [string length $line]
    }
    close $file
    puts "$lines $characters"
}
main {*}$argv
