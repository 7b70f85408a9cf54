set packer [zlib stream compress]
set unpacker [zlib stream decompress]
puts [$unpacker add [$packer add -flush "a sample"]] ;# expect: a sample
$packer put -finalize " more"
$unpacker put [$packer get]
puts [list [$unpacker get 2] [$unpacker eof] [$unpacker get] [$unpacker eof] [$unpacker checksum]] ;# expect: { m} 0 ore 1 549848279
puts [list [catch {$unpacker put x} message] $message] ;# expect: 1 {already past compressed stream end}
$packer close
puts [info commands $packer] ;# expect:
set unpacker [zlib stream gunzip]
foreach byte [split [zlib gzip abc -header {filename f}] {}] {append text [$unpacker add $byte]}
puts [list $text [dict get [$unpacker header] filename]] ;# expect: abc f
$unpacker reset
puts [$unpacker add [zlib gzip again]] ;# expect: again
set packed [[zlib stream compress -dictionary sample] add -finalize "a sample"]
puts [[zlib stream decompress -dictionary sample] add $packed] ;# expect: a sample
puts [list [catch {zlib decompress $packed} message] $message $errorCode] ;# expect: 1 {need dictionary} {TCL ZLIB NEED_DICT 148767363}
