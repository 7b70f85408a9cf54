proc later {date args} {
    set format {%Y-%m-%d %R}
    set options {-timezone EST5EDT -locale en_US}
    clock format [clock add [clock scan $date -format $format {*}$options] {*}$args {*}$options] -format $format {*}$options
}
puts [list [later {2020-01-31 12:00} 1 month] [later {2020-02-29 12:00} -1 years 13 months]] ;# expect: {2020-02-29 12:00} {2020-03-28 12:00}
puts [list [later {2021-03-13 12:00} 1 day] [later {2021-03-13 12:00} 24 hours]] ;# expect: {2021-03-14 12:00} {2021-03-14 13:00}
puts [later {2021-01-01 00:00} 2 weeks -90 minutes 60 seconds] ;# expect: 2021-01-14 22:31
puts [later {1752-09-02 00:00} 1 day] ;# expect: 1752-09-14 00:00
puts [list [catch {clock add 0 1 fortnight} message] $errorCode] ;# expect: 1 {CLOCK badUnit fortnight}
set before [clock seconds]
set times [list [expr {[clock milliseconds] / 1000}] [expr {[clock microseconds] / 1000000}] [expr {[clock clicks -milliseconds] / 1000}]]
puts [tcl::mathop::<= $before {*}$times [clock seconds]] ;# expect: 1
