# A pattern with many stars does not take exponential time.
set stars [string repeat *a 40]
puts [string match $stars*b* [string repeat a 200]] ;# expect: 0
puts [string match -nocase $stars*b? [string repeat A 200]Bc] ;# expect: 1
