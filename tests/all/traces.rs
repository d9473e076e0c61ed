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
fn two_traces_part_at_the_read_that_differs() {
    let rows = evaldiff(&[
        "trace",
        "--json",
        "--models",
        "rec-env,box-env",
        "corpus/redefinition/textbook.scm",
    ])
    .exits(0)
    .objects();
    let parting = &rows.iter().find(|row| row["relation"] == "parting").unwrap()["steps"];
    assert_eq!(
        [&parting["rec-env"]["remark"], &parting["box-env"]["remark"], &parting["box-env"]["code"]],
        ["=> 10", "=> 25", "tax | E1"]
    );
    evaldiff(&["trace", "--models", "subst,expand", "corpus/agreement/local-mutual-recursion.scm"])
        .says("never part");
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
