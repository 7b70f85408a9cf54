proc write {name text} {
    file mkdir [file dirname $name]
    set channel [open $name w]
    puts $channel $text
    close $channel
}

proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}
