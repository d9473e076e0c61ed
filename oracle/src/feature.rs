//! The forms and built-ins that generated programs may use, for interpreters that lack some.
//!
//! Every interpreter must have integers, variables, `lambda`, `if` and calls.

use evaldiff_syntax::{DatumKind, Expr, Form, Kind, LetrecKind, Program, Sugar};

macro_rules! features {
    ($($feature:ident $name:literal $probe:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Feature { $($feature,)* }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$feature,)*];

            /// The keyword or built-ins, with spaces between them, or else a description with dashes.
            pub fn name(self) -> &'static str {
                match self { $(Feature::$feature => $name,)* }
            }

            /// A program whose value is 7 in every model that has the feature.
            pub fn probe(self) -> &'static str {
                match self { $(Feature::$feature => $probe,)* }
            }
        }
    };
}

features! {
    Booleans "#t #f" "(if #f 0 (if #t 7 0))",
    Thunks "no-parameters" "((lambda () 7))",
    Parameters "several-parameters" "((lambda (x y) y) 0 7)",
    Rest "rest-parameters" "((lambda (x . y) x) 7 0 0)",
    Sequence "several-body-forms" "((lambda (x) 0 x) 7)",
    Define "define" "(define x 7) x",
    Shorthand "define-shorthand" "(define (f x) x) (f 7)",
    Redefinition "redefinition" "(define x 7) (define x 7) x",
    Rebinding "redefining-built-ins" "(define abs (lambda (x) 7)) (abs 0)",
    InnerDefine "inner-define" "((lambda (x) (define y 7) y) 0)",
    LateDefine "define-after-expression" "((lambda (x) 0 (define y 7) y) 0)",
    Let "let" "(let ((x 0) (y 7)) y)",
    Letrec "letrec" "(letrec ((f (lambda (x) 7)) (g (lambda (x) 0))) (f 0))",
    LetrecStar "letrec*" "(letrec* ((f (lambda (x) 7))) (f 0))",
    Rec "rec" "((rec f (lambda (x) 7)) 0)",
    Begin "begin" "(begin 0 7)",
    Set "set!" "((lambda (x) (if (set! x 7) 7 7)) 0)",
    And "and" "(and 0 7)",
    Or "or" "(or 7 0)",
    Cond "cond" "(cond (0 7) (else 0))",
    When "when" "(when 0 7)",
    LetStar "let*" "(let* ((x 7) (y x)) y)",
    NamedLet "named-let" "(let f ((x 7)) x)",
    Quote "quote" "(if '() 7 0)",
    Arithmetic "+ -" "(- (+ 4 5) 2)",
    Times "*" "(* 1 7)",
    Less "<" "(if (< 1 0) 0 (if (< 0 1) 7 0))",
    Equals "=" "(if (= 1 0) 0 (if (= 1 1) 7 0))",
    Variadic "variadic-arithmetic" "(if (< 1 2 0) 0 (if (< 1) (if (= 1) (+ (- (- 7) 0 0) (- 14 0 0) (* (+ 0))) 0) 0))",
    Abs "abs" "(abs 7)",
    Not "not" "(if (not (not 0)) 7 0)",
    Eq "eq?" "(if (eq? 1 1) 7 0)",
    Pairs "cons car cdr" "(car (cdr (cons 0 (cons 7 0))))",
    Lists "list length null?" "(if (null? (list 0)) 0 (length (list 0 0 0 0 0 0 0)))",
    Map "map" "(car (map (lambda (x) 7) (list 0)))",
    Apply "apply" "(apply (lambda (x) x) (list 7))",
    SetCar "set-car!" "(if (set-car! (cons 0 0) 1) 7 7)",
    Vectors "vector vector-ref" "(vector-ref (vector 7) 0)",
    VectorSet "vector-set!" "(if (vector-set! (vector 0) 0 1) 7 7)",
    Display "display" "(define x (if (display 1) (if (display 2) 7 7) (if (display 2) 7 7))) x",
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

    pub fn without(self, removed: Features) -> Features {
        Features(self.0 & !removed.0)
    }

    /// What an interpreter needs in order to run the program as it prints.
    pub fn used_by(program: &Program) -> Features {
        let mut used: Vec<Feature> = program.nodes().flat_map(used_by_node).collect();
        let names: Vec<_> = program.definitions().map(|binding| binding.name).collect();
        used.extend((!names.is_empty()).then_some(Feature::Define));
        used.extend(
            (1..names.len())
                .any(|later| names[..later].contains(&names[later]))
                .then_some(Feature::Redefinition),
        );
        used.extend(
            program
                .binders()
                .any(|name| Feature::named(name.as_str()).is_some())
                .then_some(Feature::Rebinding),
        );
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
        Feature::ALL.iter().copied().find(|feature| {
            feature.name() == word || feature.name().split(' ').any(|name| name == word)
        })
    }
}

fn used_by_node(node: &Expr) -> Vec<Feature> {
    let form = match (node.sugar, &node.kind) {
        (Sugar::And, _) => Some(Feature::And),
        (Sugar::Or, _) => Some(Feature::Or),
        (Sugar::Cond, _) => Some(Feature::Cond),
        (Sugar::When, _) => Some(Feature::When),
        (Sugar::LetStar, _) => Some(Feature::LetStar),
        (Sugar::Shorthand, _) => Some(Feature::Shorthand),
        (Sugar::NamedLet, _) => Some(Feature::NamedLet),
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
