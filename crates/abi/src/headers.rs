//! Fills the header templates in `templates/` with prototypes, stub structures and stub macros.

use crate::{Function, Table, tables};

/// The name and text of each header that is installed.
pub fn headers() -> [(&'static str, String); 2] {
    let tables = tables();
    let table = |name| tables.iter().find(|table| table.name == name).expect("the table is declared");
    let public = declarations(table("public"), "TclStubs", "const TclStubHooks", "tclStubsPtr");
    let tommath = table("tommath");
    let mut big = declarations(tommath, "TclTomMathStubs", "void", "tclTomMathStubsPtr");
    for function in &tommath.functions {
        if let Some(name) = function.name.strip_prefix("TclBN_mp_") {
            big += &format!("#define mp_{name} {}\n", function.name);
        }
    }
    [
        ("tcl.h", include_str!("../templates/tcl.h.in").replace("@FUNCTIONS@\n", &public)),
        ("tclTomMath.h", include_str!("../templates/tclTomMath.h.in").replace("@FUNCTIONS@\n", &big)),
    ]
}

/// A program calls these before it has a stub table, so they are always linked directly.
const NEVER_THROUGH_STUBS: [&str; 3] = ["Tcl_FindExecutable", "Tcl_SetPanicProc", "Tcl_StaticPackage"];

fn declarations(table: &Table, structure: &str, hooks: &str, pointer: &str) -> String {
    let mut prototypes = String::new();
    for function in &table.functions {
        let ends = matches!(function.name, "Tcl_Panic" | "Tcl_PanicVA" | "Tcl_Exit");
        let attribute = if ends { "TCL_NORETURN " } else { "" };
        prototypes += &format!("EXTERN {attribute}{};\n", declarator(function, function.name));
    }
    let (mut fields, mut macros) = (String::new(), String::new());
    for (slot, name) in table.slots.iter().enumerate() {
        let Some(function) = table.functions.iter().find(|function| Some(function.name) == *name) else {
            fields += &format!("    void (*reserved{slot})(void);\n");
            continue;
        };
        let field = format!("t{}", &function.name[1..]);
        fields += &format!("    {}; /* {slot} */\n", declarator(function, &format!("(*{field})")));
        if !NEVER_THROUGH_STUBS.contains(&function.name) {
            macros += &format!("#define {} ({pointer}->{field})\n", function.name);
        }
    }
    format!(
        "{prototypes}\ntypedef struct {structure} {{\n    int magic;\n    {hooks} *hooks;\n{fields}}} {structure};\n\n\
         extern const {structure} *{pointer};\n\n#ifdef USE_TCL_STUBS\n{macros}#endif\n"
    )
}

fn declarator(function: &Function, name: &str) -> String {
    let mut parameters: Vec<_> = function.parameters.iter().map(|parameter| parameter.declaration).collect();
    if function.is_variadic {
        parameters.push("...");
    } else if parameters.is_empty() {
        parameters.push("void");
    }
    let space = if function.result.ends_with('*') { "" } else { " " };
    format!("{}{space}{name}({})", function.result, parameters.join(", "))
}
