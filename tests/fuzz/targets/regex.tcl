# Regular expressions, well and badly formed, on short texts.

rule char {5* a 4* b c A 1 { } - _ \u00e9}
rule member {4* @char a-c A-Z {[:alpha:]} {[:digit:]} {[:space:]} {[.a.]} {[=a=]} {\d} {\w} {\n} c-a}
rule atom {
    12* @char 2* . 2* {[@member@member]} {[^@member]} {\d} {\w} {\W} {\s} {\n} {\x61} {\u00e9} {\.} {\1} {\0}
    |
    8* @char 5* (@pattern) 2* (?:@pattern) ()
}
rule constraint {2* ^ 2* $ {\m} {\M} {\y} {\Y} {\A} {\Z} {[[:<:]]} | (?=@branch) (?!@branch)}
rule count {4* * 3* + 3* ? {{2}} {{0,2}} {{1,}} {{0}} {{1,1}} {{2,3}}}
rule piece {6* @atom 4* @atom@count @atom@count? @constraint}
rule branch {2* @piece 3* @piece@piece 2* @piece@piece@piece}
rule pattern {3* @branch @branch|@branch}
rule prefix {20* {} (?i) (?x) (?n) (?b) (?e) (?q) (?w) ***= ***: (?#note)}
computed regex {list [expand prefix 0][mutated [expand pattern [pick {0 1 1 2}]] {()[]{}|*+?\^$,-:1}]}
rule letters {3* @char {} | 5* @char@letters 3* @char@char@letters \n@letters}
computed text {list [expand letters 5]}
rule option {6* {} -all -nocase -line -lineanchor -linestop -expanded {-start 1}}
rule replacement {<&> {{\1}} {{\2\0}} {{}} {{\\\&}}}
rule case {
    5* {regexp -inline -indices @option @option -- @regex @text} {regexp @option -- @regex @text}
    2* {regsub @option @option -- @regex @text @replacement}
}
