//! Mistakes that interpreters are known for, and that few random programs reach.

use evaldiff_prose::named_enum;

use super::probing::probe;
use super::{FeatureSupport, renaming, repetition};
use crate::Interruptible;
use crate::judge::{AnswerJudge, TestRules};
use crate::report::{FailureReason, Status};

named_enum! {
    /// Each is named by what a right interpreter does.
    pub enum Mistake {
        UnboundName = "an unbound name is an error",
        Repetition = "each operand runs exactly once",
        Capture = "no variable is captured",
        SharedActivations = "each call has its own bindings",
        CopiedVariables = "closures share their variables",
        OuterNames = "recursive names hide outer ones",
        Order = "operands run from left to right",
        SilentAssignment = "only a bound name can be assigned",
        Sharing = "data is shared, and variables are not",
    }
}

impl Mistake {
    #[rustfmt::skip]
    pub fn programs(self, rules: &TestRules) -> Vec<String> {
        let texts: &[&str] = match self {
            Mistake::UnboundName => &["z", "((lambda (x) y) 0)", "(let ((x 0)) y)"],
            Mistake::Repetition => return repetition::programs(rules),
            Mistake::Capture => &[
                "(((lambda (x) (lambda (x) x)) 1) 2)",
                "((lambda (x) ((lambda (f) ((lambda (x) (f 0)) 2)) (lambda (y) x))) 1)",
                "((lambda (f) ((lambda (y) (f 0)) 1)) (lambda (x) y))",
                "((lambda (f) (let ((y 1)) (f 0))) (lambda (x) y))",
                "(define x 1) (((lambda (f) (lambda (x) (f 0))) (lambda (y) x)) 2)",
                "(define x 1) ((lambda (f) (let ((x 2)) (f 0))) (lambda (y) x))",
                "(define g (lambda (x) 1)) ((lambda (f) (letrec ((g (lambda (x) 2))) (f 0))) (lambda (y) (g 0)))",
            ],
            Mistake::SharedActivations => &[
                "((lambda (f) ((f 1) (f 2))) (lambda (x) (lambda (y) x)))",
                "((lambda (f) ((f 1) (f 2))) (lambda (x) (let ((z x)) (lambda (y) z))))",
                "((lambda (f) ((f 1) (f 2))) (lambda (x) (letrec ((g (lambda (y) x))) (lambda (y) (g 0)))))",
                "((lambda (f) ((f 1) (f 2))) (lambda (x) (define g (lambda (y) x)) (lambda (y) (g 0))))",
                "(define f (lambda (x) (if (< x 1) 0 (+ (f (- x 1)) x)))) (f 2)",
            ],
            Mistake::CopiedVariables => &[
                "((lambda (x) ((lambda (f) (begin (f 2) x)) (lambda (y) (set! x y)))) 1)",
                "((lambda (x) ((lambda (f) (begin (set! x 2) (f 0))) (lambda (y) x))) 1)",
                "(define f ((lambda (x) (lambda (y) (begin (set! x (+ x 1)) x))) 0)) (begin (f 0) (f 0))",
            ],
            Mistake::OuterNames => &[
                "((lambda (g) (letrec ((f (lambda (x) (g x))) (g (lambda (x) 1))) (f 0))) (lambda (x) 2))",
                "((lambda (f) (letrec ((x (f 0)) (f (lambda (y) 1))) x)) (lambda (y) 2))",
                "((lambda (g) ((lambda (z) (define f (lambda (x) (g x))) (define g (lambda (x) 1)) (f 0)) 0)) (lambda (x) 2))",
            ],
            Mistake::Order => &[
                "((lambda (x y) 7) (display 1) (display 2))",
                "(+ (begin (display 1) 3) (begin (display 2) 4))",
                "(let ((x (display 1)) (y (display 2))) 7)",
                "(letrec ((x (display 1)) (y (display 2))) 7)",
                "((begin (display 1) (lambda (x) 7)) (display 2))",
                "((lambda (z) ((lambda (x y) z) (set! z 1) (set! z 2))) 0)",
                "((lambda (z) (let ((x (set! z 1)) (y (set! z 2))) z)) 0)",
                "((lambda (z) ((begin (set! z 1) (lambda (x) z)) (set! z 2))) 0)",
                "(begin (map (lambda (x) (display x)) (list 1 2 3)) 7)",
            ],
            Mistake::SilentAssignment => &["(begin (set! x 1) 7)", "((lambda (y) (begin (set! x y) 7)) 1)"],
            Mistake::Sharing => &[
                "(define x 1) (define y x) (begin (set! y 2) x)",
                "(define x 1) (define y (vector x)) (begin (set! x 2) (vector-ref y 0))",
                "(define x (vector 1)) (define y x) (begin (vector-set! x 0 2) (vector-ref y 0))",
                "(define x (cons 1 3)) (define y x) (begin (set-car! x 2) (car y))",
                "((lambda (x) (begin ((lambda (y) (vector-set! y 0 2)) x) (vector-ref x 0))) (vector 1))",
                "((lambda (x) (begin ((lambda (y) (set-car! y 2)) x) (car x))) (cons 1 3))",
                "((lambda (x y) (begin (vector-set! y 0 x) (vector-set! x 0 2) (vector-ref (vector-ref y 0) 0))) (vector 1) (vector 3))",
                "((lambda (x) (begin (vector-set! x 0 x) 1)) (vector 2))",
            ],
        };
        texts.iter().map(|&text| text.to_owned()).collect()
    }

    pub fn test(self, judge: &AnswerJudge, features: &FeatureSupport) -> Interruptible<Status> {
        let mut results = probe(judge, self.programs(&judge.rules))?;
        if self == Mistake::Capture && results.failure.is_none() {
            results.failure = renaming::find_capture(judge)?;
        }
        Ok(match results.failure {
            Some(failure) => Status::failed(FailureReason::WrongAnswer, failure),
            None if results.excused > 0 => Status::Skipped("it differs as R7RS allows".to_owned()),
            None if results.passed > 0 => Status::Passed(String::new()),
            None => results.unasked(features),
        })
    }
}
