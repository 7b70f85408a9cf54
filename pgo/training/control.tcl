# Objects, namespaces, coroutines, errors, traces and scripts that are built as they run.

oo::class create Account {
    variable balance history
    constructor {{opening 0}} {set balance $opening}
    destructor {unset balance}
    method deposit {amount} {
        my Record $amount
        incr balance $amount
    }
    method Record {args} {lappend history $args}
    method balance {} {return $balance}
}
oo::class create Savings {
    superclass Account
    method deposit {amount} {next [expr {$amount + [[self] balance] / 100}]}
}

namespace eval stack {
    variable items {}
    namespace export push pop
    namespace ensemble create
    proc push {item} {
        variable items
        lappend items $item
    }
    proc pop {} {
        variable items
        set top [lindex $items end]
        set items [lreplace $items end end]
        return $top
    }
}
interp alias {} remember {} stack push

proc repeat {name count body} {
    upvar 1 $name i
    for {set i 0} {$i < $count} {incr i} {uplevel 1 $body}
}

proc check {n} {
    if {$n % 5 == 0} {throw {CHECK FIVE} "$n is refused"}
    if {$n % 7 == 0} {return -code error "$n is unlucky"}
    return $n
}

proc countDown {n} {if {$n > 0} {tailcall countDown [incr n -1]}}

proc produce {} {while 1 {yield [incr serial]}}

proc exercise {passes} {
    trace add variable watched write {apply {args {incr ::writes}}}
    repeat pass $passes {
        set account [Savings new $pass]
        foreach amount {10 20 30} {$account deposit $amount}
        $account destroy
        remember [nextNumber]
        try {check [stack pop]} trap CHECK {} {incr refused} on error {message options} {
            dict get $options -errorinfo
        } finally {set watched $pass}
        catch {dict get {} missing}
        countDown 3
        eval [list set local$pass [apply {{x} {expr {$x * 2}}} $pass]]
        eval "incr local$pass \[expr $pass + 1\]"
        namespace eval ::scratch [list set last [info level]]
        {*}[namespace code {info commands check}]
    }
}

coroutine nextNumber produce
exercise 12000
set child [interp create -safe]
for {set n 0} {$n < 2000} {incr n} {
    $child eval [list proc p$n {x} "if {\$x > $n} {return \[expr {\$x * $n}\]}; list \$x"]
    $child eval p$n 5
}
interp delete $child
