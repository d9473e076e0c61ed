//! Conventional names for a shrunk program: `f`, `g`, `h` for procedures, `x`, `y`, `z` for the rest.

use evaldiff_runtime::builtins::is_builtin;
use evaldiff_syntax::{Form, Kind, Program, Symbol};
use rustc_hash::FxHashMap;

/// Renames one to one, so the program's meaning stays the same in every model.
pub(super) fn rename(program: &Program) -> Program {
    let mut procedures: Vec<Symbol> = Vec::new();
    let mut bindings: Vec<_> = program.definitions().collect();
    for node in program.nodes() {
        bindings.extend(node.body().iter().filter_map(Form::definition));
        match &node.kind {
            Kind::Let(block) | Kind::Letrec(_, block) => bindings.extend(&block.bindings),
            Kind::Call(parts) => procedures.extend(parts[0].as_var()),
            _ => {}
        }
    }
    procedures.extend(
        bindings
            .iter()
            .filter(|binding| binding.init.as_lambda().is_some())
            .map(|binding| binding.name),
    );
    let mut supplies = [supply(&["x", "y", "z", "u", "v", "w"]), supply(&["f", "g", "h", "k"])];
    let mut renamed = program.clone();
    let mut chosen: FxHashMap<Symbol, Symbol> = FxHashMap::default();
    renamed.rename(|name| {
        if name.unreserved().is_some() || is_builtin(name) {
            return name;
        }
        *chosen.entry(name).or_insert_with(|| {
            supplies[usize::from(procedures.contains(&name))].next().unwrap_or(name)
        })
    });
    renamed
}

fn supply(letters: &'static [&'static str]) -> impl Iterator<Item = Symbol> {
    let numbered = (2_u32..).map(|number| format!("{}{number}", letters[0]));
    letters.iter().map(|&letter| letter.to_owned()).chain(numbered).map(|name| Symbol::new(&name))
}
