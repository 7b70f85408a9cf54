# Strings, patterns, formats, binary data and dates.
source [file dirname [info script]]/common.inc

proc report {names} {
    foreach {block cell pin} $names {
        append text [format "%-8s top/%s/%s\[%d\]  %8.3f %04x  caf\u00e9, %s\n" \
            [string toupper $pin] $block $cell [random 64] [expr {[random 9999] / 70.0}] [random 65536] $pin]
    }
    return $text
}

proc analyse {text} {
    foreach line [split [string trimright $text \n] \n] {
        if {![regexp {^(\w+)\s+(\S+)\[(\d+)\]\s+([0-9.]+)} $line -> kind path bit delay]} continue
        regsub -all {\s+} $line " " line
        scan $line "%s %s %f %x" kind path delay code
        lassign [split $path /] top block cell
        switch -glob -- $cell {a* - e* {incr early} *z* {incr late} default {incr other}}
        switch -regexp -- $kind {^[A-M] {append kinds [string index $kind end]} {Z$} {incr late}}
        if {[string match *o* $block] || [string first qu $line] >= 0 || [string equal -nocase $kind $block]} {
            lappend found [string map {/ . [ ( ] )} $path] [string totitle [string reverse $block]]
        }
        if {[string is double -strict $delay] && [string compare $block $cell] < 0} {
            lappend found [string range $line [string last , $line] end] [expr {$delay * 2}]
        }
        set note [subst {$kind at [file tail $path]: [string trim [string replace $line 0 8] " ,"]}]
        string tolower [file join [file dirname $path] [file rootname $note]][string repeat - $bit]
    }
    regexp -all -inline {[a-f]+\d?} [join $found ", "]
}

proc tokenize {text} {
    for {set at 0} {[regexp -start $at -indices {\A\s*([[:alpha:]]+|[0-9.]+|\S)} $text all token]} {} {
        incr counts([string range $text {*}$token])
        set at [expr {[lindex $all 1] + 1}]
    }
    for {set at 0} {$at < [string length $text]} {incr at} {
        set character [string index $text $at]
        if {[string is alpha $character]} {append codes [scan $character %c]} elseif {$character eq "/"} {incr depth}
    }
    split $codes ""
}

proc pack {names} {
    foreach name $names {
        set packet [binary format SIa*H2 [random 9999] [random 99999] [encoding convertto utf-8 $name] 0a]
        binary scan [binary decode base64 [binary encode base64 $packet]] SuIcu* kind serial bytes
        append stream $packet [binary format c* $bytes]
    }
    binary scan [zlib inflate [zlib deflate $stream]] i* numbers
    encoding convertfrom utf-8 $stream
}

set names [words 18000]
set text [report $names]
analyse $text
tokenize [string range $text 0 60000]
foreach page [list [string range $text 0 20000] [join [lrange $names 0 3000]]] {
    foreach _ [lrepeat 20 {}] {
        string equal -nocase [string toupper [string reverse $page]] [string map -nocase {AB x} $page]
        binary decode hex [binary encode hex [binary decode base64 [binary encode base64 $page]]]
    }
}
pack [lrange $names 0 6000]
for {set day 0} {$day < 4000} {incr day} {
    set date [clock format [clock add 1700000000 $day days -gmt 1] -format "%a %d %b %Y %H:%M:%S" -gmt 1]
    clock format [clock scan $date -format "%a %d %b %Y %H:%M:%S"] -format %Y-%m-%dT%T
}
