# Text survives an encoding that can hold it, however the bytes are cut up on the way.
source [file dirname [info script]]/random.inc

set repertoires {
    utf-8 {a \0 \n \u00e9 \u07ff \u0800 \u4e2d \uffff \uD83D\uDE00}
    unicode {a \0 \u00e9 \u4e2d \uD83D\uDE00}
    iso8859-1 {a \0 \u0080 \u00ff}
    cp1252 {a \u00e9 \u20ac \u201c}
    koi8-r {a \u0416 \u044f}
    shiftjis {a \u3042 \u4e2d \uff71}
    euc-kr {a \ud55c}
    gb2312 {a \u4e2d}
    iso2022-jp {a \n \u3042 \u4e2d}
}

proc sample {} {
    set encoding [pick [dict keys $::repertoires]]
    list $encoding [join [several 30 pick [dict get $::repertoires $encoding]] ""]
}

puts [property "converting" 1000 {
    lassign [sample] encoding text
    same [encoding convertfrom $encoding [encoding convertto $encoding $text]] $text
}] ;# expect: converting holds

# tclsh 8.6.13 fails this one, when a buffer ends inside a character above U+FFFF.
puts [property "passing through small buffers" 450 {
    lassign [sample] encoding text
    set file [open sample w+]
    fconfigure $file -encoding $encoding -translation lf
    puts -nonewline $file $text
    seek $file 0
    fconfigure $file -buffersize [expr {1 + [below 12]}]
    set back [read $file]
    close $file
    same $back $text
}] ;# expect: passing through small buffers holds

puts [property "any bytes decoding to sound text" 750 {
    set bytes [binary format c* [several 10 pick {0 0x41 0x80 0x9f 0xa0 0xbf 0xc0 0xc3 0xe0 0xe4 0xf0 0xf4 0xff}]]
    set text [encoding convertfrom utf-8 $bytes]
    set rebuilt ""
    for {set at 0} {$at < [string length $text]} {incr at} {append rebuilt [string index $text $at]}
    same $rebuilt $text
}] ;# expect: any bytes decoding to sound text holds
