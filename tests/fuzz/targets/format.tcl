# Templates for `format`.

source -encoding utf-8 $here/targets/values.inc

rule flag {4* {} - + { } 0 #}
rule width {4* {} 2* @digit 1@digit *}
rule precision {4* {} . 2* .@digit .2@digit .*}
rule size {6* {} h l 2* ll}
rule place {20* {} 1$ 2$ 0$}
rule start {%@place@flag@flag@width@precision@size}
rule whole {d i u o x X b c}
rule fraction {f e E g G}
rule field {2* @start@whole @start@fraction @start`s %% @letter}
# Thousands of columns would only be slow.
computed template {list [regsub -all {(\d{3})\d+} [mutated [expand field 1][expand field 1] {%$*.-l#0}] {\1}]}
# A width that is taken from an argument is kept small.
rule small {@digit -@digit @digit@digit 1.5 x}
foreach kind {whole fraction} {computed ${kind}field "list \[string map {* 7} \[expand start 1\]\]\[expand $kind 0\]"}
computed textfield {list [string map {* 7} [expand start 1]]s}
rule case {
    4* {format @wholefield @integerword} 3* {format @fractionfield @realword} {format @fractionfield @anyword}
    {format @wholefield @anyword} 2* {format @textfield @textword} 3* {format @template @small @small @small @small}
}
