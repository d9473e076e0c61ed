//! Well-typed programs of ML, for comparing models with each other and with a real OCaml.
//!
//! A program is grown as text, from the productions in `grammar`, each of which has a type. Every name
//! has one type too, which its spelling gives. So however names shadow each other, and whatever part
//! is put in the place of another of its type, a program whose names are all bound is well typed.

mod grammar;
mod grow;
mod shrink;

use evaldiff_syntax::{Document, Notation, Program};
use grammar::Type;

/// Raise this whenever a seed comes to give other programs.
pub const VERSION: u32 = 1;

/// A generated program, with the types that shrinking must keep.
pub struct TypedProgram(Node);

#[derive(Clone)]
struct Node {
    /// An expression has a type. A part without one, such as a phrase or an `and`, can be left out.
    of: Option<Type>,
    pieces: Vec<Piece>,
}

#[derive(Clone)]
enum Piece {
    Text(String),
    Node(Node),
}

impl TypedProgram {
    /// A program that depends on nothing but the seed and its index.
    pub fn from_seed(seed: u64, index: u64) -> TypedProgram {
        TypedProgram(grow::program(seed, index))
    }

    pub fn program(&self) -> Program {
        self.0.program().expect("a generated program reads, and binds its names")
    }
}

impl Node {
    fn write(&self, text: &mut String) {
        for piece in &self.pieces {
            match piece {
                Piece::Text(words) => *text += words,
                Piece::Node(inner) => inner.write(text),
            }
        }
    }

    /// The program, after the declarations that it needs. `None` if one of its names is unbound.
    fn program(&self) -> Option<Program> {
        let mut text = String::new();
        self.write(&mut text);
        let text = grammar::with_declarations(text);
        let program = Document::parse("generated", &text, Notation::Ml).ok()?.program;
        let mut free = program.forms.iter().flat_map(|form| form.expr().free_names());
        free.all(|name| name.as_ml().is_some()).then_some(program)
    }
}
