//! The links of `report --playground`. The tests in `web/` open them.

use pulldown_cmark::{Event, Parser, Tag};

use crate::notes::{NASTY, NASTY_NAME, compile, default_report};
use crate::support::{DIVERGING, Scratch};

const PAGE: &str = "https://example.edu/~cs101/play/?a=1&b=2";
const DEFAULTS: &str = "models=subst,rec-env,box-env,option-ref";

fn report(scratch: &Scratch, arguments: &[&str]) {
    scratch
        .evaldiff(&[&["report", "--playground", PAGE, "--out", "out"], arguments].concat())
        .exits(0);
}

/// What follows `#` in each link of the Markdown.
fn fragments(scratch: &Scratch) -> Vec<String> {
    let page = scratch.read("out/index.md");
    let fragment = |event| match event {
        Event::Start(Tag::Link { dest_url, .. }) => {
            Some(dest_url.strip_prefix(PAGE)?.strip_prefix('#')?.to_owned())
        }
        _ => None,
    };
    Parser::new(&page).filter_map(fragment).collect()
}

/// What follows `program=` in each.
fn links(scratch: &Scratch) -> Vec<String> {
    let after_its_check =
        |fragment: &String| fragment.split_once("&program=").unwrap().1.to_owned();
    fragments(scratch).iter().map(after_its_check).collect()
}

#[test]
fn a_link_starts_with_a_check_of_its_decoded_fields() {
    let scratch = Scratch::new();
    report(scratch.write("a.scm", "(+ 1 2) ; é"), &["a.scm", "--models", "subst,frames"]);
    // The hash is FNV-1a of "program=(+ 1 2) ; é\nmodels=subst,frames\n".
    let expected = "check=2-9b322550&program=%28%2B%201%202%29%20%3B%20%C3%A9&models=subst,frames";
    assert_eq!(fragments(&scratch), [expected]);
}

#[test]
fn a_link_has_the_stable_format_and_every_option_that_changes_the_run() {
    for (name, text, options, expected) in [
        ("a.scm", "(+ 1 2) ; é\n", "", format!("%28%2B%201%202%29%20%3B%20%C3%A9&{DEFAULTS}")),
        (
            "a.scm",
            "1",
            "--models frames,subst+early-use=error",
            "1&models=subst%2Bearly-use%3Derror,frames".to_owned(),
        ),
        ("a.ml", "1", "--models ocaml", "1&models=ocaml&syntax=ml".to_owned()),
        ("a.scm", "'A", "--fold-case --steps 99", format!("%27A&{DEFAULTS}&fold-case=1&steps=99")),
        ("a.scm", "empty", "--dialect racket", format!("empty&{DEFAULTS}&dialect=racket")),
        ("a.rkt", "#lang racket\nempty", "", format!("%23lang%20racket%0Aempty&{DEFAULTS}")),
    ] {
        let scratch = Scratch::new();
        let arguments: Vec<&str> = [name].into_iter().chain(options.split_whitespace()).collect();
        report(scratch.write(name, text), &arguments);
        assert_eq!(links(&scratch), [expected]);
    }
}

#[test]
#[ignore = "is about scale: it writes a whole report"]
fn every_program_of_the_default_report_has_a_link_and_nothing_else_changes() {
    let scratch = default_report(&["--playground", PAGE]);
    let (page, plain) = (scratch.read("index.md"), include_str!("../../reports/index.md"));
    scratch.write("out/index.md", &page);
    let programs = crate::listings::listings(plain).len();
    let smallest =
        plain.split_once("### The smallest programs").unwrap().1.matches("```sh").count();
    assert!(programs > 10 && smallest > 10);
    assert_eq!(links(&scratch).len(), programs + smallest);
    let is_kept = |line: &&str| {
        !(line.is_empty() || line.starts_with("[Run it in") || line.starts_with("[//]: #"))
    };
    assert!(page.lines().filter(is_kept).eq(plain.lines().filter(is_kept)));
}

#[test]
fn a_program_of_several_files_is_linked_as_one_and_a_long_one_says_that_it_has_no_link() {
    let scratch = Scratch::new();
    scratch.write("main.scm", "(load \"x.scm\") x").write("x.scm", "(define x 1)");
    report(&scratch, &["main.scm"]);
    assert_eq!(links(&scratch), [format!("%28define%20x%201%29%0Ax&{DEFAULTS}")]);
    assert!(scratch.read("out/index.md").contains("rewritten as one file"));
    report(scratch.write("main.scm", "(+ 1 2)\n".repeat(5_000)), &["main.scm"]);
    assert!(links(&scratch).is_empty());
    assert!(scratch.read("out/index.md").contains("too long for a link"));
}

fn address_in_markdown(scratch: &Scratch) -> String {
    report(scratch.write(NASTY_NAME, NASTY), &[NASTY_NAME]);
    let [fragment] = &fragments(scratch)[..] else { panic!("not one link") };
    format!("{PAGE}#{fragment}")
}

#[test]
fn html_has_the_same_address_as_markdown() {
    let scratch = Scratch::new();
    let address = address_in_markdown(&scratch);
    report(&scratch, &[NASTY_NAME, "--format", "html"]);
    let anchor = format!("<a href=\"{}\">", address.replace('&', "&amp;"));
    assert!(scratch.read("out/index.html").contains(&anchor));
}

#[test]
#[ignore = "needs pdflatex, pdftotext and pdfinfo"]
fn a_pdf_has_the_same_address_as_markdown() {
    let scratch = Scratch::new();
    let address = address_in_markdown(&scratch);
    let arguments = ["report", NASTY_NAME, "--playground", PAGE, "--format", "latex", "--out", "."];
    scratch.evaldiff(&arguments).exits(0);
    assert!(compile(&scratch, "report").contains("Run it in a browser"));
    scratch.run("pdfinfo", &["-url", "report.pdf"]).says(&address);
    // Notes that do not load hyperref can still take a section.
    scratch.write("mine.tex", "\\documentclass{article}\\usepackage{tikz}\\begin{document}\\input{report-program-1}\\end{document}");
    assert!(!compile(&scratch, "mine").contains("Run it in a browser"));
}

#[test]
fn an_address_that_could_not_work_is_refused() {
    let scratch = Scratch::new();
    scratch.write("a.scm", DIVERGING);
    let refused = |arguments: &[&str]| {
        scratch
            .evaldiff(&[&["report", "a.scm", "--out", "out", "--playground"], arguments].concat())
            .exits(2)
    };
    refused(&["javascript:alert(1)"]).says("starts with https://");
    refused(&["https://example.edu/#program=1"]).says("without `#`");
    refused(&["../play/", "--format", "latex"]).says("a PDF needs the whole address");
    assert_eq!(scratch.names("."), ["a.scm"]);
}
