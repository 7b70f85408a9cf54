//! The text of the script library, and what makes each part of it load.

/// A procedure that every initialised interpreter has. Its body is ASCII, and is not looked at until it is called.
pub struct Procedure {
    pub name: &'static str,
    pub parameters: &'static str,
    pub body: &'static str,
}

pub struct Script {
    pub name: &'static str,
    pub text: &'static str,
    pub trigger: Trigger,
}

pub enum Trigger {
    /// The first call of one of these commands, which are spelt as keys of `auto_index`.
    Commands(&'static [&'static str]),
    /// `package require` of the script's name, in this version.
    Package(&'static str),
    /// Another part of the library asks for it.
    Request,
}

macro_rules! procedure {
    ($name:literal, $parameters:literal) => {
        Procedure {
            name: concat!("::", $name),
            parameters: $parameters,
            body: include_str!(concat!("../../library/startup/", $name, ".tcl")),
        }
    };
}

macro_rules! script {
    ($name:literal, $file:literal, $trigger:expr) => {
        Script { name: $name, text: pinion_value::include_apart!(concat!("../../library/", $file)), trigger: $trigger }
    };
}

pub static PROCEDURES: &[Procedure] = &[
    procedure!("unknown", "args"),
    procedure!("auto_load", "cmd {namespace {}}"),
    procedure!("auto_load_index", ""),
    procedure!("auto_import", "pattern"),
    procedure!("auto_qualify", "cmd namespace"),
    procedure!("auto_execok", "name"),
    procedure!("tclLog", "string"),
];

use Trigger::{Commands, Package, Request};

#[rustfmt::skip]
pub static SCRIPTS: &[Script] = &[
    script!("autoload", "autoload.tcl", Commands(&["auto_reset", "tcl_findLibrary", "tclPkgSetup"])),
    script!("command_index", "command_index.tcl", Commands(&[
        "auto_mkindex", "auto_mkindex_old", "::auto_mkindex_parser::init", "::auto_mkindex_parser::cleanup",
        "::auto_mkindex_parser::mkindex", "::auto_mkindex_parser::hook", "::auto_mkindex_parser::slavehook",
        "::auto_mkindex_parser::command", "::auto_mkindex_parser::commandInit", "::auto_mkindex_parser::fullname",
    ])),
    script!("history", "history.tcl", Commands(&[
        "history", "::tcl::HistAdd", "::tcl::HistChange", "::tcl::HistClear", "::tcl::HistEvent", "::tcl::HistIndex",
        "::tcl::HistInfo", "::tcl::HistKeep", "::tcl::HistRedo",
    ])),
    script!("modules", "modules.tcl", Commands(&[
        "::tcl::tm::path", "::tcl::tm::add", "::tcl::tm::remove", "::tcl::tm::list", "::tcl::tm::roots",
        "::tcl::tm::UnknownHandler",
    ])),
    script!("package_index", "package_index.tcl", Commands(&["pkg_mkIndex", "::pkg::create"])),
    script!("package_search", "package_search.tcl", Commands(&["tclPkgUnknown"])),
    script!("parray", "parray.tcl", Commands(&["parray"])),
    script!("safe", "safe/base.tcl", Commands(&[
        "::safe::interpCreate", "::safe::interpInit", "::safe::interpConfigure", "::safe::interpDelete",
        "::safe::interpAddToAccessPath", "::safe::interpFindInAccessPath", "::safe::setLogCmd", "::safe::Log",
        "::safe::AddSubDirs",
    ])),
    script!("safe::aliases", "safe/aliases.tcl", Request),
    script!("safe::options", "safe/options.tcl", Request),
    script!("shortcuts", "shortcuts.tcl", Request),
    script!("timerate", "timerate.tcl", Commands(&["timerate"])),
    script!("words", "words.tcl", Commands(&[
        "tcl_endOfWord", "tcl_startOfNextWord", "tcl_startOfPreviousWord", "tcl_wordBreakAfter", "tcl_wordBreakBefore",
    ])),
    script!("msgcat", "packages/msgcat.tcl", Package("1.6.1")),
    script!("platform", "packages/platform.tcl", Package("1.0.19")),
    script!("platform::shell", "packages/platform_shell.tcl", Package("1.1.4")),
];
