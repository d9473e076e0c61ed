use evaldiff_oracle::Model;

use crate::support::{Scratch, evaldiff};

#[test]
fn traces_show_derived_forms_as_they_were_written() {
    for model in ["subst", "rec-env"] {
        let ran = evaldiff(&[
            "trace",
            "--models",
            model,
            "-e",
            "(define (f n) (cond ((or #f n) 1) (else 2))) (f 3)",
        ])
        .says("(cond ((or #f ");
        assert!(!ran.stdout.contains("#%"), "{}", ran.stdout);
    }
}

#[test]
fn substitution_prints_literals_inside_derived_forms_as_they_were_written() {
    let source = "(lambda (n) (case n ((1 2) `(a ,n)) (else 2)))";
    evaldiff(&["trace", "--models", "subst", "-e", source]).says(&format!("«{source}»"));
}

#[test]
fn two_traces_diverge_at_the_read_that_differs() {
    let rows = evaldiff(&[
        "trace",
        "--json",
        "--models",
        "rec-env,box-env",
        "corpus/redefinition/textbook.scm",
    ])
    .exits(0)
    .objects();
    let divergence = &rows.iter().find(|row| row["relation"] == "parting").unwrap()["steps"];
    assert_eq!(
        [
            &divergence["rec-env"]["remark"],
            &divergence["box-env"]["remark"],
            &divergence["box-env"]["code"]
        ],
        ["=> 10", "=> 25", "tax | E1"]
    );
    evaldiff(&["trace", "--models", "subst,expand", "corpus/agreement/local-mutual-recursion.scm"])
        .says("never diverge");
}

/// The relation and the two remarks of each row in which both models take a step.
fn compared_rows(models: [&str; 2], input: &[&str]) -> Vec<[String; 3]> {
    let ran = evaldiff(&[&["trace", "--json", "--models", &models.join(",")], input].concat());
    let row = |row: &serde_json::Value| {
        let [a, b] = models.map(|model| row["steps"][model]["remark"].as_str());
        Some([row["relation"].as_str()?, a?, b?].map(str::to_owned))
    };
    ran.exits(0).objects().iter().filter_map(row).collect()
}

fn assignments(models: [&str; 2], source: &str) -> Vec<[String; 3]> {
    let rows = compared_rows(models, &["-e", source]);
    rows.into_iter().filter(|[_, remark, _]| remark.contains(" is now ")).collect()
}

#[test]
fn assignments_that_change_different_variables_differ_and_say_which() {
    let alone = "(nothing else changes)";
    for (model, source, ours, theirs) in [
        ("by-ref", "(define x 1) (define (f y) (set! y 2)) (f x)", alone, "(one place with x)"),
        ("by-ref", "(define y 1) (define (f x) (set! y 2) x) (f y)", alone, "(one place with x)"),
        ("alias-defs", "(define x 1) (define y x) (set! y 2)", alone, "(one place with x)"),
        ("alias-defs", "(define y 1) (define x y) (set! y 2)", alone, "(one place with x)"),
        (
            "alias-data",
            "(define y 1) (define v (vector y)) (set! y 2)",
            alone,
            "(one place with an element of some data)",
        ),
        (
            "copy-closures",
            "(define y 1) (define (f) (set! y 2)) (f)",
            "(in GE)",
            "(the procedure's copy, in E1)",
        ),
        (
            "dynamic",
            "(define (f y k) (if k (k) (f 1 (lambda () (set! y 2))))) (f 0 #f)",
            "(in E1)",
            "(in E2)",
        ),
    ] {
        let [ours, theirs] = [ours, theirs].map(|which| format!("y is now 2 {which}"));
        let expected = [["different".to_owned(), ours, theirs]];
        assert_eq!(assignments(["scheme", model], source), expected, "{source}");
    }
}

#[test]
fn assignments_that_change_the_same_variables_are_the_same() {
    let counters = "(define (make y) (lambda () (let ((z 0)) (set! y 2))))
                    (define a (make 0)) (define b (make 1)) (a)";
    for (models, source) in [
        (["scheme", "by-ref"], "(define y 1) (define (f x) x) (f y) (set! y 2)"),
        (["scheme", "by-ref"], "(define (f y) (set! y 2)) (f 1)"),
        (["by-ref", "alias-calls"], "(define x 1) (define (f y) (set! y 2)) (f x)"),
        (["scheme", "dynamic"], "(define (f y) (set! y 2)) (f 1)"),
        (["box-env", "frames"], counters),
        (["expand", "scheme"], counters),
    ] {
        let expected = [["same", "y is now 2", "y is now 2"]];
        assert_eq!(assignments(models, source), expected, "{models:?}: {source}");
    }
}

fn remarks_at_the_parting(models: [&str; 2], input: &[&str]) -> [String; 2] {
    let rows = compared_rows(models, input);
    let [_, a, b] = rows.into_iter().find(|[relation, ..]| relation == "parting").unwrap();
    [a, b]
}

