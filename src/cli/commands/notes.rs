use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use evaldiff_course::playground::PlaygroundAddress;
use evaldiff_lecture::check::{CheckOptions, Status, Verdict, terminal};
use evaldiff_lecture::insertion::{Insertion, InsertionOptions};
use evaldiff_lecture::{Lecture, Markup};
use evaldiff_oracle::Model;
use evaldiff_prose::{counted, visible};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Dialect;
use itertools::Itertools;

use crate::cli::ExitStatus::{BadInput, Difference, Fine};
use crate::cli::folder::OutputFolder;
use crate::cli::inputs::{self, InputFile};
use crate::cli::job::JobChecksum;
use crate::cli::lectures::{located, markup_of};
use crate::cli::options::{dialect_parser, parse_count};
use crate::cli::outputs::{DraftFile, folder_of};
use crate::cli::{ExitStatus, console, json};

/// Check the results that your own notes claim, or write what their comments ask for into them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff notes --check lectures/
  evaldiff notes lecture.md
  evaldiff notes lecture.md --format latex --out fragments

A comment beside a code block sets its model, or asks for something to be written below it:
  <!-- evaldiff: model=rec-env -->
  <!-- evaldiff: outcomes explanation models=rec-env,box-env -->
  <!-- evaldiff: diagram model=frames at=12 -->
It may also say `trace`, `link`, `skip` or `alone`. In LaTeX it is `% evaldiff: ...`.

Exit status: 0 all well, 1 with --check a claim is false or written text is stale, 2 a file is bad.")]
pub struct Args {
    /// Markdown or LaTeX files, or folders of Markdown
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Check the claimed results, and that what was written is up to date; change nothing
    #[arg(long)]
    check: bool,
    /// The models of the blocks whose comments name none [default: the block's own language]
    #[arg(long, alias = "model", value_name = "A,B", value_delimiter = ',')]
    models: Vec<Model>,
    /// The dialect of Scheme blocks that name none
    #[arg(long, value_name = "NAME", value_parser = dialect_parser())]
    dialect: Option<&'static Dialect>,
    /// The address of the page that `link` leads to
    #[arg(long, value_name = "URL")]
    playground: Option<PlaygroundAddress>,
    /// The most steps in one run
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = parse_count)]
    steps: u64,
    /// Leave the notes as they are, and write what they ask for as fragments to \input
    #[arg(long, value_enum, requires = "out", conflicts_with = "check")]
    format: Option<FragmentFormat>,
    /// The folder for those fragments
    #[arg(long, value_name = "DIR", requires = "format")]
    out: Option<PathBuf>,
    /// List the true claims too
    #[arg(short, long, requires = "check")]
    verbose: bool,
    /// Print one JSON object for each claim
    #[arg(long, requires = "check")]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum FragmentFormat {
    Latex,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let is_markdown = |path: &Path| markup_of(path) == Some(Markup::Markdown);
    let files_of = |input: &PathBuf| inputs::files_of(input, |it| it == input || is_markdown(it));
    let files = args.files.iter().flat_map(files_of).collect_vec();
    ensure!(
        args.out.is_none() || files.len() == 1,
        "--out takes the fragments of one file, since those of two would have the same names"
    );
    let (mut status, mut verdicts, count) = (Fine, Vec::new(), files.len());
    for InputFile { path, usable, .. } in files {
        let outcome = usable.and_then(|()| Notes::read(&path, &args)?.process(&mut verdicts));
        status = status.max(outcome.or_else(|error| {
            console::complain(&error);
            let name = inputs::name_of(&path);
            if args.json { console::print_json(&json::unread_file(&name, &error)) } else { Ok(()) }
                .map(|()| BadInput)
        })?);
    }
    if args.check && !args.json {
        let files = if count > 1 { format!("{}, ", counted(count, "file")) } else { String::new() };
        console::print(&format!("{files}{}\n", terminal::totals(&verdicts)))?;
    }
    Ok(status)
}

struct Notes<'a> {
    path: &'a Path,
    args: &'a Args,
    bytes: Vec<u8>,
    text: String,
    markup: Markup,
    lecture: Lecture,
}

