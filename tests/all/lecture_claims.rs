//! `notes --check`: which results it finds in a lecture, and what it says of each.

use serde_json::{Value, json};

use crate::support::{Ran, Scratch, evaldiff, root};

fn checking(notes: &str, options: &[&str]) -> Ran {
    Scratch::new().write("a.md", notes).evaldiff(&[&["notes", "--check", "a.md"], options].concat())
}

fn claims(notes: &str) -> Vec<Value> {
    checking(notes, &["--json"]).objects()
}

/// Blocks are parted by a line of dashes.
fn statuses(language: &str, blocks: &str) -> String {
    let fenced = blocks.split("\n---\n").map(|it| format!("```{language}\n{it}\n```\n\n"));
    let claims = claims(&fenced.collect::<String>());
    claims.iter().map(|it| it["status"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_spelling_of_a_claim_is_checked() {
    let scheme = [
        "(* 2 3) ; => N",
        "(* 2 3) ;--> N",
        "(* 2 3) ==> N",
        "(* 2 3)\n=> N",
        "(* 2 3)\n;; => N",
        "(* 2 3)\n;Value: N",
        "(* 2 3) ; returns N",
        "(* 2 3) ; => N (as you would expect)",
        "> (* 2 3)\nN",
        "(display (* 2 3)) ; prints N",
        "(list 'a (* 2 3)) ; => (a N)",
        "(list 'a (* 2 3)) ; => '(a N)",
        "; Example: (* 2 3) => N",
        "1 ]=> (list 6)\n;Value 13: (N)",
        "scheme@(guile-user)> (* 2 3)\n$1 = N",
        "(+ 1 1) ; =>\n(* 2 3) ; => N",
        "(string-ref \"56\" 1) ; => #\\N",
        "(+ .5 .1) ; => 0.N",
        "(/ 13 2) ; => N 1/2",
        "(list '+ 'x 6) ; => (+ x N)",
        "(car (list 'a6 'a7)) ; => aN",
    ];
    let ml = [
        "2 * 3 (* => N *)",
        "2 * 3;;\n(* - : int = N *)",
        "# let x = 2 * 3;;\nval x : int = N",
        "let f x = x * 3\nf 2 (* => N *)",
        "[2 * 3] ==> [N]",
        "# print_int (2 * 3);;\nN- : unit = ()",
        "ref (2 * 3) (* => {contents = N} *)",
    ];
    for (language, spellings) in [("scheme", &scheme[..]), ("racket", &scheme), ("ocaml", &ml)] {
        for (number, status) in [("6", "true"), ("7", "false")] {
            let blocks = spellings.join("\n---\n").replace('N', number);
            let expected = vec![status; spellings.len()].join(" ");
            assert_eq!(statuses(language, &blocks), expected, "{language}");
        }
    }
}

#[test]
fn a_claim_of_an_error_or_of_no_end_is_checked() {
    let blocks = "(car '()) ; => error\n(car '(1)) ; => error\n(car '()) ; => 1\n---\n\
        (define (spin) (spin))\n(spin) ; => infinite loop\n(+ 1 2) ; => infinite loop";
    assert!(statuses("scheme", blocks).starts_with("true false false"));
    assert!(statuses("scheme", blocks).ends_with(" false"));
    let blocks = "# 1 / 0;;\nException: Division_by_zero.\n# List.assoc 1 [];;\nException: Division_by_zero.";
    assert_eq!(statuses("ocaml", blocks), "true false");
    let remarks =
        "(define (f x) (car x)) ; error if x is empty\n(* 2 3) ; error bound\n(+ 1 2) ; error-free";
    assert_eq!(statuses("scheme", remarks), "");
}

#[test]
fn a_block_sees_the_latest_definitions_and_the_changes_to_them() {
    let blocks = "(define n 1)\n(define (next!) (set! n (+ n 1)) n)\n---\n(next!) ; => 2\n---\n\
        (car broken\n---\n(next!) ; => 3\n---\n(define n 10)\n(next!) ; => 11\n(next!) ; => 13";
    assert_eq!(statuses("scheme", blocks), "true skipped true true false");
    let blocks = "let x = 1\nlet f () = x\n---\nlet x = 2\n---\nf () (* => 1 *)\nx (* => 2 *)";
    assert_eq!(statuses("ocaml", blocks), "true true");
}

#[test]
fn what_holds_only_under_a_doubtful_reading_is_not_called_true() {
    for (blocks, expected) in [
        ("(define x 1)\n---\n(set! x 2)\n---\nx ; => 1", "false"),
        ("(define x 1)\n---\n(set! x 2)\n---\n(set! x (* x 5))\nx ; => 5", "skipped"),
        ("(define (f) 1)\n---\n(f) ; => 2\n---\n(define (f) 2)", "skipped"),
        ("(f) ; => 2\n(f) ; => 3\n---\n(define (f) 2)", "true skipped"),
        ("(begin (display 1) 2) ; => 12", "true"),
        ("(symbol->string 'a) ; => \"A\"\n(list \"a\") ; => '(a)", "false false"),
    ] {
        assert_eq!(statuses("scheme", blocks), expected, "{blocks}");
    }
}

#[test]
fn what_may_be_right_is_never_called_false() {
    for (language, blocks) in [
        ("scheme", "(area 5) ; => 25"),
        ("scheme", "(define (area r) ...)\n---\n(area 5) ; => 25"),
        ("scheme", "<exp> ::= <number> | (<exp> <exp>*) => 1"),
        ("scheme", "(random 6) ; => 17"),
        ("scheme", "(first 'word) ; => 'w"),
        ("scheme", "(sqrt 2) ; => 1.414"),
        ("scheme", "(define (f n) (* n 2))\n(f (+ 1 2))\n=> (f 3)\n=> (* 3 2)\n=> 6"),
        ("scheme", "(define a (list 1))\n(set-car! ____ ____)\na ; => (2)"),
        ("scheme", "(define (f) (error \"TODO\"))\n(f) ; => 2"),
        ("scheme", "(define x 1)\n;; => 2\n(+ x 1)"),
        ("scheme", "(eq? (expt 10 30) (expt 10 30)) ; => #f"),
        ("racket", "#lang plait\n(list 1 \"a\") ; error: typecheck failed"),
        ("ocaml", "let length _ = 0\n---\nopen List\n---\nlength [1] (* => 1 *)"),
        ("ocaml", "module List = struct let length _ = 7 end\n---\nList.length [1] (* => 7 *)"),
        (
            "racket",
            "(hash 'a 1 'b 2) ; => '#hash((a . 1) (b . 2))\n(hash 'a 1 'b 2) ; => '#hash((b . 2) (a . 1))",
        ),
        ("scheme", "(forbid x)\n(define x 2) ; error: x is forbidden"),
        ("ocaml", "# Some \"a\";;\n- : string option =\nSome\n \"a\""),
        ("ocaml", "let bump r = ...\n---\nlet r = ref 0\nbump r\n!r (* => 1 *)"),
        ("ocaml", "# if true then 1 else \"a\";;\nError: This expression has type string"),
        ("ocaml", "# print_string \"a\";;\na- : unit = ()"),
    ] {
        let statuses = statuses(language, blocks);
        assert!(!statuses.is_empty() && !statuses.contains("false"), "{blocks}: {statuses}");
    }
    assert!(claims("```python\nprint(1) # => 2\n```\n").is_empty());
}

const FORWARD: &str =
    "```scheme\n(define (f) (g))\n(define (g) 5)\n(f)\n=> error: g is undefined\n```\n";

#[test]
fn a_false_claim_has_its_line_the_real_result_and_the_models_that_bear_it_out() {
    let notes = format!("# Title\n\n{FORWARD}");
    checking(&notes, &[]).exits(1).says("a.md:7: false").says("`5`").says("rec-env");
    let claim = &claims(&notes)[0];
    assert_eq!([&claim["file"], &claim["line"]], [&json!("a.md"), &json!(7)]);
    assert_eq!(claim["true_under"][0], "rec-env");
    checking(&notes, &["--models", "rec-env"]).exits(0);
    for comment in ["model=rec-env", "defaults model=rec-env", "skip"] {
        checking(&format!("<!-- evaldiff: {comment} -->\n{FORWARD}"), &[]).exits(0);
    }
}

#[test]
fn an_unclosed_bracket_is_a_reason_to_skip() {
    let ran = checking("```scheme\n(lambda (n)\n  (* n n)\n```\n", &[]);
    ran.exits(0).says("a.md:2: skipped").says("unclosed bracket");
}

#[test]
fn a_bad_comment_is_refused_at_its_line() {
    for (comment, message) in [
        ("outcome", "outcomes"),
        ("model=rec-envv", "rec-env"),
        ("diagram at=999", "has only"),
        ("link", "playground"),
        ("begin 0", "evaldiff:end"),
    ] {
        let notes = format!("Text.\n\n<!-- evaldiff: {comment} -->\n{FORWARD}");
        checking(&notes, &[]).exits(2).says("a.md:3").says(message);
    }
}

#[test]
fn the_other_commands_take_a_lecture_for_its_programs() {
    let scratch = Scratch::new();
    let notes = "# Squares\n```scheme\n(define (sq n) (* n n))\n```\n```scheme\n(sq 3) ; => 9\n```\n\
        # Lists\n```ocaml\nList.rev [1; 2] (* => [2; 1] *)\n```\n";
    scratch.write("a.md", notes);
    let files = scratch.evaldiff(&["run", "a.md", "--json"]).exits(0).objects();
    let found = files.iter().map(|it| json!([it["file"], it["outcomes"]["subst"]["values"]]));
    assert_eq!(Vec::from_iter(found), [json!(["a.md#L5", ["9"]]), json!(["a.md#L9", ["[2; 1]"]])]);
    scratch.evaldiff(&["trace", "a.md"]).exits(2).says("a.md#L5");
    scratch.evaldiff(&["trace", "a.md#L6", "--models", "subst"]).exits(0).says("(* 3 3)");
    scratch.evaldiff(&["report", "a.md", "--out", "out"]).exits(0);
    let report = scratch.read("out/index.md");
    assert!(report.find(" Squares").unwrap() < report.find(" Lists").unwrap());
    assert!(!report.contains("=> 9"));
}

#[test]
fn the_manual_s_own_claims_are_true_and_its_tables_are_fresh() {
    let paths = ["docs", "README.md"].map(|it| root().join(it).display().to_string());
    if std::env::var_os("EVALDIFF_BLESS").is_some() {
        evaldiff(&["notes", &paths[0]]).exits(0);
    }
    let claims = evaldiff(&["notes", "--check", "--json", &paths[0], &paths[1]]).exits(0).objects();
    let made: Vec<&Value> = claims.iter().filter(|it| !it["claimed"].is_null()).collect();
    assert!(made.len() >= 8 && made.iter().all(|it| it["status"] == "true"), "{made:#?}");
}
