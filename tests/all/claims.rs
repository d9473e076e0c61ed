//! Every claim is confirmed by its checker.

use std::path::PathBuf;

use evaldiff_explain::claims::*;
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_search::generate;
use evaldiff_search::hunt::{FeatureShares, ProgramSource, Programs};
use evaldiff_syntax::{Document, Notation, Program};
use rayon::prelude::*;

use crate::support::{corpus_files, parse};

/// `EVALDIFF_CLAIMS=1000000` makes it the long run.
fn holds_for_each_index(property: impl Fn(u64) -> Result<(), String> + Sync) {
    let count = std::env::var("EVALDIFF_CLAIMS").map_or(2000, |count| count.parse().unwrap());
    let falsehoods: Vec<String> =
        (0..count).into_par_iter().filter_map(|index| property(index).err()).take_any(5).collect();
    assert!(falsehoods.is_empty(), "{}", falsehoods.join("\n\n"));
}

#[test]
fn every_claim_about_a_generated_program_is_true() {
    holds_for_each_index(|index| {
        evaldiff_explain::properties::claims_are_true(&generate::from_seed(
            2026,
            index,
            Default::default(),
        ))
    });
}

#[test]
fn every_claim_about_a_program_with_continuations_is_true() {
    let options = generate::Options { continuations: 100, ..Default::default() };
    holds_for_each_index(|index| {
        evaldiff_explain::properties::claims_are_true(&generate::from_seed(2027, index, options))
    });
}

#[test]
fn every_claim_about_the_models_of_other_languages_is_true() {
    let sets =
        [Model::languages(), Model::parse_list("rec-env,frames,javascript-var,python").unwrap()];
    // These programs are larger than a hunt's.
    holds_for_each_index(|index| {
        if index % 8 > 0 {
            return Ok(());
        }
        let program =
            parse(&evaldiff_check::translations::generated(5, index / 8), Notation::Scheme);
        evaldiff_explain::properties::claims_are_true_under(&program, &sets)
    });
}

#[test]
fn every_claim_of_a_hunt_under_the_students_models_is_true() {
    let sets = [Model::students()];
    holds_for_each_index(|index| {
        evaldiff_explain::properties::claims_are_true_under(&classroom_hunt(index), &sets)
    });
}

#[test]
fn so_is_every_claim_about_two_beliefs_together() {
    let standard = Model::standard();
    let pairs = standard.with_each_belief().into_iter().flat_map(Model::with_each_belief);
    let pairs: Vec<Model> = pairs.collect();
    holds_for_each_index(|index| {
        let believer = pairs[index as usize % pairs.len()];
        let sets = [Model::in_table_order(vec![standard, believer])];
        evaldiff_explain::properties::claims_are_true_under(&classroom_hunt(index), &sets)
    });
}

fn classroom_hunt(index: u64) -> Program {
    Programs::new(ProgramSource::Classroom { seed: 1, features: FeatureShares::USUAL })
        .get(index)
        .unwrap()
}

pub const LIMITS: Limits = Limits { steps: 2000, ..Limits::RUN };

