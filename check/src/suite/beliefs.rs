//! Naming the students' beliefs that an interpreter has built in.

use evaldiff_oracle::choices::Choices;
use evaldiff_oracle::{Cause, Model, reference};
use evaldiff_runtime::Limits;
use rayon::prelude::*;

use crate::judge::{AnswerJudge, ExpectedAnswer};
use crate::language::Listing;
use crate::{Answer, Interruptible};

/// They carry no answers. Some are there to tell a belief from another, or from a part that is simply broken.
#[rustfmt::skip]
const PROBES: &[(Cause, &[&str])] = &[
    (Cause::DefiningAssignment, &[
        "((lambda (x) (begin ((lambda (y) (set! x 2)) 0) x)) 1)",
        "((lambda (x) ((lambda (f) (begin (set! x 2) (f 0))) (lambda (y) x))) 1)",
        "((lambda (x) (begin (set! x 2) x)) 1)",
        "((lambda (y) (begin (set! x 2) x)) 1)",
    ]),
    (Cause::OneEnvironment, &[
        "((lambda (x) (if ((lambda (x) x) 2) x 3)) 1)",
        "(if ((lambda (x) x) 2) x 3)",
    ]),
    (Cause::LazyDefinitions, &["(define x FAIL) 3", "((lambda (x) 1) FAIL)", "(define x 1) (define y x) (begin (set! x 2) y)"]),
    (Cause::DefinitionAliasing, &[
        "(define x 1) (define y x) (begin (set! y 2) x)",
        "((lambda (x) (let ((y x)) (begin (set! y 2) x))) 1)",
    ]),
    (Cause::DefinitionCopying, &[
        "(define x (vector 1)) (define y x) (begin (vector-set! x 0 2) (vector-ref y 0))",
        "(define x (vector 1)) (begin (vector-set! x 0 2) (vector-ref x 0))",
        "(define x (cons 1 3)) (define y x) (begin (set-car! x 2) (car y))",
        "(define x (cons 1 3)) (begin (set-car! x 2) (car x))",
    ]),
    (Cause::CallCopying, &[
        "((lambda (x) (begin ((lambda (y) (vector-set! y 0 2)) x) (vector-ref x 0))) (vector 1))",
        "((lambda (x) (begin (vector-set! x 0 2) (vector-ref x 0))) (vector 1))",
        "((lambda (x) (begin ((lambda (y) (set-car! y 2)) x) (car x))) (cons 1 3))",
        "((lambda (x) (begin (set-car! x 2) (car x))) (cons 1 3))",
    ]),
    (Cause::ElementAliasing, &[
        "(define x 1) (define y (vector x)) (begin (set! x 2) (vector-ref y 0))",
        "(define x 1) (define y (+ x 0)) (begin (set! x 2) y)",
    ]),
    (Cause::ElementCopying, &[
        "((lambda (x y) (begin (vector-set! y 0 x) (vector-set! x 0 2) (vector-ref (vector-ref y 0) 0))) (vector 1) (vector 3))",
        "((lambda (x) (begin (vector-set! x 0 2) (vector-ref x 0))) (vector 1))",
    ]),
    (Cause::SelfContainment, &[
        "((lambda (x) (begin (vector-set! x 0 x) 1)) (vector 2))",
        "((lambda (x) (begin (vector-set! x 0 (vector 3)) 1)) (vector 2))",
    ]),
    (Cause::ClosureCopying, &[
        "((lambda (x) ((lambda (f y) (f 0)) (lambda (y) x) (set! x 2))) 1)",
        "(define x 1) (define f (lambda (y) x)) (begin (set! x 2) (f 0))",
        "((lambda (x) (begin ((lambda (y) (set! x 2)) 0) x)) 1)",
        "((lambda (x) (begin (set! x 2) x)) 1)",
    ]),
    (Cause::IsolatedProcedures, &["((lambda (x) ((lambda (y) x) 2)) 1)", "((lambda (x) ((lambda (y) y) x)) 1)"]),
    (Cause::ProceduresAsValues, &["((lambda (f) (f 1)) (lambda (x) x))", "(((lambda (x) (lambda (y) y)) 1) 2)", "((lambda (x) x) 1)"]),
    (Cause::RefusedShadowing, &["((lambda (x) ((lambda (y) (define x 2) x) 0)) 1)", "((lambda (y) (define x 2) x) 0)"]),
    (Cause::IgnoredShadowing, &["((lambda (x) ((lambda (y) (define x 2) x) 0)) 1)", "((lambda (y) (define x 2) x) 0)"]),
];

pub struct Belief {
    pub cause: Cause,
    /// Standard Scheme with the belief.
    pub model: Model,
    /// A program that shows it, and the interpreter's answer.
    pub evidence: (Listing, Answer),
}

/// The beliefs that give all of the interpreter's answers to their probes, where `own`, its settings of the other choices, does not.
pub fn find(judge: &AnswerJudge, own: Choices) -> Interruptible<Vec<Belief>> {
    let found = PROBES.par_iter().map(|&(cause, texts)| try_one(judge, own, cause, texts));
    found.filter_map(Result::transpose).collect()
}

fn try_one(
    judge: &AnswerJudge,
    own: Choices,
    cause: Cause,
    texts: &[&str],
) -> Interruptible<Option<Belief>> {
    let mut believers = Model::standard().with_each_belief().into_iter();
    let Some(model) = believers.find(|it| cause.is_believed_by(it.choices())) else {
        return Ok(None);
    };
    let mut evidence = None;
    for text in texts {
        let program = judge.rules.probe(text);
        // A belief is often why a part seems broken.
        if !judge.rules.granting(judge.rules.broken).can_ask(&program) {
            continue;
        }
        let answer = judge.ask(&program)?;
        let gives_it = |choices: Choices| {
            let outcome = reference::run(&program.tree, choices, Limits::HUNT, None).outcome;
            ExpectedAnswer::of(&outcome, false)
                .is_some_and(|it| it.is_met_by(&answer, judge.banner))
        };
        if !gives_it(model.choices()) {
            return Ok(None);
        }
        if evidence.is_none() && !gives_it(own) && !gives_it(Model::standard().choices()) {
            evidence = Some((program, answer));
        }
    }
    Ok(evidence.map(|evidence| Belief { cause, model, evidence }))
}
