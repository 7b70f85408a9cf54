# A change in place never shows through another holder of the value, and words are read in order.
proc copies {} {
    set list {a b}; set text abcdefghij; set dict {k v}
    set before [list $list $text $dict]
    lappend list $list; append text $text - $text; dict set dict k $dict
    list $before $list $text $dict
}
puts [copies] ;# expect: {{a b} abcdefghij {k v}} {a b {a b}} abcdefghijabcdefghij-abcdefghij {k {k v}}
proc inOrder {} {
    set x 1
    list $x [incr x] $x [expr {$x + [incr x] * $x}] "$x[set x 9]$x"
}
puts [inOrder] ;# expect: 1 2 2 11 399
proc constant {} {set list [list a b]; lappend list c}
puts [list [constant] [constant]] ;# expect: {a b c} {a b c}

# A change that fails leaves the variable as it was.
proc failing {} {
    set list {a b}; set count x
    catch {lset list 5 c}; catch {set list [lreplace $list bad bad]}; catch {incr count}; catch {incr fresh x}
    list $list $count [info exists fresh]
}
puts [failing] ;# expect: {a b} x 0

# Arithmetic does not change how a number is spelt.
proc spelling {a b} {expr {$a + $b}; list $a $b [expr {$a}] [expr {$a eq 16}]}
puts [spelling 0x10 1.50] ;# expect: 0x10 1.50 16 0
