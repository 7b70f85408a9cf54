# Echoes lines on a loopback port, which it prints, until its standard input ends.
proc accept {socket args} {
    fconfigure $socket -blocking 0 -buffering line
    fileevent $socket readable [list echo $socket]
}
proc echo {socket} {
    if {[gets $socket line] >= 0} {
        puts $socket $line
    } elseif {[eof $socket]} {
        close $socket
    }
}
puts [lindex [fconfigure [socket -server accept -myaddr 127.0.0.1 0] -sockname] 2]
fileevent stdin readable exit
vwait forever
