# lsearch.
proc failure {script} {
    if {[catch {uplevel 1 $script} message] != 1} {return "no error"}
    return $message
}

set fruit {apple Banana cherry apricot * 7}
puts [list [lsearch $fruit ap*] [lsearch $fruit cherry] [lsearch $fruit plum] [lsearch -exact $fruit *]]
# expect: 0 2 -1 4
puts [lsearch -all $fruit ap*] ;# expect: 0 3
puts [lsearch -all -inline -not $fruit ap*] ;# expect: Banana cherry * 7
puts [lsearch -start 1 -inline $fruit ap*] ;# expect: apricot
puts [list [lsearch -start 9 $fruit *] [lsearch -start 9 -all $fruit *]] ;# expect: -1 {}
puts [list [lsearch -nocase $fruit b*] [lsearch -nocase -exact $fruit BANANA]] ;# expect: 1 1
puts [lsearch -all -regexp -nocase $fruit {^[bc]}] ;# expect: 1 2
puts [list [lsearch -exact $fruit [expr 7]] [lsearch -exact [list [expr 7]] 7] [lsearch -exact [list [expr 7]] 07]]
# expect: 5 0 -1
puts [lsearch -exact [list [expr {2 ** 61}]] 2305843009213693952] ;# expect: 0
puts [list [lsearch -exact -integer {1 0x10} 16] [lsearch -exact -real {1 2.50} 2.5]] ;# expect: 1 1
puts [lmap key {a b c d} {lsearch -sorted {a b b b d} $key}] ;# expect: 0 1 -1 4
puts [lmap key {0 a b c z} {lsearch -bisect {a b b b d} $key}] ;# expect: -1 0 3 3 4
puts [lsearch -sorted -integer -decreasing {30 20 20 9} 20] ;# expect: 1
puts [lsearch -sorted -dictionary {x2 x9 x10} x10] ;# expect: 2
set rows {{1 one} {2 two} {3 three}}
puts [lsearch -index 1 -inline $rows t*] ;# expect: 2 two
puts [lsearch -index 1 -all -subindices $rows t*] ;# expect: {1 1} {2 1}
puts [lsearch -index 1 -all -subindices -inline $rows t*] ;# expect: two three
puts [failure {lsearch -index 2 $rows x}] ;# expect: element 2 missing from sublist "1 one"
puts [failure {lsearch -subindices $rows x}] ;# expect: -subindices cannot be used without -index option
puts [failure {lsearch -bisect -all $rows x}] ;# expect: -bisect is not compatible with -all or -not
puts [failure {lsearch -start $rows x}] ;# expect: missing starting index
puts [failure {lsearch -exact -integer $fruit 1}] ;# expect: expected integer but got "apple"
puts [failure {lsearch -regexp $fruit (}]
# expect: couldn't compile regular expression pattern: parentheses () not balanced

puts [failure {lsearch -index 2147483647 a a}] ;# expect: index "2147483647" cannot select an element from any list
puts [failure {lsearch -index end-2147483647 a a}]
# expect: index "end-2147483647" cannot select an element from any list
