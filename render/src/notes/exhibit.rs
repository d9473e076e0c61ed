//! One program in the notes: its code, outcomes, explanation, parting step, diagrams and command.

use evaldiff_models::Limits;
use evaldiff_oracle::{Cause, Comparison, Model, Severity, Verify, compare};
use evaldiff_syntax::{Document, Notation};

use crate::document::{Block, Figure, Language};
use crate::text::{counted, grouped, listed};
use crate::trace::{Aligned, Window, aligned};
use crate::{Explanation, Prose, explanations, outcome, thousands};

/// A parting that comes later than this many steps is not traced.
const TRACED_STEPS: u64 = 100_000;

/// A longer program is cut, since no page could hold it.
const MAX_CODE_LINES: usize = 400;

pub struct Exhibit {
    pub document: Document,
    pub limits: Limits,
    pub origin: Origin,
}

pub enum Origin {
    Textbook {
        cause: Cause,
        teaches: String,
    },
    /// A user's file, and the options that it was read with.
    File {
        name: String,
        options: Vec<String>,
    },
    /// A program that the user gave on the command line.
    Expression,
    /// A hunt's smallest program, and how many programs had this cause and severity.
    Found {
        cause: Cause,
        severity: Severity,
        count: u64,
    },
}

pub(super) struct Examined<'a> {
    pub exhibit: &'a Exhibit,
    pub comparison: Comparison,
    explanations: Vec<Explanation>,
}

impl<'a> Examined<'a> {
    pub fn new(exhibit: &'a Exhibit, models: &[Model]) -> Self {
        let comparison =
            compare(&exhibit.document.program, models, exhibit.limits, Verify::OnDivergence);
        Examined {
            exhibit,
            explanations: explanations(&exhibit.document, models, &comparison, exhibit.limits),
            comparison,
        }
    }

    /// The explanation, if the program belongs in this cause's section and really shows it.
    pub fn illustrates(&self, wanted: Cause) -> Option<&Explanation> {
        match self.exhibit.origin {
            Origin::Textbook { cause, .. } | Origin::Found { cause, .. } if cause != wanted => None,
            _ => self.explanations.iter().find(|explanation| explanation.cause == wanted),
        }
    }

