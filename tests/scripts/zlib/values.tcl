proc attempt {args} {catch $args message; list $message $::errorCode}
set data [string repeat "some text \xff\0" 30000]
puts [lmap {pack unpack} {compress decompress deflate inflate gzip gunzip} {expr {[zlib $unpack [zlib $pack $data]] eq $data}}] ;# expect: 1 1 1
puts [expr {[string length [zlib deflate $data 0]] > [string length $data] && [string length [zlib deflate $data 9]] < 2000}] ;# expect: 1
puts [list [zlib crc32 abc] [zlib crc32 c [zlib crc32 ab]] [zlib adler32 abc]] ;# expect: 891568578 891568578 38600999
set packed [zlib gzip a -header {crc 1 type text time 5 os 7 comment c filename f}]
puts [binary encode hex $packed] ;# expect: 1f8b081b0500000000076600630077d94b040043beb7e801000000
puts [list [zlib gunzip $packed -headerVar header] $header] ;# expect: a {comment c crc 1 filename f os 7 time 5 type text size 1}
puts [attempt zlib gunzip "not compressed at all"] ;# expect: {data error} {TCL ZLIB DATA}
puts [attempt zlib decompress [string range [zlib compress abcdef] 0 end-2]] ;# expect: {stream error} {TCL ZLIB STREAM}
puts [attempt zlib compress a 10] ;# expect: {level must be 0 to 9} {TCL VALUE COMPRESSIONLEVEL}
