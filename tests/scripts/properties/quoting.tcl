# Any element survives being written in a list and read again, by the list parser and by the script parser.
source [file dirname [info script]]/random.inc

proc element {} {
    join [several 7 pick [list a n 0 # \{ \} \[ \] \" \\ \\ \$ \; " " \t \n \r \v \0 \u00e9 \uD83D\uDE00 "{*}"]] ""
}

proc same_elements {actual expected} {
    same [llength $actual] [llength $expected]
    foreach left $actual right $expected {same $left $right}
}

puts [property "reading a list" 1500 {
    set elements [several 5 element]
    same_elements [as_text $elements] $elements
}] ;# expect: reading a list holds

puts [property "evaluating a list" 1000 {
    set elements [several 5 element]
    same_elements [eval [as_text [list list {*}$elements]]] $elements
}] ;# expect: evaluating a list holds

puts [property "printing nested lists at once" 750 {
    set nested [set stepwise [element]]
    foreach siblings [several 5 several 2 element] {
        set nested [list $nested {*}$siblings]
        set stepwise [as_text [list $stepwise {*}$siblings]]
    }
    same $nested $stepwise
}] ;# expect: printing nested lists at once holds

puts [property "concat of lists" 1000 {
    set parts [several 4 several 3 element]
    set joined [concat {*}$parts]
    same $joined [concat {*}[lmap part $parts {as_text $part}]]
}] ;# expect: concat of lists holds

puts [property "reading a dict" 500 {
    set dict {}
    foreach key [several 14 element] {dict set dict $key [element]}
    same_elements [dict get [as_text $dict]] [dict get $dict]
}] ;# expect: reading a dict holds

puts [property "split undoing join" 500 {
    set elements [list [element] {*}[several 4 element] end]
    set separator [pick {, \u4e2d}]
    same_elements [split [join $elements $separator] $separator] $elements
}] ;# expect: split undoing join holds
