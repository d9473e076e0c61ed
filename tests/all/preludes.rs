//! `check --prelude`, on the ways in which students write `letrec` as a macro.

use serde_json::Value;

use crate::support::{Ran, Scratch};

const IN_TURN: &str = "(define-syntax letrec (syntax-rules ()
  ((_ ((name init) ...) body ...) (let ((name #f) ...) (set! name init) ... (let () body ...)))))";

const TOGETHER: &str = "(define-syntax letrec (syntax-rules ()
  ((_ bindings body ...) (paired () bindings (let () body ...)))))
(define-syntax paired (syntax-rules ()
  ((_ (done ...) ((name init) more ...) body) (paired (done ... (name value init)) (more ...) body))
  ((_ ((name value init) ...) () body) (let ((name #f) ...) (let ((value init) ...) (set! name value) ... body)))))";

fn check(text: &str, options: &[&str]) -> Ran {
    let scratch = Scratch::new();
    scratch.write("my-letrec.scm", text);
    scratch.evaldiff(
        &[&["check", "--prelude", "my-letrec.scm", "--programs", "200"], options].concat(),
    )
}

fn result(text: &str) -> Value {
    check(text, &["--json"]).exits(0).json()
}

#[test]
fn assigning_in_turn_is_told_from_assigning_together() {
    let (in_turn, together) = (result(IN_TURN), result(TOGETHER));
    assert_eq!(in_turn["choices"]["letrec-assign"], "in-order");
    assert_eq!(
        (&in_turn["nearest"], &in_turn["reentry"][0]["actual"]),
        (&"expand".into(), &"99".into())
    );
    assert_eq!(together["choices"]["letrec-assign"], "together");
    assert_eq!(together["reentry"][0]["actual"], "10");
}

#[test]
fn a_macro_under_another_name_is_found_and_the_files_examples_are_ignored() {
    let text =
        format!("#lang racket\n{}\n(display 5)\n(car '())", IN_TURN.replace("letrec", "my-letrec"));
    check(&text, &[]).exits(0).says("expand").says("(my-letrec ((");
}

#[test]
fn a_macro_that_does_not_recur_is_shown_a_small_program() {
    let text = "(define-syntax-rule (letrec bindings body ...) (let* bindings body ...))";
    let result = check(text, &["--json"]).exits(1).json();
    assert_eq!(
        (&result["broken"], &result["nearest"]),
        (&serde_json::json!(["letrec"]), &Value::Null)
    );
    assert!(result["mismatches"][0]["size"].as_u64().unwrap() < 15, "{result}");
}

#[test]
fn a_macro_that_takes_no_use_at_all_does_not_pass() {
    check("(define-syntax-rule (letrec a b c d e) a)", &[]).exits(1).says("no rule");
}

#[test]
fn a_file_without_the_macro_is_refused_with_advice() {
    check("(define x 1)", &[]).exits(2).says("defines no macro");
    check(&IN_TURN.replace("letrec", "fix"), &[]).exits(2).says("--rename letrec=fix");
    check(&IN_TURN.replace("letrec", "fix"), &["--rename", "letrec=fix"]).exits(0);
    check("(define-syntax letrec (syntax-rules ()", &[]).exits(2).says("my-letrec.scm:1");
}

#[test]
fn a_macro_whose_body_gets_copies_of_the_variables_is_caught() {
    check(&IN_TURN.replace("(let () body", "(let ((name name) ...) body"), &[])
        .exits(1)
        .says("(set! f");
}

#[test]
fn a_macro_that_needs_what_evaldiff_lacks_is_not_called_wrong() {
    check(&IN_TURN.replace("#f", "(read)"), &[]).exits(2).says("cannot be checked");
}
