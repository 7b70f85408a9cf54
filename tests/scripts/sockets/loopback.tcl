set guard [after 20000 {exit 2}]
proc accept {socket host port} {
    set ::client [list $host $port]
    fconfigure $socket -blocking 0 -buffering line
    fileevent $socket readable [list echo $socket]
}
proc echo {socket} {
    if {[gets $socket line] >= 0} {
        puts $socket [string toupper $line]
    } elseif {[eof $socket]} {
        puts $socket goodbye
        close $socket
    }
}
proc answer {socket} {
    fileevent $socket readable [list gets $socket ::answer]
    vwait ::answer
    fileevent $socket readable {}
    return $::answer
}
set server [socket -server accept -myaddr 127.0.0.1 0]
set port [lindex [fconfigure $server -sockname] 2]
puts [list [catch {socket -server accept -myaddr 127.0.0.1 $port} message] $message] ;# expect: 1 {couldn't open socket: address already in use}

set socket [socket 127.0.0.1 $port]
puts [list [fconfigure $socket -translation] [expr {[lindex [fconfigure $socket -peername] 2] == $port}]] ;# expect: {auto crlf} 1
puts $socket hello
flush $socket
puts [answer $socket] ;# expect: HELLO
puts [expr {$client eq [lreplace [fconfigure $socket -sockname] 1 1]}] ;# expect: 1
close $socket write
puts [answer $socket] ;# expect: goodbye
close $socket

set socket [socket -async 127.0.0.1 $port]
fconfigure $socket -blocking 0 -buffering line
puts $socket early
puts [list [answer $socket] [fconfigure $socket -connecting] [fconfigure $socket -error]] ;# expect: EARLY 0 {}
close $socket

close $server
puts [list [catch {socket 127.0.0.1 $port} message] $message [lindex $errorCode 1]] ;# expect: 1 {couldn't open socket: connection refused} ECONNREFUSED
set socket [socket -async 127.0.0.1 $port]
fileevent $socket writable {set failure [fconfigure $socket -error]}
vwait failure
puts $failure ;# expect: connection refused
puts [list [catch {socket -server accept 70000} message] $message] ;# expect: 1 {couldn't open socket: port number too high}
