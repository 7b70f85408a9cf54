# Redraws docs/speed.svg from the table in docs/performance.md.
#
#   pinion bench/chart.tcl

set docs [file join [file dirname [file dirname [file normalize [info script]]]] docs]
set colours {compute #2a6fb0 data #2e8b57 apps #c9702a embed #7b52a1 startup #66707a}
set ticks {1 2 5 10 20 50}
lassign {150 520 18 36} left width pitch top

proc escaped {text} {string map {& &amp; < &lt; > &gt; \" &quot;} $text}

# Ratios are drawn on a logarithmic scale, from tclsh's own speed to the last tick.
proc position {ratio} {
    format %.1f [expr {$::left + $::width * log(max($ratio, 1)) / log([lindex $::ticks end])}]
}

set page [open $docs/performance.md]
set rows [regexp -all -inline -line {^\| `(\w+)/(\w+)` \| ([0-9.]+)x \|} [read $page]]
close $page

set y $top
foreach {- class name ratio} $rows {
    set end [position $ratio]
    set baseline [expr {$y + 12}]
    lappend bars "<text x='[expr {$left - 8}]' y='$baseline' text-anchor='end'>[escaped $class/$name]</text>" \
        "<rect x='$left' y='[expr {$y + 2}]' width='[format %.1f [expr {$end - $left}]]' height='13'\
            fill='[dict get $colours $class]'/>" \
        "<text x='[format %.1f [expr {$end + 5}]]' y='$baseline'>${ratio}x</text>"
    incr y $pitch
}
foreach tick $ticks {
    set x [position $tick]
    lappend grid "<line x1='$x' y1='$top' x2='$x' y2='$y' stroke='#d5d9dd'/>" \
        "<text x='$x' y='[expr {$y + 15}]' text-anchor='middle'>${tick}x</text>"
}

set picture [open $docs/speed.svg w]
puts $picture "<svg xmlns='http://www.w3.org/2000/svg' width='[expr {$left + $width + 60}]' height='[expr {$y + 26}]'\
    font-family='sans-serif' font-size='12' fill='#222'>"
puts $picture "<rect width='100%' height='100%' fill='white'/>"
puts $picture "<text x='$left' y='22' font-size='14'>Speed as a multiple of tclsh 8.6.13's (logarithmic scale)</text>"
puts $picture [join [concat $grid $bars] \n]
puts $picture </svg>
close $picture
