//! `namespace ensemble`.

use std::rc::Rc;

use pinion_value::{Dict, Value};

use crate::ensemble::{Ensemble, Settings};
use crate::{Exception, Interp, TclResult, message};

#[derive(Clone, Copy)]
enum Setting {
    Command,
    Map,
    Namespace,
    Parameters,
    Prefixes,
    Subcommands,
    Unknown,
}

const CREATE_OPTIONS: &[(&str, Setting)] = &[
    ("-command", Setting::Command),
    ("-map", Setting::Map),
    ("-parameters", Setting::Parameters),
    ("-prefixes", Setting::Prefixes),
    ("-subcommands", Setting::Subcommands),
    ("-unknown", Setting::Unknown),
];

const CONFIGURE_OPTIONS: &[(&str, Setting)] = &[
    ("-map", Setting::Map),
    ("-namespace", Setting::Namespace),
    ("-parameters", Setting::Parameters),
    ("-prefixes", Setting::Prefixes),
    ("-subcommands", Setting::Subcommands),
    ("-unknown", Setting::Unknown),
];

fn refusal(message: &str, kind: &str) -> Exception {
    Exception::error(message).with_code(["TCL", "ENSEMBLE", kind])
}

pub(super) fn ensemble(interp: &Interp, words: &[Value]) -> TclResult {
    if interp.namespace().is_deleted() {
        return Err(refusal("tried to manipulate ensemble of deleted namespace", "DEAD"));
    }
    const SUBCOMMANDS: [&str; 3] = ["configure", "create", "exists"];
    let subcommand = SUBCOMMANDS[words[1].as_choice(&SUBCOMMANDS, "subcommand")?];
    let usage = |rest| Err(Exception::usage(&[words[0].clone(), subcommand.into()], rest));
    match (subcommand, &words[2..]) {
        ("create", options) if options.len() % 2 == 0 => create(interp, options),
        ("create", _) => usage("?option value ...?"),
        ("exists", [name]) => Ok(interp.find_command(name).and_then(|command| command.ensemble()).is_some().into()),
        ("exists", _) => usage("cmdname"),
        (_, [name, options @ ..]) if options.len() == 1 || options.len() % 2 == 0 => {
            configure(interp, &*interp.find_ensemble(name)?, options)
        }
        _ => usage("cmdname ?-option value ...? ?arg ...?"),
    }
}

impl Interp {
    pub fn find_ensemble(&self, name: &Value) -> TclResult<Rc<Ensemble>> {
        let not_one = || Exception::lookup(message!("\"", name, "\" is not an ensemble command"), "ENSEMBLE", name);
        self.existing_command(name)?.ensemble().ok_or_else(not_one)
    }
}

fn create(interp: &Interp, options: &[Value]) -> TclResult {
    let mut name = interp.namespace().full_name.clone();
    let mut settings = Settings::default();
    for [option, value] in options.as_chunks().0 {
        match option.as_option(CREATE_OPTIONS, "option")? {
            Setting::Command => name = value.clone(),
            setting => change(interp, &mut settings, setting, value)?,
        }
    }
    Ok(interp.create_ensemble(&name, interp.namespace(), settings).full_name())
}

fn configure(interp: &Interp, ensemble: &Ensemble, options: &[Value]) -> TclResult {
    let mut settings = ensemble.settings();
    let show = |setting| match setting {
        Setting::Map => settings.map.clone(),
        Setting::Namespace | Setting::Command => ensemble.namespace.full_name.clone(),
        Setting::Parameters => settings.parameters.clone(),
        Setting::Prefixes => settings.allows_prefixes.into(),
        Setting::Subcommands => settings.subcommands.clone(),
        Setting::Unknown => settings.unknown.clone(),
    };
    match options {
        [] => Ok(CONFIGURE_OPTIONS.iter().flat_map(|&(name, setting)| [name.into(), show(setting)]).collect()),
        [option] => Ok(show(option.as_option(CONFIGURE_OPTIONS, "option")?)),
        _ => {
            for [option, value] in options.as_chunks().0 {
                change(interp, &mut settings, option.as_option(CONFIGURE_OPTIONS, "option")?, value)?;
            }
            ensemble.configure(interp, settings);
            Ok(Value::empty())
        }
    }
}

fn change(interp: &Interp, settings: &mut Settings, setting: Setting, value: &Value) -> TclResult<()> {
    let list = || value.list_len().map(|length| if length == 0 { Value::empty() } else { value.clone() });
    match setting {
        Setting::Map => settings.map = qualified_map(interp, value)?,
        Setting::Parameters => settings.parameters = list()?,
        Setting::Prefixes => settings.allows_prefixes = value.as_bool()?,
        Setting::Subcommands => settings.subcommands = list()?,
        Setting::Unknown => settings.unknown = list()?,
        Setting::Namespace | Setting::Command => {
            return Err(refusal("option -namespace is read-only", "READ_ONLY"));
        }
    }
    Ok(())
}

/// Relative targets are taken to be in the current namespace.
fn qualified_map(interp: &Interp, map: &Value) -> TclResult {
    let given = map.as_dict()?;
    let mut patched: Option<Dict> = given.is_empty().then(Dict::new);
    for (name, prefix) in given.iter() {
        let mut prefix = prefix.as_list()?;
        let Some(target) = prefix.first() else {
            return Err(refusal("ensemble subcommand implementations must be non-empty lists", "EMPTY_TARGET"));
        };
        if !target.bytes().starts_with(b"::") {
            prefix[0] = interp.namespace().qualify(target);
            patched.get_or_insert_with(|| (*given).clone()).insert(name.clone(), prefix.into());
        }
    }
    Ok(patched.map_or_else(|| map.clone(), Value::from))
}