impl<'a> Notes<'a> {
    fn read(path: &'a Path, args: &'a Args) -> Result<Notes<'a>> {
        ensure!(
            !inputs::is_program(path),
            "{} is a program, and not notes; give it to `evaldiff run`",
            path.display()
        );
        let (bytes, markup) = (inputs::read(path)?, markup_of(path).unwrap_or(Markup::Markdown));
        // A byte-order mark stays in the text, so that it is written back.
        let text = String::from_utf8(bytes.clone()).unwrap_or_else(|_| inputs::decode(&bytes).text);
        ensure!(
            !text.contains('\0'),
            "{} is not a text file; save it as plain text, in UTF-8",
            path.display()
        );
        let lecture = Lecture::read(&text, markup, args.dialect).map_err(|it| located(path, it))?;
        Ok(Notes { path, args, bytes, text, markup, lecture })
    }

    fn models(&self) -> Option<&[Model]> {
        Some(&self.args.models[..]).filter(|it| !it.is_empty())
    }

    fn limits(&self) -> Limits {
        Limits::RUN.with_steps(self.args.steps)
    }

    /// It stands in links and in `\input`, so it has nothing that those would have to escape.
    fn folder_name(&self) -> String {
        let stem = self.path.file_stem().unwrap_or_default().to_string_lossy();
        let words = stem.split(|c: char| !c.is_alphanumeric()).filter(|it| !it.is_empty());
        words.chain(["figures"]).join("-")
    }

    fn folder(&self) -> OutputFolder {
        let job = JobChecksum::of("notes")
            .with(self.path.file_name().unwrap_or_default().to_string_lossy());
        OutputFolder::new(
            &self.args.out.clone().unwrap_or_else(|| folder_of(self.path).join(self.folder_name())),
            job,
        )
    }

    fn process(&self, verdicts: &mut Vec<Verdict>) -> Result<ExitStatus> {
        let (folder, playground) = (&self.folder_name(), self.args.playground.as_ref());
        let options = InsertionOptions {
            models: self.models(),
            playground,
            limits: self.limits(),
            folder,
            writes_the_notes: self.args.out.is_none(),
        };
        let markup = if self.args.format.is_some() { Markup::Latex } else { self.markup };
        let insertions =
            self.lecture.insertions(markup, options).map_err(|it| located(self.path, it))?;
        if self.args.check {
            self.check(&insertions, verdicts)
        } else {
            self.write(&insertions).map(|()| Fine)
        }
    }

    fn check(&self, insertions: &[Insertion], all: &mut Vec<Verdict>) -> Result<ExitStatus> {
        let (name, folder) = (inputs::name_of(self.path), self.folder());
        let verdicts =
            self.lecture.check(CheckOptions { models: self.models(), limits: self.limits() });
        for verdict in &verdicts {
            if self.args.json {
                console::print_json(&json::claim(&name, verdict))?;
            } else if verdict.status != Status::True
                || self.args.verbose
                || !verdict.true_under.is_empty()
            {
                console::print(&verdict.for_a_terminal(&name))?;
            }
        }
        let mut stale = self.lecture.updated(&self.text, insertions).stale;
        let has_stale_files = |it: &&Insertion| {
            it.files.iter().any(|(name, contents)| !folder.holds(FILE_SET, name, contents))
        };
        stale.extend(insertions.iter().filter(has_stale_files).map(|it| it.line));
        for line in stale.iter().sorted().dedup() {
            let message = format!(
                "{}:{line}: stale: the text or figure here is missing or out of date; `evaldiff notes` writes it",
                visible(&name)
            );
            if self.args.json { console::note(message) } else { console::print(&(message + "\n"))? }
        }
        let is_fine = stale.is_empty() && verdicts.iter().all(|it| it.status != Status::False);
        all.extend(verdicts);
        Ok(if is_fine { Fine } else { Difference })
    }

    fn write(&self, insertions: &[Insertion]) -> Result<()> {
        let (path, mut folder) = (self.path.display(), self.folder());
        let update = self.lecture.updated(&self.text, insertions);
        let changes_the_notes = self.args.out.is_none() && update.text != self.text;
        ensure!(
            self.path != "-" || self.args.out.is_some(),
            "standard input cannot be written to; name a file, or add --check"
        );
        ensure!(
            !changes_the_notes || self.text.as_bytes() == self.bytes,
            "{path} is not valid UTF-8, so writing to it would change other text too; save it with the encoding UTF-8"
        );
        ensure!(
            !changes_the_notes || !self.path.metadata()?.permissions().readonly(),
            "{path} is read-only, so nothing is written into it"
        );
        let draft = changes_the_notes.then(|| DraftFile::start(self.path)).transpose()?;
        let mut written = 0;
        for (name, contents) in insertions.iter().flat_map(|it| &it.files) {
            written += usize::from(folder.refresh(FILE_SET, name, contents)?);
        }
        if let Some(draft) = draft {
            let is_unchanged = std::fs::read(self.path)
                .with_context(|| format!("cannot read {path}"))?
                == self.bytes;
            // If somebody has saved the file meanwhile, that is an edit too.
            draft.finish_notes(&update.text, update.drops_an_edit || !is_unchanged)?;
        }
        folder.keep_those_named_in(&update.text);
        folder
            .remove_leftovers(&["svg", "tex"], |old| old.kind == FILE_SET && old.is_of_this_job)?;
        console::note(match &self.args.out {
            _ if insertions.is_empty() && !changes_the_notes => {
                format!("{path} has no comment that asks for anything; --check checks its results")
            }
            Some(out) => {
                format!("wrote {} into {}", counted(insertions.len(), "fragment"), out.display())
            }
            None if changes_the_notes || written > 0 => format!("updated {path}"),
            None => format!("{path} is up to date"),
        });
        Ok(())
    }
}

/// What the seals of the figures and fragments call them.
const FILE_SET: &str = "notes";
