proc attempt {args} {catch $args message; return $message}
file mkdir top/sub top/~home {odd[1]}
foreach name {top/a.c top/b.c top/b.h top/.hidden top/sub/c.c top/~home/d.c odd[1]/x} {close [open $name w]}
file link top/link sub
puts [lsort [glob top/*.c]] ;# expect: top/a.c top/b.c
puts [glob top/{b,a,z}.{h,c}] ;# expect: top/b.h top/b.c top/a.c
puts [lsort [glob top/*/]] ;# expect: top/link/ top/sub/ top/~home/
puts [lsort [glob top/.*]] ;# expect: top/. top/.. top/.hidden
puts [lsort [glob -directory top -tails -types d *]] ;# expect: link sub ~home
puts [list [glob -types l top/*] [glob -types {f hidden} top/*] [glob -nocomplain -types readonly top/*]] ;# expect: top/link top/.hidden {}
puts [lsort [glob -path top/b -tails .*]] ;# expect: b.c b.h
puts [list [glob -directory {odd[1]} *] [glob -path {odd[} *] [glob -join top s* {[a-c].?}]] ;# expect: {{odd[1]/x}} {{odd[1]}} top/sub/c.c
puts [attempt glob x* y*] ;# expect: no files matched glob patterns "x* y*"
puts [attempt glob top/\{a] ;# expect: unmatched open-brace in file name
puts [attempt glob -tails *] ;# expect: "-tails" must be used with either "-directory" or "-path"
puts [attempt glob -types q *] ;# expect: bad argument to "-types": q
cd top
puts [glob */d.c] ;# expect: ~home/d.c
