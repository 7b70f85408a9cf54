proc memory {method channel args} {
    global data position log
    if {$method ni {read write}} {lappend log [list $method {*}$args]}
    switch $method {
        initialize {list initialize finalize watch read write seek configure cget cgetall blocking}
        read {
            set bytes [string range $data $position $position+2]
            incr position [string length $bytes]
            return $bytes
        }
        write {
            append data [string index [lindex $args 0] 0]
            return 1
        }
        seek {set position [lindex $args 0]}
        cget {return blue}
        cgetall {list -colour blue}
    }
}
set data ""
set channel [chan create {read write} memory]
puts $channel "a line"
seek $channel 2
puts [list [gets $channel] [gets $channel] [eof $channel]] ;# expect: line {} 1
fconfigure $channel -colour red -blocking 0
puts [list [fconfigure $channel -colour] [lrange [fconfigure $channel] end-1 end]] ;# expect: blue {-colour blue}
fileevent $channel readable {set posted yes}
chan postevent $channel read
update
puts [list $posted [catch {chan postevent $channel write}]] ;# expect: yes 1
close $channel
puts $log ;# expect: {initialize {read write}} {seek 2 start} {configure -colour red} {blocking 0} {cget -colour} cgetall {watch read} {watch {}} finalize

proc failing {script method args} {
    if {$method eq "initialize"} {return {initialize finalize watch read}}
    if {$method eq "read"} {return {*}$script}
}
foreach script {{-code error -errorcode {MY CODE} broken} {-code break} {-code error EAGAIN} {-code error -5}} {
    set channel [chan create read [list failing $script]]
    set errorCode {}
    puts [string map [list $channel C] [list [catch {read $channel} message] $message [lrange $errorCode 0 1]]]
}
# expect: 1 broken {MY CODE}
# expect: 1 {chan handler returned bad code: 3} NONE
# expect: 0 {} {}
# expect: 1 {error reading "C": I/O error} {POSIX EIO}
puts [list [catch {chan create write {failing {}}} message] $message] ;# expect: 1 {chan handler "failing {}" lacks a "write" method}
