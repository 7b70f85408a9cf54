# Words that several targets use as arguments.

rule digit {0 0 1 1 2 3 4 5 7 8 9}
rule integer {
    4* @digit 2* @digit@digit -@digit 127 128 255 256 -129 32768 65535 65536 2147483647 2147483648 -2147483649 4294967295
    4294967296 9223372036854775807 9223372036854775808 -9223372036854775808 18446744073709551615 18446744073709551616
    123456789012345678901234567890 0x@digit`f 0@digit@digit 0b101 0o17 +@digit
}
rule real {
    2* @digit.@digit@digit -@digit.@digit .@digit @digit. @digit`e@digit @digit.@digit`e-@digit@digit 0.0 -0.0 0.5 2.5
    999999.5 0.0001 1e15 1e16 1e100 1.7976931348623157e308 5e-324 1e309 Inf -Inf NaN
}
rule letter {3* a 3* b c A Z _ 0 9 { } - . \u00e9 \u00c9 \u20ac \n \t \0}
rule text {3* @letter {} | 4* @letter@text 2* @letter@letter@text}
rule any {3* @integer 2* @real 2* @text}

# The same, quoted as one word of a command.
foreach name {integer real text any} {computed ${name}word "list \[expand $name 3\]"}
