//! The table of parts: each form, built-in or way of using one, with the programs that test it.
//!
//! A part's *gates* are alternatives, and the least that could be asked of it. It is lacking if all of
//! them give an error, so a gate must get a value even from a faulty version. Once a gate has answered, any other wrong answer is a mismatch.
//!
//! No program here carries its answer, and none depends on the order of operands. `FAIL` stands for an
//! expression that is an error once it runs.

use std::ops::{BitAnd, BitOr};
use std::sync::LazyLock;

use evaldiff_oracle::{Feature, Features};
use evaldiff_render::listed;
use rustc_hash::FxHashMap;

macro_rules! parts {
    ($($stage:literal $part:ident $name:literal $(in $feature:literal)? [$($gate:literal),+] [$($probe:literal),* $(,)?])*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Part { $($part,)* }

        impl Part {
            pub const ALL: &[Part] = &[$(Part::$part,)*];

            pub fn name(self) -> &'static str {
                match self { $(Part::$part => $name,)* }
            }

            /// The feature that it belongs to, which names its test.
            pub fn feature(self) -> &'static str {
                match self { $(Part::$part => [$($feature,)? $name][0],)* }
            }

            /// Its gates use only parts of earlier stages.
            pub fn stage(self) -> usize {
                match self { $(Part::$part => $stage,)* }
            }

            pub fn gates(self) -> &'static [&'static str] {
                match self { $(Part::$part => &[$($gate),+],)* }
            }

            pub fn probes(self) -> &'static [&'static str] {
                match self { $(Part::$part => &[$($probe),*],)* }
            }
        }
    };
}

pub const STAGES: usize = 6;

