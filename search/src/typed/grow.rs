//! Growing a program from the productions.
//!
//! The marks on productions are only hints, by which a careful `let rec` mostly keeps to OCaml's rule.
//! A careless one uses its names anywhere. Whether either is accepted is for the models to find.

use evaldiff_runtime::{SeededRandom, split_mix};
use itertools::Itertools;

use self::AllowedUse::{Bare, Delayed, Forbidden, Free, Stored, Tempting};
use super::grammar::{PRODUCTIONS, Production, Size, Type};
use super::{Node, Piece};

/// What a right-hand side may do with a name at some place in it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AllowedUse {
    /// It is no recursive name, or its `let rec` is careless.
    Free,
    /// Like `Free`, and to be used often.
    Tempting,
    /// It must be stored or delayed first.
    Bare,
    Stored,
    Delayed,
    Forbidden,
}

#[derive(Clone, Default)]
struct Scope {
    names: Vec<(&'static str, Type, AllowedUse)>,
    /// Whether `n` is the argument of a function around here.
    has_counter: bool,
}

struct TypedGenerator {
    random: SeededRandom,
    /// The chance that a `let rec` is careless, in percent.
    carelessness: usize,
    letters: u8,
}

/// The types of recursive names, each as often as it should be picked.
const RECURSIVE: [Type; 20] = {
    use Type::*;
    [
        List, List, List, List, Function, Function, Function, Function, Lazy, Stream, Stream, Pair,
        Tree, Node, Cell, Int, Int, Point, Optional, Unit,
    ]
};

pub(super) fn program(mut seed: u64, index: u64) -> Node {
    let random = SeededRandom(split_mix(&mut (split_mix(&mut seed) ^ index)));
    let mut generator = TypedGenerator { random, carelessness: 0, letters: 0 };
    generator.carelessness = generator.pick(&[0, 0, 60, 100]);
    let (mut scope, mut phrases) = (Scope::default(), Vec::new());
    for _ in 0..generator.pick(&[1, 1, 2, 2, 3]) {
        let (known, size) = (scope.names.len(), generator.pick(&[2, 3, 5, 8, 12]));
        let phrase = if generator.random.chance(80) {
            generator.let_rec(&mut scope, size)
        } else {
            let of = generator.pick(Type::ALL);
            let init = generator.expression(of, &scope, size);
            let name = generator.bind(of, &mut scope, known);
            vec![text(format!("let {name} = ")), Piece::Node(init)]
        };
        phrases.push(optional(phrase.into_iter().chain([text("\n")])));
        for &(name, of, _) in &scope.names[known..] {
            phrases.push(optional([text(format!("let () = {}\n", of.shown().replace('@', name)))]));
        }
    }
    Node { of: None, pieces: phrases }
}

fn text(words: impl Into<String>) -> Piece {
    Piece::Text(words.into())
}

fn optional(pieces: impl IntoIterator<Item = Piece>) -> Piece {
    Piece::Node(Node { of: None, pieces: pieces.into_iter().collect() })
}

impl Scope {
    /// The scope of an expression that has this mark, in a production of this size.
    fn within(&self, mark: Option<char>, size: Size) -> Scope {
        let mut inner = self.clone();
        for (.., allowed) in &mut inner.names {
            *allowed = match (*allowed, mark) {
                (Bare, _) if size == Size::Unknown => Forbidden,
                (Bare | Stored, None) => Forbidden,
                (Bare | Stored, Some('~')) => Delayed,
                (Bare, Some('?')) => Stored,
                (same, _) => same,
            };
        }
        inner
    }
}

impl TypedGenerator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.random.below(items.len())]
    }

    fn weighted<T: Copy>(&mut self, items: &[(usize, T)]) -> Option<T> {
        let total: usize = items.iter().map(|&(weight, _)| weight).sum();
        let mut roll = self.random.below(total.max(1));
        let reached = |&&(weight, _): &&(usize, T)| {
            roll.checked_sub(weight).map(|rest| roll = rest).is_none()
        };
        items.iter().find(reached).map(|&(_, item)| item)
    }

    /// Adds a name of this type, other than those from position `first` on if there is one left.
    fn bind(&mut self, of: Type, scope: &mut Scope, first: usize) -> &'static str {
        let is_free = |name: &&&str| scope.names[first..].iter().all(|(taken, ..)| taken != *name);
        let free: Vec<&str> = of.names().iter().filter(is_free).copied().collect();
        if free.is_empty() {
            return "_";
        }
        let name = self.pick(&free);
        scope.names.push((name, of, Free));
        name
    }

    /// `let rec … and …`, whose names it leaves in the scope.
    fn let_rec(&mut self, scope: &mut Scope, size: usize) -> Vec<Piece> {
        let first = scope.names.len();
        for _ in 0..self.pick(&[1, 1, 2, 2, 3]) {
            let of = self.pick(&RECURSIVE);
            self.bind(of, scope, first);
        }
        let allowed = if self.random.chance(self.carelessness) { Tempting } else { Bare };
        let mut inner = scope.clone();
        for name in inner.names[first..].iter_mut() {
            name.2 = allowed;
        }
        let mut pieces = Vec::new();
        for (position, &(name, of, _)) in scope.names[first..].iter().enumerate() {
            let keyword = if position == 0 { "let rec" } else { " and" };
            let init = Piece::Node(self.expression(of, &inner, size));
            let binding = [text(format!("{keyword} {name} = ")), init];
            if position == 0 { pieces.extend(binding) } else { pieces.push(optional(binding)) }
        }
        pieces
    }

    fn expression(&mut self, of: Type, scope: &Scope, size: usize) -> Node {
        let is_visible =
            |at: usize| scope.names[at + 1..].iter().all(|it| it.0 != scope.names[at].0);
        let names = scope.names.iter().enumerate().filter(|&(at, it)| it.1 == of && is_visible(at));
        let weight = |allowed: AllowedUse| match allowed {
            Free => 3,
            Tempting | Stored | Delayed => 12,
            Bare | Forbidden => 0,
        };
        let mut leaves: Vec<(usize, &str)> = names.map(|(_, it)| (weight(it.2), it.0)).collect();
        let is_tempted = leaves.iter().any(|&(weight, _)| weight > 3) && self.random.chance(20);
        if size <= 1 || is_tempted {
            leaves.extend(of.leaves().iter().map(|&leaf| (1, leaf)));
            return Node { of: Some(of), pieces: Vec::from_iter(self.weighted(&leaves).map(text)) };
        }
        let fitting = PRODUCTIONS.iter().filter(|(gives, ..)| gives.is_none_or(|it| it == of));
        let productions = fitting.map(|it| (it.1, it)).collect_vec();
        let production = self.weighted(&productions).expect("some productions fit any type");
        Node { of: Some(of), pieces: self.fill(production, of, scope, size) }
    }

    fn fill(&mut self, chosen: &Production, of: Type, scope: &Scope, size: usize) -> Vec<Piece> {
        let &(_, _, known, production) = chosen;
        // Another type is most of use if it is that of a name that is being defined.
        let recursive = scope.names.iter().filter(|it| it.2 != Free).map(|it| (8, it.1));
        let others: Vec<_> = recursive.chain(Type::ALL.iter().map(|&it| (1, it))).collect();
        let other = self.weighted(&others).unwrap_or(of);
        let type_of =
            |name: &str| Type::named(name).unwrap_or(if name == "U" { other } else { of });
        let most = (1 + size / production.matches('«').count().max(1)).min(size - 1);
        let (mut pieces, mut bound) = (Vec::new(), scope.clone());
        let mut last_bound = None;
        for (position, part) in production.split(['«', '»', '‹', '›']).enumerate() {
            if position % 2 == 0 {
                pieces.extend(self.words(part, &mut bound, size));
            } else if opener_of(production, position) == '‹' {
                // The two sides of an or-pattern bind the same name.
                let name = match last_bound {
                    Some((same, name)) if same == part => name,
                    _ => self.bind(type_of(part), &mut bound, scope.names.len()),
                };
                last_bound = Some((part, name));
                pieces.push(text(name));
            } else {
                let mark = part.chars().last().filter(|mark| "?~=".contains(*mark));
                let mut inner =
                    if part.starts_with('+') { &bound } else { scope }.within(mark, known);
                inner.has_counter |= part.starts_with('#');
                let size = 1 + self.random.below(most).max(most / 2);
                let of = type_of(part.trim_matches(['+', '#', '?', '~', '=']));
                pieces.push(Piece::Node(self.expression(of, &inner, size)));
            }
        }
        pieces
    }

    fn words(&mut self, words: &str, scope: &mut Scope, size: usize) -> Vec<Piece> {
        if let Some((before, after)) = words.split_once("LET") {
            return [vec![text(before)], self.let_rec(scope, size / 2), vec![text(after)]].concat();
        }
        let letter = char::from(b'A' + self.letters);
        self.letters = (self.letters + u8::from(words.contains("SAY"))) % 26;
        let less = if scope.has_counter { "(n - 1)" } else { "2" };
        vec![text(words.replace("SAY", &format!("print_char '{letter}'")).replace("LESS", less))]
    }
}

/// The bracket before the part at this position.
fn opener_of(production: &str, position: usize) -> char {
    production.chars().filter(|c| "«»‹›".contains(*c)).nth(position - 1).unwrap_or_default()
}
