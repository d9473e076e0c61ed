//! Conventional names for a shrunk program: `f`, `g`, `h` for procedures, `x`, `y`, `z` for the rest.

use evaldiff_runtime::builtins::is_builtin;
use evaldiff_syntax::{Binding, Expr, Form, Kind, Program, Symbol};
use rustc_hash::FxHashMap;

/// The bindings of a program's definitions, `let`s and `letrec`s, at any depth.
pub fn bindings(program: &Program) -> Vec<&Binding> {
    let mut bindings: Vec<&Binding> = program.definitions().collect();
    for node in program.nodes() {
        bindings.extend(node.body().iter().filter_map(Form::definition));
        if let Kind::Let(block) | Kind::Letrec(_, block) = &node.kind {
            bindings.extend(&block.bindings);
        }
    }
    bindings
}

/// Renames one to one, so the program's meaning stays the same in every model.
pub(super) fn rename(program: &Program) -> Program {
    let called = program.nodes().filter_map(Expr::as_named_call).map(|(name, _)| name);
    let lambdas = bindings(program).into_iter().filter(|it| it.is_lambda()).map(|it| it.name);
    let procedures: Vec<Symbol> = called.chain(lambdas).collect();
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
