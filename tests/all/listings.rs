//! A listing in Markdown can be pasted and run.

use evaldiff_oracle::Model;
use evaldiff_syntax::Notation;
use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use crate::notes::{NASTY, textbook_notes};
use crate::support::{Scratch, parse, under};

/// The programs of a page, as a reader would copy them.
pub fn listings(page: &str) -> Vec<(Notation, String)> {
    let mut found: Vec<(Notation, String)> = Vec::new();
    let mut is_inside = false;
    for event in Parser::new(page) {
        match event {
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(language))) => {
                let notation = match &*language {
                    "scheme" => Notation::Scheme,
                    "ocaml" => Notation::Ml,
                    _ => continue,
                };
                found.push((notation, String::new()));
                is_inside = true;
            }
            Event::Text(text) if is_inside => found.last_mut().unwrap().1 += &text,
            _ => is_inside = false,
        }
    }
    found
}

#[test]
fn each_example_of_the_notes_runs_as_its_source_does_and_has_its_line_numbers() {
    let models = Model::parse_list("rec-env,box-env,option-ref,ocaml").unwrap();
    let listings = listings(&textbook_notes(&models, None, Notation::Scheme));
    assert!(listings.len() > 12 && listings.iter().any(|it| it.0 == Notation::Ml));
    for (notation, listing) in listings {
        let mut source = String::new();
        for (number, line) in (1..).zip(listing.lines()) {
            let comments = [format!("; line {number}"), format!("(* line {number} *)")];
            let code = comments.iter().find_map(|comment| line.strip_suffix(comment));
            source += &format!("{}\n", code.expect(line));
        }
        let [pasted, original] = [&listing, &source].map(|text| parse(text, notation));
        assert_eq!(under("box-env", &pasted), under("box-env", &original), "{listing}");
    }
}

#[test]
fn a_users_program_means_the_same_when_it_is_pasted() {
    for (name, source) in [
        ("a.scm", NASTY),
        ("a.rkt", "#lang racket\n#| two\nlines |#\n(display \"a\nb\") ; said\n(list #\\a\n#\\;)"),
        ("a.ml", "(* two\nlines *)\nlet s = \"a\nb\";;\nprint_string s"),
    ] {
        let scratch = Scratch::new();
        scratch.write(name, source).evaldiff(&["report", name, "--out=."]).exits(0);
        let (_, listing) = listings(&scratch.read("index.md")).remove(0);
        assert!(listing.contains("line 5"), "{listing}");
        let outcomes = || scratch.evaldiff(&["run", "--json", name]).json()["outcomes"].take();
        let expected = outcomes();
        scratch.write(name, listing);
        assert_eq!(outcomes(), expected);
    }
}

#[test]
fn so_does_a_question_on_a_quiz_sheet_and_in_its_key() {
    let scratch = Scratch::new();
    scratch.write("q.scm", "(define x 1)\n(define (f) x)\n(define x 2)\n(f)");
    scratch.evaldiff(&["quiz", "--from=q.scm", "--out=."]).exits(0);
    for page in ["quiz.md", "key.md"] {
        let (notation, listing) = listings(&scratch.read(page)).remove(0);
        assert!(listing.contains("; line 4"), "{listing}");
        assert_eq!(under("scheme", &parse(&listing, notation)), "2");
    }
}
