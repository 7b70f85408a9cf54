# The subcommands of dict that run a script, at top level and in a procedure.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

set checks {
    set numbers {a 1 b 2 c 3 d 4}
    dict for {key value} $numbers {
        if {$key eq "b"} continue
        if {$key eq "d"} break
        dict unset numbers $key
        lappend results $key=$value
    }
    lappend results $numbers
    lappend results [dict map {key value} {a 1 b 2 c 3} {
        if {$key eq "b"} continue
        append key !
        expr {$value * 2}
    }]
    lappend results [dict filter {a 1 b 2 c 3 d 5} script {key value} {
        if {$key eq "d"} break
        expr {$value % 2}
    }]
    set people {ann {age 31 pet cat}}
    dict with people ann {incr age; unset pet}
    lappend results $people
    catch {dict update people bob newcomer ann leaver {set newcomer {}; unset leaver; error stop}}
    lappend results $people
    dict with people {unset people}
    lappend results [catch {set people}]
}
puts [eval $checks] ;# expect: a=1 c=3 {b 2 d 4} {a! 2 c! 6} {a 1 c 3} {ann {age 32}} {bob {}} 1
puts [apply [list {} $checks]] ;# expect: a=1 c=3 {b 2 d 4} {a! 2 c! 6} {a 1 c 3} {ann {age 32}} {bob {}} 1
puts [failure {dict for key {} {}}] ;# expect: must have exactly two variable names
puts [failure {dict filter {a b} script {key value} {list maybe}}] ;# expect: expected boolean value but got "maybe"
puts [failure {dict with missing {}}] ;# expect: can't read "missing": no such variable
puts [failure {set record {a b}; dict with record {set record odd}}] ;# expect: missing value to go with key

# However the body ends, the variables are stored first.
proc leave {how} {
    upvar 1 record record
    foreach pass {1 2} {
        dict with record {
            dict update inner count count {
                incr count
                switch $how break break continue continue return {return returned} error {error failed}
            }
            incr finished
        }
    }
    return done
}
foreach how {none break continue return error} {
    set record {inner {count 0} finished 0}
    lappend endings [list [catch {leave $how} result] $result $record]
}
puts [join $endings \n]
# expect: 0 done {inner {count 2} finished 2}
# expect: 0 done {inner {count 1} finished 0}
# expect: 0 done {inner {count 2} finished 0}
# expect: 0 returned {inner {count 1} finished 0}
# expect: 1 failed {inner {count 1} finished 0}
puts [apply {{} {dict map {key value} {a 1 b 2 c 3 d 4} {if {$value == 4} break; set key [expr {$value % 2}]; set value}}}]
# expect: 1 3 0 2
puts [failure {apply {{} {dict map {key value} {a 1} {unset key}}}}] ;# expect: can't read "key": no such variable

# A loop steps over the entries that have been removed, and does not see later changes.
proc survivors {removed} {
    for {set i 0} {$i < 20} {incr i} {dict set squares $i [expr {$i * $i}]}
    foreach key $removed {dict unset squares $key}
    dict for {key square} $squares {
        dict unset squares [expr {$key + 1}]
        if {$key % 3 == 0} {lappend seen $key=$square}
    }
    return $seen
}
puts [survivors {0 1 6 7 8 18 19}] ;# expect: 3=9 9=81 12=144 15=225
