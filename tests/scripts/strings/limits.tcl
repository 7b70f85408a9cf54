# Commands on data refuse results past the size limit, and stop when a sandbox's time or memory runs out.
set megabyte [string repeat x 1048576]
foreach script {
    {string repeat $megabyte 2048}
    {join [lrepeat 2048 $megabyte] {}}
    {join [lrepeat 2049 {}] $megabyte}
    {concat {*}[lrepeat 2048 $megabyte]}
    {string cat {*}[lrepeat 2048 $megabyte]}
    {string map [list a $megabyte] [string repeat a 2048]}
    {dict append text key {*}[lrepeat 2048 $megabyte]}
} {
    lappend outcomes [list [catch $script message] $message]
}
puts [lsort -unique $outcomes] ;# expect: {1 {result exceeds max size for a Tcl value (2147483647 bytes)}}
puts [string length [join [lrepeat 3 $megabyte] {}]] ;# expect: 3145728

proc limited {resource options setup script} {
    set child [interp create -safe]
    $child eval $setup
    interp limit $child $resource {*}[uplevel 1 [list subst $options]]
    catch {$child eval $script} message
    interp delete $child
    return $message
}

# Each of these would run for minutes.
foreach script {
    {string match *[string range $text 0 99999]?b* $text}
    {string map [lrepeat 2000 [string range $text 0 99999]b x] $text}
    {lsearch -exact -nocase [lrepeat 1000000 [string range $text 0 9999]b] $text}
    {lsort -dictionary [lrepeat 1000000 [string range $text 0 9999]b [string range $text 0 9999]c]}
} {
    set deadline [expr {[clock milliseconds] + 100}]
    set options {-seconds [expr {$deadline / 1000}] -milliseconds [expr {$deadline % 1000}]}
    lappend stops [limited time $options {set text [string repeat a 2000000]} $script]
}
puts [lsort -unique $stops] ;# expect: {time limit exceeded}

foreach script {{lrepeat 100000000 x} {string repeat x 1000000000} {split [string repeat x 5000000] {}}} {
    puts [string match *memory* [limited memory {-value 20000000} {} $script]]
}
# expect: 1
# expect: 1
# expect: 1

# The Kelvin sign has an ASCII letter as its lower case.
puts [string match -nocase *k* 1\u212a] ;# expect: 1
puts [list [string compare -nocase aB\u00c9 Ab\u00e9] [string compare -nocase _ A]] ;# expect: 0 -1
