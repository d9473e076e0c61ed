//! The wrong calls that an interpreter lets pass, and the freedoms that it takes.

use evaldiff_prose::listed;
use evaldiff_runtime::End;

use super::FeatureSupport;
use super::probing::probe;
use crate::Interruptible;
use crate::judge::{AnswerJudge, ExpectedAnswer, Freedom, WrongCallKind};
use crate::language::{Part, Parts};
use crate::report::{FailureReason, Status};
use crate::tested::locked;

#[rustfmt::skip]
const WRONG_ARITY: &[&str] = &[
    "((lambda (x) 7) 1 2)", "((lambda (x) 7))", "((lambda (x y) 7) 1)", "((lambda () 7) 1)", "((lambda (x y . z) 7) 1)",
    "(not #t #t)", "(car (cons 1 2) 3)", "(cons 1)", "(cons 1 2 3)", "(eq? 1)", "(abs 1 2)",
    "(cdr (cons 1 2) 3)", "(length (list) 1)", "(null? (list) 1)", "(vector-ref (vector 1) 0 0)", "(set-car! (list 1))",
];

#[rustfmt::skip]
const WRONG_TYPES: &[&str] = &[
    "(= (cons 1 2) (cons 1 2))", "(= #t 1)", "(= (lambda (x) x) 1)", "(< #t 1)", "(+ #t 1)", "(- #t 1)", "(* #t 1)",
    "(+ (lambda (x) x) 1)", "(abs #t)", "(car 1)", "(cdr 1)", "(car (list))", "(length 1)", "(vector-ref (vector 1) 1)",
    "(cdr (list))", "(vector-set! (vector 1) 5 0)", "(set-car! 1 2)",
];

/// Tried only if `types` is required. Guile 3.0.8 signals this error, and then crashes in printing it.
const NEGATIVE_INDEX: &str = "(vector-ref (vector 1) (- 0 1))";

/// A program, and the output and value that show a freedom. No value means an error.
#[rustfmt::skip]
const FREEDOMS: [(Freedom, &str, &str, Option<i64>); 12] = [
    (Freedom::OperandOrder, "((lambda (x y) 7) (display 1) (display 2))", "21", Some(7)),
    (Freedom::OperandOrder, "(+ (begin (display 1) 3) (begin (display 2) 4))", "21", Some(7)),
    (Freedom::OperandOrder, "(let ((x (display 1)) (y (display 2))) 7)", "21", Some(7)),
    (Freedom::OperandOrder, "(letrec ((x (display 1)) (y (display 2))) 7)", "21", Some(7)),
    (Freedom::SharedClosures, "((lambda (f) (if (eq? (f 1) (f 2)) 7 0)) (lambda (x) (lambda (y) y)))", "", Some(7)),
    (Freedom::SharedClosures, "(define f (lambda (x) (lambda (y) y))) (if (eq? (f 1) (f 2)) 7 0)", "", Some(7)),
    (Freedom::AssignsUnbound, "(begin (set! x 7) x)", "", Some(7)),
    (Freedom::RefusesEarlyAssignment, "((lambda (z) (define x (set! y 1)) (define y 7) y) 0)", "", None),
    (Freedom::SplitsBodies, "((lambda (y) ((lambda (z) (define f (lambda (x) y)) (f 0) (define y 0) (f 0)) 0)) 7)", "", Some(7)),
    (Freedom::SplitsBodies, "((lambda (y) (begin ((lambda (z) (set! y 7) (define y 0) y) 0) y)) 0)", "", Some(7)),
    (Freedom::ReadsEarly, "(letrec ((x y) (y 7)) y)", "", Some(7)),
    (Freedom::GuardsLiterals, "(begin (set-car! '(1) 2) 7)", "", None),
];

pub const ANY_ARITY: Parts = Parts::of(&[Part::Thunks, Part::Parameters]);

fn alone_and_for_effect(call: &str) -> [String; 2] {
    [call.to_owned(), format!("(begin {call} 7)")]
}

pub fn wrong_calls(strictness: WrongCallKind, is_required: bool) -> Vec<String> {
    let calls = match strictness {
        WrongCallKind::Arity => WRONG_ARITY.to_vec(),
        WrongCallKind::Types if is_required => [WRONG_TYPES, &[NEGATIVE_INDEX]].concat(),
        WrongCallKind::Types => WRONG_TYPES.to_vec(),
    };
    calls.into_iter().flat_map(alone_and_for_effect).collect()
}

/// Its programs are a fixed few, and each wrong call that other programs have shown to pass.
pub fn test_strictness(
    strictness: WrongCallKind,
    judge: &AnswerJudge,
    features: &FeatureSupport,
) -> Interruptible<Status> {
    let loose = || {
        let all = locked(judge.leniencies).loose.clone().into_iter();
        all.filter(|(_, (kind, _))| *kind == strictness).map(|(what, (_, call))| (what, call))
    };
    let mut programs = wrong_calls(strictness, judge.strictness.contains(&strictness));
    programs.extend(loose().flat_map(|(_, call)| alone_and_for_effect(&call)));
    // An interpreter whose procedures all have one parameter must refuse the other calls too.
    let results = probe(&judge.granting(ANY_ARITY.without(judge.rules.broken)), programs)?;
    let let_pass: Vec<String> = loose().map(|(what, _)| what).collect();
    Ok(match results.failure {
        Some(failure) if failure.actual.is_printed() && !let_pass.is_empty() => {
            Status::failed(FailureReason::Loose, failure)
        }
        Some(failure) => Status::failed(FailureReason::WrongAnswer, failure),
        None if !let_pass.is_empty() && judge.strictness.contains(&strictness) => {
            Status::Blocked(format!("no program could confirm that {}", listed(let_pass)))
        }
        None if !let_pass.is_empty() => Status::Skipped("it is loose".to_owned()),
        None if results.passed > 0 => Status::Passed(String::new()),
        None => results.unasked(features),
    })
}

pub fn look_for_freedoms(judge: &mut AnswerJudge) -> Interruptible<()> {
    for (freedom, text, output, value) in FREEDOMS {
        let program = judge.rules.probe(text);
        let telling = value
            .map_or(ExpectedAnswer::ending(End::Raised), |it| ExpectedAnswer::value(it, output));
        if judge.rules.can_ask(&program) && telling.is_met_by(&judge.ask(&program)?, judge.banner) {
            locked(judge.leniencies).freedoms.insert(freedom);
        }
    }
    if judge.rules.freedoms.contains(&Freedom::UnorderedBodies) {
        let program = judge.rules.probe("((lambda (x) (define y 7) (define z y) z) 0)");
        if judge.rules.usable.has(Part::InnerDefine) && judge.ask(&program)?.integer() != Some(7) {
            locked(judge.leniencies).freedoms.insert(Freedom::UnorderedBodies);
        } else {
            judge.rules.freedoms.retain(|&freedom| freedom != Freedom::UnorderedBodies);
        }
    }
    let taken = locked(judge.leniencies).freedoms.clone();
    if taken.contains(&Freedom::SplitsBodies) || taken.contains(&Freedom::UnorderedBodies) {
        judge.rules.usable = judge.rules.usable.without(Part::LateDefine);
    }
    Ok(())
}
