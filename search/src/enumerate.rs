//! Every program of a small grammar, smallest first, once for each renaming.
//!
//! Programs are counted, and then built from their numbers, so they need no memory and can be
//! split between threads and shards like random ones. A local name is fixed by its depth, and `b`
//! never comes before `a`; so no two programs differ only in their names.

use std::iter::once;

use evaldiff_syntax::{Binding, Body, Expr, Form, LetrecKind, Program, Symbol};
use itertools::{Itertools, iproduct};
use rustc_hash::FxHashMap;

/// The grammar, for the manual and the reports.
pub const GRAMMAR: &str = "\
program ::= form ...                    (one or more)
form    ::= (define a e) | (define b e) | e
e       ::= 0 | 1 | a | b | x           (x is a local name in scope; local names never shadow)
          | (lambda () body) | (lambda (x) body) | (e) | (e e) | (if e e e) | (eq? e e)
          | (let ((x e)) body) | (letrec ((x e)) body) | (letrec ((x e) (x e)) body)
          | (rec x e) | (set! a e) | (set! b e) | (set! x e)
body    ::= e | (define x e) e | (define x e) (define x e) e";

/// Beyond this size, the programs cannot be numbered in 64 bits.
pub const MAX_SIZE: usize = 14;

const TOP_LEVEL_NAMES: usize = 2;

/// The number is how many local names are in scope.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Nonterminal {
    Forms,
    Expr(usize),
    Body(usize),
}

#[derive(Clone, Copy)]
enum NodeKind {
    /// A top-level form, which defines the name of this number if there is one.
    Form(Option<usize>),
    Int(i64),
    Var(usize),
    Lambda(usize),
    Call,
    If,
    Eq,
    Let,
    Letrec,
    Rec,
    Set(usize),
    Body,
}

struct Rule {
    kind: NodeKind,
    /// The nodes that the rule itself adds.
    cost: usize,
    children: Vec<Nonterminal>,
}

fn rules(symbol: Nonterminal) -> Vec<Rule> {
    let rule =
        |kind, cost, children: &[Nonterminal]| Rule { kind, cost, children: children.to_vec() };
    match symbol {
        Nonterminal::Forms => {
            let children = [Nonterminal::Expr(0), Nonterminal::Forms];
            let form = |(name, length): (Option<usize>, usize)| {
                rule(NodeKind::Form(name), usize::from(name.is_some()), &children[..length])
            };
            iproduct!([None, Some(0), Some(1)], [1, 2]).map(form).collect()
        }
        Nonterminal::Body(depth) => {
            let exprs = |defines| vec![Nonterminal::Expr(depth + defines); defines + 1];
            (0..3).map(|defines| rule(NodeKind::Body, defines, &exprs(defines))).collect()
        }
        Nonterminal::Expr(depth) => {
            let [e, e1, e2] = [0, 1, 2].map(|more| Nonterminal::Expr(depth + more));
            let mut all = vec![
                rule(NodeKind::Int(0), 1, &[]),
                rule(NodeKind::Int(1), 1, &[]),
                rule(NodeKind::Lambda(0), 1, &[Nonterminal::Body(depth)]),
                rule(NodeKind::Lambda(1), 1, &[Nonterminal::Body(depth + 1)]),
                rule(NodeKind::Call, 1, &[e]),
                rule(NodeKind::Call, 1, &[e, e]),
                rule(NodeKind::If, 1, &[e, e, e]),
                rule(NodeKind::Eq, 2, &[e, e]),
                rule(NodeKind::Let, 1, &[e, Nonterminal::Body(depth + 1)]),
                rule(NodeKind::Letrec, 1, &[e1, Nonterminal::Body(depth + 1)]),
                rule(NodeKind::Letrec, 1, &[e2, e2, Nonterminal::Body(depth + 2)]),
                rule(NodeKind::Rec, 1, &[e1]),
            ];
            all.extend((0..TOP_LEVEL_NAMES + depth).flat_map(|name| {
                [rule(NodeKind::Var(name), 1, &[]), rule(NodeKind::Set(name), 1, &[e])]
            }));
            all
        }
    }
}

/// The programs up to one size.
pub struct Enumeration {
    max_size: usize,
    /// For each nonterminal and size, each way to derive one: the rule, its children's sizes, and the count.
    derivations: FxHashMap<(Nonterminal, usize), Vec<Derivation>>,
    names: Vec<Symbol>,
    eq: Symbol,
}

struct Derivation {
    kind: NodeKind,
    /// Each child's nonterminal and size, and how many such there are.
    children: Vec<(Nonterminal, usize, u64)>,
    count: u64,
}

impl Enumeration {
    pub fn new(max_size: usize) -> Enumeration {
        assert!(max_size <= MAX_SIZE);
        let deeper = (3..2 * max_size + 2).map(|depth| Symbol::new(&format!("x{depth}")));
        let names = ["a", "b", "x", "y", "z"].map(Symbol::new).into_iter().chain(deeper).collect();
        let (derivations, eq) = (FxHashMap::default(), Symbol::new("eq?"));
        let mut enumeration = Enumeration { max_size, derivations, names, eq };
        for size in 1..=max_size {
            enumeration.count(Nonterminal::Forms, size);
        }
        enumeration
    }

    /// The number of indices. Some give no program, because it is a renaming of another.
    pub fn indices(&self) -> u64 {
        self.programs().map(|it| it.count).sum()
    }

