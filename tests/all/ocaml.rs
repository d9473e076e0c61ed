//! The model `ocaml`, its typed programs, and the real OCaml that judges both.

use std::collections::HashSet;

use evaldiff_check::ocaml::{OcamlBehaviour, Toplevel};
use evaldiff_explain::claims::LetRecRewrite;
use evaldiff_oracle::{Model, disagrees_with_its_rules};
use evaldiff_runtime::Limits;
use evaldiff_runtime::builtins::ML_TABLES;
use evaldiff_runtime::letrec_analysis::LetRecAnalysis;
use evaldiff_search::hunt::Judge;
use evaldiff_search::properties;
use evaldiff_search::typed::TypedProgram;
use evaldiff_syntax::{MlForm, Notation, Program, library_functions};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::{Scratch, evaldiff, parse, under};

/// Each program, with its output, its value and its end.
fn rows() -> Vec<(&'static str, String)> {
    let row = |line: &'static str| line.split_once('\t').unwrap();
    let rows = include_str!("ocaml.tsv").lines().map(row);
    rows.map(|(source, expected)| (source, expected.replace('¶', "\n"))).collect()
}

fn typed(count: u64) -> impl ParallelIterator<Item = Program> {
    (0..count).into_par_iter().map(|index| TypedProgram::from_seed(7, index).program())
}

