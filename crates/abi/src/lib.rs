//! The description of Tcl 8.6's binary interface: `functions.txt`, parsed.
//!
//! The build script of `pinion-capi` makes the exports and stub tables from it, and [`headers`] makes the C headers.

mod headers;

pub use headers::headers;

/// One stub table, with the functions declared in its section of the file.
pub struct Table {
    pub name: &'static str,
    /// The name of the function in each slot.
    pub slots: Vec<Option<&'static str>>,
    pub functions: Vec<Function>,
}

pub struct Function {
    pub name: &'static str,
    pub result: &'static str,
    pub parameters: Vec<Parameter>,
    pub is_variadic: bool,
}

pub struct Parameter {
    /// The C declaration, such as `const char *name`.
    pub declaration: &'static str,
    /// Whether this parameter and the next are the pointer and count of one slice, in either order.
    pub joins_next: bool,
}

/// The public, internal and big-integer tables.
pub fn tables() -> Vec<Table> {
    let mut tables = Vec::new();
    for line in include_str!("../functions.txt").lines().map(str::trim) {
        if line.is_empty() || line.starts_with('#') {
            continue;
        }
        let (first, rest) = line.split_once(' ').expect("a line has at least two fields");
        if let Some(name) = first.strip_prefix('[') {
            let size = rest.trim_end_matches(']').parse().expect("a table's size is a number");
            tables.push(Table { name, slots: vec![None; size], functions: Vec::new() });
            continue;
        }
        let table = tables.last_mut().expect("a function follows a table's heading");
        let function = Function::parse(rest);
        if let Ok(slot) = first.parse::<usize>() {
            let name = function.as_ref().map_or(rest, |function| function.name);
            assert!(table.slots[slot].replace(name).is_none(), "slot {slot} is given twice");
        }
        table.functions.extend(function);
    }
    tables
}

impl Function {
    fn parse(prototype: &'static str) -> Option<Function> {
        let (head, list) = prototype.strip_suffix(')')?.split_once('(')?;
        let (result, name) = split_declaration(head);
        let parameters = list
            .split(", ")
            .filter(|text| !matches!(*text, "void" | "..."))
            .map(|text| Parameter { declaration: text.trim_matches(['{', '}']), joins_next: text.starts_with('{') })
            .collect();
        Some(Function { name, result, parameters, is_variadic: list.ends_with("...") })
    }
}

impl Parameter {
    pub fn is_pointer(&self) -> bool {
        self.declaration.contains(['*', '['])
    }

    pub fn type_name(&self) -> &'static str {
        split_declaration(self.declaration).0
    }
}

/// Splits `char *name` into `char *` and `name`.
fn split_declaration(declaration: &str) -> (&str, &str) {
    let start = declaration.rfind([' ', '*']).map_or(0, |index| index + 1);
    (declaration[..start].trim_end(), &declaration[start..])
}
