# Message catalogues. A "package" here is the namespace that calls these commands.
#
# `Messages` maps namespace, locale and source string to the translation. `Options` maps namespace and option to
# its value. `Locales` maps an owner to its `preferences` and the locales it has `loaded`: the owner is a namespace
# that has a private locale, or "" for the locale that all others share.

namespace eval ::msgcat {
    namespace export mc mcexists mcflmset mcflset mcforgetpackage mcload mcloadedlocales mclocale mcmax mcmset \
        mcpackageconfig mcpackagelocale mcpreferences mcset mcunknown
    variable Messages {}
    variable Options {}
    variable Locales {{} {preferences {} loaded {}}}
    # While a catalogue is read, FileLocale holds its locale.
    variable FileLocale
}

proc ::msgcat::mc {src args} {
    variable Options
    set namespace [uplevel 1 {::namespace current}]
    set preferences [Setting $namespace preferences]
    if {[Find $namespace $preferences $src 1 translation]} {return [Format $translation $args]}

    set words [list [lindex $preferences 0] $src {*}$args]
    if {![dict exists $Options $namespace unknowncmd]} {return [uplevel 1 [list ::msgcat::mcunknown {*}$words]]}
    set handler [dict get $Options $namespace unknowncmd]
    if {$handler eq ""} {return [Format $src $args]}
    namespace inscope $namespace $handler {*}$words
}

proc ::msgcat::mcunknown {locale src args} {Format $src $args}

proc ::msgcat::mcmax {args} {
    set longest 0
    foreach source $args {
        set longest [expr {max($longest, [string length [uplevel 1 [list ::msgcat::mc $source]]])}]
    }
    return $longest
}

proc ::msgcat::mcexists {args} {
    set usage "wrong # args: should be \"[lindex [info level 0] 0] ?-exactnamespace? ?-exactlocale? src\""
    if {![llength $args]} {return -code error $usage}
    set namespace [uplevel 1 {::namespace current}]
    set preferences [Setting $namespace preferences]
    set inherit 1
    foreach option [lrange $args 0 end-1] {
        switch -glob -- $option {
            -exactnamespace {set inherit 0}
            -exactlocale {set preferences [lrange $preferences 0 0]}
            -?* {return -code error "unknown option \"$option\""}
            default {return -code error $usage}
        }
    }
    Find $namespace $preferences [lindex $args end] $inherit translation
}

proc ::msgcat::mclocale {args} {
    variable Locales
    variable Options
    if {[llength $args] > 1} {
        return -code error "wrong # args: should be \"[lindex [info level 0] 0] ?newLocale?\""
    }
    if {[llength $args] && [Prefer {} [lindex $args 0]]} {
        foreach namespace [dict keys $Options] {Notify $namespace changecmd [mcpreferences]}
    }
    lindex [mcpreferences] 0
}

proc ::msgcat::mcpreferences {} {Setting {} preferences}

proc ::msgcat::mcloadedlocales {subcommand} {
    switch -- $subcommand {
        loaded {Setting {} loaded}
        clear {DropUnused {}}
        default {return -code error "unknown subcommand \"$subcommand\": must be clear, or loaded"}
    }
}

proc ::msgcat::mcload {langdir} {
    uplevel 1 [list ::msgcat::mcpackageconfig set mcfolder $langdir]
}

proc ::msgcat::mcset {locale src {dest ""}} {
    if {[llength [info level 0]] == 3} {set dest $src}
    Store [uplevel 1 {::namespace current}] $locale [list $src $dest]
    return $dest
}

proc ::msgcat::mcmset {locale pairs} {
    if {[llength $pairs] % 2} {
        return -code error "bad translation list: should be \"[lindex [info level 0] 0] locale {src dest ...}\""
    }
    Store [uplevel 1 {::namespace current}] $locale $pairs
    expr {[llength $pairs] / 2}
}

proc ::msgcat::mcflset {src {dest ""}} {
    uplevel 1 [list ::msgcat::mcset [LocaleOfFile] {*}[lrange [info level 0] 1 end]]
}

