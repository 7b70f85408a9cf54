# The README's example.
set argc 1
set argv 100
source [file dirname [info script]]/../../../examples/primes.tcl
# expect: 25 primes up to 100
# expect:       5 ending in 1
# expect:       1 ending in 2
# expect:       7 ending in 3
# expect:       1 ending in 5
# expect:       6 ending in 7
# expect:       5 ending in 9
