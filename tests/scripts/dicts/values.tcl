# The subcommands of dict that take a value.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

set ages [dict create ann 31 bob 27 amy 40 ann 32]
puts $ages ;# expect: ann 32 bob 27 amy 40
puts [list [dict size $ages] [dict get $ages bob] [dict get {a 1  a 2}] [dict get {a {b c}} a b]]
# expect: 3 27 {a 2} c
puts [list [dict exists $ages amy] [dict exists $ages amy x] [dict exists \{ a] [dict exists {a {b c}} a b]]
# expect: 1 0 0 1
puts [list [dict keys $ages] [dict keys $ages a*] [dict keys $ages bob] [dict keys $ages cy] [dict values $ages ?2]]
# expect: {ann bob amy} {ann amy} bob {} 32
puts [list [dict filter $ages key b* amy] [dict filter $ages key bob] [dict filter $ages value 4*] [dict filter $ages key]]
# expect: {bob 27 amy 40} {bob 27} {amy 40} {}
puts [list [dict merge] [dict merge {a  1}] [dict merge {a 1 b 2} {} {c 3 a 4}] [dict merge {} {a  1}]]
# expect: {} {a  1} {a 4 b 2 c 3} {a 1}
puts [list [dict remove $ages bob cy] [dict replace $ages cy 5 ann 1] [dict replace {a  1}]]
# expect: {ann 32 amy 40} {ann 1 bob 27 amy 40 cy 5} {a 1}
puts $ages ;# expect: ann 32 bob 27 amy 40
puts [lindex [split [dict info $ages] \n] 0] ;# expect: 3 entries in table, 4 buckets
puts [failure {dict get $ages cy}] ;# expect: key "cy" not known in dictionary
puts [failure {dict size {a b c}}] ;# expect: missing value to go with key
puts [failure {dict create a}] ;# expect: wrong # args: should be "dict create ?key value ...?"
puts [failure {dict replace {} a}] ;# expect: wrong # args: should be "dict replace dictionary ?key value ...?"
puts [failure {dict filter {} colour}] ;# expect: bad filterType "colour": must be key, script, or value
