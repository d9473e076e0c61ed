//! Every program of a small grammar, smallest first, once for each renaming.
//!
//! Programs are counted, and then built from their numbers, so they need no memory and can be
//! split between threads and shards like random ones. A local name is fixed by its depth, and `b`
//! never comes before `a`; so no two programs differ only in their names.

use evaldiff_syntax::{Binding, Body, Expr, Form, LetrecKind, Program, Symbol};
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

/// A nonterminal. The number is how many local names are in scope.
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
    shape: NodeKind,
    /// The nodes that the rule itself adds.
    cost: usize,
    children: Vec<Nonterminal>,
}

fn rules(sort: Nonterminal) -> Vec<Rule> {
    let rule =
        |shape, cost, children: &[Nonterminal]| Rule { shape, cost, children: children.to_vec() };
    match sort {
        Nonterminal::Forms => [None, Some(0), Some(1)]
            .into_iter()
            .flat_map(|name| {
                [1, 2].map(|length| {
                    rule(
                        NodeKind::Form(name),
                        usize::from(name.is_some()),
                        &[Nonterminal::Expr(0), Nonterminal::Forms][..length],
                    )
                })
            })
            .collect(),
        Nonterminal::Body(depth) => (0..3)
            .map(|defines| {
                rule(
                    NodeKind::Body,
                    defines,
                    &vec![Nonterminal::Expr(depth + defines); defines + 1],
                )
            })
            .collect(),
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
    /// For each sort and size, each way to build one: the rule, its children's sizes, and the count.
    ways: FxHashMap<(Nonterminal, usize), Vec<Derivation>>,
    names: Vec<Symbol>,
    eq: Symbol,
}

struct Derivation {
    shape: NodeKind,
    /// Each child's sort and size, and how many such there are.
    children: Vec<(Nonterminal, usize, u64)>,
    count: u64,
}

impl Enumeration {
    pub fn new(max_size: usize) -> Enumeration {
        assert!(max_size <= MAX_SIZE);
        let locals = (0..2 * max_size + 2).map(|depth| {
            ["x", "y", "z"].get(depth).map_or_else(|| format!("x{depth}"), |&name| name.to_owned())
        });
        let names = ["a".to_owned(), "b".to_owned()]
            .into_iter()
            .chain(locals)
            .map(|name| Symbol::new(&name))
            .collect();
        let mut enumeration =
            Enumeration { max_size, ways: FxHashMap::default(), names, eq: Symbol::new("eq?") };
        for size in 1..=max_size {
            enumeration.count(Nonterminal::Forms, size);
        }
        enumeration
    }

    /// The number of indices. Some give no program, because it is a renaming of another.
    pub fn indices(&self) -> u64 {
        (1..=self.max_size)
            .flat_map(|size| &self.ways[&(Nonterminal::Forms, size)])
            .map(|way| way.count)
            .sum()
    }

    pub fn program(&self, mut index: u64) -> Option<Program> {
        let ways = (1..=self.max_size).flat_map(|size| &self.ways[&(Nonterminal::Forms, size)]);
        let way = select(ways, &mut index)?;
        let mut first_top_level_name = None;
        let forms = self.build(way, 0, index, &mut first_top_level_name);
        (first_top_level_name != Some(1)).then(|| Program::new(forms))
    }

    fn count(&mut self, sort: Nonterminal, size: usize) -> u64 {
        if !self.ways.contains_key(&(sort, size)) {
            let mut ways = Vec::new();
            for rule in rules(sort).iter().filter(|rule| rule.cost + rule.children.len() <= size) {
                for sizes in compositions(size - rule.cost, rule.children.len()) {
                    let children: Vec<_> = rule
                        .children
                        .iter()
                        .zip(sizes)
                        .map(|(&sort, size)| (sort, size, self.count(sort, size)))
                        .collect();
                    ways.push(Derivation {
                        shape: rule.shape,
                        count: children.iter().map(|&(.., count)| count).product(),
                        children,
                    });
                }
            }
            self.ways.insert((sort, size), ways);
        }
        self.ways[&(sort, size)].iter().map(|way| way.count).sum()
    }

    /// Builds number `index` of `way`, as forms. An expression is a single form.
    fn build(
        &self,
        way: &Derivation,
        depth: usize,
        mut index: u64,
        first_top_level_name: &mut Option<usize>,
    ) -> Body {
        if let NodeKind::Form(Some(name)) | NodeKind::Var(name) | NodeKind::Set(name) = way.shape {
            *first_top_level_name =
                first_top_level_name.or((name < TOP_LEVEL_NAMES).then_some(name));
        }
        let mut children: Vec<Body> = Vec::with_capacity(way.children.len());
        for &(sort, size, count) in &way.children {
            let mut own = index % count;
            index /= count;
            let child_depth = if let Nonterminal::Expr(depth) | Nonterminal::Body(depth) = sort {
                depth
            } else {
                0
            };
            children.extend(
                select(&self.ways[&(sort, size)], &mut own)
                    .map(|child| self.build(child, child_depth, own, first_top_level_name)),
            );
        }
        let locals = &self.names[TOP_LEVEL_NAMES + depth..];
        let last = match way.shape {
            NodeKind::Form(_) if children.len() == 1 => Vec::new(),
            NodeKind::Form(_)
            | NodeKind::Lambda(_)
            | NodeKind::Let
            | NodeKind::Letrec
            | NodeKind::Body => children.pop().unwrap_or_default(),
            _ => Vec::new(),
        };
        let mut exprs = children
            .into_iter()
            .flatten()
            .map(|mut form| std::mem::replace(form.expr_mut(), Expr::int(0)));
        let bound = |exprs: &mut dyn Iterator<Item = Expr>| {
            locals
                .iter()
                .zip(exprs)
                .map(|(&name, init)| Binding::new(name, init))
                .collect::<Vec<_>>()
        };
        let mut next = || exprs.next().unwrap_or_else(|| Expr::int(0));
        let expr = match way.shape {
            NodeKind::Form(None) => {
                return std::iter::once(Form::Expr(next())).chain(last).collect();
            }
            NodeKind::Form(Some(name)) => {
                return std::iter::once(Form::Define(Binding::new(self.names[name], next())))
                    .chain(last)
                    .collect();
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

/// The way that `index` falls in, with `index` made relative to it.
fn select<'w>(
    ways: impl IntoIterator<Item = &'w Derivation>,
    index: &mut u64,
) -> Option<&'w Derivation> {
    ways.into_iter().find(|way| index.checked_sub(way.count).map(|rest| *index = rest).is_none())
}

/// The ways to write `total` as a sum of `parts` positive numbers.
fn compositions(total: usize, parts: usize) -> Vec<Vec<usize>> {
    if parts == 0 {
        return if total == 0 { vec![Vec::new()] } else { Vec::new() };
    }
    let with_first = |first: usize| {
        compositions(total - first, parts - 1)
            .into_iter()
            .map(move |rest| [vec![first], rest].concat())
    };
    (1..=total).flat_map(with_first).collect()
}
