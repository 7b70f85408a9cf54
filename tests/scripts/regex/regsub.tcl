# The options of regsub.
puts [regsub {(a)(x)?} banana {<&|\0|\1|\2|\9|\&|\\|\q>\\}] ;# expect: b<a|a|a|||&|\|\q>\nana
puts [regsub -all a banana \\]. ;# expect: b\n\n\.
puts [list [regsub -all {[aeiou]+} beautiful _ result] $result] ;# expect: 3 b_t_f_l
puts [list [regsub z abc _ result] $result] ;# expect: 0 abc
puts [regsub -all {b*} a\u00e9bc -] ;# expect: -a-é--c-
puts [regsub -all {} a\u00e9c -] ;# expect: -a-é-c
puts [regsub -all {} a\u00e9c -&] ;# expect: -a-é-c-
puts [regsub -all {^a} aaa -] ;# expect: -aa
puts [string map {\n /} [regsub -all -line {^} "a\n\nb\n" >]] ;# expect: >a/>/>b/>
puts [regsub -all -nocase AB xabAb {[&]}] ;# expect: x[ab][Ab]
puts [regsub -all -nocase \u00c9 x\u00e9 -] ;# expect: x-
puts [regsub -all -start 2 . \u00e9\u00e9\u00e9\u00e9 -] ;# expect: éé--
puts [regsub -start end {$} abc -] ;# expect: abc-
puts [regsub -start 4 {$} abc -] ;# expect: abc
puts [regsub -expanded -- {- b} a-b +] ;# expect: a+

puts [catch {regsub a b} message]$message
# expect: 1wrong # args: should be "regsub ?-option ...? exp string subSpec ?varName?"
puts [catch {regsub -inline a b c} message]$message
# expect: 1bad option "-inline": must be -all, -nocase, -expanded, -line, -linestop, -lineanchor, -start, or --
puts [catch {regsub ( b c} message]$message
# expect: 1couldn't compile regular expression pattern: parentheses () not balanced