proc ::msgcat::mcflmset {pairs} {
    uplevel 1 [list ::msgcat::mcmset [LocaleOfFile] $pairs]
}

proc ::msgcat::mcforgetpackage {} {
    set namespace [uplevel 1 {::namespace current}]
    foreach table {::msgcat::Messages ::msgcat::Options ::msgcat::Locales} {dict unset $table $namespace}
}

proc ::msgcat::mcpackagelocale {subcommand {locale ""}} {
    variable Locales
    set namespace [uplevel 1 {::namespace current}]
    set private [dict exists $Locales $namespace]
    set given [expr {[llength [info level 0]] == 3}]
    if {$given && $subcommand in {clear get isset loaded preferences unset}} {
        return -code error "wrong # args: should be \"[lrange [info level 0] 0 1]\""
    }
    switch -- $subcommand {
        get {lindex [Setting $namespace preferences] 0}
        preferences - loaded {Setting $namespace $subcommand}
        isset {return $private}
        present {
            if {!$given} {return -code error "wrong # args: should be \"[lrange [info level 0] 0 1] locale\""}
            expr {[string tolower $locale] in [Setting $namespace loaded]}
        }
        set {
            if {!$private} {dict set Locales $namespace [dict get $Locales {}]}
            if {$given} {Prefer $namespace $locale}
            lindex [Setting $namespace preferences] 0
        }
        unset {
            if {!$private} return
            set had [Setting $namespace loaded]
            dict unset Locales $namespace
            Load $namespace [Without [Setting {} loaded] $had]
            KeepOnly $namespace [Setting {} loaded]
        }
        clear {
            if {!$private} {return -code error "clear only when package locale set"}
            DropUnused $namespace
        }
        default {
            return -code error \
                "unknown subcommand \"$subcommand\": must be clear, get, isset, loaded, present, set, or unset"
        }
    }
}

proc ::msgcat::mcpackageconfig {subcommand option {value ""}} {
    variable Options
    set namespace [uplevel 1 {::namespace current}]
    if {$option ni {mcfolder loadcmd changecmd unknowncmd}} {
        return -code error "bad option \"$option\": must be mcfolder, loadcmd, changecmd, or unknowncmd"
    }
    if {$subcommand ni {get isset set unset}} {
        return -code error "unknown subcommand \"$subcommand\": must be get, isset, set, or unset"
    }
    set usage [lrange [info level 0] 0 2]
    if {$subcommand eq "set"} {lappend usage value}
    if {[llength [info level 0]] != [llength $usage]} {return -code error "wrong # args: should be \"$usage\""}

    set isSet [dict exists $Options $namespace $option]
    switch -- $subcommand {
        isset {return $isSet}
        get {
            if {!$isSet} {return -code error "package option \"$option\" not set"}
            return [dict get $Options $namespace $option]
        }
        unset {
            if {$isSet} {dict unset Options $namespace $option}
            return
        }
    }
    if {$isSet && [dict get $Options $namespace $option] eq $value} {return 0}
    dict set Options $namespace $option $value
    switch -- $option {
        mcfolder {Load $namespace [Setting $namespace loaded]}
        loadcmd {
            Notify $namespace loadcmd [Setting $namespace loaded]
            return 0
        }
        default {return 0}
    }
}

# Turns language_country.codeset@modifier into language_country_modifier.
proc ::msgcat::ConvertLocale {value} {
    if {![regexp {^([^_.@]+)(?:_([^.@]*))?(?:\.[^@]*)?(?:@(.*))?$} $value -> language country modifier]} {
        return -code error "invalid locale '$value': empty language part"
    }
    join [Without [list $language $country $modifier] {{}}] _
}

proc ::msgcat::Format {text arguments} {
    if {[llength $arguments]} {return [format $text {*}$arguments]}
    return $text
}

proc ::msgcat::Without {items unwanted} {
    lmap item $items {
        if {$item in $unwanted} continue
        set item
    }
}

proc ::msgcat::Setting {namespace name} {
    variable Locales
    if {![dict exists $Locales $namespace]} {set namespace {}}
    dict get $Locales $namespace $name
}