#[test]
fn a_parting_at_two_places_with_the_same_text_says_where_each_is() {
    let overflow = ["corpus/integer-overflow/textbook.ml"];
    let right_to_left = "=> 21 (at line 1, column 49, in n - 1)";
    let left_to_right = "(at line 1, column 39, in n * fact (n - 1))";
    for (model, read) in [("option-ref", "=> 21"), ("subst", "n was replaced by 21")] {
        assert_eq!(
            remarks_at_the_parting(["ocaml", model], &overflow),
            [right_to_left, &format!("{read} {left_to_right}")]
        );
    }
}

#[test]
fn a_parting_at_one_value_says_which_binding_each_finds() {
    let source = "(define x 1)\n(define (f) x)\n(define x 1)\n(f)";
    assert_eq!(
        remarks_at_the_parting(["rec-env", "subst"], &["-e", source]),
        [
            "=> 1 (by the definition on line 1)",
            "look up x in the table: 1 (by the definition on line 3)"
        ]
    );
}

#[test]
fn a_parting_at_a_mutation_shows_the_data_that_each_leaves() {
    let source = "(define v (vector 1)) (vector-set! v 0 v)";
    assert_eq!(
        remarks_at_the_parting(["scheme", "copy-data"], &["-e", source]),
        ["=> #<void> (the data is now '#0=#(#0#))", "=> #<void> (the data is now '#(#(1)))"]
    );
}

#[test]
fn a_parting_at_values_that_are_cut_alike_says_so() {
    let source = "(define v (make-vector 200 0)) (define u v) (vector-set! u 199 1) v";
    for remark in remarks_at_the_parting(["scheme", "copy-defs"], &["-e", source]) {
        assert!(remark.ends_with("(the two differ in a part that is not shown)"), "{remark}");
    }
}

#[test]
fn long_traces_are_folded() {
    let source = "(define x 1) (define (f n) (if (= n 0) x (f (- n 1)))) (define x 2) (f 5000)";
    for models in ["subst", "box-env", "rec-env,box-env"] {
        let ran = evaldiff(&["trace", "--models", models, "-e", source])
            .exits(0)
            .says("steps folded")
            .says("gives: `2`");
        assert!(ran.stdout.lines().count() < 250);
    }
}

const PERIMETER: &str = "(define (double n) (* 2 n)) (define (perimeter w h) (double (+ w h))) (perimeter 4 (double 3))";

#[test]
fn steps_are_numbered_without_gaps() {
    for model in Model::all() {
        let model = model.to_string();
        let rows =
            evaldiff(&["trace", "--json", "--lines=999", "--models", &model, "-e", PERIMETER]);
        let steps: Vec<_> =
            rows.objects().iter().map(|it| it["steps"][&model]["step"].clone()).collect();
        assert!(steps.len() > 5 && steps.iter().zip(1..).all(|(step, number)| *step == number));
        assert!(rows.objects().last().unwrap().to_string().contains("20"), "{model} ends early");
    }
}

#[test]
fn folds_count_the_steps_that_a_trace_numbers() {
    let source =
        "(define x 1) (define (f n) (if (= n 0) x (f (- n 1)))) (define x 2) (+ (f 9) (f 9))";
    let rows = |models, lines| {
        evaldiff(&["trace", "--json", "--models", models, "--lines", lines, "-e", source]).objects()
    };
    let folded = rows("subst,normal", "12");
    let last_shown = folded.iter().filter_map(|it| it["steps"]["normal"]["step"].as_u64()).max();
    let left = folded.last().unwrap()["folded"].as_u64().unwrap();
    assert_eq!(last_shown.unwrap() + left, rows("normal", "9999").len() as u64);
    assert!(rows("subst,normal", "9999").iter().all(|it| it["folded"].is_null()));
}

#[test]
fn a_folder_of_diagrams_shows_each_models_own_idea() {
    for (model, ideas) in [
        ("rec-env", ["params: (n)", "no g here"]),
        ("box-env", ["(dead)", "(current)"]),
        ("option-ref", [">None<", ">Some<"]),
    ] {
        let scratch = Scratch::new();
        scratch
            .evaldiff(&[
                "trace",
                "--models",
                model,
                "--out",
                ".",
                "-e",
                "(define (f n) (g n)) (define (g n) n) (f 1)",
            ])
            .exits(0);
        let drawn: String = std::fs::read_dir(scratch.path("."))
            .unwrap()
            .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap())
            .collect();
        assert!(ideas.iter().all(|idea| drawn.contains(idea)), "{model}");
    }
}

#[test]
fn substitution_leaves_out_a_part_that_is_too_large_to_show() {
    let source = format!("((lambda (x) (list {})) 1)", "x ".repeat(500));
    evaldiff(&["trace", "--models", "subst", "-e", &source]).says("«((lambda (x) ...) 1)»");
}

#[test]
fn a_part_of_an_ml_form_that_binds_nothing_is_shown_as_it_was_written() {
    let arguments = ["trace", "--syntax=ml", "--models=subst", "-e", "try 1 + 2 with _ -> 0"];
    evaldiff(&arguments).says("1 try «1 + 2» with _ -> 0 run it");
}
