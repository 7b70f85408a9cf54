proc date {input args} {
    if {[catch {clock scan $input -gmt 1 -base 1234567890 {*}$args} result]} {return $result}
    clock format $result -gmt 1 -format %Y-%m-%d
}

# A date and "next MONTH" share the month that is written last.
puts [lmap input {{1/15/2000 next mar} {next mar 1/15/2000} {3/31/2000 next sep} {next 2 mar epoch}} {date $input}] ;# expect: 2001-03-15 2001-01-15 2001-10-01 1972-01-01
puts [date 20240140111] ;# expect: 2024014-01-11
puts <[date {20240119 utc 17:01:02}]> ;# expect: <unable to convert date-time string "20240119 utc 17:01:02": >
puts [date {Sept 1} -base -62166873600] ;# expect: 2001-09-01

# Percent signs that begin no group.
puts [list [date 3%E -format %d%E] [date 3 -format %d%O]] ;# expect: 2009-02-03 {input string does not match supplied format}
puts [lmap input {0304 "03 \t04" {03% 04}} {date $input -format "%m%\t %d"}] ;# expect: 2009-03-04 2009-03-04 {input string does not match supplied format}
puts [lmap input [list {a%E b} "a%E\tb"] {date $input -format "a%E\t b"}] ;# expect: 2009-02-13 {input string does not match supplied format}
puts [date %E%m/02/2003 -format %E%D] ;# expect: 2009-02-02
puts [clock format 86400 -gmt 1 -format {%%T %%%T %Eq % %d%O}] ;# expect: %T %00:00:00 %Eq % 02

# tclsh gives wrong answers to these.
puts [clock format -62135596800 -gmt 1 -format {%G %V %u %E%}] ;# expect: 01 01 1 %E%
puts [clock format [clock add -62183894400 10 years -gmt 1] -gmt 1 -format {%Y %EE}] ;# expect: 0009 C.E.
puts [clock format [clock add 0 2147483647 years -gmt 1] -gmt 1 -format %Y] ;# expect: 2147485617
puts [list [catch {clock add 9223372036854775807 1 day -gmt 1} message] $message] ;# expect: 1 {integer value too large to represent}
puts [date 99999999999999999999] ;# expect: integer value too large to represent
