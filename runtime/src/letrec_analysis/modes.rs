//! How an expression uses each of its free names.

use std::cmp::Reverse;

use UseMode::{Delayed, Guarded, Needed, Returned};
use evaldiff_syntax::descriptor::{Arm, Match, Pattern};
use evaldiff_syntax::{
    Binding, DatumKind, Expr, Form, Keyword, Kind, MlForm, Number, Origin, Span, Symbol, Tag,
    descend,
};
use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::{LetRecAnalysis, Rejection, delayed};

/// What evaluating an expression does with a name's value, from the least to the most.
#[derive(Clone, Copy)]
pub(super) enum UseMode {
    /// Nothing yet: the use is inside a function or a `lazy`.
    Delayed,
    /// It stores the value in new data, or drops it.
    Guarded,
    /// It has that value for its own.
    Returned,
    /// The expression `by` may look at the value, or run the code that holds a delayed use.
    Needed { by: Span, is_delayed: bool },
}

#[derive(Clone, Copy)]
pub(super) struct Use {
    pub mode: UseMode,
    pub at: Span,
}

/// The most severe use of each name.
#[derive(Clone, Default)]
pub(super) struct Uses(FxHashMap<Symbol, Use>);

impl UseMode {
    fn needed(by: &Expr) -> UseMode {
        Needed { by: by.span, is_delayed: false }
    }

    fn rank(self) -> u8 {
        match self {
            Delayed => 0,
            Guarded => 1,
            Returned => 2,
            Needed { is_delayed: true, .. } => 3,
            Needed { is_delayed: false, .. } => 4,
        }
    }

    fn max(self, other: UseMode) -> UseMode {
        if other.rank() > self.rank() { other } else { self }
    }

    /// The mode of a use in a part, when the part itself is used in mode `self`.
    fn around(self, inner: UseMode) -> UseMode {
        match (self, inner) {
            (Delayed, _) => Delayed,
            (Needed { by, .. }, Delayed) => Needed { by, is_delayed: true },
            (Needed { .. }, Guarded) | (_, Returned) => self,
            _ => inner,
        }
    }
}

impl Use {
    /// Of two uses in one mode, the earlier is the one to point at.
    pub fn severity(self) -> impl Ord {
        (self.mode.rank(), Reverse(self.at))
    }
}

impl Uses {
    pub fn get(&self, name: Symbol) -> Option<Use> {
        self.0.get(&name).copied()
    }

    fn under(mut self, mode: UseMode) -> Uses {
        for usage in self.0.values_mut() {
            usage.mode = mode.around(usage.mode);
        }
        self
    }

    fn and(mut self, mut other: Uses) -> Uses {
        if other.0.len() > self.0.len() {
            std::mem::swap(&mut self, &mut other);
        }
        for (name, usage) in other.0 {
            let known = self.0.entry(name).or_insert(usage);
            if usage.severity() > known.severity() {
                *known = usage;
            }
        }
        self
    }

    /// Takes the names out, and gives the mode of whatever they are bound to. That is evaluated even
    /// if they are not used, so it is at least guarded.
    fn bind(&mut self, names: impl IntoIterator<Item = Symbol>) -> UseMode {
        let uses = names.into_iter().filter_map(|name| self.0.remove(&name));
        uses.fold(Guarded, |mode, usage| mode.max(usage.mode))
    }

    fn weight(&self) -> usize {
        self.0.values().map(|usage| 1 + usize::from(usage.mode.rank())).sum()
    }
}

fn takes_apart(pattern: &Pattern) -> bool {
    pattern.has(&|part| {
        !matches!(part, Pattern::Any | Pattern::Name(_) | Pattern::And(_) | Pattern::Or(_))
    })
}

fn names_in(pattern: &Pattern, lambda: &Expr) -> Vec<Symbol> {
    let binds = |position: usize| pattern.has(&|it| *it == Pattern::Name(position));
    lambda.binders().enumerate().filter(|&(at, _)| binds(at)).map(|(_, name)| name).collect()
}

/// One pass over an expression, which also judges each `let rec` on its way.
struct UseCollector<'a> {
    analysis: &'a LetRecAnalysis,
    rejections: &'a mut Vec<Rejection>,
}

impl LetRecAnalysis {
    /// The names that forcing this `lazy` may look at, other than in code that it only passes on.
    pub fn forced_by(&self, lazy: &Expr) -> Vec<Symbol> {
        let mut pass = UseCollector { analysis: self, rejections: &mut Vec::new() };
        let uses = delayed(lazy).map(|inner| pass.uses(inner)).unwrap_or_default();
        let is_direct = |usage: &Use| matches!(usage.mode, Needed { is_delayed: false, .. });
        uses.0.iter().filter(|(_, usage)| is_direct(usage)).map(|(&name, _)| name).collect()
    }