    /// The heading and what leads up to the code. `found` is all that hunts found for the cause.
    pub fn introduction(
        &self,
        is_smallest: bool,
        found: &[&Examined<'_>],
        complete_to: Option<usize>,
    ) -> Vec<Block> {
        let size = self.exhibit.document.program.size();
        match &self.exhibit.origin {
            Origin::Textbook { teaches, .. } => {
                vec![Block::Heading(Prose::new("An example")), Block::say(teaches)]
            }
            Origin::File { name, .. } => {
                vec![Block::Heading(Prose::new("The program ").code(name))]
            }
            Origin::Expression => vec![Block::Heading(Prose::new("The program"))],
            Origin::Found { .. } if !is_smallest => {
                vec![Block::Heading(Prose::new("The smallest silent difference found"))]
            }
            Origin::Found { .. } => {
                let frequencies = found.iter().filter_map(|member| match member.exhibit.origin {
                    Origin::Found { severity, count, .. } => Some(frequency(severity, count)),
                    _ => None,
                });
                let minimal = if complete_to.is_some_and(|searched| searched + 1 >= size) {
                    " No smaller program in the exhaustive hunt's grammar shows this."
                } else {
                    ""
                };
                let text = format!(
                    "Among generated programs, this cause had a part in {}. The smallest such program, after shrinking, has {}.{minimal}",
                    listed(frequencies),
                    counted(size, "node")
                );
                vec![Block::Heading(Prose::new("The smallest program found")), Block::say(&text)]
            }
        }
    }

    /// With a stem for its figures' names, the account includes the parting step and diagrams.
    pub fn account(
        &self,
        cause: Cause,
        models: &[Model],
        figure_stem: Option<String>,
    ) -> Vec<Block> {
        let Exhibit { document, limits, .. } = self.exhibit;
        let Some(explanation) = self.illustrates(cause) else { return Vec::new() };
        let outcomes = grouped(self.comparison.runs.iter().zip(models).map(|(run, model)| {
            ((&run.outcome, outcome::full(run, &document.sources)), model.to_string())
        }));
        let mut blocks = code(document);
        blocks.push(Block::table(
            ["model", "outcome"],
            outcomes
                .into_iter()
                .map(|((_, said), names)| vec![Prose::new(&names.join(", ")), said]),
        ));
        blocks.push(Block::Paragraph(explanation.text.clone()));
        if let Some(stem) = figure_stem {
            let traced = Limits { steps: limits.steps.min(TRACED_STEPS), ..*limits };
            let window = Window { rows_before: 24, rows_after: 6, with_diagrams: true };
            blocks.extend(parting(
                aligned(
                    document,
                    explanation.models.map(|position| models[position]),
                    traced,
                    window,
                ),
                &stem,
            ));
        }
        blocks.extend([
            Block::say("To reproduce this:"),
            Block::Code(Language::Shell, self.command(models)),
        ]);
        blocks
    }

    fn command(&self, models: &[Model]) -> String {
        let mut words = vec!["evaldiff".to_owned(), "run".to_owned()];
        if models == Model::all() {
            words.extend(["--models".to_owned(), "all".to_owned()]);
        } else if models != Model::defaults() {
            words.extend([
                "--models".to_owned(),
                models.iter().map(Model::to_string).collect::<Vec<_>>().join(","),
            ]);
        }
        let document = &self.exhibit.document;
        match &self.exhibit.origin {
            Origin::File { name, options } => words.extend(options.iter().cloned().chain([
                if name.starts_with('-') && name != "-" {
                    format!("./{name}")
                } else {
                    name.clone()
                },
            ])),
            _ if document.program.notation == Notation::Ml => words.extend(
                ["--syntax", "ml", "-e", document.sources.files()[0].text.trim_end()]
                    .map(str::to_owned),
            ),
            _ => words
                .extend(["-e".to_owned(), document.sources.files()[0].text.trim_end().to_owned()]),
        }
        words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
    }
}

fn frequency(severity: Severity, count: u64) -> String {
    match severity {
        Severity::Silent => counted(count as usize, "silent difference"),
        Severity::Error => {
            counted(count as usize, "case") + " where only one model of a pair fails"
        }
        Severity::ErrorKind => counted(count as usize, "case") + " where both fail differently",
    }
}

/// One word for a POSIX shell. Scheme's quote reads better inside double quotes, where that is safe.
fn shell_word(word: &str) -> String {
    let prefers_double = word.contains('\'') && !word.contains(['"', '$', '`', '\\', '!']);
    if prefers_double { format!("\"{word}\"") } else { shell_words::quote(word).into_owned() }
}

/// The program's own file, then each file that it loads and each appended expression.
fn code(document: &Document) -> Vec<Block> {
    let language =
        if document.program.notation == Notation::Ml { Language::Ml } else { Language::Scheme };
    let mut blocks = Vec::new();
    for (position, file) in document.sources.files().iter().take(10).enumerate() {
        let lines: Vec<String> =
            file.text.trim_end().lines().map(|line| crate::text::clip(line, 2_000)).collect();
        blocks.extend(
            (position > 0).then(|| Block::Paragraph(Prose::new("With ").code(&file.name).say(":"))),
        );
        blocks.push(Block::Code(language, lines[..lines.len().min(MAX_CODE_LINES)].join("\n")));
        blocks.extend((lines.len() > MAX_CODE_LINES).then(|| {
            Block::say(&format!(
                "({} not shown.)",
                counted(lines.len() - MAX_CODE_LINES, "more line")
            ))
        }));
    }
    blocks
}

fn parting(trace: Aligned, stem: &str) -> Vec<Block> {
    let Some(row) = trace.parting() else {
        return vec![Block::say(&format!(
            "The two models do not part within the first {} calls, which is as far as these notes trace.",
            thousands(TRACED_STEPS)
        ))];
    };
    let step = |side: usize| {
        let (code, remark) = row.lines[side]
            .as_ref()
            .map_or((Prose::new("(has finished)"), Prose::default()), |line| {
                (line.code.clone(), line.remark.clone())
            });
        vec![Prose::new(&trace.models[side].to_string()), code, remark]
    };
    let figure = |side: usize| {
        let diagram = row.lines[side].as_ref()?.diagram.clone()?;
        Some(Figure {
            id: format!("{stem}-{}", ["a", "b"][side]),
            caption: Prose::default().strong(&trace.models[side].to_string()).say(" at that step"),
            diagram,
        })
    };
    vec![
        Block::say(&format!(
            "This is the first step at which {} and {} part:",
            trace.models[0], trace.models[1]
        )),
        Block::table(["model", "step", "what happens"], [step(0), step(1)]),
        Block::Figures([0, 1].into_iter().filter_map(figure).collect()),
        Block::Stepper(trace),
    ]
}