proc ::msgcat::LocaleOfFile {} {
    variable FileLocale
    if {[info exists FileLocale]} {return $FileLocale}
    return -level 2 -code error "must only be used inside a message catalog loaded with ::msgcat::mcload"
}

proc ::msgcat::Store {namespace locale pairs} {
    variable Messages
    set locale [string tolower $locale]
    foreach {source translation} $pairs {dict set Messages $namespace $locale $source $translation}
}

proc ::msgcat::Find {namespace locales source inherit resultName} {
    variable Messages
    while {$namespace ne ""} {
        foreach locale $locales {
            if {[dict exists $Messages $namespace $locale $source]} {
                upvar 1 $resultName result
                set result [dict get $Messages $namespace $locale $source]
                return 1
            }
        }
        if {!$inherit} break
        set namespace [namespace parent $namespace]
    }
    return 0
}

# The namespaces in a table that follow an owner's locale.
proc ::msgcat::Followers {owner table} {
    variable Locales
    if {$owner ne ""} {return [list $owner]}
    Without [dict keys $table] [dict keys $Locales]
}

# Sets an owner's locale and loads what that newly needs. Says whether anything changed.
proc ::msgcat::Prefer {owner locale} {
    variable Locales
    variable Options
    set locale [string tolower $locale]
    if {$locale ne [file tail $locale]} {
        return -level 2 -code error "invalid newLocale value \"$locale\": could be path to unsafe code."
    }
    set preferences {}
    while {$locale ne ""} {
        lappend preferences $locale
        set locale [string trimright [string range $locale 0 [string last _ $locale]] _]
    }
    lappend preferences {}
    if {$preferences eq [Setting $owner preferences]} {return 0}

    set new [Without $preferences [Setting $owner loaded]]
    dict set Locales $owner [dict create preferences $preferences loaded [concat [Setting $owner loaded] $new]]
    foreach namespace [Followers $owner $Options] {Load $namespace $new}
    return 1
}

# Reads a package's catalogues for some locales. Returns the number of files.
proc ::msgcat::Load {namespace locales} {
    variable Options
    variable FileLocale
    if {![llength $locales]} {return 0}
    Notify $namespace loadcmd $locales
    if {![dict exists $Options $namespace mcfolder]} {return 0}
    set folder [dict get $Options $namespace mcfolder]
    if {[info exists FileLocale]} {set outer $FileLocale}
    set count 0
    try {
        foreach locale $locales {
            set file [file join $folder [expr {$locale eq "" ? "ROOT" : $locale}].msg]
            if {![file exists $file]} continue
            set FileLocale $locale
            namespace inscope $namespace [list ::source -encoding utf-8 $file]
            incr count
        }
    } finally {
        if {[info exists outer]} {set FileLocale $outer} else {unset -nocomplain FileLocale}
    }
    return $count
}

# Runs a package's callback, if it has one. Its errors are reported in the background.
proc ::msgcat::Notify {namespace option arguments} {
    variable Options
    if {![dict exists $Options $namespace $option] || ![namespace exists $namespace]} return
    set callback [dict get $Options $namespace $option]
    if {$callback ne "" && [catch {namespace inscope $namespace $callback {*}$arguments} message options] == 1} {
        after idle [list {*}[interp bgerror {}] $message $options]
    }
}

proc ::msgcat::DropUnused {owner} {
    variable Locales
    variable Messages
    set preferences [Setting $owner preferences]
    dict set Locales $owner loaded $preferences
    foreach namespace [Followers $owner $Messages] {KeepOnly $namespace $preferences}
}

proc ::msgcat::KeepOnly {namespace locales} {
    variable Messages
    if {![dict exists $Messages $namespace]} return
    foreach locale [Without [dict keys [dict get $Messages $namespace]] $locales] {
        dict unset Messages $namespace $locale
    }
}

apply {{} {
    foreach name {LC_ALL LC_MESSAGES LANG} {
        if {[info exists ::env($name)] && $::env($name) ne "" && ![catch {mclocale [ConvertLocale $::env($name)]}]} return
    }
    mclocale C
} ::msgcat}
