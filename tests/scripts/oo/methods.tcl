# Defining and calling methods, and changing them while their chains are cached.
oo::class create Shape {
    method name {} {return shape}
    method describe {{prefix a}} {return "$prefix [my name] [my Secret]"}
    method Secret {} {self method}
    forward length string length
}
oo::class create Square {
    superclass Shape
    method name {} {return square-[next]}
}
Square create one
Square create two
puts [one describe] ;# expect: a square-shape Secret
puts [catch {one Secret} message]$message
# expect: 1unknown method "Secret": must be describe, destroy, length or name
puts [catch {one describe a b} message]$message ;# expect: 1wrong # args: should be "one describe ?prefix?"
puts [one length abc] ;# expect: 3
puts [catch {one length} message]$message ;# expect: 1wrong # args: should be "one length string"
puts [catch one message]$message ;# expect: 1wrong # args: should be "one method ?arg ...?"

oo::define Shape method name {} {return figure}
puts [one name] ;# expect: square-figure
oo::objdefine one {
    method name {} {return own-[next]}
    export Secret
    unexport describe
}
puts [list [one name] [two name] [one Secret] [catch {one describe}] [two describe]]
# expect: own-square-figure square-figure Secret 1 {a square-figure Secret}
oo::define Square renamemethod name title
puts [list [one name] [catch {one title} message] $message] ;# expect: own-figure 1 {no next method implementation}
oo::define Square deletemethod title
puts [info object methods two -all] ;# expect: describe destroy length name

oo::define Shape method unknown {args} {
    if {[lindex $args 0] eq "refuse"} {next {*}$args}
    return <$args>
}
puts [list [two] [two a b] [two Secret]] ;# expect: <> {<a b>} <Secret>
puts [catch {two refuse} message]$message
# expect: 1unknown method "refuse": must be describe, destroy, length, name or unknown

oo::define Shape method bump {name} {upvar 1 $name count; incr count}
oo::define Square method bump {name} {next $name; next $name}
puts [apply {{} {two bump total; return $total}}] ;# expect: 2

oo::define Shape method countdown {n} {if {$n == 0} {info level} {tailcall my countdown [incr n -1]}}
puts [two countdown 5000] ;# expect: 1

oo::define Shape method helper {} {lindex {a b} 1}
proc [info object namespace one]::lindex args {return shadowed}
puts [list [two helper] [one helper] [two helper]] ;# expect: b shadowed b

oo::define Shape method fail {} {error oops}
oo::objdefine two method fail {} {next}
catch {two fail}
puts $errorInfo
# expect: oops
# expect:     while executing
# expect: "error oops"
# expect:     (class "::Shape" method "fail" line 1)
# expect:     invoked from within
# expect: "next"
# expect:     (object "::two" method "fail" line 1)
# expect:     invoked from within
# expect: "two fail"