#[test]
fn each_row_has_its_outcome_and_reads_back() {
    for (source, expected) in rows() {
        let program = parse(source, Notation::Ml);
        assert_eq!(under("ocaml", &program), expected, "{source}");
        assert_eq!(properties::prints_and_reads_back(&program), Ok(()));
        assert_eq!(properties::evaluators_follow_their_rules(&program), Ok(()));
        assert_eq!(evaldiff_explain::properties::claims_are_true(&program), Ok(()));
    }
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_does_the_same_with_each_row_and_prints_the_same_value() {
    let toplevel = Toplevel::find(None).unwrap();
    rows().par_iter().for_each(|(source, _)| {
        let run = Model::ocaml().run(&parse(source, Notation::Ml), Limits::RUN, None);
        let value = run.outcome.values.last().cloned();
        assert_eq!(toplevel.run(source).unwrap(), OcamlBehaviour::of(run), "{source}");
        if let Some(value) = value {
            let scratch = Scratch::new();
            // The top level drops whatever follows `;;` on a line.
            scratch.write("a.ml", format!("{source};;").replace(";;", ";;\n"));
            let ran = scratch.run("sh", &["-c", "ocaml -noinit -w -a < a.ml"]);
            let unspaced = |text: &str| text.split_whitespace().collect::<String>();
            let value = value
                .strip_prefix("val ")
                .and_then(|it| it.split_once(" = "))
                .map_or(&*value, |it| it.1);
            let shown = unspaced(&ran.stdout).replace("valv:unit=()", "");
            assert!(shown.ends_with(&unspaced(&format!("={value}#"))), "{source}");
        }
    });
}

#[test]
fn the_reader_and_the_runtime_have_one_library_and_each_name_has_a_row() {
    let builtins = || ML_TABLES.iter().flat_map(|(_, table)| table.iter());
    let names: HashSet<&str> = builtins().flat_map(|builtin| builtin.names()).collect();
    let forms = MlForm::ALL.iter().map(|special| special.name());
    assert_eq!(names, library_functions().map(|(name, _)| name).chain(forms).collect());
    let programs: Vec<Program> = rows().iter().map(|row| parse(row.0, Notation::Ml)).collect();
    let nodes = programs.iter().flat_map(Program::nodes);
    assert_eq!(names, nodes.filter_map(|node| node.as_var()?.as_ml()).collect());
    for (name, arity) in library_functions() {
        let builtin = builtins().find(|it| it.names().any(|own| own == name)).unwrap();
        assert!(
            builtin.takes(arity) && (arity == usize::MAX || !builtin.takes(arity + 1)),
            "{name}"
        );
    }
}

#[test]
fn typed_programs_read_back_and_each_evaluator_equals_its_row_on_them() {
    typed(2_000).for_each(|program| {
        assert_eq!(properties::prints_and_reads_back(&program), Ok(()));
        assert_eq!(properties::evaluators_follow_their_rules(&program), Ok(()));
        let diverging_pairs = Model::all().compare(&program).diverging_pairs;
        assert!(diverging_pairs.iter().all(|split| !split.reasons.is_empty()), "{program}");
    });
}

#[test]
fn collecting_garbage_at_nearly_every_step_changes_no_typed_program() {
    let programs = typed(500).chain(rows().into_par_iter().map(|row| parse(row.0, Notation::Ml)));
    programs.for_each(|program| {
        for model in Model::all() {
            let [eager, usual] = [Limits { memory: 32 << 10, ..Limits::HUNT }, Limits::HUNT]
                .map(|limits| model.run(&program, limits, None));
            assert!(!disagrees_with_its_rules(&eager, &usual), "{model}\n{program}");
        }
    });
}

#[test]
fn every_claim_about_a_typed_program_is_true() {
    typed(400).for_each(|program| {
        assert_eq!(evaldiff_explain::properties::claims_are_true(&program), Ok(()))
    });
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_agrees_on_a_sample_that_is_neither_all_rejected_nor_all_functions() {
    let result =
        evaldiff(&["check", "--engine", "ocaml", "--programs", "600", "--timeout", "60", "--json"])
            .exits(0)
            .json();
    assert_eq!((&result["programs"], &result["nearest"]), (&json!(600), &json!("ocaml")));
    for share in ["rejected", "recursive_values"] {
        assert!(result[share].as_u64().unwrap() >= 150, "{result}");
    }
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_tells_each_of_its_rules_from_the_other_setting() {
    for change in ["letrec-check=none", "letrec-blocks=later", "operand-order=left-to-right"] {
        let against = format!("ocaml+{change}");
        let arguments = ["check", "--engine", "ocaml", "--programs", "64", "--against", &against];
        let result =
            evaldiff(&[&arguments[..], &["--timeout", "60", "--json"]].concat()).exits(1).json();
        assert!(result["mismatches"][0]["size"].as_u64().unwrap() < 80, "{result}");
    }
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_accepts_each_rewriting_that_a_rejection_offers() {
    let toplevel = Toplevel::find(None).unwrap();
    let remedy_of = |program: &Program| {
        let analysis = LetRecAnalysis::of(program);
        let rejection = program.phrases().find_map(|it| analysis.rejections(it).pop())?;
        Some(LetRecRewrite::of(program, &rejection).expect("there is a remedy").program)
    };
    let checked = typed(400).filter_map(|program| {
        let mut text = remedy_of(&program)?;
        // The program may have other `let rec`s that are rejected too.
        while let Some(better) = remedy_of(&parse(&text, Notation::Ml)) {
            text = better;
        }
        // It is compiled and not run, since it may now call itself for ever.
        let conduct = toplevel
            .run(&format!("let () = if false then (let module M = struct {text} end in ())"));
        assert!(conduct.unwrap().is_accepted(), "{program}\n\n{text}");
        Some(())
    });
    assert!(checked.count() >= 100);
}

const PARSERS: &str = "let alt p q s = p s || q s let yes s = true let rec e = alt yes t and t = alt yes e;; List.map e [0]";

/// The rewritings that are offered for some rejected programs, each with its outcome.
fn remedies() -> [(LetRecRewrite, &'static str); 7] {
    let stream = "type s = C of int * s Lazy.t let cons h t = C (h, t) let rec ones = cons 1 (lazy ones);; \
        match ones with C (_, t) -> match Lazy.force t with C (h, _) -> h";
    [
        (stream, "1"),
        (PARSERS, "[true]"),
        ("let rec ones = 1 :: ones and y = ones in List.nth y 3", "1"),
        ("let rec a = b and b = c and c = 1 in a", "1"),
        ("let rec ones = if true then 1 :: ones else [] in ones", "!raised"),
        ("let rec a = 1 :: b and b = List.tl a in a", "!raised"),
        ("let rec x = y + 1 and y = x + 1 in x", "!raised"),
    ]
    .map(|(source, outcome)| {
        let program = parse(source, Notation::Ml);
        let analysis = LetRecAnalysis::of(&program);
        let rejection = program.phrases().find_map(|it| analysis.rejections(it).pop()).unwrap();
        (LetRecRewrite::of(&program, &rejection).unwrap(), outcome)
    })
}

#[track_caller]
fn assert_real_ocaml_agrees(toplevel: &Toplevel, source: &str, limits: Limits) {
    let run = Model::ocaml().run(&parse(source, Notation::Ml), limits, None);
    assert_eq!(toplevel.run(source).unwrap(), OcamlBehaviour::of(run), "{source}");
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_does_the_same_with_each_rewriting() {
    let toplevel = Toplevel::find(None).unwrap();
    for (remedy, _) in remedies() {
        assert_real_ocaml_agrees(&toplevel, &remedy.program, Limits::RUN);
    }
}

#[test]
fn a_rewriting_works_unless_it_comes_with_a_warning() {
    for (remedy, outcome) in remedies() {
        assert_eq!(under("ocaml", &parse(&remedy.program, Notation::Ml)), outcome, "{remedy:?}");
        assert_eq!(remedy.circular.is_some(), outcome == "!raised", "{remedy:?}");
    }
    let says = |source| evaldiff(&["run", "--syntax=ml", "--models=ocaml", "-e", source]);
    says(PARSERS)
        .says("uses `t` in `alt yes t`")
        .says("let rec e x = alt yes t x and t x' = alt yes e x'");
    says("let rec f = f in f 1").says("let rec f = lazy (Lazy.force f)");
    says("let rec f = g and g x = x in f 1").says("let rec f x' = g x' and g x = x");
    says("let id z = z let rec f = id (fun (n : int) -> f n)").says("type annotations");
}

fn typed_hunt(scratch: &Scratch) -> Value {
    let hunt = "hunt --syntax ml --models option-ref,ocaml --programs 4000 --save a.json --json";
    scratch.evaldiff(&hunt.split(' ').collect::<Vec<_>>()).exits(0).json()
}

#[test]
fn a_hunt_of_typed_programs_finds_each_cause_and_can_be_saved_and_reported() {
    let scratch = Scratch::new();
    let result = typed_hunt(&scratch);
    let findings = result["findings"].as_array().unwrap();
    for cause in [
        "rejected-recursion",
        "cyclic-data",
        "binding-order",
        "operand-order",
        "integer-overflow",
        "function-comparison",
    ] {
        assert!(findings.iter().any(|finding| finding["cause"] == cause), "{cause}");
    }
    assert_eq!(
        scratch.evaldiff(&["report", "a.json", "--json", "--out", "notes"]).exits(0).json(),
        result
    );
    let page = scratch.read("notes/index.md");
    assert!(page.contains("hunt --syntax ml --seed 1"));
    for scheme in ["lambda ", "procedure", "`letrec`", "Scheme", "#t", "#<"] {
        assert!(!page.contains(scheme), "{scheme}");
    }
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_does_the_same_with_what_a_typed_hunt_finds() {
    let toplevel = Toplevel::find(None).unwrap();
    for finding in typed_hunt(&Scratch::new())["findings"].as_array().unwrap() {
        assert_real_ocaml_agrees(&toplevel, finding["program"].as_str().unwrap(), Limits::HUNT);
    }
}

fn ocaml_note(models: &str, source: &str) -> Option<String> {
    let result =
        evaldiff(&["run", "--json", "--syntax", "ml", "--models", models, "-e", source]).json();
    let note = result["notes"].as_array().unwrap().iter().rfind(|note| note["kind"] == "ocaml");
    note.map(|note| note["text"].as_str().unwrap().to_owned())
}

#[test]
fn a_note_says_when_real_ocaml_would_do_something_else() {
    for (source, words) in [
        (
            "let rec a = 1 and b = a + 1 in b",
            "The rule accepts `let rec a = 1 and b = lazy (a + 1)`",
        ),
        ("let rec ones = 1 :: ones in List.hd ones", "Its outcome: `1`. The cause is cyclic-data."),
        ("(print_int 1, print_int 2)", "prints `\"21\"`"),
        ("let fact n = n * fact (n - 1)", "write `let rec`"),
        ("1 + true", "for its types"),
    ] {
        let note = ocaml_note("option-ref", source).unwrap_or_default();
        assert!(note.contains(words), "{source}: {note}");
    }
    assert_eq!(ocaml_note("subst,option-ref", "let r = ref 1 in incr r; !r"), None);
    let deep = "let rec sum n = if n = 0 then 0 else n + sum (n - 1) in sum 300000";
    assert_eq!(ocaml_note("option-ref", deep), None);
    let later = ocaml_note("option-ref", "let () = failwith \"first\"\nlet f () = g");
    assert_eq!(later, None);
}

#[test]
fn what_would_go_round_a_cycle_for_ever_is_a_limit() {
    for end in ["List.length a", "a = a", "a @ []", "List.mem 3 a", "[a] < [b]"] {
        let source = format!("let rec a = 1 :: a and b = 1 :: 1 :: b in {end}");
        let run = Model::ocaml().run(&parse(&source, Notation::Ml), Limits::RUN, None);
        assert!(run.never_ends(), "{end}");
    }
}

#[test]
fn scheme_is_held_to_the_same_rule() {
    for (source, expected) in [
        ("(letrec ((ones (cons 1 ones))) (caddr ones))", "1"),
        ("(letrec ((s (cons-stream 1 s))) (stream-car (stream-cdr s)))", "1"),
        ("(display 1) (letrec ((a 1) (b (+ a 1))) b)", "1 !rejected"),
        ("(define (cons a b) a) (letrec ((ones (cons 1 ones))) 0)", "!rejected"),
        ("(list (display 1) (display 2))", "21 (#<void> #<void>)"),
        ("(letrec ((a (((lambda (x) (lambda () (cons x 2))) 1)))) a)", "(1 . 2)"),
        ("(letrec ((a ((lambda (x) (lambda () (cons x 2))) 1))) (a))", "(1 . 2)"),
        ("(letrec ((a ((lambda (x . y) y) 1 (lambda () 2)))) (length a))", "1"),
    ] {
        assert_eq!(under("ocaml", &parse(source, Notation::Scheme)), expected, "{source}");
    }
}

#[test]
fn the_check_of_scheme_and_that_of_ocaml_refuse_each_others_options() {
    evaldiff(&["check", "--command", "true", "--against", "ocaml"]).exits(2).says("--engine ocaml");
    evaldiff(&["check", "--engine", "ocaml", "--require", "all"])
        .exits(2)
        .says("not for --engine ocaml");
    evaldiff(&["check", "--engine", "ocaml", "--engine-path", "true"])
        .exits(2)
        .says("does not answer as");
}

const LESSON: &str = include_str!("../../reports/ocaml.md");

fn exercises() -> impl Iterator<Item = &'static str> {
    LESSON.lines().filter_map(|line| line.get(1..)?.strip_prefix(". `")?.strip_suffix('`'))
}

#[test]
fn the_lesson_has_the_right_answers() {
    assert_eq!(exercises().count(), 5);
    for (number, source) in (1..).zip(exercises()) {
        let [cell, real] = ["option-ref", "ocaml"]
            .map(|model| under(model, &parse(source, Notation::Ml)).replace('!', ""));
        assert!(LESSON.contains(&format!("| {number} | `{cell}` | `{real}` |")), "{source}");
    }
}

#[test]
#[ignore = "needs ocaml"]
fn real_ocaml_gives_the_answers_of_the_lesson() {
    let toplevel = Toplevel::find(None).unwrap();
    let command = |text: &str| text.split_once("\"\n").unwrap().0.replace('\\', "");
    let transcripts =
        LESSON.split(" -e \"").skip(1).map(command).filter(|it| !it.contains("(rec "));
    for source in transcripts.chain(exercises().map(str::to_owned)) {
        assert_real_ocaml_agrees(&toplevel, &format!("print_int ({source})"), Limits::RUN);
    }
}