    /// Judges the right-hand sides of a `let rec`, and those inside them. Gives the uses of each.
    pub(super) fn right_hand_sides(
        &self,
        letrec: Span,
        bindings: &[Binding],
        rejections: &mut Vec<Rejection>,
    ) -> Vec<Uses> {
        let each = |binding: &Binding| {
            let uses = UseCollector { analysis: self, rejections }.uses(&binding.init);
            rejections.extend(self.judge(letrec, bindings, binding, &uses));
            uses
        };
        bindings.iter().map(each).collect()
    }
}

impl UseCollector<'_> {
    fn uses(&mut self, expr: &Expr) -> Uses {
        descend(|| match &expr.kind {
            Kind::Literal(_) => Uses::default(),
            Kind::Var(name) if name.as_ml().is_some() => Uses::default(),
            Kind::Var(name) => mention(*name, expr.span),
            Kind::Lambda(_) => self.inside(expr).under(Delayed),
            Kind::If(parts)
                if !matches!(expr.origin, Origin::Form(Keyword::And) | Origin::OrOperator) =>
            {
                let test = self.uses(&parts[0]).under(UseMode::needed(expr));
                test.and(self.all(&parts[1..]))
            }
            Kind::If(_) => self.all(expr.children()).under(UseMode::needed(expr)),
            Kind::Begin(exprs) => self.sequence(exprs.iter()),
            Kind::Let(block) => {
                let mut uses = self.body(&block.body);
                let mut mode_of = |name: Symbol| match name == Symbol::unit() {
                    true => UseMode::needed(expr),
                    false => uses.bind([name]),
                };
                let modes = block.bindings.iter().map(|it| mode_of(it.name)).collect_vec();
                let sides = block.bindings.iter().zip(modes);
                sides.fold(uses, |all, (it, mode)| all.and(self.uses(&it.init).under(mode)))
            }
            Kind::Letrec(_, block) => {
                let sides =
                    self.analysis.right_hand_sides(expr.span, &block.bindings, self.rejections);
                let names: Vec<Symbol> = block.bindings.iter().map(|it| it.name).collect();
                recursively(&names, sides, self.body(&block.body))
            }
            Kind::Set(target) => {
                let uses = mention(target.name, target.span);
                uses.and(self.uses(&target.init)).under(UseMode::needed(expr))
            }
            Kind::Call(_) => self.call(expr),
        })
    }

    fn all<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Uses {
        exprs.into_iter().fold(Uses::default(), |all, expr| all.and(self.uses(expr)))
    }

    fn sequence<'e>(&mut self, mut exprs: impl DoubleEndedIterator<Item = &'e Expr>) -> Uses {
        let last = self.all(exprs.next_back());
        last.and(self.all(exprs).under(Guarded))
    }

    /// Scheme's definitions count as a `let rec` around the body's expressions.
    fn body(&mut self, forms: &[Form]) -> Uses {
        let exprs = forms.iter().filter(|form| form.definition().is_none()).map(Form::expr);
        let (uses, definitions) = (self.sequence(exprs), forms.iter().filter_map(Form::definition));
        let (names, sides): (Vec<Symbol>, Vec<Uses>) =
            definitions.map(|it| (it.name, self.uses(&it.init))).unzip();
        recursively(&names, sides, uses)
    }

    /// The uses in a lambda's body, if it is run at once.
    fn inside(&mut self, part: &Expr) -> Uses {
        let mut uses = self.body(part.body());
        uses.bind(part.binders());
        uses
    }

    fn call(&mut self, expr: &Expr) -> Uses {
        let needed = UseMode::needed(expr);
        if let Some(inner) = delayed(expr) {
            // OCaml makes no thunk of a name, a constant or a function.
            let is_at_hand = inner.is_leaf() && expr.as_ml_form().is_some();
            return self.uses(inner).under(if is_at_hand { Returned } else { Delayed });
        }
        // A flat record or an array holds its floats unboxed, so to build one looks at them.
        let is_flat = |tag: &Expr| tag.as_tag().and_then(Tag::record).is_some_and(|it| it.is_flat);
        match expr.as_ml_form() {
            Some((MlForm::Record, [tag, fields @ ..])) if is_flat(tag) => {
                self.all(fields).under(needed)
            }
            Some((MlForm::Array, items))
                if items.iter().find_map(is_a_float).unwrap_or(self.analysis.expects_floats) =>
            {
                self.all(items).under(needed)
            }
            Some((MlForm::With, [tag, old, fields @ ..])) => {
                let fields = self.all(fields).under(if is_flat(tag) { needed } else { Guarded });
                self.uses(old).under(needed).and(fields)
            }
            Some((MlForm::While, [test, body])) => {
                self.inside(test).under(needed).and(self.inside(body).under(Guarded))
            }
            Some((MlForm::Up | MlForm::Down, [bounds @ .., body])) => {
                self.all(bounds).under(needed).and(self.inside(body).under(Guarded))
            }
            Some((special, _)) if let Some(form) = expr.as_match() => {
                self.matching(special, form, needed)
            }
            _ => match self.analysis.constructor_call(expr) {
                Some(constructor) => self.all(constructor.parts).under(Guarded),
                None => self.all(applied_parts(expr)).under(needed),
            },
        }
    }

    fn matching(&mut self, special: MlForm, form: Match<'_>, needed: UseMode) -> Uses {
        let Match { subjects, arms, .. } = form;
        let (mut all, mut modes) = (Uses::default(), vec![Guarded; subjects.len()]);
        for &Arm { clause, guard, body, .. } in &arms {
            let guard = guard.map(|guard| self.body(guard.body()).under(needed));
            let mut uses = self.body(body.body()).and(guard.unwrap_or_default());
            for (pattern, mode) in clause.patterns.iter().zip(&mut modes) {
                let bound = uses.bind(names_in(pattern, body));
                let is_examined = !clause.handles_exception && takes_apart(pattern);
                *mode = mode.max(if is_examined { needed } else { bound });
            }
            all = all.and(uses);
        }
        let is_plain_try = arms.iter().all(|it| it.clause.handles_exception);
        subjects.iter().zip(modes).fold(all, |all, (subject, mode)| {
            all.and(match special {
                MlForm::Try if is_plain_try => self.inside(subject),
                MlForm::Try => self.inside(subject).under(mode),
                _ => self.uses(subject).under(mode),
            })
        })
    }
}

