# Printed numbers read back as the same numbers, and doubles are printed in the fewest digits that do.
source [file dirname [info script]]/random.inc

proc integer {} {expr {[pick {1 -1}] * [random_bits [pick {1 8 31 32 33 61 62 63 64 65 200}]]}}

proc finite_double {} {
    set exponent [expr {[below 2] ? [below 2047] : 890 + [below 270]}]
    set fraction [expr {[random_bits 52] >> [pick {0 0 40}] << [pick {0 0 45}] & (2 ** 52 - 1)}]
    binary scan [binary format w [expr {[below 2] << 63 | $exponent << 52 | $fraction}]] q double
    return $double
}

puts [property "printing integers" 1000 {
    set number [integer]
    same [expr {[as_text $number] - $number}] 0
    same [format %lld $number] $number
    same [expr {[format %#llx $number] + 0}] $number
}] ;# expect: printing integers holds

puts [property "printing doubles" 2000 {
    set number [finite_double]
    same [binary encode hex [binary format q [as_text $number]]] [binary encode hex [binary format q $number]]
    same [string is entier [as_text $number]] 0
}] ;# expect: printing doubles holds

puts [property "shortest digits" 1500 {
    set number [expr {abs([finite_double])}]
    set digits [string length [string trim [string map {. {}} [lindex [split $number e] 0]] 0]]
    if {$digits > 1} {same [expr {[format %.*e [expr {$digits - 2}] $number] == $number}] 0}
}] ;# expect: shortest digits holds

puts [property "a number keeping its spelling" 500 {
    set spelling [pick {0x 0 0b + " " -0 0o}][pick {1 10 101}][pick {"" " "}]
    set list [list [set number [as_text $spelling]]]
    expr {$number * 2}
    same [lindex [lsort -integer $list] 0] $spelling
}] ;# expect: a number keeping its spelling holds

puts [property "sorting numbers" 200 {
    set sorted [lsort -real [several 20 finite_double]]
    same [tcl::mathop::<= {*}$sorted] 1
    same [tcl::mathop::>= {*}[lsort -integer -decreasing [several 20 expr {wide([integer])}]]] 1
}] ;# expect: sorting numbers holds