parts! {
    0 Lambda "lambda" ["((lambda (x) x) 5)"] [
        "((lambda (x) ((lambda (y) x) 0)) 7)", "((lambda (x) ((lambda (x) x) 7)) 0)",
        "((lambda (f) (f 7)) (lambda (x) x))", "((lambda (x) y) 0)", "((lambda (f) (f 1)) 2)",
        "((lambda (x) ((lambda (x) x) 0)) 7)", "((lambda (x) x) 1000)",
    ]
    0 If "if" [
        "(if #f 0 (if #t 7 0))", "(if (= 0 1) 0 (if (= 1 1) 7 0))", "(if (< 1 0) 0 (if (< 0 1) 7 0))", "(if 1 7 0)"
    ] [
        "(if #t 7 FAIL)", "(if #f FAIL 7)", "(if FAIL 7 7)", "((lambda (x) (if #f 0 x)) 7)",
    ]
    1 Booleans "#t #f" ["(if #f 0 (if #t 7 0))"] ["((lambda (x) (if x 0 7)) #f)"]
    1 AnyTest "non-boolean-tests" ["(if 1 7 0)"] ["(if 0 7 0)", "(if (lambda (x) x) 7 0)", "(if '() 7 0)", "(if (list) 7 0)"]
    1 Thunks "no-parameters" ["((lambda () 7))"] ["((lambda (f) 7) (lambda () FAIL))", "((lambda (x) ((lambda () x))) 7)"]
    1 Parameters "several-parameters" ["((lambda (x y) 7) 0 1)"] [
        "((lambda (x y) y) 0 7)", "((lambda (x y) x) 7 0)", "((lambda (x y z) y) 0 7 1)",
        "((lambda (x) ((lambda (x y) y) 0 x)) 7)", "((lambda (w x y z) z) 0 1 2 7)",
    ]
    1 Sequence "several-body-forms" ["((lambda (x) 0 x) 7)"] [
        "((lambda (x) 0 1 x) 7)", "((lambda (x) FAIL x) 7)", "((lambda (x) 0 FAIL x) 7)", "((lambda (x) (set! x 7) x) 0)",
        "((lambda (x) (display 1) (display 2) x) 7)", "((lambda (x) 0 1 2 x) 7)",
    ]
    1 Begin "begin" ["(begin 0 7)"] [
        "(begin FAIL 7)", "((lambda (x) (begin (set! x 7) x)) 0)", "(begin (display 1) (begin (display 2) 7))",
    ]
    1 Define "define" ["(define x 7) x"] [
        "(define x 7) (define y 0) x", "(define x 7) (define y x) y", "(define x ((lambda (y) y) 7)) x",
        "(define f (lambda (x) x)) (f 7)", "(define x 7) (define y ((lambda (x) x) 0)) x",
        "(define x FAIL) 7", "(define x (display 1)) (define y (display 2)) 7",
    ]
    1 Add "+" in "+ -" ["(+ 3 4)"] ["(+ 0 5)", "(+ 40 200)", "(+ 9 (- 1 3))"]
    1 Subtract "-" in "+ -" ["(- 9 2)"] ["(- 2 9)", "(- 5 0)", "(- 5 (- 0 2))"]
    1 Multiply "*" ["(* 3 4)"] ["(* 5 0)", "(* 1 7)", "(* (- 0 2) 3)"]
    1 Less "<" ["(if (< 0 1) 7 0)"] ["(if (< 1 0) 0 7)", "(if (< 1 1) 0 7)", "(if (< 9 10) 7 0)", "(if (< (- 0 2) 1) 7 0)"]
    1 Equals "=" ["(if (= 1 1) 7 0)"] ["(if (= 1 2) 0 7)", "(if (= 2 1) 0 7)", "(if (= 1000 (+ 999 1)) 7 0)"]
    1 Abs "abs" ["(abs 7)"] ["(abs 0)", "(abs (- 2 9))"]
    1 Let "let" ["(let ((x 0)) 7)"] [
        "(let ((x 7)) x)", "(let ((x 0)) (let ((x 7)) x))", "(let ((x 7)) (let ((x x)) x))",
        "(let ((x 7)) (begin (let ((x 0)) x) x))", "(let ((x FAIL)) 7)",
        "(let ((f (lambda (x) 7))) (let ((f (lambda (x) (f x)))) (f 0)))", "(begin (let ((x 0)) x) x)",
        "((lambda (x) (let ((y x)) (begin (set! y 0) x))) 7)",
    ]
    1 Letrec "letrec" ["(letrec ((f (lambda (x) 0))) 7)"] [
        "(letrec ((f (lambda (x) 7))) (f 0))",
        "(letrec ((f (lambda (x) (if x (f #f) 7)))) (f #t))", "(begin (letrec ((f (lambda (x) 7))) 0) (f 0))",
        "((lambda (f) (letrec ((f (lambda (x) (if x (f #f) 7)))) (f #t))) (lambda (x) 0))",
    ]
    1 LetrecStar "letrec*" ["(letrec* ((f (lambda (x) 0))) 7)"] [
        "(letrec* ((f (lambda (x) 7))) (f 0))",
        "(letrec* ((f (lambda (x) (g x))) (g (lambda (x) x))) (f 7))", "(letrec* ((x 7) (y x)) y)",
        "(letrec* ((x 3) (y (+ x 4))) y)", "(letrec* ((x (display 1)) (y (display 2))) 7)",
        "((lambda (z) (letrec* ((x (set! z 1)) (y (set! z 7))) z)) 0)",
    ]
    1 Rec "rec" ["((rec f (lambda (x) 7)) 0)"] [
        "((rec f (lambda (x) (if x (f #f) 7))) #t)", "((lambda (f) (begin (rec f (lambda (x) 0)) f)) 7)",
    ]
    1 LetStar "let*" ["(let* ((x 0)) 7)"] [
        "(let* ((x 7)) x)",
        "((lambda (x) (let* ((x 7) (y x)) y)) 0)", "(let* ((x 0) (x 7)) x)", "(let* ((x 7) (y x) (z y)) z)",
        "((lambda (y) (let* ((x y) (y 0)) x)) 7)", "((lambda (x) (begin (let* ((x 0)) x) x)) 7)",
        "(let* ((x 7) (f (lambda (y) x)) (x 0)) (f 0))",
    ]
    1 NamedLet "named-let" ["(let f ((x 7)) x)"] [
        "(let f ((x #t)) (if x (f #f) 7))", "(let f ((x #t) (y 0)) (if x (f #f 7) y))",
        "((lambda (x) (let f ((x 0) (y x)) y)) 7)", "((lambda (f) (let f ((x f)) x)) 7)",
        "((lambda (f) (begin (let f ((x 0)) x) f)) 7)",
    ]
    1 Vectors "vector vector-ref" ["(vector-ref (vector 7 7 7) 1)"] ["(vector-ref (vector 7) 0)", "(vector-ref (vector 0 7 1 2) 1)", "(vector-ref (vector 7 0) 0)"]
    1 Negatives "negative-literals" ["-7"] ["(+ -1 8)"]
    2 LongBegin "long-begin" in "begin" ["(begin 0 1 7)"] [
        "(begin 0 FAIL 7)", "(begin (display 1) (display 2) 7)", "(begin 0 1 FAIL 7)", "(begin 0 1 2 7)",
    ]
    2 LetBindings "several-let-bindings" in "let" ["(let ((x 0) (y 1)) 7)"] [
        "(let ((x 0) (y 7)) y)",
        "(let ((x 7) (y 0)) x)", "(let ((x 7)) (let ((x 0) (y x)) y))", "(let ((y 7)) (let ((x y) (y 0)) x))",
    ]
    2 LetrecBindings "several-letrec-bindings" in "letrec" ["(letrec ((f (lambda (x) 0)) (g (lambda (x) 1))) 7)"] [
        "(letrec ((f (lambda (x) 7)) (g (lambda (x) 0))) (f 0))",
        "(letrec ((f (lambda (x) (if x (g #f) 0))) (g (lambda (x) (if x (f #t) 7)))) (g #t))",
    ]
    2 LetSequence "several-let-body-forms" in "several-body-forms" ["(let ((x 7)) 0 x)"] [
        "(let ((x 7)) FAIL x)", "(let ((x 0)) (set! x 7) x)",
    ]
    2 LetStarSequence "several-let*-body-forms" in "several-body-forms" ["(let* ((x 7)) 0 x)"] ["(let* ((x 7)) FAIL x)"]
    2 LetrecSequence "several-letrec-body-forms" in "several-body-forms" [
        "(letrec ((f (lambda (x) x))) 0 (f 7))", "(letrec* ((f (lambda (x) x))) 0 (f 7))"
    ] ["(letrec ((f (lambda (x) x))) FAIL (f 7))", "(letrec* ((f (lambda (x) x))) FAIL (f 7))"]
    2 Shorthand "define-shorthand" ["(define (f x) x) (f 7)"] [
        "(define (f x y) y) (f 0 7)", "(define (f) 7) (f)", "(define (f x) 0 x) (f 7)", "(define (f x) (if x (f #f) 7)) (f #t)",
    ]
    2 Redefinition "redefinition" ["(define x 0) (define x 7) x"] ["(define x 7) (define y x) (define x 0) y"]
    2 Rebinding "redefining-built-ins" ["(define abs (lambda (x) 7)) (abs 0)"] ["((lambda (abs) (abs 0)) (lambda (x) 7))"]
    2 InnerDefine "inner-define" ["((lambda (x) (define y 0) 7) 1)"] [
        "((lambda (x) (define y 7) y) 0)",
        "((lambda (x) (define y x) (define z y) z) 7)", "((lambda (y) ((lambda (x) (define y 7) y) 0)) 0)",
        "(define y 7) (begin ((lambda (x) (define y 0) y) 0) y)", "((lambda (y) (begin ((lambda (x) (define y 0) y) 0) y)) 7)",
    ]
    2 Set "set!" ["((lambda (x) (begin (set! x 7) x)) 0)"] [
        "(define x 0) (begin (set! x 7) x)", "((lambda (x) (begin ((lambda (y) (begin (set! x 7) y)) 0) x)) 0)",
        "((lambda (x) (begin ((lambda (x) (begin (set! x 0) x)) 1) x)) 7)", "(define x 7) (begin ((lambda (x) (begin (set! x 0) x)) 1) x)",
        "((lambda (x) (begin (set! x (+ x 4)) x)) 3)", "((lambda (x) (begin (set! x FAIL) 7)) 0)",
    ]
    2 Display "display" ["(begin (display 1) 7)"] ["(begin (display (- 2 45)) (begin (display 0) 7))"]
    2 Not "not" ["(if (not #f) 7 0)"] ["(if (not #t) 0 7)"]
    2 And "and" ["(if (and #t #t) 7 0)"] ["(if (and #t #f) 0 7)", "(if (and #f #t) 0 7)", "(if (and #f #f) 0 7)", "(if (and #f (= FAIL 0)) 0 7)", "(if (and #f FAIL) 0 7)"]
    2 Or "or" ["(if (or #f #t) 7 0)"] [
        "(if (or #t #f) 7 0)", "(if (or #t #t) 7 0)", "(if (or #f #f) 0 7)", "(if (or #t (= FAIL 0)) 7 0)",
        "(if (or #t FAIL) 7 0)", "(if (or (begin (display 1) #t) #f) 7 0)",
        "((lambda (t tmp temp) (if (or #f t) (if (or #f tmp) (if (or #f temp) 7 0) 0) 0)) #t #t #t)",
        "((lambda (x v val) (if (or #f x) (if (or #f v) (if (or #f val) 7 0) 0) 0)) #t #t #t)",
    ]
    2 Cond "cond" ["(cond (#t 7) (else 0))"] [
        "(cond (#f 0) (else 7))", "(cond (#f 0) (#t 7) (#t 1) (else 2))", "(cond (#f FAIL) (#t 7) (FAIL 0) (else FAIL))", "(cond (0 7) (else 0))",
    ]
    2 When "when" ["(when #t 7)"] ["(when #t 0 7)", "(begin (when #f FAIL) 7)", "(when #t FAIL 7)", "(when 0 7)"]
    2 Quote "quote" ["(begin '(1) 7)"] ["(car '(7 0))", "(car (cdr '(0 7)))", "(car (car '((7) 0)))", "(if (null? '()) 7 0)", "(length '(1 2 3))"]
    2 Eq "eq?" ["(if (eq? #t #t) 7 0)", "(if (eq? 1 2) 0 7)"] [
        "(if (eq? #t #f) 0 7)", "(if (eq? 1 2) 0 7)", "(if (eq? 1 1) 7 0)", "(if (eq? 0 #f) 0 7)", "(if (eq? (cons 1 2) (cons 1 2)) 0 7)",
        "((lambda (x) (if (eq? x x) 7 0)) (cons 1 2))", "(if (eq? (vector 1) (vector 1)) 0 7)",
        "((lambda (f) (if (eq? (f 1) (f 2)) 0 7)) (lambda (x) (lambda (y) x)))",
    ]
    2 List "list" in "list length null?" ["(begin (list 1) 7)"] [
        "(car (list 7 0))", "(car (cdr (list 0 7 1 2)))", "(if (null? (cdr (list 1))) 7 0)", "(if (null? (list)) 7 0)",
    ]
    2 VectorSet "vector-set!" ["(begin (vector-set! (vector 0) 0 1) 7)"] [
        "((lambda (x) (begin (vector-set! x 1 7) (vector-ref x 1))) (vector 0 2))",
        "((lambda (x) (begin (vector-set! x 1 0) (vector-ref x 0))) (vector 7 2))",
        "(define x (vector 0)) (begin (vector-set! x 0 7) (vector-ref x 0))",
        "(define x (vector 0)) (begin ((lambda (y) (vector-set! y 0 7)) x) (vector-ref x 0))",
    ]
    2 LongSum "long-sum" in "variadic-arithmetic" ["(+ 1 2 4)"] ["(+ 1 2 4 8)"]
    2 ShortSum "short-sum" in "variadic-arithmetic" ["(+ (+ 7) (+))"] []
    2 LongProduct "long-product" in "variadic-arithmetic" ["(* 2 3 4)"] []
    2 ShortProduct "short-product" in "variadic-arithmetic" ["(* (* 7) (*))"] []
    2 LongDifference "long-difference" in "variadic-arithmetic" ["(- 10 1 2)"] ["(- 20 1 2 4)"]
    2 Negation "negation" in "variadic-arithmetic" ["(- 7)"] ["(- (- 2 9))"]
    2 LongLess "long-less" in "variadic-arithmetic" ["(if (< 1 2 3) 7 0)"] ["(if (< 1 2 0) 0 7)", "(if (< 1 3 2) 0 7)", "(if (< 2 1 3) 0 7)"]
    2 LongEquals "long-equals" in "variadic-arithmetic" ["(if (= 2 2 2) 7 0)"] ["(if (= 1 1 2) 0 7)", "(if (= 1 2 2) 0 7)"]
    2 BuiltinValues "built-ins-as-values" ["((lambda (f) (f 3 4)) +)", "((lambda (f) (f 9 2)) -)"] ["((if #f + -) 9 2)"]
    2 DeadNames "unbound-names-in-dead-code" ["(if #t 7 z)"] ["((lambda (f) 7) (lambda (x) z))"]
    2 OneArmedIf "one-armed-if" in "if" ["(begin (if #f 0) 7)"] ["(if #t 7)", "(begin (if #f FAIL) 7)"]
    2 EmptyLet "let-without-bindings" in "let" ["(let () 7)"] []
    3 LateDefine "define-after-expression" ["((lambda (x) 0 (define y 7) y) 0)"] ["((lambda (x) (define y x) 0 (define z y) z) 7)"]
    3 NotAny "non-boolean-not" in "not" ["(if (not 1) 0 7)"] ["(if (not 0) 0 7)", "(if (not '()) 0 7)", "(if (not (list)) 0 7)", "(if (not (lambda (x) x)) 0 7)"]
    3 LongAnd "long-and" in "and" ["(if (and #t #t #t) 7 0)"] ["(if (and #t #t #f) 0 7)"]
    3 AndAny "non-boolean-and" in "and" ["(and 1 7)"] ["(and 0 7)", "(and #t 7)"]
    3 LongOr "long-or" in "or" ["(if (or #t #f #f) 7 0)"] ["(if (or #f #f #t) 7 0)"]
    3 OrAny "non-boolean-or" in "or" ["(or 7 1)"] ["(or 0 7)", "(or #f 7)"]
    3 LongClauses "long-cond-clauses" in "cond" ["(cond (#t 0 7) (else 1))"] ["(cond (#f 0) (else 1 7))", "(cond (#t FAIL 7) (else 0))"]
    3 Pairs "cons car cdr" ["(car (cons 7 (list)))", "(car (cons 7 '()))", "(car (cons 7 7))"] [
        "(car (cdr (cons 0 (cons 7 (list)))))", "(car (cons 7 (cons 0 (list))))", "(car (cdr (cons 0 (cons 7 '()))))",
    ]
    3 OpenCond "cond-without-else" in "cond" ["(begin (cond (#f 0)) 7)"] ["(cond (#f 0) (#t 7))"]
    3 Symbols "symbols" in "quote" ["(if (eq? 'a 'a) 7 0)"] ["(if (eq? 'a 'b) 0 7)", "(if (eq? (car '(a b)) 'a) 7 0)"]
    4 Rest "rest-parameters" ["((lambda (x . y) (car y)) 0 7)"] [
        "((lambda (x . y) x) 7 0 1)", "((lambda (x . y) (car y)) 0 7 1)", "((lambda (x . y) (car (cdr y))) 0 1 7 2)",
        "((lambda (x . y) (if (null? y) x 0)) 7)", "(define (f x . y) (car y)) (f 0 7)",
    ]
    4 Length "length" in "list length null?" ["(length (list 4 5 6))", "(length '(4 5 6))"] ["(length (list))", "(length (list (list 1 2)))"]
    4 IsNull "null?" in "list length null?" ["(if (null? (list 1)) 0 7)", "(if (null? '(1)) 0 7)"] [
        "(if (null? (list)) 7 0)", "(if (null? '()) 7 0)", "(if (null? (list (list))) 0 7)",
    ]
    4 Map "map" ["(begin (map (lambda (x) x) (list 0)) 7)", "(begin (map (lambda (x) x) '(0)) 7)"] [
        "(car (map (lambda (x) 7) (list 0)))",
        "(car (map (lambda (x) x) (list 7 0)))", "(car (cdr (map (lambda (x) (+ x 1)) (list 0 6 1))))",
        "(length (map (lambda (x) x) (list 4 5 6)))",
    ]
    4 Apply "apply" ["(apply (lambda (x) x) (list 7))", "(apply (lambda (x) x) '(7))"] ["(apply (lambda (x y) x) (list 7 0))", "(apply - (list 9 2))"]
    4 DottedPairs "dotted-pairs" in "cons car cdr" ["(car (cons 7 7))"] [
        "(car (cons 7 0))", "(cdr (cons 0 7))", "(car (car (cons (cons 7 0) 1)))",
    ]
    5 SetCar "set-car!" ["(begin (set-car! (list 0) 1) 7)", "(begin (set-car! (cons 0 0) 1) 7)"] [
        "((lambda (x) (begin (set-car! x 7) (car x))) (cons 0 1))",
        "((lambda (x) (begin (set-car! x 0) (cdr x))) (cons 1 7))",
        "(define x (list 0 1)) (define y (cdr x)) (begin (set-car! y 7) (car (cdr x)))",
        "(define x (cons 0 1)) (begin (set-car! x 7) (car x))",
        "(define x (list 0)) (define y (cons 1 x)) (begin (set-car! x 7) (car (cdr y)))",
        "(define x (list 0)) (begin ((lambda (y) (set-car! y 7)) x) (car x))",
    ]
    5 LongMap "map-over-several-lists" in "map" ["(car (map (lambda (x y) y) (list 0) (list 7)))"] [
        "(car (map (lambda (x y) x) (list 7 1) (list 0 2)))",
    ]
    5 LongApply "apply-with-leading-operands" in "apply" ["(apply (lambda (x y) x) 7 (list 0))"] [
        "(apply (lambda (x y z) x) 7 0 (list 1))",
    ]
    5 NullAny "null?-of-any-value" in "list length null?" ["(if (null? 1) 0 7)"] ["(if (null? 0) 0 7)", "(if (null? #f) 0 7)"]
}

