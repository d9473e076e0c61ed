use std::collections::BTreeSet;

use crate::support::{EVALDIFF, Scratch, assert_fresh, evaldiff, has, root};

const NASTY_NAME: &str = "a <script>|`$_%#{é中'.scm";
const NASTY: &str = r#"; </code></pre><script>alert(1)</script> ``` \end{document} \end{verbatim}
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

#[test]
fn the_checked_in_reports_are_fresh() {
    let scratch = Scratch::new();
    scratch.evaldiff(&["report", "--format", "md", "--out", "."]).exits(0);
    scratch.evaldiff(&["report", "--format", "html", "--out", "."]).exits(0);
    scratch.evaldiff(&["quiz", "--out", "."]).exits(0);
    let names = |folder| {
        std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect::<BTreeSet<_>>()
    };
    let mut written = names(scratch.path("."));
    written.iter().for_each(|name| assert_fresh(&format!("reports/{name}"), &scratch.read(name)));
    written.insert("engines.md".to_owned());
    assert_eq!(names(root().join("reports")), written);
}

#[cfg(unix)]
#[test]
fn each_reproducing_command_shows_its_cause() {
    let scratch = nasty_notes("md");
    for page in [
        std::fs::read_to_string(root().join("reports/index.md")).unwrap(),
        scratch.read("index.md"),
    ] {
        for section in
            page.split("<a id=\"").skip(1).filter(|section| !section.starts_with("method"))
        {
            let cause = section.split('"').next().unwrap();
            let commands: Vec<&str> = section
                .split("```sh\nevaldiff")
                .skip(1)
                .map(|rest| rest.split("\n```").next().unwrap())
                .collect();
            assert!(!commands.is_empty());
            for command in commands {
                scratch
                    .run("sh", &["-c", &format!("\"$0\"{command}"), EVALDIFF])
                    .exits(1)
                    .says(cause);
            }
        }
    }
}

#[test]
fn users_text_stays_text_in_html_and_svg() {
    let html = nasty_notes("html").read("index.html");
    assert_eq!((html.matches("<script").count(), html.matches("</script").count()), (1, 1));
    assert!(
        html.contains("&lt;script&gt;alert(2)") && html.contains("é中") && !html.contains("http")
    );
    let svg = nasty_notes("md").read("redefinition-2-b.svg");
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
    assert!(text.contains(NASTY) && text.contains(NASTY_NAME));
    // The outcome's cell holds the whole value, bars and backticks included.
    assert!(row.iter().any(|&start| text[start..].starts_with(
        r#""<script>alert(2)</script> | ``` \\end{document} 100% $x_1$ é中 ~^&#{}""#
    )));
}

fn compile(scratch: &Scratch, stem: &str) -> String {
    scratch
        .run("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", &format!("{stem}.tex")])
        .exits(0);
    scratch.run("pdftotext", &[&format!("{stem}.pdf"), "-"]).exits(0).stdout
}

#[test]
fn the_latex_compiles_and_users_text_stays_text() {
    if !has("pdflatex") || !has("pdftotext") {
        return;
    }
    let scratch = nasty_notes("latex");
    let text = compile(&scratch, "report");
    assert!(
        ["\\end{document}", "100%", "$x_1$", "<script>", "中", "To reproduce"]
            .iter()
            .all(|piece| text.contains(piece)),
        "{text}"
    );
    scratch.write("mine.tex", "\\documentclass{article}\\usepackage{tikz}\\begin{document}Mine\\input{report-redefinition}\\end{document}");
    assert!(compile(&scratch, "mine").contains("Defining a name twice"));
    scratch.evaldiff(&["report", "--format", "latex", "--out", "."]).exits(0);
    assert!(compile(&scratch, "report").contains("Mutual recursion at top level"));
    assert!(!scratch.read("report.log").contains("Overfull"));
    scratch.evaldiff(&["quiz", "--format", "latex", "--out", "."]).exits(0);
    assert!(
        compile(&scratch, "key").contains("option-ref")
            && !compile(&scratch, "quiz").contains("option-ref")
    );
}

const DRIVE_STEPPER: &str = r#"<script>
const first = document.querySelector(".stepper"), seen = [];
first.open = true;
for (const key of ["ArrowLeft", "ArrowRight", "p", "Home"]) {
  first.querySelector("summary").dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const said = [...first.querySelectorAll(".said")].map((line) => line.textContent.replace(/[<>&]/g, ""));
  seen.push(`${key}: ${first.querySelector(".status").textContent}; ${first.querySelectorAll(".pair svg").length} drawn; ${said}`);
}
document.body.textContent = seen.join("\n");
</script>"#;

#[test]
fn the_stepper_answers_the_keyboard() {
    if !has("chromium") {
        return;
    }
    let scratch = Scratch::new();
    scratch.write(
        "page.html",
        std::fs::read_to_string(root().join("reports/index.html")).unwrap() + DRIVE_STEPPER,
    );
    let (profile, page) = (
        format!("--user-data-dir={}", scratch.path("profile").display()),
        format!("file://{}", scratch.path("page.html").display()),
    );
    let mut arguments = vec![
        "--headless",
        "--disable-gpu",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--dump-dom",
        &profile,
        &page,
    ];
    // Chromium's sandbox does not start for root.
    arguments.extend((scratch.run("id", &["-u"]).stdout.trim() == "0").then_some("--no-sandbox"));
    let ran = scratch
        .run("chromium", &arguments)
        .exits(0)
        .says("ArrowLeft: Step 1 of")
        .says("ArrowRight: Step 2 of")
        .says("Home: Step 1 of");
    ran.says("they part here; 2 drawn; tax | E4= 10,tax | E1= 25");
}

#[test]
fn a_quiz_separates_the_models_in_few_questions_and_seeds_differ() {
    let [first, second] =
        ["1", "2"].map(|seed| evaldiff(&["quiz", "--json", "--seed", seed]).exits(0).json());
    for questions in [&first, &second].map(|quiz| quiz["questions"].as_array().unwrap()) {
        let answers = |model: &str| {
            questions
                .iter()
                .map(|question| question["outcomes"][model].to_string())
                .collect::<String>()
        };
        assert!(
            questions.len() <= 5
                && BTreeSet::from(["subst", "rec-env", "box-env", "option-ref"].map(answers)).len()
                    == 4
        );
    }
    assert_ne!(first["questions"], second["questions"]);
    evaldiff(&["quiz", "--models", "rec-env,host-rec"])
        .exits(0)
        .says("rec-env and host-rec cannot be told apart");
}
