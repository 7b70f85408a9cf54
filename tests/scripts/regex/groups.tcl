# Which match is chosen, and how it is divided among the groups.
proc spans {pattern text} {regexp -inline -indices $pattern $text}
puts [regexp -inline {a|ab|abc} xabcd] ;# expect: abc
puts [regexp -inline {abcd|bc} abcd] ;# expect: abcd
puts [regexp -inline {abce|bcd} abcd] ;# expect: bcd
puts [regexp -inline {(a|ab)(c|bcd)(d*)} abcd] ;# expect: abcd ab c d
puts [regexp -inline {a*(?:ab)?(b*)} aabb] ;# expect: aabb b
puts [regexp -inline {<(.*?)>(.*)} <a><b>] ;# expect: <a> a {}
puts [regexp -inline {x*<(.*?)>} <a><b>] ;# expect: <a><b> a><b
puts [regexp -inline {^(.*?)(\d*)$} item42] ;# expect: item42 item 42
puts [regexp -inline {(?:a+){1,1}?} aaa] ;# expect: a
puts [regexp -inline {(\s+)$} "a  b \t"] ;# expect: { 	} { 	}
puts [regexp -inline {(\S+)\s+(.)(.*)(..)} "\u00e9t\u00e9\u2003\u4e16\u754c\u4e16\u754c"]
# expect: été 世界世界 été 世 界 世界
puts [spans {(a*)*} b] ;# expect: {0 -1} {-1 -1}
puts [spans {(a*)+} aaa] ;# expect: {0 2} {3 2}
puts [spans {(a+?)*} aaa] ;# expect: {0 2} {2 2}
puts [spans {(a|ab|b)*} abab] ;# expect: {0 3} {2 3}
puts [spans {(a+?){0,3}$} aaaaa] ;# expect: {0 4} {2 4}
puts [spans {(?:(a)|(b))+} ab] ;# expect: {0 1} {-1 -1} {1 1}
puts [spans {(a*)|(a*b?)} aa] ;# expect: {0 1} {0 1} {-1 -1}
puts [spans {(a){0}(b)} ab] ;# expect: {1 1} {-1 -1} {1 1}
puts [spans {(\0+)([^\0]*)} "a\0\0b\0"] ;# expect: {1 3} {1 2} {3 3}

puts [regexp -inline {(\w+) \1\M} {to top top}] ;# expect: {top top} top
puts [regexp -inline -nocase {(.)(.)\2\1} xAbBa] ;# expect: AbBa A b
puts [regexp -inline {^(a+)(?:b\1)+$} aabaabaa] ;# expect: aabaabaa aa
puts [regexp {^(a+)(?:b\1)+$} aabaaba] ;# expect: 0
puts [regexp -inline {^(x+?)\1{2}$} xxxxxx] ;# expect: xxxxxx xx
puts [regexp {(a)?b\1*} b] ;# expect: 0
