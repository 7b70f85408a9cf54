# Binary data survives each of its conversions.
source [file dirname [info script]]/random.inc

proc bytes {limit} {binary format c* [several $limit below 256]}

puts [property "integer fields" 750 {
    lassign [pick {{c 8} {s 16} {S 16} {t 16} {i 32} {I 32} {n 32} {w 64} {W 64} {m 64}}] field width
    set numbers [several 5 random_bits $width]
    set data [binary format $field* $numbers]
    same [string length $data] [expr {[llength $numbers] * $width / 8}]
    binary scan $data ${field}u*@0$field* unsigned signed
    same $unsigned $numbers
    same $signed [lmap number $numbers {expr {$number - ($number >> ($width - 1) << $width)}}]
}] ;# expect: integer fields holds

puts [property "digit and text fields" 500 {
    set data [bytes 12]
    set field [pick {a b B h H}]
    binary scan $data $field* scanned
    same [binary format $field* [as_text $scanned]] $data
}] ;# expect: digit and text fields holds

puts [property "encode and decode" 450 {
    set data [bytes 70]
    lassign [pick {hex base64 {base64 {-maxlen 12}} uuencode}] format options
    same [binary decode $format [as_text [binary encode $format {*}$options $data]]] $data
}] ;# expect: encode and decode holds

puts [property "bytes acting as their text" 500 {
    set data [bytes 50]
    set needle [string index $data [below 50]]
    set call [pick {
        {string range $data 3 end-2} {string index $data 35} {string reverse $data} {string replace $data 2 4 \u4e2d}
        {string first $needle $data 2} {string last $needle $data} {string compare $data $needle} {append data $needle}
    }]
    set operation [list {data needle} $call]
    set from_bytes [apply $operation $data $needle]
    same $from_bytes [apply $operation [as_text $data] [as_text $needle]]
    same $from_bytes [apply $operation $data $needle]
}] ;# expect: bytes acting as their text holds

puts [property "wide characters outliving a scan" 150 {
    set text [as_text [bytes 50]]\u4e2d[bytes 5]
    set at [string first \u4e2d $text]
    binary scan $text c* numbers
    same [string index $text $at] \u4e2d
}] ;# expect: wide characters outliving a scan holds
