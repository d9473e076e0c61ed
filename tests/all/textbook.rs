//! The textbook evaluators as programs. Each is built by `rustc` alone, so it can use nothing of ours.
//! Their comparison with the models under proptest is in their own files.

use std::process::Command;

use crate::support::{Scratch, finish, root};

fn built(example: &str) -> Scratch {
    let scratch = Scratch::new();
    let source = root().join(format!("examples/{example}.rs"));
    let rustc = std::env::var("RUSTC").unwrap_or("rustc".to_owned());
    let arguments = ["--edition=2024", "-Dwarnings", "-o", "textbook", source.to_str().unwrap()];
    scratch.run(&rustc, &arguments).exits(0);
    scratch
}

#[test]
fn each_passes_the_check_against_its_model_and_fails_it_against_the_next() {
    let examples = ["subst", "rec_env", "box_env", "option_ref"];
    for (position, example) in examples.into_iter().enumerate() {
        let scratch = built(example);
        let check = |example: &str, how: &[&str]| {
            let model = example.replace('_', "-");
            let against = ["check", "--against", &model, "--require", "define,let,letrec"];
            scratch.evaldiff(&[&against, how, &["--programs", "200", "--timeout", "60"]].concat())
        };
        let batch = ["--batch", "--command", "./textbook --batch"];
        check(example, &batch).exits(0);
        check(example, &["--command", "./textbook {}"]).exits(0);
        check(examples[(position + 1) % 4], &batch).exits(1);
    }
}

#[test]
fn bad_input_gets_a_message_and_no_overflow() {
    let scratch = built("subst");
    let run =
        |input: &str| finish(Command::new(scratch.path("textbook")).arg("-"), input.as_bytes());
    let deep = "(".repeat(100_000);
    for (source, message) in [
        ("1\n(f (g)", "line 2: the text ends inside this `(`"),
        ("(f]", "line 1: this `]` matches no bracket"),
        ("\n\n(let ((x 1) (x 2)) x)", "line 3: `x` is bound twice"),
        ("(lambda (x) (define y x))", "must end in an expression"),
        ("(cond (#t 1))", "`cond` is not one of the core forms"),
        ("(+ 1.5 1)", "`1.5` is no name"),
        ("(* 4000000000 4000000000)", "overflows"),
        ("(car 0)", "`(car 0)` needs a pair"),
        ("; a comment\r'{a}", "line 2: `{a}` is no name"),
        ("(letrec ((x x)) x)", "the recursion is more than"),
        ("(define (f) (f)) (f)", "the recursion is more than"),
        (&deep, "nested more than"),
    ] {
        run(source).exits(1).says(message);
    }
    let ran = run("\u{feff}(display 'é) ; a comment\r\n(let ([x '(1 #t)]) (cons x 2))").exits(0);
    assert_eq!(ran.stdout, "é\n((1 #t) . 2)\n");
}
