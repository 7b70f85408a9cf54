# Templates, dates and intervals for `clock`.

source -encoding utf-8 $here/targets/values.inc

computed time {
    expr {[pick {0 951782400 1711846800 1730613600 -12219292800 -62135596800 253402300799 2147483647}]
        + ([below 2001] - 1000) * [pick {0 1 60 3600 86400 8640000}]}
}
rule zone {3* :UTC :America/New_York :Europe/Berlin :Australia/Lord_Howe +0530 -08 EST5EDT CET-1CEST,M3.5.0,M10.5.0/3}
rule locale {5* {} {-locale en_US} {-locale de} {-locale fr} {-locale ja}}
rule group {a A b B c C d D e g G h H I j J k l m M n N p P r R s S t T u U V w W x X y Y z Z + % Ec EC EE Ey EY Od OH Oy}
rule field {8* %@group { } - : T}
rule fields {@field {@field @field} {@field @field @field} {%Y-%m-%d @field} {%G %V %u @field} {%Y %j @field:@field}}
computed template {list [mutated [expand fields 0] %EO]}
rule unit {second minutes hours day days week weeks month months year years}
rule number {3* @digit 2* 1@digit 2@digit 3@digit}
rule month {Jan february Mar Sept dec}
rule year {19@digit@digit 20@digit@digit @digit@digit}
rule phrase {
    @number/@number @number/@number/@year {@month @number} {@month @number, @year} {@number @month @year}
    @year-@number-@number 2024011@digit 20240229T1@digit`3000 @number:@number @number:@number:@number {@number pm}
    {@number @unit} {@number @unit ago} {-@number @unit} {next @unit} {last friday} {next @month} monday tomorrow now
    EST utc +0100 fortnight
}
rule phrases {2* @phrase 2* {@phrase @phrase} {@phrase @phrase @phrase}}
computed date {list [mutated [expand phrases 0] {/-:., 0(}]}
computed printed {
    set template [lindex [expand template 0] 0]
    set options [list -format $template -timezone [expand zone 0] {*}[expand locale 0]]
    if {[catch {clock format [expand time 0] {*}$options} text]} {set text 0}
    list [mutated $text {0139 -:a}] {*}$options
}
rule command {
    3* {clock format @time -format @template -timezone @zone @locale} 3* {clock scan @printed -base @time}
    3* {clock scan @date -base @time -timezone @zone} {clock add @time @number @unit -@number @unit -timezone @zone}
    {clock format @integerword -timezone @zone} {clock add @time @integerword @unit -timezone @zone}
}

# Whether tclsh is known to be wrong: up to the first week of the year 1, where days overflow 32 bits, and on %E% or %O%.
proc differs_on_purpose {command} {
    foreach word $command {
        if {[string is entier -strict $word] && ($word < -62134992000 || $word > 1e14)} {return 1}
    }
    regexp {^clock (add .* -?\d{10} [dwmy][aeo]|scan [^%]*\d{11}[^%]*-base|format .*%[EO]%)} $command
}

computed case {
    while 1 {
        set command [expand command $depth]
        if {$::option(-reference) eq "" || ![differs_on_purpose $command]} {return $command}
    }
}
