proc read_as {input format args} {
    if {[catch {clock scan $input -format $format -gmt 1 -base 1234567890 {*}$args} result]} {return $result}
    clock format $result -gmt 1 -format {%Y-%m-%d %T}
}
puts [read_as {  2001-2-3t4:05:06 } %Y-%m-%dT%T] ;# expect: 2001-02-03 04:05:06
puts [read_as 200111 %Y%m%d] ;# expect: 2001-01-01 00:00:00
puts [read_as {febr 3 38 12 am} {%b %d %y %I %p}] ;# expect: 1938-02-03 00:00:00
puts [read_as {2004-W53-7} %G-W%V-%u] ;# expect: 2005-01-02 00:00:00
puts [list [read_as 60 %j] [read_as Mon %a] [read_as 30 %d]] ;# expect: {2009-03-01 00:00:00} {2009-02-09 00:00:00} {2009-03-02 00:00:00}
puts [read_as {2001-13-00 25:00} {%Y-%m-%d %R}] ;# expect: 2002-01-01 01:00:00
puts [list [read_as {10:00 EDT} {%R %Z}] [read_as {10:00 +05:30} {%R %z}]] ;# expect: {2009-02-13 14:00:00} {2009-02-14 04:30:00}
puts [read_as {3. März 2001} {%d. %B %Y} -locale de] ;# expect: 2001-03-03 00:00:00
puts [read_as {2001 ju 1} {%Y %b %d}] ;# expect: input string does not match supplied format
puts [read_as {10 what} {%H %Z}] ;# expect: time zone "what" not found
puts [lmap time {{2021-03-14 02:30} {2021-11-07 01:30}} {clock scan $time -format {%Y-%m-%d %R} -timezone EST5EDT}] ;# expect: 1615707000 1636263000
