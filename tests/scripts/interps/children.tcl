# Child interpreters, aliases and hidden commands.
proc fails {script} {
    catch {uplevel 1 $script} message options
    puts "$message | [dict get $options -errorcode]"
}

puts [list [interp create a] [interp create {a b}] [interp children a] [interp exists {a b}] [interp exists b]]
# expect: a {a b} b 1 0
puts [list [a eval set x 1] [info exists x] [catch {a eval break}] [catch {interp eval a return -level 2}]]
# expect: 1 0 3 2
fails {a eval {throw {A B} oops}} ;# expect: oops | A B
fails {interp create a} ;# expect: interpreter named "a" already exists, cannot create | NONE
fails {interp delete {}} ;# expect: cannot delete the current interpreter | TCL OPERATION INTERP DELETESELF

puts [list [a alias twice string repeat] [a eval twice ab 2] [a alias twice] [interp target a twice]]
# expect: twice abab {string repeat} {}
a eval rename twice again
puts [list [a alias twice list] [lsort [a aliases]] [a alias twice {}] [a eval info commands again]]
# expect: ::twice {::twice twice} {} {}
interp alias {} size {} string length
fails {size} ;# expect: wrong # args: should be "size string" | TCL WRONGARGS
interp alias {} one {} two
fails {interp alias {} two {} one}
# expect: cannot define or rename alias "two": would create a loop | TCL OPERATION INTERP ALIASLOOP
fails {rename one two}
# expect: cannot define or rename alias "two": would create a loop | TCL OPERATION INTERP ALIASLOOP
interp alias {} far {a b} list
puts [list [far 1] [interp target {} far] [interp delete {a b}] [info commands far]] ;# expect: 1 {a b} {} {}

a hide list secret
puts [list [a hidden] [catch {a eval list}] [a invokehidden secret 1 2] [a expose secret list] [a eval list 3]]
# expect: secret 1 {1 2} {} 3
a hide namespace
puts [a invokehidden -namespace inner namespace current] ;# expect: ::inner
fails {a invokehidden missing} ;# expect: invalid hidden command name "missing" | TCL LOOKUP HIDDENTOKEN missing
fails {a hide set a::b}
# expect: cannot use namespace qualifiers in hidden command token (rename) | TCL VALUE HIDDENTOKEN

puts [list [a recursionlimit 20] [a bgerror] [a bgerror report] [a debug] [a debug -frame 1]]
# expect: 20 ::tcl::Bgerror report {-frame 0} 1
fails {a eval {proc again {} again; again}} ;# expect: too many nested evaluations (infinite loop?) | TCL LIMIT STACK
a alias quit interp delete a
fails {a eval {quit; set x}}
# expect: attempt to call eval in deleted interpreter | TCL IDELETE {attempt to call eval in deleted interpreter}
puts [interp children] ;# expect:
