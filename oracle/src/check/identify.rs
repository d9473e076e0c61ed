//! Finding an interpreter's setting of each choice.
//!
//! The probes carry no answers. The interpreter answers them, the reference machine answers them
//! under every combination of settings, and the combinations that fit best remain.

use std::io;

use evaldiff_models::Limits;
use evaldiff_syntax::Program;
use rayon::prelude::*;

use super::survey::probe;
use super::{Answer, Expected, Interpreter, Survey};
use crate::choices::{Choice, Choices};
use crate::experiment::Laboratory;
use crate::{Feature, Features, Model};

/// Each ends in every model, and does not depend on the order of operands.
#[rustfmt::skip]
const PROBES: [(Choice, &str); 31] = [
    (Choice::Mutation, "((lambda (x) (if (set! x 2) x x)) 1)"),
    (Choice::ClosureIdentity, "((lambda (f) (if (eq? f f) 1 2)) (lambda (x) x))"),
    (Choice::ClosureIdentity, "(letrec ((f (lambda (x) x))) (if (eq? f f) 1 2))"),
    (Choice::ClosureIdentity, "(define f (lambda (x) x)) (if (eq? f f) 1 2)"),
    (Choice::LetrecInits, "(letrec ((x 1)) x)"),
    (Choice::LetrecInits, "(rec x 1)"),
    (Choice::LetrecAssign, "(letrec ((x #f) (y (if x 1 2))) y)"),
    (Choice::LetrecAssign, "(letrec ((x (if (display 1) 2 2)) (y x)) (if y 3 3))"),
    (Choice::LetrecAssign, "(letrec ((x (cons 1 2)) (y x)) (if (eq? x y) 1 2))"),
    (Choice::EarlyUse, "(letrec ((x (if y 1 2)) (y #f)) x)"),
    (Choice::EarlyUse, "(letrec ((x (1 2))) 3)"),
    (Choice::EarlyUse, "((lambda (z) (define x (if y 1 2)) (define y #f) x) 0)"),
    (Choice::EarlyUse, "((lambda (z) (define x (1 2)) 3) 0)"),
    (Choice::EarlyUse, "(define f (lambda (x) (if x (f #f) 1))) (define y (1 2)) (f #t)"),
    (Choice::InnerDefine, "((lambda (z) (define f (lambda (x) (if x (f #f) 1))) (f #t)) 0)"),
    (Choice::InnerDefine, "((lambda (z) (define f (if z (lambda (x) (if x (f #f) 1)) 0)) (f #t)) 1)"),
    (Choice::InnerDefine, "((lambda (z) (define f (lambda (x) y)) (define y 1) (f 0)) 0)"),
    (Choice::InnerDefine, "((lambda (y) ((lambda (z) (define x (if y 1 2)) (define y #t) x) 0)) #f)"),
    (Choice::InnerDefine, "((lambda (y) ((lambda (z) (define x (if y 1 2)) (define y #f) x) 0)) #t)"),
    (Choice::TopDefine, "(define f (lambda (x) (if x (f #f) 1))) (f #t)"),
    (Choice::TopDefine, "(define f (if 1 (lambda (x) (if x (f #f) 1)) 0)) (f #t)"),
    (Choice::TopDefine, "(define f (lambda (x) y)) (define y 1) (f 0)"),
    (Choice::TopDefine, "(define x 1) (define f (lambda (y) x)) (define x 2) (f 0)"),
    (Choice::Arguments, "((lambda (x) 1) (2 3))"),
    (Choice::Arguments, "((lambda (x) (+ x x)) (if (display 1) 2 2))"),
    (Choice::Arguments, "((lambda (x) (if (eq? x x) 1 2)) (cons 1 2))"),
    (Choice::Arguments, "((lambda (x) (if ((lambda (y) (set! y 2)) x) x x)) 1)"),
    (Choice::Arguments, "((lambda (x) ((lambda (y) (+ y y)) (if (set! x (+ x 1)) x x))) 1)"),
    (Choice::Scope, "(((lambda (x) (lambda (y) x)) 1) 2)"),
    (Choice::Scope, "((lambda (x) ((lambda (f) ((lambda (x) (f 0)) 2)) (lambda (y) x))) 1)"),
    (Choice::Scope, "(define x 1) (define f (lambda (y) x)) ((lambda (x) (f 0)) 2)"),
];

