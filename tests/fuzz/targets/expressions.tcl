# Expressions, well and badly formed.

source -encoding utf-8 $here/targets/values.inc

rule operand {
    6* @integer 3* @real 2* {$a} {$b} {$c(1)} {"@any"} {{@any}} {[set a]} true off y x {"$a$a"} {{1 2}} 1_0 0x 1e
}
rule gap {3* { } 2* {} \n}
rule operator {3* + 3* - 2* * 2* / % < > <= >= == != & { | } ^ && || >> { eq } { ne } { in } { ni }}
rule function {abs bool ceil double entier exp floor int isqrt log log10 round sin sqrt wide max none}
rule expression {
    3* @operand
    |
    10* @expression@gap@operator@gap@expression 3* (@expression) -@expression +@expression !@expression ~@expression
    2* {@expression ? @expression : @expression} 3* @function(@expression) {min(@expression, @expression)}
    {fmod(@expression,@expression)} {pow(@expression, @expression)} {hypot(@expression, @expression)}
    {((@expression) ** -@digit)} {((@expression) ** @digit)} {((@expression) << @digit@digit)}
}

computed source {
    # A stray power or shift could take hours.
    set text [expand expression 3]
    set changed [mutated $text "()?:,+-!~=&| \"{}\$.ex0"]
    if {[regexp {\*\*|<<} $changed]} {list $text} else {list $changed}
}
rule setup {{set a @integerword; set b @anyword; set c(1) @realword}}
rule case {3* {@setup; expr @source} {@setup; if @source {list yes} else {list no}}}
