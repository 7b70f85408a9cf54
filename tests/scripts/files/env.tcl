set env(PINION_SAMPLE) "one two"
puts [exec sh -c {echo $PINION_SAMPLE}] ;# expect: one two
append env(PINION_SAMPLE) " three"
set child [interp create]
puts [$child eval {set env(PINION_SAMPLE)}] ;# expect: one two three
$child eval {set env(PINION_OTHER) é; unset env(PINION_SAMPLE)}
puts [array get env PINION_OTHER] ;# expect: PINION_OTHER é
puts [list [catch {set env(PINION_SAMPLE)} message] $message] ;# expect: 1 {can't read "env(PINION_SAMPLE)": no such variable}
$child eval {unset env; set env(PINION_OTHER) local}
puts $env(PINION_OTHER) ;# expect: é
