//! The textbook evaluators as programs. Each is built by `rustc` alone, so it can use nothing of ours.
//! Their comparison with the models under proptest is in their own files.

use std::env::consts::EXE_SUFFIX;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use crate::support::{Ran, evaldiff, finish, root};

/// Each model, with the program of its evaluator.
static BUILT: LazyLock<[(&str, PathBuf); 4]> = LazyLock::new(|| {
    ["subst", "rec-env", "box-env", "option-ref"].map(|model| {
        let source = root().join(format!("examples/{}.rs", model.replace('-', "_")));
        let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{model}{EXE_SUFFIX}"));
        let mut rustc = Command::new(std::env::var("RUSTC").unwrap_or("rustc".to_owned()));
        rustc.args(["--edition=2024", "-Dwarnings", "-o"]).args([&program, &source]);
        finish(&mut rustc, b"").exits(0);
        (model, program)
    })
});

fn check(program: &Path, arguments: &str, model: &str, options: &[&str]) -> Ran {
    let command = format!("\"{}\" {arguments}", program.display());
    let check = ["check", "--command", &command, "--against", model];
    let demands = ["--require", "define,let,letrec", "--programs", "200", "--timeout", "60"];
    evaldiff(&[&check[..], &demands, options].concat())
}

#[test]
fn each_passes_the_check_against_its_model() {
    for (model, program) in BUILT.iter() {
        check(program, "--batch", model, &["--batch"]).exits(0);
    }
}

#[test]
#[ignore = "is about scale: it is four more whole checks"]
fn each_fails_the_check_against_the_next_model() {
    for (position, (_, program)) in BUILT.iter().enumerate() {
        check(program, "--batch", BUILT[(position + 1) % 4].0, &["--batch"]).exits(1);
    }
}

#[test]
#[ignore = "is about scale: it starts thousands of processes"]
fn each_passes_the_check_with_a_process_for_each_program() {
    for (model, program) in BUILT.iter() {
        check(program, "{}", model, &[]).exits(0);
    }
}

#[test]
fn bad_input_gets_a_message_and_no_overflow() {
    let run = |input: &str| finish(Command::new(&BUILT[0].1).arg("-"), input.as_bytes());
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
