# Text read as a list or a dict, and the commands that take lists apart.

source -encoding utf-8 $here/targets/values.inc

rule piece {4* @letter @integer # \\ \\\\ \\\n \\n \\x41 \\u20ac \\\{ \\\} \{ \} \" \$ \[ \] {;}}
rule element {4* @piece {{}} {""} | 3* @piece@element 2* {{@items}} {"@items"}}
rule items {@element {} | 4* {@element @items} 2* {@element @element @items} @element\n@items}
computed list {list [mutated [expand items 4] "{}\"\\ \n#"]}
computed item {list [expand element 2]}
rule position {4* @digit end end-@digit end+@digit -1 @digit+@digit @digit-@digit @integer e {} 1.0 { 1} {0 0} end-0x1}
computed index {list [expand position 1]}
rule order {{} {} -dictionary -nocase -integer -real -decreasing -unique -indices {-index @index} {-stride 2}}
rule search {{} {} -all -inline -not -exact -glob -sorted -nocase {-start @index} {-index @index} -bisect}
rule case {
    3* {lrange @list 0 end} {list @item @item} {list [list @item] {*}@list} {llength @list} {lindex @list @index}
    {lindex @list @index @index} {lrange @list @index @index} {linsert @list @index @item} {lreverse @list}
    {lreplace @list @index @index @item} {set l @list; lset l @index @item} {set l @list; lset l @index @index @item}
    {set l @list; lappend l @item} {concat @list @list} {join @list @item} {split @list @item}
    {list [string is list -failindex at @list1] [if {![string is list @list1]} {set at}]}
    2* {lsort @order @order @list} 2* {lsearch @search @search @list @item} {lassign @list a b}
    {dict get @list} {dict merge @list @list} {set d @list; dict set d @item @item @item} {dict keys @list @item}
    {set d @list; dict lappend d @item @item} {dict remove @list @item} {lmap {a b} @list {list $b $a}}
}
