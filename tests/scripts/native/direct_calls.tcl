# A hot call of a procedure that needs its frame ends as any other call does, whatever the callee gets up to.

proc define {} {
    proc step {pass} {
        global upset calls
        incr calls
        if {$pass == 30000} $upset
        return $pass
    }
}

proc run {script} {
    set ::upset $script
    set ::calls 0
    define
    for {set pass 0} {$pass < 30003} {incr pass} {
        set result [step $pass]
        if {$pass >= 30000} {lappend results $result [llength $result]}
    }
    list $::calls {*}$results
}
puts [run {}] ;# expect: 30003 30000 1 30001 1 30002 1
puts [run {return "two words"}] ;# expect: 30003 {two words} 2 30001 1 30002 1
puts [run {tailcall list tail call}] ;# expect: 30003 {tail call} 2 30001 1 30002 1
puts [run {return -code continue}] ;# expect: 30003 30001 1 30002 1
puts [run {proc step {pass {extra default}} {return $extra}}] ;# expect: 30001 30000 1 default 1 default 1
puts [run {uplevel 1 {trace add variable result write {apply {args {upvar 1 result result; set result traced}}}}}]
# expect: 30003 traced 1 traced 1 traced 1
puts [run {trace add execution step enter {apply {args {incr ::calls 100}}}}] ;# expect: 30203 30000 1 30001 1 30002 1
puts [catch {run {rename step {}}} message]$message ;# expect: 1invalid command name "step"
puts [catch {run {error stop}}][regexp {"step" line 4.*"step \$pass"} $errorInfo] ;# expect: 11

# Each of two procedures calls the other, to the limit on depth.
proc ping {} {incr ::depth; pong}
proc pong {} {incr ::depth; ping}
for {set round 0} {$round < 60} {incr round} {
    set depth 0
    catch ping message
}
puts [list [expr {$depth > 990 && $depth <= 1000}] $message] ;# expect: 1 {too many nested evaluations (infinite loop?)}

puts [run {rename llength oldLength; proc llength {list} {return redefined}}]
# expect: 30003 30000 redefined 30001 redefined 30002 redefined
