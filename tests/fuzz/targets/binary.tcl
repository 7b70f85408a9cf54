# Templates and data for `binary`.

source -encoding utf-8 $here/targets/values.inc

rule count {4* {} 3* @digit 1@digit 2* *}
rule whole {c s S t i I n w W m}
rule fraction {f r R d q Q}
rule textual {a A b B h H}
rule move {x X \100}
rule field {3* @whole@count @whole`u@count @fraction@count 3* @textual@count 2* @move@count { }}
computed template {list [mutated [expand field 0][expand field 0] {aHcu*@x }]}
rule argument {2* @integerword @realword @textword {[list @integerword @integerword]} {[list @realword @realword]} 0110 9aF}
computed bytes {
    list binary format c* [several 14 pick [list 0 32 61 127 128 255 [below 256] [below 256]]]
}
rule codec {base64 hex uuencode}
rule wrapping {{} {} {-maxlen @digit} {-maxlen 1@digit -wrapchar @textword}}
computed encoded {
    set codec [expand codec 0]
    list $codec {*}[pick {{} -strict}] [mutated [binary encode $codec [eval [expand bytes 0]]] "= \n`!gZ\u20ac"]
}
rule case {
    3* {binary encode hex [binary format @template @argument @argument]}
    2* {binary encode hex [binary format @field @argument]}
    4* {set a [set b -]; list [binary scan [@bytes] @template a b] $a $b}
    {binary encode @codec @wrapping [@bytes]} 2* {binary encode hex [binary decode @encoded]}
}
