//! A report follows its author: the order, the headings, the compared pair and the width of the page.

use crate::listings::listings;
use crate::notes::compile;
use crate::support::{DIVERGING, Scratch, in_chromium};

const PARITY: &str = "\
;;; Parity *first*
;;; - Does it <b>work</b>?

(define (ev? n) (if (= n 0) #t (od? (- n 1))))
(define (od? n) (if (= n 0) #f (ev? (- n 1))))
(ev? 2)";

const LONG_VALUES: &str =
    "; 中文 Long values, at https://example.edu/an/address/that/is/wider/than/a/column
(define x (vector->list (make-vector 90 'abcdefghijklmnopqrstuvwxyz)))
(define (f) x)
(define x (make-string 300 #\\w))
(f) (f) (f) (f) (f) (f) (f) (f) (f) (f) (f) (f)";

fn report(scratch: &Scratch, arguments: &[&str]) -> String {
    scratch.evaldiff(&[&["report", "--handout", "--out=."], arguments].concat()).exits(0);
    scratch.read("index.md")
}

fn numbered_headings(page: &str) -> Vec<&str> {
    let headings = page.lines().filter_map(|line| line.strip_prefix("## "));
    headings.filter_map(|heading| Some(heading.split_once(". ")?.1)).collect()
}

#[test]
fn each_program_has_a_section_in_the_order_given() {
    let scratch = Scratch::new();
    scratch.write("in/z-plain.scm", "(+ 1 2)").write("in/twice.scm", DIVERGING);
    scratch.write("in/parity.scm", PARITY);
    let page = report(&scratch, &["in/z-plain.scm", "in/twice.scm", "in/parity.scm"]);
    assert_eq!(numbered_headings(&page), ["Z plain", "Twice", r"Parity \*first\*"]);
    assert_eq!(listings(&page).len(), 3);
    let page = report(&scratch, &["in"]);
    assert_eq!(numbered_headings(&page), [r"Parity \*first\*", "Twice", "Z plain"]);
}

#[test]
fn files_of_one_name_say_which_they_are() {
    let scratch = Scratch::new();
    scratch.write("in/ada/hw.scm", "1").write("in/bo/hw.scm", "2").write("in/other.scm", "3");
    let page = report(&scratch, &["in"]);
    assert!(page.contains("`in/ada/hw.scm`") && !page.contains("other.scm"), "{page}");
}

#[test]
fn the_opening_comment_is_printed_once_as_text_and_the_lines_keep_their_numbers() {
    let scratch = Scratch::new();
    let page = report(scratch.write("a.scm", PARITY), &["a.scm"]);
    assert!(page.contains("first\\*\n\n\\- Does it &lt;b&gt;work&lt;/b&gt;?\n"), "{page}");
    assert_eq!(page.matches("Does it").count(), 1);
    let (_, listing) = listings(&page).remove(0);
    assert!(listing.starts_with("(define (ev? n)") && listing.contains("1))))  ; line 4\n"));
    assert!(page.contains("`ev?` (line 4)"), "{page}");
    for (format, file, first_line) in [
        ("--format=html", "index.html", "counter-set:line 4\">(<"),
        ("--format=latex", "report-program-1.tex", "\\evaldiffnumbered{4}{(define\\ (ev?"),
    ] {
        scratch.evaldiff(&["report", "a.scm", format, "--out=."]).exits(0);
        assert!(scratch.read(file).contains(first_line), "{format}");
    }
}

#[test]
fn only_keeps_the_order_of_its_causes() {
    let scratch = Scratch::new();
    scratch.evaldiff(&["hunt", "--programs=1", "--save=hunt.json"]).exits(0);
    let page = report(&scratch, &["hunt.json", "--only=mutation,mutual-recursion,mutation"]);
    assert_eq!(numbered_headings(&page), ["Assignment", "Mutual recursion at top level"]);
}

#[test]
fn the_first_two_models_are_compared_wherever_they_diverge() {
    let two_causes = "(letrec ((x 1)) (set! x 2) x)";
    let beliefs = "(define x 1) (define (f) x) (define (g y) (set! y 5)) (set! x 2) (g x) (f)";
    for (source, models, compared) in [
        (DIVERGING, "option-ref,box-env,rec-env", "option-ref and box-env"),
        (DIVERGING, "rec-env,subst,box-env", "rec-env and subst"),
        (DIVERGING, "subst,box-env,rec-env", "rec-env and box-env"),
        (two_causes, "option-ref,rec-env,all", "option-ref and rec-env"),
        (beliefs, "copy-closures,copy-calls,scheme", "copy-closures and copy-calls"),
    ] {
        let scratch = Scratch::new();
        let page = report(scratch.write("a.scm", source), &["a.scm", "--models", models]);
        let (_, first) = page.split_once("The first step at which ").unwrap();
        assert!(first.starts_with(compared), "{models}: {first:.60}");
    }
}

fn report_of_all_models(format: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in/a.scm", PARITY).write("in/b.scm", LONG_VALUES);
    scratch.evaldiff(&["report", "in", "--models=all", format, "--out=."]).exits(0);
    scratch
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn sections_fit_narrow_notes() {
    let scratch = report_of_all_models("--format=latex");
    let parts = ["opening", "program-1", "program-2", "summary"];
    let inputs = parts.map(|part| format!("\\input{{report-{part}}}")).concat();
    for preamble in ["{article}\\textwidth=11cm", "[twocolumn]{article}"] {
        let body = format!("\\begin{{document}}\\tableofcontents{inputs}\\end{{document}}");
        scratch.write("mine.tex", format!("\\documentclass{preamble}\\usepackage{{tikz}}{body}"));
        assert!(compile(&scratch, "mine").contains("Parity *first*"));
        let log = scratch.read("mine.log");
        assert!(!log.contains("Overfull"), "{log}");
    }
}

#[test]
#[ignore = "needs chromium"]
fn tables_fit_a_phone() {
    let page = report_of_all_models("--format=html").read("index.html");
    let measure = "const page = this.contentDocument; \
        const boxes = [page.documentElement, ...page.querySelectorAll(':not(.stepper) > .scroll')]; \
        const wide = boxes.filter(it => it.scrollWidth > it.clientWidth + 1); \
        document.body.textContent = `${wide.length} too wide of ${boxes.length > 4 ? 'many' : 'few'}`";
    let page = page.replace('&', "&amp;").replace('"', "&quot;");
    in_chromium(&format!("<iframe width=340 onload=\"{measure}\" srcdoc=\"{page}\"></iframe>"))
        .says("<body>0 too wide of many");
}