    /// The derivations of whole programs, smallest first.
    fn programs(&self) -> impl Iterator<Item = &Derivation> {
        (1..=self.max_size).flat_map(|size| &self.derivations[&(Nonterminal::Forms, size)])
    }

    pub fn program(&self, mut index: u64) -> Option<Program> {
        let derivation = select(self.programs(), &mut index)?;
        let mut first_name = None;
        let forms = self.build(derivation, 0, index, &mut first_name);
        (first_name != Some(1)).then(|| Program::new(forms))
    }

    fn count(&mut self, symbol: Nonterminal, size: usize) -> u64 {
        if !self.derivations.contains_key(&(symbol, size)) {
            let mut derivations = Vec::new();
            for rule in rules(symbol).iter().filter(|it| it.cost + it.children.len() <= size) {
                for sizes in compositions(size - rule.cost, rule.children.len()) {
                    let counted = |(&symbol, size)| (symbol, size, self.count(symbol, size));
                    let children = rule.children.iter().zip(sizes).map(counted).collect_vec();
                    let count = children.iter().map(|&(.., count)| count).product();
                    derivations.push(Derivation { kind: rule.kind, children, count });
                }
            }
            self.derivations.insert((symbol, size), derivations);
        }
        self.derivations[&(symbol, size)].iter().map(|it| it.count).sum()
    }

    /// Builds number `index` of `derivation`, as forms. An expression is a single form.
    /// `first_name` is the first top-level name that the program has used so far.
    fn build(
        &self,
        derivation: &Derivation,
        depth: usize,
        mut index: u64,
        first_name: &mut Option<usize>,
    ) -> Body {
        let kind = derivation.kind;
        if let NodeKind::Form(Some(name)) | NodeKind::Var(name) | NodeKind::Set(name) = kind {
            *first_name = first_name.or((name < TOP_LEVEL_NAMES).then_some(name));
        }
        let mut children: Vec<Body> = Vec::with_capacity(derivation.children.len());
        for &(symbol, size, count) in &derivation.children {
            let mut own = index % count;
            index /= count;
            let depth = match symbol {
                Nonterminal::Expr(depth) | Nonterminal::Body(depth) => depth,
                Nonterminal::Forms => 0,
            };
            let child = select(&self.derivations[&(symbol, size)], &mut own);
            children.extend(child.map(|child| self.build(child, depth, own, first_name)));
        }
        let locals = &self.names[TOP_LEVEL_NAMES + depth..];
        let last = match kind {
            NodeKind::Form(_) if children.len() == 1 => Vec::new(),
            NodeKind::Form(_)
            | NodeKind::Lambda(_)
            | NodeKind::Let
            | NodeKind::Letrec
            | NodeKind::Body => children.pop().unwrap_or_default(),
            _ => Vec::new(),
        };
        let take = |mut form: Form| std::mem::replace(form.expr_mut(), Expr::int(0));
        let mut exprs = children.into_iter().flatten().map(take);
        let bound = |exprs: &mut dyn Iterator<Item = Expr>| {
            locals.iter().zip(exprs).map(|(&name, init)| Binding::new(name, init)).collect_vec()
        };
        let mut next = || exprs.next().unwrap_or_else(|| Expr::int(0));
        let expr = match kind {
            NodeKind::Form(None) => return once(Form::Expr(next())).chain(last).collect(),
            NodeKind::Form(Some(name)) => {
                let definition = Form::Define(Binding::new(self.names[name], next()));
                return once(definition).chain(last).collect();
            }
            NodeKind::Body => {
                return bound(&mut exprs).into_iter().map(Form::Define).chain(last).collect();
            }
            NodeKind::Int(n) => Expr::int(n),
            NodeKind::Var(name) => Expr::var(self.names[name]),
            NodeKind::Lambda(arity) => Expr::lambda(locals[..arity].to_vec(), last),
            NodeKind::Call => Expr::call(next(), exprs),
            NodeKind::If => Expr::branch(next(), next(), next()),
            NodeKind::Eq => Expr::call(Expr::var(self.eq), exprs),
            NodeKind::Let => Expr::let_in(bound(&mut exprs), last),
            NodeKind::Letrec => Expr::letrec(LetrecKind::Plain, bound(&mut exprs), last),
            NodeKind::Rec => Expr::rec(Binding::new(locals[0], next())),
            NodeKind::Set(name) => Expr::set(self.names[name], next()),
        };
        expr.into_body()
    }
}

/// The derivation that `index` falls in, with `index` made relative to it.
fn select<'w>(
    derivations: impl IntoIterator<Item = &'w Derivation>,
    index: &mut u64,
) -> Option<&'w Derivation> {
    derivations
        .into_iter()
        .find(|it| index.checked_sub(it.count).map(|rest| *index = rest).is_none())
}

/// The ways to write `total` as a sum of `parts` positive numbers.
fn compositions(total: usize, parts: usize) -> Vec<Vec<usize>> {
    if parts == 0 {
        return if total == 0 { vec![Vec::new()] } else { Vec::new() };
    }
    let with_first = |first: usize| {
        let rests = compositions(total - first, parts - 1).into_iter();
        rests.map(move |rest| [vec![first], rest].concat())
    };
    (1..=total).flat_map(with_first).collect()
}
