puts [clock format 1234567890] ;# expect: Fri Feb 13 23:31:30 UTC 2009
puts [clock format 1234567890 -gmt 1 -format {%A %B %C %D %e %G-%V-%u %I %j %J %k %N %p %P %s %U %W %w %y %% %f %Q}] ;# expect: Friday February 20 02/13/2009 13 2009-07-5 11 044 2454876 23  2 PM pm 1234567890 06 06 5 09 % %f Stardate 63117.9
puts [lmap time {-12219292801 -12219292800 -62135769601} {clock format $time -gmt 1 -format {%Y-%m-%d %EE}}] ;# expect: {1582-10-04 C.E.} {1582-10-15 C.E.} {0001-12-31 B.C.E.}
puts [lmap locale {de_AT fr en_GB} {clock format 1234567890 -gmt 1 -locale $locale -format {%a %B %x}}] ;# expect: {Fr Februar 2009-02-13} {ven. février 13 février 2009} {Fri February 13/02/09}
puts [clock format 1600000000 -gmt 1 -locale ja -format %Ex] ;# expect: 令和02年09月13日
puts [lmap zone {+0530 -01:02:03 EST5EDT AAA-1BBB <+03>-3} {clock format 1215000000 -timezone $zone -format {%T %z %Z}}] ;# expect: {17:30:00 +0530 +0530} {10:57:57 -010203 -01:02:03} {08:00:00 -0400 EDT} {14:00:00 +0200 BBB} {15:00:00 +0300 +03}
puts [lmap time {0 15000000} {clock format $time -timezone AAA-10BBB,M10.1.0,M4.1.0/3 -format %Z}] ;# expect: BBB AAA
set env(TZ) XYZ3
puts [list [clock format 0 -format {%H %Z}] [clock format 0 -format %Z -timezone :localtime]] ;# expect: {21 XYZ} -0300
puts [list [catch {clock format 0 -timezone :Nowhere} message] $message] ;# expect: 1 {time zone ":Nowhere" not found}
package require msgcat
namespace eval ::tcl::clock {msgcat::mcset de_mine DATE_FORMAT {%d|%B}}
puts [clock format 6000000 -gmt 1 -locale de_mine -format %x] ;# expect: 11|März
puts [clock format 600188400 -timezone +0900 -locale ja -format %EY] ;# expect: 平成01
puts [clock format 15000000 -timezone AAA3:5BBB,m3.2.0,m11.1.0 -format %z] ;# expect: -0205
