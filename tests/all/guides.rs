//! Follows the manual as a reader would: saves the files that a page shows, and runs its commands.
//!
//! A block with `title="NAME"` is a file. If that is TOML it is appended, and if it is a diff it is applied.
//! A `console` block has commands of evaldiff with all that they print. An `sh` block has other commands, which
//! must succeed unless they end in `# fails`. The lines of a `text` block must be among what the last of those printed.

use std::path::{Path, PathBuf};
use std::process::Command;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use crate::support::{EVALDIFF, Scratch, assert_fresh, finish, root};

struct Reader {
    folder: PathBuf,
    runs_other_programs: bool,
    last_output: String,
}

impl Reader {
    /// Gives the page with the output that its commands really have.
    fn follow(&mut self, page: &str) -> String {
        let (mut fresh, mut copied) = (String::new(), 0);
        for (event, range) in Parser::new(page).into_offset_iter() {
            let Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(info))) = event else { continue };
            let body = page[range.clone()].split_once('\n').unwrap().1.trim_end_matches('`');
            match info.split_once(" title=").map(|(kind, name)| (kind, name.trim_matches('"'))) {
                Some((kind, name)) => save(&self.folder.join(name), kind, body),
                None if &*info == "console" => {
                    let commands = body.lines().filter_map(|line| line.strip_prefix("$ "));
                    let transcript: String = commands.map(|it| self.transcript(it)).collect();
                    fresh += &format!("{}```console\n{transcript}```", &page[copied..range.start]);
                    copied = range.end;
                }
                None if !self.runs_other_programs => {}
                None if &*info == "sh" => body.lines().for_each(|line| self.shell(line)),
                None if &*info == "text" => body.lines().for_each(|line| {
                    assert!(self.last_output.contains(line), "no {line:?} in {}", self.last_output)
                }),
                None => {}
            }
        }
        fresh + &page[copied..]
    }

    fn transcript(&self, line: &str) -> String {
        let words = shell_words::split(line).unwrap();
        assert_eq!(words[0], "evaldiff");
        let ran = finish(Command::new(EVALDIFF).args(&words[1..]).current_dir(&self.folder), b"");
        let printed = (ran.stdout + &ran.stderr).replace(std::path::MAIN_SEPARATOR, "/");
        format!(
            "$ {line}\n{}",
            printed.lines().map(|it| it.trim_end().to_owned() + "\n").collect::<String>()
        )
    }

    fn shell(&mut self, line: &str) {
        if let Some(folder) = line.strip_prefix("cd ") {
            return self.folder.push(folder);
        }
        let mut shell = Command::new("sh");
        // The build outlives the scratch folder, so that a second run is quick.
        shell.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("guide"));
        let ran = finish(shell.args(["-c", line]).current_dir(&self.folder), b"");
        self.last_output = ran.stdout + &ran.stderr;
        assert_eq!(ran.status != 0, line.ends_with("# fails"), "{line}\n{}", self.last_output);
    }
}

fn save(path: &Path, kind: &str, body: &str) {
    let old = std::fs::read_to_string(path).unwrap_or_default();
    let side = |sign: char| body.lines().find_map(|line| line.strip_prefix(sign)).unwrap();
    let new = match kind {
        "toml" => old + body,
        "diff" => old.replace(side('-'), side('+')),
        _ => body.to_owned(),
    };
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, new).unwrap();
}

fn follow(name: &str, scratch: &Scratch, runs_other_programs: bool) {
    let mut reader =
        Reader { folder: scratch.path(""), runs_other_programs, last_output: String::new() };
    assert_fresh(name, &reader.follow(&std::fs::read_to_string(root().join(name)).unwrap()));
}

#[test]
fn the_transcripts_of_the_manual_are_fresh() {
    let docs = std::fs::read_dir(root().join("docs")).unwrap().map(|it| it.unwrap().file_name());
    let pages = docs.map(|it| format!("docs/{}", it.display())).filter(|it| it.ends_with(".md"));
    for page in pages.chain(["README.md".to_owned()]) {
        let scratch = Scratch::new();
        if std::fs::read_to_string(root().join(&page)).unwrap().contains("```console") {
            follow(&page, &scratch, false);
        }
        if page.ends_with("guide-instructors.md") {
            assert_fresh("docs/lecture/lecture.md", &scratch.read("lecture.md"));
        }
    }
}

#[test]
fn the_explanations_of_confused_programs_are_fresh() {
    follow("tests/confused.md", &Scratch::new(), false);
}

#[test]
#[cfg(unix)]
#[ignore = "needs pdflatex"]
fn the_instructors_guide_leads_to_its_pdfs() {
    let scratch = Scratch::new();
    follow("docs/guide-instructors.md", &scratch, true);
    for name in ["week7/report", "slides/slides", "exam/quiz", "exam/key"] {
        assert!(scratch.path(&format!("{name}.pdf")).is_file(), "{name}");
    }
}

#[test]
#[cfg(unix)]
#[ignore = "needs cargo-fuzz, and builds evaldiff twice"]
fn the_rust_guide_finds_its_bug() {
    let scratch = Scratch::new();
    // The guide optimizes the dependencies, which here would cost more than it saves.
    scratch.write(".cargo/config.toml", "[profile.dev]\ndebug = false\nincremental = false\n[profile.dev.package.\"*\"]\nopt-level = 0\n");
    std::os::unix::fs::symlink(root(), scratch.path("evaldiff")).unwrap();
    follow("docs/guide-rust.md", &scratch, true);
}