/// `None` if only its type would tell.
fn is_a_float(item: &Expr) -> Option<bool> {
    match (item.as_literal(), item.as_ml_form()) {
        (Some(literal), _) => Some(matches!(literal, DatumKind::Number(Number::Float(_)))),
        (
            _,
            Some((
                MlForm::Tuple | MlForm::List | MlForm::Array | MlForm::Construct | MlForm::Record,
                _,
            )),
        ) => Some(false),
        _ => item.as_lambda().map(|_| false),
    }
}

fn mention(name: Symbol, at: Span) -> Uses {
    Uses(FxHashMap::from_iter([(name, Use { mode: Returned, at })]))
}

/// The uses of a whole `let rec`. To use one of its names is to use all that its right-hand side does.
fn recursively(names: &[Symbol], sides: Vec<Uses>, mut body: Uses) -> Uses {
    let (mut outer, mut siblings) = (Vec::new(), Vec::new());
    for (&name, side) in names.iter().zip(sides) {
        let mut side = side.under(body.bind([name]));
        siblings.push(names.iter().map(|&other| side.bind([other])).collect::<Vec<UseMode>>());
        outer.push(side);
    }
    let weight = |all: &[Uses]| all.iter().map(Uses::weight).sum::<usize>();
    loop {
        let before = weight(&outer);
        // OCaml counts each sibling as guarded at the least, even one that is not mentioned.
        let guarded = outer.iter().cloned().fold(Uses::default(), Uses::and).under(Guarded);
        for (position, modes) in siblings.iter().enumerate() {
            outer[position] = std::mem::take(&mut outer[position]).and(guarded.clone());
            for (other, &mode) in modes.iter().enumerate().filter(|(_, mode)| mode.rank() > 1) {
                let through = outer[other].clone().under(mode);
                outer[position] = std::mem::take(&mut outer[position]).and(through);
            }
        }
        if weight(&outer) == before {
            return outer.into_iter().fold(body, Uses::and);
        }
    }
}

/// The function and all the arguments of `f a b`, so that a message blames the whole of it.
fn applied_parts(mut call: &Expr) -> Vec<&Expr> {
    let mut all = Vec::new();
    while let Kind::Call(parts) = &call.kind {
        all.extend(&parts[1..]);
        call = &parts[0];
        if !matches!(&call.kind, Kind::Call(inner) if inner.len() == 2 && call.as_ml_call().is_none())
        {
            break;
        }
    }
    all.push(call);
    all
}
