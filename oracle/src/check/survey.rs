//! What an interpreter has, what it is loose about, and which freedoms it takes.

use std::io;

use evaldiff_models::End;
use evaldiff_syntax::{Document, Notation, Program};
use rayon::prelude::*;

use super::{Answer, Expected, Interpreter, Mismatch};
use crate::{Feature, Features};

pub struct Survey {
    pub features: Features,
    pub loose: Vec<Looseness>,
    pub freedoms: Vec<Freedom>,
}

/// A wrong call that the interpreter lets pass. That says nothing about its model.
#[derive(Clone, Copy)]
pub struct Looseness {
    pub description: &'static str,
    pub program: &'static str,
    /// Programs that should end like this are not compared.
    end: End,
}

/// A way in which R7RS lets a system differ from the models.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Freedom {
    OperandOrder,
    SharedClosures,
    AssignsUnbound,
    RefusesEarlyAssignment,
    SplitsBodies,
}

impl Freedom {
    pub fn description(self) -> &'static str {
        match self {
            Freedom::OperandOrder => "evaluates operands or inits in an order of its own",
            Freedom::AssignsUnbound => "lets `set!` make a global out of an unbound name",
            Freedom::RefusesEarlyAssignment => {
                "refuses `set!` on a recursive name that is not yet filled"
            }
            Freedom::SplitsBodies => {
                "starts a new scope at a definition that follows an expression"
            }
            Freedom::SharedClosures => "may give the same closure for two evaluations of a lambda",
        }
    }
}

#[rustfmt::skip]
const LOOSENESS: [(&str, &str, End); 12] = [
    ("`=` takes pairs", "(if (= (cons 1 2) (cons 1 2)) 7 7)", End::Type),
    ("`=` takes booleans", "(if (= #t 1) 7 7)", End::Type),
    ("`=` takes procedures", "(if (= (lambda (x) x) 1) 7 7)", End::Type),
    ("`<` takes booleans", "(if (< #t 1) 7 7)", End::Type),
    ("`+` takes booleans", "(if (+ #t 1) 7 7)", End::Type),
    ("`-` takes booleans", "(if (- #t 1) 7 7)", End::Type),
    ("`*` takes booleans", "(if (* #t 1) 7 7)", End::Type),
    ("`car` takes numbers", "(if (car 1) 7 7)", End::Type),
    ("`not` takes extra operands", "(if (not 1 2) 7 7)", End::Arity),
    ("`car` takes extra operands", "(if (car (cons 1 2) 3) 7 7)", End::Arity),
    ("a procedure takes extra operands", "((lambda (x) 7) 1 2)", End::Arity),
    ("a procedure takes too few operands", "((lambda (x) 7))", End::Arity),
];

/// A program, and the output and value that show a freedom. No value means an error.
#[rustfmt::skip]
const FREEDOMS: [(Freedom, &str, &str, Option<i64>); 10] = [
    (Freedom::OperandOrder, "((lambda (x y) (if x (if y 7 7) (if y 7 7))) (display 1) (display 2))", "21", Some(7)),
    (Freedom::OperandOrder, "(+ (if (display 1) 3 3) (if (display 2) 4 4))", "21", Some(7)),
    (Freedom::OperandOrder, "(let ((x (display 1)) (y (display 2))) (if x (if y 7 7) (if y 7 7)))", "21", Some(7)),
    (Freedom::OperandOrder, "(letrec ((x (display 1)) (y (display 2))) (if x (if y 7 7) (if y 7 7)))", "21", Some(7)),
    (Freedom::SharedClosures, "((lambda (f) (if (eq? (f 1) (f 2)) 7 0)) (lambda (x) (lambda (y) y)))", "", Some(7)),
    (Freedom::SharedClosures, "(define f (lambda (x) (lambda (y) y))) (if (eq? (f 1) (f 2)) 7 0)", "", Some(7)),
    (Freedom::AssignsUnbound, "(if (set! x 7) x x)", "", Some(7)),
    (Freedom::RefusesEarlyAssignment, "((lambda (z) (define x (set! y 1)) (define y 7) y) 0)", "", None),
    (Freedom::SplitsBodies, "((lambda (y) ((lambda (z) (define f (lambda (x) y)) (f 0) (define y 0) (f 0)) 0)) 7)", "", Some(7)),
    (Freedom::SplitsBodies, "((lambda (y) ((lambda (z) (set! y 7) (define y 0) y) 0) y) 0)", "", Some(7)),
];

/// Reads one of this module's own probes.
pub(super) fn probe(text: &str) -> Program {
    Document::parse("probe", text, Notation::Scheme).expect("probes are well formed").program
}

fn value(value: i64, output: &str) -> Expected {
    Expected::Value { value, output: output.to_owned() }
}

/// The first of the simplest programs that the interpreter gets wrong.
pub(super) fn baseline_failure(interpreter: &dyn Interpreter) -> io::Result<Option<Mismatch>> {
    for (text, expected) in [
        ("3", value(3, "")),
        ("((lambda (x) x) 5)", value(5, "")),
        ("(if 1 8 9)", value(8, "")),
        ("(1 2)", Expected::Error(End::Type)),
    ] {
        let program = probe(text);
        let actual = interpreter.ask(&program)?;
        if !expected.is_met_by(&actual) {
            return Ok(Some(Mismatch { program, expected, actual }));
        }
    }
    Ok(None)
}

pub(super) fn survey(interpreter: &dyn Interpreter, allows_freedoms: bool) -> io::Result<Survey> {
    let gives = |text: &str, expected: Expected| {
        interpreter.ask(&probe(text)).map(|answer| expected.is_met_by(&answer))
    };
    let has = |&feature: &Feature| {
        Ok(gives(feature.probe(), value(7, if feature == Feature::Display { "12" } else { "" }))?
            .then_some(feature))
    };
    let mut features: Features = Feature::ALL
        .par_iter()
        .map(has)
        .collect::<io::Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    if !features.has(Feature::Set) {
        // A model either has mutation or lacks it, so half of it cannot be tested.
        features = features.without(Features::of(&[Feature::SetCar, Feature::VectorSet]));
    }
    let is_loose =
        |&(description, program, end): &(&'static str, &'static str, End)| {
            Ok(matches!(interpreter.ask(&probe(program))?, Answer::Printed(_))
                .then_some(Looseness { description, program, end }))
        };
    let loose = LOOSENESS
        .par_iter()
        .map(is_loose)
        .collect::<io::Result<Vec<_>>>()?
        .into_iter()
        .flatten()
        .collect();
    let mut freedoms = Vec::new();
    for (freedom, text, output, result) in FREEDOMS.into_iter().filter(|_| allows_freedoms) {
        let telling =
            result.map_or(Expected::Error(End::Uninitialized), |result| value(result, output));
        if !freedoms.contains(&freedom)
            && features.covers(Features::used_by(&probe(text)))
            && gives(text, telling)?
        {
            freedoms.push(freedom);
        }
    }
    if freedoms.contains(&Freedom::SplitsBodies) {
        features = features.without(Features::of(&[Feature::LateDefine]));
    }
    Ok(Survey { features, loose, freedoms })
}

impl Survey {
    /// A proved loop would cost a time-out, and an error that the interpreter is loose about says nothing.
    pub(super) fn can_judge(&self, expected: &Expected) -> bool {
        !matches!(*expected, Expected::Error(end) if end == End::Loops || self.loose.iter().any(|loose| loose.end == end))
    }
}
