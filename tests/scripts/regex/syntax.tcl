# The advanced, extended and basic syntaxes, and the errors of each.
proc fault {pattern} {
    catch {regexp $pattern {}} message options
    lrange [dict get $options -errorcode] 1 end
}
puts [regexp -inline {\x41\u0042\103\cI\B\.} "ABC\t\\."] ;# expect: {ABC	\.}
puts [regexp -inline {[]a-c[:digit:][.hyphen.][=z=]\s]+} {x]b7-z y}] ;# expect: {]b7-z }
puts [regexp -inline {[^]x]+} {]x-^]}] ;# expect: -^
puts [regexp -inline {a{,2}b{2}} {a{,2}bbb}] ;# expect: a{,2}bb
puts [regexp -inline {***=a+(} {aa+(}] ;# expect: a+(
puts [regexp -inline {(?q)[a]} {a[a]}] ;# expect: {[a]}
puts [regexp -inline {(?e)\d+)} {1dd)}] ;# expect: dd)
puts [regexp -inline {(?b)^*\(a\{2\}\)\1+|$} {*aaaa+|}] ;# expect: *aaaa+| aa
puts [regexp -inline {(?b)\<o.\>} {son of}] ;# expect: of
puts [regexp -inline "(?x) a + # letters\n \\  b { 1 , 2 }" {aa bbb}] ;# expect: {aa bb}
puts [regexp -inline {a(?#nothing)+} aaa] ;# expect: aaa
puts [regexp -inline {(?i)[^a-c]\u00e9[[:upper:]]} "Bd\u00c9x"] ;# expect: dÉx
puts [regexp -all -inline {(?n)^\w.*$} "ab\n c\nde"] ;# expect: ab de
puts [regexp -all -inline -indices {(?w)^.} "\n\na"] ;# expect: {0 0} {1 1} {2 2}
puts [regexp -all -inline -indices {\m.|.\M} "ab \u00e9_\u0663!"] ;# expect: {0 0} {1 1} {3 3} {4 4} {5 5}
puts [regexp -inline -indices {\Ya\Y} {a ba bab}] ;# expect: {6 6}
puts [regexp -inline {\w+(?=,)(?!,b)} {a,b c,d}] ;# expect: c

puts [catch {regexp a** x} message]$message
# expect: 1couldn't compile regular expression pattern: quantifier operand invalid
puts [fault (a] ;# expect: REG_EPAREN {parentheses () not balanced}
puts [fault {[a}] ;# expect: REG_EBRACK {brackets [] not balanced}
puts [fault a\{1] ;# expect: REG_EBRACE {braces {} not balanced}
puts [fault {a{2,1}}] ;# expect: REG_BADBR {invalid repetition count(s)}
puts [fault {a{256}}] ;# expect: REG_BADBR {invalid repetition count(s)}
puts [fault {[b-a]}] ;# expect: REG_ERANGE {invalid character range}
puts [fault {[\w-z]}] ;# expect: REG_ERANGE {invalid character range}
puts [fault {[[:colour:]]}] ;# expect: REG_ECTYPE {invalid character class}
puts [fault {[[.ch.]]}] ;# expect: REG_ECOLLATE {invalid collating element}
puts [fault {[\W]}] ;# expect: REG_EESCAPE {invalid escape \ sequence}
puts [fault {\q}] ;# expect: REG_EESCAPE {invalid escape \ sequence}
puts [fault {(a\1)}] ;# expect: REG_ESUBREG {invalid backreference number}
puts [fault {(a)(?=\1)}] ;# expect: REG_ESUBREG {invalid backreference number}
puts [fault {(?y)a}] ;# expect: REG_BADOPT {invalid embedded option}
puts [fault {***?}] ;# expect: REG_BADPAT {invalid regexp (reg version 0.8)}
puts [fault {^*}] ;# expect: REG_BADRPT {quantifier operand invalid}

puts [regexp -about {(a)(?:b)\1{2}}] ;# expect: 1 {REG_UBACKREF REG_UBOUNDS REG_UNONPOSIX}
puts [regexp -about {[a-z\d]*?}]
# expect: 0 {REG_UBBS REG_UNONPOSIX REG_UUNPORT REG_ULOCALE REG_UEMPTYMATCH REG_USHORTEST}
puts [regexp -about {a^b}] ;# expect: 0 REG_UIMPOSSIBLE
puts [regexp -about {(?e)\a)|}] ;# expect: 0 {REG_UBSALNUM REG_UPBOTCH REG_UNONPOSIX REG_UUNSPEC REG_UEMPTYMATCH}

puts [list [fault {[\w-.}] [fault {[\w-.]}] [fault {[\d-.]}] [regexp {^[\w-]+$} a-_]]
# expect: {REG_EBRACK {brackets [] not balanced}} {REG_ERANGE {invalid character range}} {REG_ERANGE {invalid character range}} 1

puts [lmap pattern {{[[:no:]\A]} {[[.no.]\A]} {[[:no:]a} {[[:no:][} {[[:alpha:]} {[[.no.]a]}} {lindex [fault $pattern] 0}]
# expect: REG_EESCAPE REG_EESCAPE REG_ECTYPE REG_EBRACK REG_EBRACK REG_ECOLLATE
