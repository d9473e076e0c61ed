//! `notes` without `--check`: what it writes into a lecture, and all that it must leave alone.

use evaldiff_lecture::insertion::InsertionOptions;
use evaldiff_lecture::{Lecture, Markup};
use evaldiff_runtime::Limits;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::properties::seeded;
use crate::support::Scratch;

const BLOCK: &str = "```scheme\n(define (f) (g))\n(define (g) 5)\n(f)\n```\n";

fn lecture(request: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.md", format!("# Title\n\n{BLOCK}<!-- evaldiff: {request} -->\n\nThe end.\n"));
    scratch
}

fn updated(text: &str) -> Option<String> {
    let lecture = Lecture::read(text, Markup::Markdown, None).ok()?;
    let options = InsertionOptions {
        models: None,
        playground: None,
        limits: Limits::HUNT,
        folder: "figures",
        writes_the_notes: true,
    };
    Some(lecture.updated(text, &lecture.insertions(Markup::Markdown, options).ok()?).text)
}

/// The text less each run of lines from an opening marker to a closing one.
fn outside_markers(text: &str) -> String {
    let (mut outside, mut rest) = (String::new(), text);
    while let Some(marker) = rest.find("<!-- evaldiff:begin ") {
        // Each run takes the end of the line before it, since the file's last line may have had none.
        let before = rest[..marker].trim_end_matches([' ', '>']);
        outside += before.strip_suffix("\r\n").unwrap_or(&before[..before.len() - 1]);
        rest = rest[marker..].split_once("<!-- evaldiff:end -->").unwrap().1;
    }
    outside + rest
}

#[test]
fn nothing_changes_outside_the_markers_and_a_second_run_changes_nothing() {
    let pieces = [
        "Prose with é, 字 and trailing spaces.  \n",
        "\n",
        "# Heading\n",
        "| a | b |\n|---|---|\n",
        "<!-- another tool's comment -->\n",
        "\t tab\n\n",
        "```python\nprint(1)\n```\n",
        "~~~\n<!-- evaldiff: outcomes -->\n~~~\n",
        "`<!-- evaldiff: trace -->` in a sentence\n",
        "\n```scheme\n(display \"a|b-->\")\n```\n<!-- evaldiff: outcomes -->\n",
        "\n<!-- evaldiff: trace model=subst -->\n```scheme\n(+ 1 2) ; => 3\n```\n",
        "\n> ```ocaml\n> let x = 1 in x\n> ```\n> <!-- evaldiff: outcomes -->\n\n",
        "\n- item\n\n  ```scheme\n  (letrec ((a b) (b 1)) a)\n  ```\n  <!-- evaldiff: explanation -->\n\n",
    ];
    let saved =
        (vec(select(pieces.to_vec()), 1..7), select(&["\n", "\r\n", "\r"][..]), any::<[bool; 2]>());
    proptest!(seeded(300), |((chosen, ending, [has_a_mark, is_unended]) in saved)| {
        let mut text = String::from(if has_a_mark { "\u{feff}" } else { "" }) + &chosen.concat();
        text.truncate(if is_unended { text.trim_end().len() } else { text.len() });
        let text = text.replace('\n', ending);
        let once = updated(&text).unwrap();
        prop_assert_eq!(&outside_markers(&once), &text);
        prop_assert_eq!(once != text, chosen.iter().any(|it| it.starts_with('\n') && it.len() > 1));
        prop_assert_eq!(updated(&once).unwrap(), once);
    });
}

#[test]
fn each_request_writes_what_it_asks_for() {
    for (request, expected) in [
        ("outcomes models=box-env,rec-env", "| box-env | `5` |\n| rec-env | **unbound**"),
        ("explanation models=rec-env,box-env", "sees only the definitions that come before"),
        ("trace model=subst", "the result is"),
        ("trace models=rec-env,box-env", "**diverge**"),
        ("diagram models=rec-env,box-env", "](a-figures/figure-"),
        ("link playground=https://example.org/play/", "](https://example.org/play/#"),
    ] {
        let scratch = lecture(request);
        scratch.evaldiff(&["notes", "--check", "a.md"]).exits(1).says("a.md:8: stale");
        scratch.evaldiff(&["notes", "a.md"]).exits(0);
        assert!(scratch.read("a.md").contains(expected), "{}", scratch.read("a.md"));
        scratch.evaldiff(&["notes", "--check", "a.md"]).exits(0);
        scratch.evaldiff(&["notes", "a.md"]).exits(0).says("up to date");
    }
}

