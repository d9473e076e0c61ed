//! The forms and built-ins that generated programs may use, for interpreters that lack some.
//!
//! Every interpreter must have integers, variables, `lambda`, `if` and calls.

use std::sync::LazyLock;

use evaldiff_syntax::{DatumKind, Expr, Form, Keyword, Kind, LetrecKind, Program};
use rustc_hash::FxHashMap;

macro_rules! features {
    ($($feature:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($feature,)* }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$feature,)*];

            /// The keyword or built-ins, with spaces between them, or else a description with dashes.
            pub fn name(self) -> &'static str {
                match self { $(Feature::$feature => $name,)* }
            }
        }
    };
}

features! {
    Booleans "#t #f",
    Thunks "no-parameters",
    Parameters "several-parameters",
    Rest "rest-parameters",
    Sequence "several-body-forms",
    Define "define",
    Shorthand "define-shorthand",
    Redefinition "redefinition",
    Rebinding "redefining-built-ins",
    InnerDefine "inner-define",
    LateDefine "define-after-expression",
    Let "let",
    Letrec "letrec",
    LetrecStar "letrec*",
    Rec "rec",
    Begin "begin",
    Set "set!",
    And "and",
    Or "or",
    Cond "cond",
    When "when",
    LetStar "let*",
    NamedLet "named-let",
    Quote "quote",
    Arithmetic "+ -",
    Times "*",
    Less "<",
    Equals "=",
    Variadic "variadic-arithmetic",
    Abs "abs",
    Not "not",
    Eq "eq?",
    Pairs "cons car cdr",
    Lists "list length null?",
    Map "map",
    Apply "apply",
    SetCar "set-car!",
    Vectors "vector vector-ref",
    VectorSet "vector-set!",
    Display "display",
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Features(u64);

impl Features {
    pub const ALL: Features = Features::of(Feature::ALL);

    pub const fn of(features: &[Feature]) -> Features {
        match features {
            [] => Features(0),
            [first, rest @ ..] => Features(1 << *first as u32 | Features::of(rest).0),
        }
    }

    #[inline]
    pub fn has(self, feature: Feature) -> bool {
        self.0 >> feature as u32 & 1 == 1
    }

    #[inline]
    pub fn covers(self, needed: Features) -> bool {
        needed.0 & !self.0 == 0
    }

    pub fn with(self, added: Feature) -> Features {
        Features(self.0 | 1 << added as u32)
    }

    pub fn without(self, removed: Features) -> Features {
        Features(self.0 & !removed.0)
    }

    /// What an interpreter needs in order to run the program as it prints.
    pub fn used_by(program: &Program) -> Features {
        let mut used: Vec<Feature> = program.nodes().flat_map(used_by_node).collect();
        let names: Vec<_> = program.definitions().map(|binding| binding.name).collect();
        if !names.is_empty() {
            used.push(Feature::Define);
        }
        if (1..names.len()).any(|later| names[..later].contains(&names[later])) {
            used.push(Feature::Redefinition);
        }
        if program.binders().any(|name| Feature::named(name.as_str()).is_some()) {
            used.push(Feature::Rebinding);
        }
        Features::of(&used)
    }
}

impl FromIterator<Feature> for Features {
    fn from_iter<I: IntoIterator<Item = Feature>>(features: I) -> Features {
        Features(features.into_iter().fold(0, |bits, feature| bits | 1 << feature as u32))
    }
}

impl Feature {
    /// The feature of this name, or the one that this keyword or built-in belongs to.
    pub fn named(word: &str) -> Option<Feature> {
        static BY_WORD: LazyLock<FxHashMap<&str, Feature>> = LazyLock::new(|| {
            let words = |&feature: &Feature| {
                feature.name().split(' ').chain([feature.name()]).map(move |word| (word, feature))
            };
            Feature::ALL.iter().rev().flat_map(words).collect()
        });
        BY_WORD.get(word).copied()
    }
}

fn used_by_node(node: &Expr) -> Vec<Feature> {
    let form = match (node.keyword(), &node.kind) {
        (Some(Keyword::And), _) => Some(Feature::And),
        (Some(Keyword::Or), _) => Some(Feature::Or),
        (Some(Keyword::Cond), _) => Some(Feature::Cond),
        (Some(Keyword::When), _) => Some(Feature::When),
        (Some(Keyword::LetStar), _) => Some(Feature::LetStar),
        (Some(Keyword::Define), _) => Some(Feature::Shorthand),
        (Some(Keyword::Let), _) => Some(Feature::NamedLet),
        _ if node.as_rec().is_some() => Some(Feature::Rec),
        (_, Kind::Let(_)) => Some(Feature::Let),
        (_, Kind::Letrec(LetrecKind::Plain, _)) => Some(Feature::Letrec),
        (_, Kind::Letrec(LetrecKind::Star, _)) => Some(Feature::LetrecStar),
        (_, Kind::Begin(_)) => Some(Feature::Begin),
        (_, Kind::Set(_)) => Some(Feature::Set),
        (_, Kind::Call(parts)) if parts.len() != 3 => parts[0]
            .as_var()
            .filter(|name| "+ - * < =".contains(name.as_str()))
            .map(|_| Feature::Variadic),
        (_, Kind::Var(name)) => Feature::named(name.as_str()),
        (_, Kind::Literal(datum)) if matches!(datum.kind, DatumKind::Bool(_)) => {
            Some(Feature::Booleans)
        }
        (_, Kind::Literal(datum)) => datum.list().map(|_| Feature::Quote),
        _ => None,
    };
    let parameters = node.as_lambda().and_then(|lambda| match lambda.params.len() {
        _ if lambda.variadic => Some(Feature::Rest),
        0 => Some(Feature::Thunks),
        1 => None,
        _ => Some(Feature::Parameters),
    });
    let body = node.body().windows(2).map(|pair| match pair {
        [Form::Define(_), _] => Feature::InnerDefine,
        [_, Form::Define(_)] => Feature::LateDefine,
        _ => Feature::Sequence,
    });
    form.into_iter().chain(parameters).chain(body).collect()
}
