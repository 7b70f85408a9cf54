# The subcommands of `string`, on text and on binary data.

source -encoding utf-8 $here/targets/values.inc

rule char {8* @letter \u0130 \u01c5 \u0416 \u0436 \u2003 \u00ff \u00df}
rule chars {2* @char {} | 4* @char@chars 2* @char@char@chars}
computed plain {list [expand chars 4]}
computed short {list [expand chars [pick {0 0 1}]]}
rule string {8* @plain @anyword {[encoding convertto iso8859-1 @plain]} {[list @short @short]}}
rule wildcard {4* @char 3* * 2* ? {[@char@char]} {[@char-@char]} \\@char}
computed pattern {list [mutated [join [several 5 expand wildcard 0] ""] {*?[]-\\}]}
rule index {4* @digit end 2* end-@digit end+@digit -1 @digit+@digit @digit-@digit 0x2 x}
rule case_option {2* {} -nocase}
rule comparison {2* {} -nocase {-length @digit} {-length -1} {-nocase -length @digit}}
rule class {
    alnum alpha ascii boolean control digit double entier false graph integer list lower print punct space true upper
    wideinteger wordchar xdigit
}
computed candidate {list [mutated [pick [list [expand any 3] [expand any 3] yes off TRUE]] " +-.ex0\{"]}
rule recase {tolower toupper totitle}
rule trim {trim trimleft trimright}
rule find {first last}
rule case {
    {string length @string} {string bytelength @string} {string index @string @index} {string reverse @string}
    {string range @string @digit end-@digit} {string replace @string @digit 9 @short} {string repeat @string @digit}
    {string compare @comparison @string @string} {string equal @comparison @short @short} {string cat @string @string}
    {string @find @short @string} 2* {string @find @short @string @index} 3* {string match @case_option @pattern @string}
    2* {string map @case_option [list @short @short @short @short] @string} {string @trim @string}
    {string @trim @string @short} {string @recase @string} {string @recase @string @index}
    {string @recase @string @index @index} {string wordstart @string @index} {string wordend @string @index}
    4* {set at -; list [string is @class -failindex at @candidate] $at} {string is @class -strict @string}
    {tcl::prefix longest [list @plain @plain @plain] @short} {tcl::prefix match [list @plain @plain] @short}
}
