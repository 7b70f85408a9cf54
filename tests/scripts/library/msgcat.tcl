source [file dirname [info script]]/helpers.inc

set env(LC_ALL) de_CH.UTF-8@bern
puts [package require msgcat] ;# expect: 1.6.1
namespace import msgcat::*
puts [mcpreferences] ;# expect: de_ch_bern de_ch de {}

write msgs/de.msg {::msgcat::mcflmset {yes ja {%d files} {%d Dateien}}}
write msgs/fr.msg {::msgcat::mcflset yes oui}
write msgs/ROOT.msg {::msgcat::mcflset no NO}
puts [mcload msgs] ;# expect: 2
puts [list [mc yes] [mc no] [mc {%d files} 3] [mc "absent %s" word] [mcmax yes {%d files}]] ;# expect: ja NO {3 Dateien} {absent word} 10
mcpackageconfig set changecmd {lappend ::changes}
mclocale FR
puts [list [mc yes] $changes [lsort [mcloadedlocales loaded]]] ;# expect: oui {fr {}} {{} de de_ch de_ch_bern fr}
puts [failure {mclocale ../elsewhere}] ;# expect: invalid newLocale value "../elsewhere": could be path to unsafe code.

namespace eval app {
    msgcat::mcpackagelocale set de
    msgcat::mcset de own eigen
    msgcat::mcpackageconfig set unknowncmd list
    puts [list [mc own] [mc yes] [mc other 1] [mcexists -exactnamespace yes] [mclocale]] ;# expect: eigen ja {de other 1} 0 fr
    mcforgetpackage
    puts [list [mc own] [mcpackagelocale isset]] ;# expect: own 0
}
mcloadedlocales clear
puts [mcloadedlocales loaded] ;# expect: fr {}
