use std::collections::BTreeSet;
use std::sync::LazyLock;

use evaldiff_course::document::Format;
use evaldiff_course::notes::{Edition, HuntFindings, NotesBuilder, Options};
use evaldiff_oracle::{Cause, Model};
use evaldiff_syntax::Notation;

use crate::listings::listings;
use crate::support::{DIVERGING, Scratch, assert_fresh, root};

/// Windows refuses some of these characters in a name.
pub const NASTY_NAME: &str =
    if cfg!(windows) { "a &lt;`$_%#{é中'.scm" } else { "a <script>|`$_%#{é中'.scm" };
pub const NASTY: &str = r#"; </code></pre><script>alert(1)</script> ``` \end{document} \end{verbatim}
(define |<script>\|`_%$é中| "<script>alert(2)</script> | ``` \\end{document} 100% $x_1$ é中 ~^&#{}")
(define (f_1) |<script>\|`_%$é中|)
(define |<script>\|`_%$é中| '(|]]>| "**[a](b)**"))
(display (f_1))
(f_1)
"#;

fn nasty_notes(format: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write(NASTY_NAME, NASTY)
        .evaldiff(&["report", NASTY_NAME, "--format", format, "--out", "."])
        .exits(0);
    scratch
}

/// The hunts of a report that is given no input. They are made once, for each test that needs such a report.
static DEFAULT_HUNTS: LazyLock<[String; 2]> = LazyLock::new(|| {
    ["--programs=20000", "--exhaustive=5"].map(|source| {
        let scratch = Scratch::new();
        scratch.evaldiff(&["hunt", source, "--save=hunt.json"]).exits(0);
        scratch.read("hunt.json")
    })
});

/// A folder that holds the default report, with these options.
pub fn default_report(options: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("1.json", &DEFAULT_HUNTS[0]).write("2.json", &DEFAULT_HUNTS[1]);
    scratch.evaldiff(&[&["report", "1.json", "2.json", "--out=."], options].concat()).exits(0);
    scratch
}

/// The main file of a handout on the built-in examples alone, which needs no hunt.
pub fn textbook_notes(models: &[Model], only: Option<Vec<Cause>>, notation: Notation) -> String {
    let options = Options { only, edition: Edition::Handout, ..Options::new(Format::Markdown) };
    let mut notes = NotesBuilder::new(models, options);
    let (records, results, programs) = Default::default();
    notes.add_hunts(HuntFindings { records, results, programs, notation });
    notes.finish().page.files(Format::Markdown).remove(0).1
}

/// Requires each file that a command writes to be in this folder of the project, and gives their names.
fn assert_written_to(folder: &str, arguments: &[&str]) -> BTreeSet<String> {
    let scratch = Scratch::new();
    scratch.evaldiff(&[arguments, &["--out", "."]].concat()).exits(0);
    let names = BTreeSet::from_iter(scratch.names("."));
    names.iter().for_each(|name| assert_fresh(&format!("{folder}/{name}"), &scratch.read(name)));
    names
}

fn names_in(folder: &str) -> BTreeSet<String> {
    let entries = std::fs::read_dir(root().join(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn the_checked_in_reports_are_fresh() {
    let mut written = assert_written_to("reports", &["report"]);
    written.extend(assert_written_to("reports", &["quiz"]));
    written.extend(["index.html", "engines.md", "ocaml.md", "ocaml"].map(str::to_owned));
    assert_eq!(names_in("reports"), written);
}

#[test]
#[ignore = "is about scale: it writes two more whole reports"]
fn the_checked_in_reports_in_html_and_on_ocaml_are_fresh() {
    assert_fresh("reports/index.html", &default_report(&["--format=html"]).read("index.html"));
    let report = "report --syntax ml --models option-ref,ocaml --handout --title".split(' ');
    let arguments = Vec::from_iter(report.chain(["Where OCaml diverges from option-ref"]));
    assert_eq!(assert_written_to("reports/ocaml", &arguments), names_in("reports/ocaml"));
}

#[cfg(unix)]
#[test]
#[ignore = "needs sh"]
fn each_command_in_the_appendix_shows_its_cause() {
    let scratch = nasty_notes("md");
    let run = |text: &str| {
        let (_, rest) = text.split_once("```sh\nevaldiff").unwrap();
        let arguments = rest.split("\n```").next().unwrap();
        scratch.run("sh", &["-c", &format!("\"$0\"{arguments}"), crate::support::EVALDIFF]).exits(1)
    };
    run(&scratch.read("index.md")).says("redefinition");
    let page = std::fs::read_to_string(root().join("reports/index.md")).unwrap();
    let (_, smallest) = page.split_once("### The smallest programs").unwrap();
    let entries: Vec<&str> = smallest.split("\n**").skip(1).collect();
    assert_eq!(entries.len(), 12);
    for entry in entries {
        run(entry).says(entry.split("**").next().unwrap());
    }
}

#[test]
fn users_text_stays_text_in_html_and_svg() {
    let html = nasty_notes("html").read("index.html");
    assert_eq!((html.matches("<script").count(), html.matches("</script").count()), (1, 1));
    assert!(
        html.contains("&lt;script&gt;alert(2)") && html.contains("é中") && !html.contains("http")
    );
    let svg = nasty_notes("md").read("redefinition-1-b.svg");
    assert!(svg.contains("&lt;script&gt;") && !svg.contains("<script"));
}

#[test]
fn users_text_stays_text_in_markdown() {
    use pulldown_cmark::{Event, Options, Parser, Tag};
    let page = nasty_notes("md").read("index.md");
    let (mut text, mut row) = (String::new(), Vec::new());
    for event in Parser::new_ext(&page, Options::ENABLE_TABLES | Options::ENABLE_MATH) {
        match event {
            Event::Html(tag) | Event::InlineHtml(tag) => assert!(
                ["<code>", "</code>", "<a id", "</a>"].iter().any(|ours| tag.starts_with(ours)),
                "{tag}"
            ),
            Event::Start(Tag::Link { dest_url, .. }) => assert!(dest_url.starts_with('#')),
            Event::InlineMath(math) => panic!("{math}"),
            Event::Start(Tag::TableCell) => row.push(text.len()),
            Event::Text(piece) | Event::Code(piece) => text += &piece,
            _ => {}
        }
    }
    // The opening comment is the heading.
    assert!(NASTY.trim_start_matches("; ").lines().all(|line| text.contains(line)));
    // The outcome's cell holds the whole value, bars and backticks included.
    assert!(row.iter().any(|&start| text[start..].starts_with(
        r#""<script>alert(2)</script> | ``` \\end{document} 100% $x_1$ é中 ~^&#{}""#
    )));
}

pub fn compile(scratch: &Scratch, stem: &str) -> String {
    scratch
        .run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", &format!("{stem}.tex")])
        .exits(0);
    scratch.run("pdftotext", &[&format!("{stem}.pdf"), "-"]).exits(0).stdout
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn the_latex_compiles_and_users_text_stays_text() {
    let scratch = nasty_notes("latex");
    let text = compile(&scratch, "report");
    assert!(
        ["\\end{document}", "100%", "$x_1$", "<script>", "中", "To reproduce"]
            .iter()
            .all(|piece| text.contains(piece)),
        "{text}"
    );
    scratch.write("mine.tex", "\\documentclass{article}\\usepackage{tikz}\\begin{document}Mine\\input{report-program-1}\\end{document}");
    assert!(compile(&scratch, "mine").contains("Defining a name twice"));
    scratch
        .evaldiff(&["report", "-e1", "--title=Ada’s α — 中", "--format=latex", "--out=titled"])
        .exits(0);
    for name in scratch.names("titled") {
        scratch.write(&name, scratch.read(&format!("titled/{name}")));
    }
    assert!(compile(&scratch, "report").contains("Ada’s α —"));
    let figure = ["trace", NASTY_NAME, "--at", "end", "--format", "tikz", "--out", "."];
    scratch.evaldiff(&figure).exits(0);
    scratch.write("figure.tex", "\\documentclass{article}\\usepackage{tikz}\\begin{document}\\input{box-env-end}\\end{document}");
    assert!(compile(&scratch, "figure").contains("<script>"));
    scratch.evaldiff(&["quiz", "--choices", "--format", "latex", "--out", "."]).exits(0);
    assert!(
        compile(&scratch, "key").contains("option-ref")
            && !compile(&scratch, "quiz").contains("option-ref")
    );
}

#[test]
#[ignore = "needs pdflatex and pdftotext"]
fn the_default_handout_fits_on_thirteen_pages_and_no_line_of_the_notes_overflows() {
    let scratch = default_report(&["--handout", "--format=latex"]);
    let text = compile(&scratch, "report");
    let pages = text.matches('\x0c').count();
    assert!((10..=13).contains(&pages), "{pages} pages");
    assert!(text.contains("Mutual recursion at top level") && !text.contains("Appendix"));
    assert!(!scratch.read("report.log").contains("Overfull"));
    let copied = scratch.run("pdftotext", &["-raw", "report.pdf", "-"]).exits(0).stdout;
    assert!(copied.contains("\n(define tax 25)\n(total 100)\n"), "line numbers are copied");
    let scratch = default_report(&["--format=latex"]);
    assert!(compile(&scratch, "report").contains("Appendix"));
    assert!(!scratch.read("report.log").contains("Overfull"));
}

#[test]
fn the_default_notes_state_each_table_of_rules_once_and_repeat_only_the_opening_program() {
    let page = std::fs::read_to_string(root().join("reports/index.md")).unwrap();
    let tables = page.split("\n\n").filter(|block| block.starts_with("| model | rule |"));
    let tables: Vec<String> = tables.map(str::to_owned).collect();
    let listings: Vec<String> = listings(&page).into_iter().skip(1).map(|it| it.1).collect();
    for printed in [tables, listings] {
        assert!(printed.len() > 5, "the page is no longer laid out as this test reads it");
        let mut seen = BTreeSet::new();
        assert_eq!(printed.iter().find(|&text| !seen.insert(text)), None);
    }
}

#[test]
fn a_program_on_which_the_models_agree_gets_a_section_and_a_figure() {
    let scratch = Scratch::new();
    scratch.write("square.scm", "(define (square n) (* n n))\n(square 7)");
    scratch.evaldiff(&["report", "square.scm", "--out", "."]).exits(0);
    let page = scratch.read("index.md");
    for text in
        ["All 4 models agree", "(square 7)", "standard Scheme's rules | `49`", "program-1.svg"]
    {
        assert!(page.contains(text), "no {text:?} in {page}");
    }
    assert!(scratch.read("program-1.svg").contains("n: 7"));
}

#[test]
fn a_title_and_a_choice_of_causes_shape_the_page() {
    let scratch = Scratch::new();
    scratch.write("in/a.scm", DIVERGING).write("in/b.scm", "(define (f) 1) (eq? f f)");
    let report = |only| {
        scratch.evaldiff(&["report", "in", "--title", "Week <7>", "--only", only, "--out", "."])
    };
    report("closure-identity,mutation").exits(0).says("mutation gets no section").says("out 1 of");
    report("closure-identity,dynamic-scope").exits(0).says("with --models frames,dynamic");
    report("closure-identity,call-copying").exits(0).says("with --models scheme,copy-calls");
    let page = scratch.read("index.md");
    assert!(page.starts_with("# Week &lt;7&gt;\n") && page.contains("b.scm"), "{page}");
    assert!(!page.contains("redefinition") && !page.contains("a.scm"));
    report("mutation").exits(2).says("no report was written");
    report("mutaton").exits(2).says("the causes are: redefinition");
    assert_eq!(scratch.read("index.md"), page);
}
