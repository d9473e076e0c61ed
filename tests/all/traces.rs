use crate::support::{Scratch, evaldiff};

#[test]
fn substitution_shows_the_term_with_its_redex_and_a_short_fresh_name() {
    let ran = evaldiff(&[
        "trace",
        "--models",
        "subst",
        "corpus/dynamic-scope/substitution-must-not-capture.scm",
    ])
    .exits(0);
    ran.says("«((lambda (y1) ((lambda () y))) 1)»").says("subst gives: `7`");
}

#[test]
fn environment_models_show_expression_and_frame() {
    let source = "(define base 5) (define (offset n) (+ base n)) (offset 1)";
    for model in ["box-env", "frames"] {
        evaldiff(&["trace", "--models", model, "-e", source])
            .exits(0)
            .says("(offset 1) | GE")
            .says("(+ base n) | E1")
            .says("(+ 5 1) | E1 => 6");
    }
}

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

#[test]
fn each_model_draws_its_own_idea() {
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
