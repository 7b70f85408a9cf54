# Other people's code: modules of tcllib that no benchmark times.
source [file dirname [info script]]/common.inc
lappend auto_path /usr/share/tcltk
package ifneeded tcllibc 99 {error "pure Tcl only"}
foreach name {
    base32 cksum cmdline doctools generator md4 mime ncgi struct::graph struct::graph::op struct::record struct::tree
    textutil uri
} {package require $name}
set names [words 3000]

struct::tree tree
struct::graph graph
tree insert root end n0
for {set n 0} {$n < 200} {incr n} {graph node insert n$n}
for {set n 1} {$n < 2000} {incr n} {
    tree set [tree insert n[expr {$n / 3}] end n$n] weight $n
    if {$n % 3 == 0} {graph arc setweight [graph arc insert n[random 200] n[random 200]] [random 20]}
}
tree walk root -order post node {tree depth $node}
struct::graph::op::dijkstra graph n0
struct::graph::op::tarjan graph

struct::record define person {name age}
foreach {host folder page} $names {
    uri::canonicalize [uri::join {*}[uri::split http://$host.example/$folder/../$page?q=[ncgi::encode "$page &"]]]
    set arguments [list -verbose -name $page $folder]
    cmdline::getoptions arguments {{verbose "say more"} {name.arg "" "a name"}}
    [person #auto -name $page -age [random 90]] cget -age
    append manual "\[para\] $host \[emph $folder\] and \[cmd $page\]\n"
}
[doctools::new formatter -format text] format "\[manpage_begin x n 1\]\[description\]\n$manual\[manpage_end\]"

set text [textutil::adjust [join $names] -length 60]
textutil::undent [textutil::indent $text "    "]
base32::decode [base32::encode $text]
crc::cksum $text
md4::md4 -hex $text
foreach line [lrange [split $text \n] 0 60] {
    set part [mime::initialize -canonical text/plain -encoding quoted-printable -string $line]
    mime::getbody [mime::initialize -string [mime::buildmessage $part]]
}

generator define range {count} {for {set n 0} {$n < $count} {incr n} {generator yield $n}}
generator foreach n [generator map {tcl::mathop::* 2} [range 5000]] {incr total $n}
