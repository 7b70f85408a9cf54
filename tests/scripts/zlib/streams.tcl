set packer [zlib stream compress -dictionary sample]
set unpacker [zlib stream decompress -dictionary sample]
puts [$unpacker add [$packer add -flush "a sample"]]
$packer put -finalize " more"
$unpacker put [$packer get]
puts [list [$unpacker get 2] [$unpacker eof] [$unpacker get] [$unpacker eof] [$unpacker checksum]]
puts [list [catch {$unpacker put x} message] $message]
$packer close
puts [info commands $packer]
set unpacker [zlib stream gunzip]
foreach byte [split [zlib gzip abc -header {filename f}] {}] {append text [$unpacker add $byte]}
puts [list $text [dict get [$unpacker header] filename]]
$unpacker reset
puts [$unpacker add [zlib gzip again]]