/// Generated programs have neither derived forms nor ML.
const WRITTEN: [(&str, Notation); 17] = [
    ("(if (eq? x x) 0 0)", Notation::Scheme),
    ("(if (same? x y) 0 0)", Notation::Scheme),
    (
        "(let ((x (letrec ((x f) (f (call/cc (lambda (y) y)))) (define x 0) (f)))) 0)",
        Notation::Scheme,
    ),
    (
        "(call/cc (lambda (k) (k))) (call/cc (lambda (k) (k 1 2))) (letrec ((x 0) (y x)) y)",
        Notation::Scheme,
    ),
    ("(guard (e (#t 'caught)) (letrec ((x 0) (y x)) y))", Notation::Scheme),
    ("(define (f) (g)) (define (g) 1) (guard (e ((string? e) 0)) (list (f)))", Notation::Scheme),
    (
        "(define-syntax-rule (def x e) (begin (define (get) x) (define x e) (get))) (def a 1)",
        Notation::Scheme,
    ),
    ("(let loop ((i 0) (s (display 1))) (if (< i 2) (loop (+ i 1) s) i))", Notation::Scheme),
    ("(define k 0) (do ((i k (+ i 1))) ((= i 2) k) (set! i (+ i 1)))", Notation::Scheme),
    ("(define (f) (or (g) 1)) (define (g) (case 1 ((1) #f))) (f)", Notation::Scheme),
    ("(define s (cons-stream 1 s)) (stream-car (stream-cdr s))", Notation::Scheme),
    ("(define x 1) (define p (delay x)) (define x 2) `(,(force p) ,@(list x))", Notation::Scheme),
    ("(define (f . r) (map g r)) (define ((h a) b) a) (define g (h 1)) (f 1 2)", Notation::Scheme),
    ("(let* ((x 1) (f (lambda () x)) (x 2)) (cond ((f) => list) (else 0)))", Notation::Scheme),
    ("rec x -> x + 1", Notation::Ml),
    ("let r = ref 0 ;; let f x = r := !r + 1; x ;; f (print_int 1); !r", Notation::Ml),
    ("let x = 1 in let rec f n = x and y = f in let x = 2 in y == f && y 0 = 1", Notation::Ml),
];

#[test]
fn every_claim_about_a_written_program_is_true_under_every_pair_of_models() {
    let read = |file: &PathBuf| {
        let is_ml = file.extension().unwrap() == "ml";
        (
            std::fs::read_to_string(file).unwrap(),
            if is_ml { Notation::Ml } else { Notation::Scheme },
        )
    };
    let mut sources: Vec<(String, Notation)> = corpus_files().iter().map(read).collect();
    sources.extend(WRITTEN.map(|(source, notation)| (source.to_owned(), notation)));
    let all = Model::all();
    let mut sets = vec![all.clone(), Model::students(), Model::languages()];
    sets.extend(Model::of_unnamed_settings().into_iter().map(|it| vec![Model::standard(), it]));
    for (position, &first) in all.iter().enumerate() {
        sets.extend(all[position + 1..].iter().map(|&second| vec![first, second]));
    }
    sources.par_iter().for_each(|(source, notation)| {
        let document = Document::parse("test", source, *notation).unwrap();
        let outline = NameOutline::of(&document.program);
        let checker = Checker::new(&outline, LIMITS);
        for models in &sets {
            let confirmed =
                evaldiff_explain::properties::confirm_claims(&document, models, &checker, LIMITS);
            assert_eq!(confirmed, Ok(()), "{source}\nunder {models:?}");
        }
    });
}

pub fn divergence_of(program: &Program, models: [Model; 2]) -> TraceDivergence {
    let outline = NameOutline::of(program);
    let runs = models
        .map(|it| Recording::of(&outline, |observer| it.run(program, LIMITS, Some(observer))));
    TraceDivergence::of(models, &runs)
}

/// A step that only one model shows would pair steps from two unrelated places.
#[test]
fn two_runs_of_strict_models_part_at_one_place() {
    let models = Model::parse_list("subst,rec-env,box-env,option-ref,env,expand,frames").unwrap();
    let mut partings = 0;
    for index in 0..1500 {
        let source = generate::from_seed(7, index, Default::default()).pretty(70);
        let program = parse(&source, Notation::Scheme);
        let pair = [index % 7, index / 7 % 7].map(|position| models[position as usize]);
        if let AfterSharedSteps::Until([Some((a, _)), Some((b, _))]) =
            divergence_of(&program, pair).then
        {
            partings += 1;
            assert!(a.contains(b) || b.contains(a), "{pair:?} at {a:?} and {b:?}:\n{source}");
        }
    }
    assert!(partings > 300, "{partings}");
}

#[test]
fn every_claim_about_a_body_of_many_definitions_is_true() {
    let calls: String = (0..40).map(|n| format!("(define (f{n}) (f{}))", n + 1)).collect();
    let source = format!("(define (f40) 1) (let () {calls} (define (f40) 2) (set! f1 f39) (f0))");
    for source in [source.replace("(set! f1 f39)", ""), source] {
        assert_eq!(
            evaldiff_explain::properties::claims_are_true(&parse(&source, Notation::Scheme)),
            Ok(())
        );
    }
}