pub struct Identification {
    /// One for each choice, in order.
    pub settings: Vec<Setting>,
    /// The row that differs in the fewest choices. Ties go to the first in the table.
    pub nearest: Model,
    /// The nearest row, with the choices in which the interpreter was seen to differ from it.
    pub composed: Model,
    /// Every combination of settings that fits the probes best, the nearest to that row first.
    pub(super) candidates: Vec<Choices>,
}

pub struct Setting {
    pub choice: Choice,
    /// The settings that fit. If there are several, the choice cannot be seen.
    pub possible: Vec<&'static str>,
    /// Programs, with the interpreter's answers, that together rule out the other settings.
    pub evidence: Vec<(Program, Answer)>,
}

fn usable(features: Features) -> Vec<(Choice, Program)> {
    // An interpreter that lacks `set!` has shown its setting of `mutation` by just that.
    let granted = |choice| {
        if choice == Choice::Mutation { Features::of(&[Feature::Set]) } else { Features::default() }
    };
    let all = PROBES.iter().map(|&(choice, text)| (choice, probe(text)));
    all.filter(|(choice, program)| {
        features.covers(Features::used_by(program).without(granted(*choice)))
    })
    .collect()
}

pub(super) fn probes(features: Features) -> Vec<Program> {
    usable(features).into_iter().map(|(_, program)| program).collect()
}

fn every_combination() -> Vec<Choices> {
    let vary = |all: Vec<Choices>, choice: Choice| {
        all.iter()
            .flat_map(|choices| {
                (0..choice.settings().len()).map(move |setting| choices.with(choice, setting))
            })
            .collect()
    };
    Choice::ALL.into_iter().fold(vec![Model::defaults()[0].choices()], vary)
}

pub(super) fn identify(
    interpreter: &dyn Interpreter,
    survey: &Survey,
) -> io::Result<Identification> {
    let probes = usable(survey.features);
    let answers = probes
        .par_iter()
        .map(|(_, program)| interpreter.ask(program))
        .collect::<io::Result<Vec<Answer>>>()?;
    let mut laboratories: Vec<Laboratory<'_>> =
        probes.iter().map(|(_, program)| Laboratory::new(program, Limits::HUNT)).collect();
    let mut fits = |probe: usize, choices: Choices| {
        Expected::of(&laboratories[probe].run(choices).outcome)
            .is_none_or(|expected| expected.is_met_by(&answers[probe]))
    };
    let scored: Vec<(usize, Choices)> = every_combination()
        .into_iter()
        .map(|choices| ((0..probes.len()).filter(|&probe| fits(probe, choices)).count(), choices))
        .collect();
    let best = scored.iter().map(|&(score, _)| score).max().unwrap_or(0);
    let mut candidates: Vec<Choices> = scored
        .into_iter()
        .filter(|&(score, _)| score == best)
        .map(|(_, choices)| choices)
        .collect();
    let distance =
        |model: Model, choices: Choices| model.choices().differences(choices).iter().count();
    let nearest = Model::all()
        .into_iter()
        .min_by_key(|&model| candidates.iter().map(|&choices| distance(model, choices)).min())
        .unwrap_or(Model::defaults()[0]);
    candidates.sort_by_key(|&choices| distance(nearest, choices));
    let setting = |choice: Choice| {
        let is_possible =
            |setting: &usize| candidates.iter().any(|choices| choices.get(choice) == *setting);
        let (possible, ruled_out): (Vec<usize>, Vec<usize>) =
            (0..choice.settings().len()).partition(is_possible);
        let mut order: Vec<usize> =
            (0..probes.len()).filter(|&probe| fits(probe, candidates[0])).collect();
        order.sort_by_key(|&probe| probes[probe].0 != choice);
        let mut shown: Vec<usize> = Vec::new();
        for other in ruled_out.into_iter().map(|setting| candidates[0].with(choice, setting)) {
            let telling = shown.iter().chain(&order).copied().find(|&probe| !fits(probe, other));
            shown.extend(telling.filter(|probe| !shown.contains(probe)));
        }
        let evidence = shown
            .into_iter()
            .map(|probe| (probes[probe].1.clone(), answers[probe].clone()))
            .collect();
        Setting {
            choice,
            possible: possible.into_iter().map(|setting| choice.settings()[setting].0).collect(),
            evidence,
        }
    };
    let settings = Choice::ALL.into_iter().map(setting).collect();
    Ok(Identification {
        settings,
        nearest,
        composed: nearest.with_choices(candidates[0]),
        candidates,
    })
}
