use serde_json::json;

use crate::support::{EVALDIFF, Scratch, finish};

const CLEAN: &str = "; café\n(define (f x) (list x 'a \"é\nz\"))\n(f 1)\n";

#[track_caller]
fn gives(scratch: &Scratch, arguments: &[&str], values: &[&str]) {
    let result = scratch.evaldiff(&[&["run", "--json"], arguments].concat()).exits(0).json();
    assert_eq!(result["outcomes"]["box-env"]["values"], json!(values));
}

#[test]
fn every_way_of_saving_a_file_gives_the_clean_result() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let texts = [
        CLEAN.to_owned(),
        marked.clone(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace("\n(f", "\n\x0c\n(f") + "\x1a",
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace('\'', "’").replacen('"', "“", 1).replace('"', "”"),
        format!("; a comment\n#lang sicp\n{CLEAN}"),
        format!("#!/usr/bin/env racket\n{CLEAN}"),
        format!("#!r6rs\n(import (rnrs))\n{CLEAN}"),
        format!(
            ";; DrRacket\n#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname a) (teachpacks ()))\n{CLEAN}"
        ),
        format!(
            "(require rackunit racket/list)\n(#%require (only racket/base random))\n(provide (all-defined-out))\n{CLEAN}"
        ),
        format!("(L3 {CLEAN})"),
        format!("(L4 {CLEAN})"),
        format!(
            "(define-syntax cons-stream (syntax-rules () ((_ a b) (cons a (delay b)))))\n{CLEAN}"
        ),
    ];
    let in_a_comment = [b"; caf\xe9\n#| \xc8\xe2 |#", CLEAN.as_bytes()].concat();
    let encoded =
        [utf16(&marked, u16::to_le_bytes), utf16(&marked, u16::to_be_bytes), in_a_comment];
    for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
        gives(Scratch::new().write("a.scm", bytes), &["a.scm"], &["(1 a \"é\\nz\")"]);
    }
}

#[test]
fn no_encoding_is_guessed() {
    let scratch = Scratch::new();
    gives(
        scratch.write("a.scm", [b"; \xe9\n", "(string-length \"éé\")".as_bytes()].concat()),
        &["a.scm"],
        &["2"],
    );
    gives(scratch.write("a.ml", b"(* \xe9 *) 1"), &["a.ml"], &["1"]);
    for (name, bytes, place) in [
        ("a.scm", &b"; \xe9\r\n'\xc8\xe2\xe0\xed"[..], "a.scm:2:2"),
        ("a.ml", b"(* \xe9 *)\n\"caf\xe9\"", "a.ml:2:5"),
        ("a.scm", b"1\0 \0", "a.scm:1:2"),
    ] {
        scratch.write(name, bytes).evaldiff(&["run", name]).exits(2).says(place).says("UTF-8");
    }
}

#[test]
fn loads_are_relative_to_the_file_and_require_loads_once() {
    let scratch = Scratch::new();
    scratch.write("course/main.scm", "(load \"lib/a.scm\") (load \"lib/a.scm\") (require \"lib/b.rkt\") (require \"./lib/b.rkt\")");
    scratch
        .write("course/lib/a.scm", "(require \"b.rkt\") 'a")
        .write("course/lib/b.rkt", "#lang racket\n'b");
    gives(&scratch, &["course/main.scm"], &["b", "a", "a"]);
}

#[test]
fn an_error_in_a_loaded_file_names_that_file() {
    let scratch = Scratch::new();
    scratch
        .write("a.scm", "(load \"b.scm\") (f)")
        .write("b.scm", "\n(define (f) (car 1))")
        .evaldiff(&["run", "a.scm"])
        .says("b.scm:2:13");
}

#[test]
fn a_missing_file_and_a_cycle_are_named() {
    let scratch = Scratch::new();
    scratch
        .write("a.scm", "(load \"b.scm\")")
        .evaldiff(&["run", "a.scm"])
        .exits(2)
        .says("cannot load b.scm")
        .says("a.scm:1:7");
    scratch
        .write("b.scm", "(load \"a.scm\")")
        .evaldiff(&["run", "a.scm"])
        .exits(2)
        .says("a.scm -> b.scm -> a.scm");
}

#[test]
fn a_program_may_define_require_for_itself() {
    gives(
        Scratch::new().write("a.scm", "(define (require p) (if p 'yes 'no)) (require #f)"),
        &["a.scm"],
        &["no"],
    );
}

#[test]
fn only_definitions_get_a_hint() {
    let scratch = Scratch::new();
    scratch
        .write("a.scm", "(define (f x) x) ; no line end")
        .evaldiff(&["run", "a.scm"])
        .exits(0)
        .says("nothing was asked")
        .says("-e");
    gives(&scratch, &["a.scm", "-e", "(f 1)", "-e", "-2"], &["1", "-2"]);
}

#[test]
fn upper_case_keywords_are_explained() {
    let scratch = Scratch::new();
    scratch
        .write("a.scm", "(DEFINE (F X) (CAR X)) (f '(A \"B\"))")
        .evaldiff(&["run", "a.scm"])
        .exits(2)
        .says("case-sensitive")
        .says("--fold-case");
    gives(&scratch, &["a.scm", "--fold-case"], &["a"]);
}

#[test]
fn binary_files_are_refused() {
    let wxme = b"#reader(lib\"read.ss\"\"wxme\")WXME0108 ## \n\0\x01";
    Scratch::new()
        .write("a.rkt", wxme)
        .evaldiff(&["run", "a.rkt"])
        .exits(2)
        .says("save it as text");
    Scratch::new()
        .write("a.scm", b"\x7fELF\x02\x01\0\xff\xfe")
        .evaldiff(&["run", "a.scm"])
        .exits(2)
        .says("not a text file");
}

#[test]
fn standard_input_is_a_file() {
    finish(std::process::Command::new(EVALDIFF).args(["run", "-"]), b"(+ 1 2)")
        .exits(0)
        .says("gives `3`");
}

#[test]
fn a_folder_goes_on_past_a_bad_file_and_ends_with_a_summary() {
    let scratch = Scratch::new();
    scratch
        .write("all/a.scm", "(")
        .write("all/b/c.rkt", "(rec x x)")
        .write("all/d.scm", "1")
        .write("all/notes.txt", ")")
        .write("all/.git/e.scm", ")");
    scratch
        .evaldiff(&["run", "all"])
        .exits(2)
        .says("3 files: 1 agree, 1 diverge, 0 inconclusive, 1 not read")
        .says("early-use 1 all/b/c.rkt");
    let lines = scratch.evaldiff(&["run", "--json", "all", "missing.scm"]).exits(2).objects();
    assert_eq!(
        lines.iter().map(|line| line["file"].as_str().unwrap()).collect::<Vec<_>>(),
        ["all/a.scm", "all/b/c.rkt", "all/d.scm", "missing.scm"]
    );
    assert_eq!((&lines[0]["error"]["line"], &lines[1]["verdict"]), (&json!(1), &json!("diverge")));
}
