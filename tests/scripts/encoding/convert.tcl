proc hex {encoding text} {binary encode hex [encoding convertto $encoding $text]}
proc units {encoding hex} {binary encode hex [encoding convertto unicode [encoding convertfrom $encoding [binary format H* $hex]]]}
puts [llength [encoding names]] ;# expect: 83
puts [lmap encoding {utf-8 iso8859-1 iso8859-15 cp1252 macRoman ebcdic unicode} {hex $encoding a\0é€}] ;# expect: 6100c3a9e282ac 6100e93f 6100e9a4 6100e980 61008edb 8100516f 61000000e900ac20
puts [lmap encoding {shiftjis euc-jp jis0208 big5 cp936 euc-kr gb12345 cns11643} {hex $encoding 中}] ;# expect: 9286 c3e6 4366 a4a4 d6d0 f1e9 5650 2134
puts [lmap encoding {iso2022-jp iso2022-kr} {hex $encoding a中b}] ;# expect: 611b244243661b284262 1b242943610e71690f62
puts [hex utf-8 \ud83d\ude02\ud83d] ;# expect: f09f9882eda0bd
puts [lmap bytes {f09f9882 c080 ff41 e282} {units utf-8 $bytes}] ;# expect: 3dd802de 0000 ff004100 e2008200
puts [list [units shiftjis 8cc18120] [units iso2022-jp 1b244238431b284241] [units symbol 67]] ;# expect: 4e4e81002000 4e4e4100 b303
puts [list [catch {encoding convertto bogus a} message] $message $errorCode] ;# expect: 1 {unknown encoding "bogus"} {TCL LOOKUP ENCODING bogus}
encoding system cp1252
set bytes [binary encode hex [encoding convertto €]]
puts [list [encoding system] $bytes] ;# expect: cp1252 80