impl Part {
    /// The features in the order of their first parts.
    pub fn features() -> impl Iterator<Item = &'static str> {
        let is_first = |part: &Part| Parts::of_feature(part.feature()).iter().next() == Some(*part);
        Part::ALL.iter().copied().filter(is_first).map(Part::feature)
    }

    /// The part that this keyword or built-in belongs to.
    pub fn of_word(word: &str) -> Option<Part> {
        static BY_WORD: LazyLock<FxHashMap<&str, Part>> = LazyLock::new(|| {
            let words = |&part: &Part| part.name().split(' ').map(move |word| (word, part));
            // Of two parts with one word, the earlier has it.
            Part::ALL.iter().rev().flat_map(words).collect()
        });
        BY_WORD.get(word).copied()
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Parts(u128);

impl Parts {
    pub const ALL: Parts = Parts::of(Part::ALL);

    pub const fn of(parts: &[Part]) -> Parts {
        match parts {
            [] => Parts(0),
            [first, rest @ ..] => Parts(1 << *first as u32 | Parts::of(rest).0),
        }
    }

    pub fn of_feature(feature: &str) -> Parts {
        Part::ALL.iter().copied().filter(|part| part.feature() == feature).collect()
    }

    pub fn has(self, part: Part) -> bool {
        self.0 >> part as u32 & 1 == 1
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn meets(self, other: Parts) -> bool {
        self.0 & other.0 != 0
    }

    pub fn add(&mut self, part: Part) {
        *self = *self | part;
    }

    pub fn without(self, removed: Parts) -> Parts {
        Parts(self.0 & !removed.0)
    }

    pub fn iter(self) -> impl Iterator<Item = Part> {
        Part::ALL.iter().copied().filter(move |&part| self.has(part))
    }

    /// A feature's name if all its parts are here, and otherwise the names of those that are.
    pub fn names(self) -> Vec<&'static str> {
        let mut names = Vec::new();
        for feature in Part::features() {
            let parts = Parts::of_feature(feature);
            if parts.without(self).is_empty() {
                names.push(feature);
            } else {
                names.extend(parts.iter().filter(|&part| self.has(part)).map(Part::name));
            }
        }
        names
    }

    /// The names as a phrase.
    pub fn quoted(self) -> String {
        listed(self.iter().map(|part| format!("`{}`", part.name())))
    }

    /// What to ask of the generator. It knows only whole features, so some of its programs will be skipped.
    pub fn for_generator(self) -> Features {
        let has_first_part = |feature: &Feature| {
            Parts::of_feature(feature.name()).iter().next().is_some_and(|first| self.has(first))
        };
        Feature::ALL.iter().copied().filter(has_first_part).collect()
    }
}

impl BitAnd for Parts {
    type Output = Parts;

    fn bitand(self, other: Parts) -> Parts {
        Parts(self.0 & other.0)
    }
}

impl BitOr for Parts {
    type Output = Parts;

    fn bitor(self, other: Parts) -> Parts {
        Parts(self.0 | other.0)
    }
}

impl BitOr<Part> for Parts {
    type Output = Parts;

    fn bitor(self, part: Part) -> Parts {
        self | Parts::of(&[part])
    }
}

impl FromIterator<Part> for Parts {
    fn from_iter<I: IntoIterator<Item = Part>>(parts: I) -> Parts {
        parts.into_iter().fold(Parts::default(), BitOr::bitor)
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_oracle::Model;

    use super::*;
    use crate::language::adapted;
    use crate::standard::Predictions;

    #[test]
    fn every_gate_needs_its_own_part_and_only_earlier_ones() {
        for &part in Part::ALL.iter().filter(|part| part.stage() > 0) {
            let earlier: Parts =
                Part::ALL.iter().copied().filter(|it| it.stage() < part.stage()).collect();
            let program = adapted(part.gates()[0], Parts::ALL);
            let mut predictions = Predictions::of(&program);
            let prediction = predictions.under(Model::standard().choices());
            assert!(prediction.expected.as_ref().is_some_and(|it| it.is_value()), "{program}");
            assert_eq!(prediction.needs.without(earlier), Parts::of(&[part]), "{program}");
            assert!(part.stage() < STAGES);
        }
    }

    #[test]
    fn every_probe_has_an_answer_to_compare() {
        for text in Part::ALL.iter().flat_map(|part| [part.gates(), part.probes()].concat()) {
            let program = adapted(text, Parts::ALL);
            assert!(
                Predictions::of(&program).under(Model::standard().choices()).expected.is_some(),
                "{text}"
            );
        }
    }

    #[test]
    fn the_generator_can_be_given_every_feature() {
        assert_eq!(Parts::ALL.for_generator(), Features::ALL);
    }
}
