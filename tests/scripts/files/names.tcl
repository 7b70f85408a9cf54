# The subcommands of `file` that work on names alone.
puts [file split //a//b/~c/./d/] ;# expect: / a b ./~c . d
puts [file split ~a/~b] ;# expect: ~a ./~b
puts [list [file join a ./~b] [file join ./~b c] [file join a ~b c] [file join a/ b// {} c/] [file join a /b]] ;# expect: a/~b ./~b/c ~b/c a/b/c /b
puts [lmap name {a/b/c a / //a a/~b/c ~/x {}} {file dirname $name}] ;# expect: a/b . / / a/~b ~ .
puts [lmap name {a/b a/ / a/~b {}} {file tail $name}] ;# expect: b a {} ./~b {}
puts [lmap name {a.b/c a..b .a a.tar.gz} {list [file rootname $name] [file extension $name]}] ;# expect: {a.b/c {}} {a. .b} {{} .a} {a.tar .gz}
puts [lmap name {/a a ~x ./~x} {file pathtype $name}] ;# expect: absolute relative absolute relative
puts [list [file separator] [file volumes] [file system .] [file nativename a//b/]] ;# expect: / / native a/b
set env(HOME) /home/of/someone
puts [list [file nativename ~/a] [file dirname ~] [file tail ~] [file normalize ~/a/../b/.]] ;# expect: /home/of/someone/a /home/of someone /home/of/someone/b
puts [list [catch {file normalize ~no_such_user} message] $message $errorCode] ;# expect: 1 {user "no_such_user" doesn't exist} {TCL VALUE PATH NOUSER}
unset env(HOME)
puts [list [catch {file normalize ~} message] $message [file exists ~]] ;# expect: 1 {couldn't find HOME environment variable to expand path} 0

# This would not finish if the system were asked about every prefix.
puts [string length [file normalize /[string repeat a/ 1000000]]] ;# expect: 2000000
