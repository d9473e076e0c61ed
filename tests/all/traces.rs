use evaldiff_oracle::Model;

use crate::support::{Ran, Scratch, evaldiff};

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

const PERIMETER: &str = "(define (double n) (* 2 n)) (define (perimeter w h) (double (+ w h))) (perimeter 4 (double 3))";

#[test]
fn substitution_keeps_top_level_names_until_the_call() {
    let ran = evaldiff(&["trace", "--models", "subst", "-e", PERIMETER]).exits(0);
    ran.says("(perimeter 4 «(double 3)»)").says("«(perimeter 4 6)»").says("(double «(+ 4 6)»)");
}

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
fn normal_order_rewrites_terms_with_operands_unevaluated() {
    let source = "(define (square n) (* n n)) (square (+ 1 2))";
    let ran = evaldiff(&["trace", "--models", "normal", "-e", source]).exits(0);
    let ran = ran.says("(* «(+ 1 2)» (+ 1 2))").says("(* 3 «(+ 1 2)»)").says("normal gives: `9`");
    assert!(!ran.stdout.contains("GE"));
}

fn trace(models: &str, source: &str) -> Ran {
    evaldiff(&["trace", "--models", models, "-e", source]).exits(0)
}

#[test]
fn a_built_in_is_not_written_by_a_name_that_means_something_else_there() {
    trace("subst", "(define (f g) (let ((max 10)) (g max 3))) (f max)")
        .says("(let ((max 10)) (#<built-in max> max 3))")
        .says("«(max 10 3)»");
    trace("subst", "(define old car) (define (car x) 0) (old '(1))")
        .says("«(#<built-in car> '(1))»");
}

#[test]
fn a_step_says_which_test_which_names_and_which_caller() {
    trace("frames", "(map (lambda (x) (let ((y x) (z 2)) (cond ((< y 0) 1) ((> z 0) 2)))) '(7))")
        .says("map calls the procedure from line 1")
        .says("bind y = 7, z = 2")
        .says("the test (< y 0) is #f")
        .says("the test (> z 0) is #t");
    trace("frames", "(force (delay 1))").says("force runs the promise's code");
}

#[test]
fn ml_forms_that_are_several_steps_show_each_truly() {
    let ml = |source| evaldiff(&["trace", "--syntax=ml", "--models=frames", "-e", source]).exits(0);
    ml("1 <> 2").says("1 <> 2 | GE => true");
    ml("List.map succ [-1]").says("succ (-1) | GE => 0");
    ml("let a = 1 (* one *) let b = \"x  y\";; a")
        .says("let a = 1 | E1 bind a = 1")
        .says("a | GE the result is 1");
    let source = "let () = print_int (try match [1] with [] -> 0 | h :: _ -> h + 1 with Exit -> 0) let b = 2";
    evaldiff(&["trace", "--syntax=ml", "--models=subst", "--json", "-e", source])
        .says("let () = print_int (try «(let h = 1 in h + 1)» with Exit -> 0)\"")
        .says("let () = «print_int 2»\"");
    ml("let add x y = x + y in add 1 2").says("fun y -> x + y | E2");
    evaldiff(&["run", "--syntax=ml", "-e", "let r = ref 1 in r := 2"]).says("cannot run `:=`");
}

#[test]
fn applicative_and_normal_order_part_at_their_redexes() {
    trace("subst,normal", "(define (g x) x) (define (f a) (g (+ a 1))) (f 5)")
        .says(">> 4. (g «(+ 5 1)») 4. «(g (+ 5 1))»")
        .says("/= 5. «(g 6)»")
        .says("part at step 4 of subst and step 4 of normal");
    trace("lazy,normal", "(define (sq x) (* x x)) (sq (+ 1 2))").says("not by how often");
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
