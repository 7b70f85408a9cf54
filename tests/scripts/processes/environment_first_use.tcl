# However a new interpreter first touches `env`, the whole environment is there.

proc in_new_interp {script} {
    set ::env(PINION_SAMPLE) one
    set child [interp create]
    puts [$child eval $script]
    interp delete $child
}

in_new_interp {append env(PINION_SAMPLE) :two} ;# expect: one:two
in_new_interp {upvar 0 env(PINION_SAMPLE) link; set link} ;# expect: one
in_new_interp {apply {{} {global env; lappend env(PINION_SAMPLE) two}}} ;# expect: one two
in_new_interp {unset env(PINION_SAMPLE); info exists env(PINION_SAMPLE)} ;# expect: 0
in_new_interp {array get env PINION_SAMPLE} ;# expect: PINION_SAMPLE one
in_new_interp {unset env; list [info exists env] [array size env]} ;# expect: 0 0
puts $env(PINION_SAMPLE) ;# expect: one
