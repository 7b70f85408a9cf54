set port [open /dev/ptmx {RDWR NOCTTY}]
fconfigure $port -mode 9601,n,8,2 -xchar {a b} -handshake xonxoff -timeout 100
puts [lrange [fconfigure $port] end-5 end] ;# expect: -translation {auto crlf} -mode 9600,n,8,2 -xchar {a b}
puts [fconfigure $port -queue] ;# expect: 0 0
puts [list [catch {fconfigure $port -mode 9600,x,8,1} message] $message] ;# expect: 1 {bad value for -mode parity: should be n, o, e, m, or s}
puts [list [catch {fconfigure $port -ttycontrol {x 1}} message] $message] ;# expect: 1 {bad signal "x" for -ttycontrol: must be DTR, RTS or BREAK}
close $port
