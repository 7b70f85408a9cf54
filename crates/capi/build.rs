//! Makes the exported functions and the stub tables from the table in `pinion-abi`.
//!
//! Each export converts its arguments with `FromC`, calls the `pub fn` of the same name in `src/`, and converts the
//! result with `IntoC`. So a Rust function that disagrees with its C prototype does not compile.

use std::collections::HashMap;
use std::path::Path;
use std::{env, fs};

use pinion_abi::{Function, Parameter, Table};

fn main() {
    println!("cargo::rerun-if-changed=src");
    let mut modules = HashMap::new();
    find_definitions(Path::new("src"), "crate", &mut modules);
    let has_variadics = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|architecture| architecture == "x86_64");

    let (mut code, mut missing) = (String::new(), Vec::new());
    for table in pinion_abi::tables() {
        for function in &table.functions {
            let name = function.name;
            code += &match modules.get(name).filter(|_| has_variadics || !function.is_variadic) {
                Some(module) if function.is_variadic => variadic_export(function, module),
                Some(module) => export(function, module),
                None => {
                    missing.push(name);
                    format!("#[unsafe(no_mangle)] extern \"C\" fn {name}() {{ unsupported({name:?}) }}\n")
                }
            };
        }
        code += &slots(&table);
    }
    code += &format!("#[cfg(test)] pub const MISSING: &[&str] = &{missing:?};\n");
    let folder = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&folder).join("exports.rs"), code).expect("OUT_DIR is writable");
}

/// Records the module of every function under `folder` that has a C name.
fn find_definitions(folder: &Path, parent: &str, modules: &mut HashMap<String, String>) {
    for entry in fs::read_dir(folder).expect("the sources are readable") {
        let path = entry.expect("the sources are readable").path();
        let module = match path.file_stem().and_then(|stem| stem.to_str()) {
            Some("mod" | "lib") | None => parent.to_owned(),
            Some(stem) => format!("{parent}::{stem}"),
        };
        if path.is_dir() {
            find_definitions(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            for line in fs::read_to_string(&path).expect("the sources are readable").lines() {
                let rest = line.strip_prefix("pub fn ").or_else(|| line.strip_prefix("pub unsafe fn "));
                if let Some(name) =
                    rest.filter(|rest| rest.starts_with("Tcl")).and_then(|rest| rest.split(['(', '<']).next())
                {
                    modules.insert(name.to_owned(), module.clone());
                }
            }
        }
    }
}

/// The Rust type in which a C type crosses the boundary. Any other name is a handle, and so a pointer.
fn raw_type(c_type: &str) -> &'static str {
    match c_type {
        "void" => "()",
        "int" | "Tcl_PathType" | "Tcl_QueuePosition" => "i32",
        "unsigned" | "unsigned int" | "mp_digit" => "u32",
        "long" | "Tcl_WideInt" => "i64",
        "unsigned long" | "size_t" | "Tcl_WideUInt" => "u64",
        "Tcl_UniChar" => "u16",
        "char" => "u8",
        "double" => "f64",
        _ => "Pointer",
    }
}

fn parameter_type(parameter: &Parameter) -> &'static str {
    if parameter.is_pointer() { "Pointer" } else { raw_type(parameter.type_name()) }
}

/// The call of the Rust function on `a0`, `a1` and so on. Its errors go to the first `interp` parameter.
fn call(function: &Function, module: &str) -> String {
    let mut arguments = Vec::new();
    let mut parameters = function.parameters.iter().enumerate();
    while let Some((index, parameter)) = parameters.next() {
        let raw = match parameter.joins_next.then(|| parameters.next()).flatten() {
            Some((next, _)) if parameter.is_pointer() => format!("(a{index}, a{next})"),
            Some((next, _)) => format!("(a{next}, a{index})"),
            None => format!("a{index}"),
        };
        arguments.push(format!("FromC::from_c({raw})"));
    }
    if function.is_variadic {
        arguments.push("rest".to_owned());
    }
    let interp = function.parameters.iter().position(|parameter| parameter.type_name() == "Tcl_Interp *");
    let interp = interp.map_or("std::ptr::null_mut()".to_owned(), |index| format!("a{index}"));
    format!("unsafe {{ IntoC::into_c({module}::{}({}), {interp}) }}", function.name, arguments.join(", "))
}

fn export(function: &Function, module: &str) -> String {
    let parameters = function.parameters.iter().enumerate();
    let parameters: Vec<_> =
        parameters.map(|(index, parameter)| format!("a{index}: {}", parameter_type(parameter))).collect();
    let (name, result, call) = (function.name, raw_type(function.result), call(function, module));
    format!("#[unsafe(no_mangle)] unsafe extern \"C\" fn {name}({}) -> {result} {{ {call} }}\n", parameters.join(", "))
}

fn variadic_export(function: &Function, module: &str) -> String {
    let fixed: String =
        (0..function.parameters.len()).map(|index| format!("let a{index} = rest.pointer(); ")).collect();
    let (name, result, call) = (function.name, raw_type(function.result), call(function, module));
    format!(
        "unsafe extern \"C\" fn with_list_{name}(rest: &mut VaList) -> {result} {{ {fixed}{call} }}\n\
         variadic_entry!({name}, with_list_{name});\n"
    )
}

fn slots(table: &Table) -> String {
    let name = table.name;
    let slots = table.slots.iter().enumerate().map(|(slot, function)| match function {
        Some(function) => format!("{function} as *const ()"),
        // Extensions test the public table's spare slots for null.
        None if name == "public" => "std::ptr::null()".to_owned(),
        None => format!("unsupported_slot::<{slot}> as *const ()"),
    });
    let slots: Vec<_> = slots.collect();
    format!("pub const {}_SLOTS: [*const (); {}] = [{}];\n", name.to_uppercase(), slots.len(), slots.join(", "))
}
