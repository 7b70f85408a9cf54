# Templates and texts for `scan`.

source -encoding utf-8 $here/targets/values.inc

rule place {12* {} * 1$ 2$}
rule width {4* {} @digit 1@digit}
rule size {6* {} h l L ll}
rule conversion {3* d i u o x b c 2* s 2* f e g n {[a-c]} {[^ ]} {[]a]} {[0-9.-]} {[^]]}}
rule field {8* %@place@width@size@conversion %% { } @letter}
rule fields {2* @field 2* @field@field {@field @field} @field@field@field}
rule input {2* @any {@any @any} @any@any { @any}}
computed template {list [mutated [expand fields 1] {%$*[]^-l1}]}
computed subject {list [mutated [expand input 2] {+-.ex0 }]}
rule case {3* {scan @subject @template} {set a [set b -]; list [scan @subject @template a b] $a $b}}
