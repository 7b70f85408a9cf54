puts [exec echo a b | tr a-z A-Z] ;# expect: A B
puts [string length [exec -keepnewline cat << "x\r\n"]] ;# expect: 2
exec echo one > data
exec echo two >>data
puts [split [exec cat < data] \n] ;# expect: one two
puts [exec sh -c {echo loud >&2} 2>@1] ;# expect: loud
puts [exec sh -c {echo loud >&2} |& cat] ;# expect: loud
exec sh -c {printf out; printf err >&2} >& data
set file [open data r+]
puts [exec cat <@ $file] ;# expect: outerr
puts -nonewline $file -first
exec printf %s -second >@$file
close $file
puts [exec cat data] ;# expect: outerr-first-second

proc failure {args} {
    catch {exec {*}$args} message
    list [split $message \n] [regsub {^(CHILD\w+) \d+} $::errorCode {\1}]
}
puts [failure sh -c {echo out; exit 3}] ;# expect: {out {child process exited abnormally}} {CHILDSTATUS 3}
puts [failure sh -c {echo err >&2}] ;# expect: err NONE
puts [failure sh -c {kill -TERM $$}] ;# expect: {{child killed: software termination signal}} {CHILDKILLED SIGTERM {software termination signal}}
puts [failure ./absent] ;# expect: {{couldn't execute "./absent": no such file or directory}} {POSIX ENOENT {no such file or directory}}
puts [failure cat < absent] ;# expect: {{couldn't read file "absent": no such file or directory}} {POSIX ENOENT {no such file or directory}}
puts [failure cat |] ;# expect: {{illegal use of | or |& in command}} {TCL OPERATION EXEC PIPESYNTAX}
puts [failure cat >] ;# expect: {{can't specify ">" as last word in command}} {TCL OPERATION EXEC SYNTAX}
puts [failure cat <<] ;# expect: {{can't specify "<<" as last word in command}} {TCL OPERATION EXEC PIPESYNTAX}
puts [failure false | sh -c {kill -KILL $$}] ;# expect: {{child process exited abnormally}} {CHILDKILLED SIGKILL {kill signal}}
puts [llength [exec true | true &]] ;# expect: 2

set file [open script w 0o755]
puts $file {echo "no first line: $1"}
close $file
puts [exec ./script word] ;# expect: no first line: word
