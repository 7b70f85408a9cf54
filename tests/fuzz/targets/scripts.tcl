# Scripts, well and badly formed, for `eval`, a procedure, `subst` and `info complete`.

rule name {3* a b {} a::b ::a \u00e9 a_1}
rule escape {
    \\n \\t \\\\ \\\n "\\\n  " \\x41 \\x \\x4142 \\u00e9 \\u \\u12345 \\U41 \\101 \\400 \\8 \\0 \\\{ \\\} \\\" \\\[ \\$ "\\ " \\q
}
rule part {
    4* x 1 # ( ) * \u20ac 2* {$a} {$@name} {${@name}} {$} {$b(1)} {${b(1)}} 3* @escape \] \} \{
    |
    4* @part@part 3* {[@script]} {$b(@part)} {$(@part)} {[]}
}
rule word {3* @part {{}} {""} | 4* @part 3* {"@part @part"} 2* {{@part @word}} {{@script}} 2* {{*}@word} {{*}{@word @word}}}
rule gap {6* { } {  } \t " \\\n " \r \v}
rule end {3* {;} 3* \n { ; } \n\n}
rule command {
    {list@gap@word} {}
    |
    5* {list@gap@word@gap@word} {set a @word} {append log @word} {# @part @part} {if 1 {@script}} {eval @word}
    {string cat @word @word} {catch {@script}} {foreach a {1 2} {@script}} {switch x {x {@script}}}
}
rule script {3* @command @command@end@command}

computed source {list [mutated [expand script 4] "{}\[\]\"\\\$();# \n*"]}
rule options {{} {} -nobackslashes -nocommands -novariables}
rule setup {{unset -nocomplain a b {}; set a {1 2}; array set b {1 one x ex {} none}}}
rule case {
    3* {@setup; eval @source} 2* {apply {{script} {apply [list {} "@setup\n$script"]}} @source}
    2* {@setup; subst @options @source} {info complete @source}
}