#[test]
fn a_changed_program_gets_new_text_and_figures_and_needs_no_backup() {
    let scratch = lecture("outcomes diagram model=box-env");
    scratch.evaldiff(&["notes", "a.md"]).exits(0);
    let old_figures = scratch.names("a-figures");
    scratch.write("a.md", scratch.read("a.md").replacen("(g) 5", "(g) 6", 1));
    scratch.evaldiff(&["notes", "--check", "a.md"]).exits(1);
    scratch.evaldiff(&["notes", "a.md"]).exits(0);
    assert!(scratch.read("a.md").contains("| box-env | `6` |"));
    assert_eq!(scratch.names(""), ["a-figures", "a.md"]);
    let figures = scratch.names("a-figures");
    assert!(figures.len() == 1 && figures != old_figures);
    std::fs::remove_file(scratch.path("a-figures").join(&figures[0])).unwrap();
    scratch.evaldiff(&["notes", "--check", "a.md"]).exits(1).says("stale");
}

#[test]
fn an_edit_between_the_markers_is_kept_as_a_backup() {
    let scratch = lecture("outcomes");
    scratch.evaldiff(&["notes", "a.md"]).exits(0);
    let fresh = scratch.read("a.md");
    let edited = fresh.replace("| model |", "| my model |");
    scratch.write("a.md", &edited).evaldiff(&["notes", "--check", "a.md"]).exits(1);
    scratch.evaldiff(&["notes", "a.md"]).exits(0).says("a.md.bak");
    assert_eq!([scratch.read("a.md"), scratch.read("a.md.bak")], [fresh, edited]);
}

#[test]
fn text_goes_with_its_request() {
    let scratch = lecture("outcomes");
    let without_request = |text: String| text.replace("<!-- evaldiff: outcomes -->\n", "");
    let original = without_request(scratch.read("a.md"));
    scratch.evaldiff(&["notes", "a.md"]).exits(0);
    scratch.write("a.md", without_request(scratch.read("a.md")));
    scratch.evaldiff(&["notes", "a.md"]).exits(0);
    assert_eq!(scratch.read("a.md"), original);
}

#[test]
fn a_figure_stays_when_the_author_takes_its_text_over() {
    let scratch = lecture("diagram model=box-env");
    scratch.evaldiff(&["notes", "a.md"]).exits(0);
    let (figures, text) = (scratch.names("a-figures"), scratch.read("a.md"));
    let own: String = text.split_inclusive('\n').filter(|it| !it.contains("evaldiff:")).collect();
    scratch.write("a.md", own).evaldiff(&["notes", "a.md"]).exits(0);
    assert_eq!(scratch.names("a-figures"), figures);
}

#[test]
fn notes_that_are_not_utf_8_are_not_rewritten() {
    let scratch = lecture("outcomes");
    let bytes = [b"Caf\xe9\n\n", scratch.read("a.md").as_bytes()].concat();
    scratch.write("a.md", &bytes).evaldiff(&["notes", "a.md"]).exits(2).says("UTF-8");
    assert_eq!(std::fs::read(scratch.path("a.md")).unwrap(), bytes);
}

const LATEX: &str = "\\documentclass{article}\n\\usepackage{tikz}\n\\begin{document}\n\
    \\begin{verbatim}\n(define (f) (g))\n(define (g) 5)\n(f) ; => 5\n\\end{verbatim}\n\
    % evaldiff: outcomes explanation trace diagram models=rec-env,box-env name=forward\n\\end{document}\n";

#[test]
fn latex_notes_get_an_input_of_each_fragment() {
    let scratch = Scratch::new();
    scratch.write("a.tex", LATEX).evaldiff(&["notes", "a.tex"]).exits(0);
    assert!(scratch.read("a.tex").contains("\n\\input{a-figures/forward}\n% evaldiff:end\n"));
    assert!(scratch.read("a-figures/forward.tex").contains("tikzpicture"));
    scratch.evaldiff(&["notes", "--check", "a.tex"]).exits(0).says("1 true");

    let scratch = lecture("outcomes");
    let before = scratch.read("a.md");
    scratch.evaldiff(&["notes", "a.md", "--format", "latex", "--out", "out"]).exits(0);
    assert_eq!(scratch.names("out"), ["fragment-1.tex"]);
    assert_eq!(scratch.read("a.md"), before);
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_notes_compile_with_their_fragments() {
    let scratch = Scratch::new();
    scratch.write("a.tex", LATEX).evaldiff(&["notes", "a.tex"]).exits(0);
    scratch.run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "a.tex"]).exits(0);
}
