proc read_freely {input} {
    if {[catch {clock scan $input -gmt 1 -base 1234567890} result]} {return $result}
    clock format $result -gmt 1 -format {%Y-%m-%d %T}
}
puts [read_freely {Mon, 30 Jun 2014 23:59:59 CEST}] ;# expect: 2014-06-30 21:59:59
puts [read_freely {Feb 14, 92 12:20 a.m. -0130}] ;# expect: 1992-02-14 01:50:00
puts [lmap input {3/4 3-Apr-05 20050403T010203 2005-04-03T01:02:03Z} {read_freely $input}] ;# expect: {2009-03-04 00:00:00} {2005-04-03 00:00:00} {2005-04-03 01:02:03} {2005-04-03 01:02:03}
puts [lmap input {now tomorrow {2 days 3 hours ago} {next monday} {last year} {next jan}} {read_freely $input}] ;# expect: {2009-02-13 23:31:30} {2009-02-14 00:00:00} {2009-02-10 21:00:00} {2009-02-23 00:00:00} {2008-02-13 00:00:00} {2010-01-13 00:00:00}
puts [read_freely {10:00 (a (nested) comment) 1 jan 2000}] ;# expect: 2000-01-01 10:00:00
puts [read_freely {12:00 foo}] ;# expect: unable to convert date-time string "12:00 foo": syntax error (characters 5-8)
puts [read_freely {10:00 11:00}] ;# expect: unable to convert date-time string "10:00 11:00": more than one time of day in string
