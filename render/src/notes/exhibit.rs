//! One program in the notes: its code, outcomes, explanation, parting step, diagrams and command.

use evaldiff_models::{End, Limits};
use evaldiff_oracle::claims::{Account, Explanation, Inquiry, Outline};
use evaldiff_oracle::{Cause, Comparison, Model, Severity, Verify, compare};
use evaldiff_syntax::{Document, Notation};

use super::matrix::{Rank, Separation};
use crate::document::{Block, Figure, Format, Language};
use crate::text::{clip, counted, grouped, listed};
use crate::trace::{Aligned, Window, aligned};
use crate::wording::{self, UNFINISHED, Wording};
use crate::{Prose, outcome};

/// A parting that comes later than this many steps is not traced.
const TRACED_STEPS: u64 = 100_000;

/// A longer program is cut, since no page could hold it.
const MAX_CODE_LINES: usize = 400;
const MAX_FILES: usize = 10;

pub struct Exhibit {
    pub document: Document,
    pub limits: Limits,
    pub origin: Origin,
}

#[derive(Clone)]
pub enum Origin {
    /// Without a cause, it is the example of a program that some models do not finish.
    Textbook { cause: Option<Cause>, teaches: String },
    /// A user's file, and the options that it was read with.
    File { name: String, options: Vec<String> },
    /// A program that the user gave on the command line, and those options.
    Expression { options: Vec<String> },
    /// A hunt's smallest program, and how many programs had this cause and severity.
    Found { cause: Cause, severity: Severity, count: u64 },
}

/// All that the page may need of an exhibit. The program and its runs, which can be large, are gone.
pub(super) struct Examined {
    pub origin: Origin,
    pub size: usize,
    pub separations: Vec<Separation>,
    pub illustrations: Vec<Illustration>,
    /// If it illustrates no cause: the kind of its first note, and its account.
    pub remark: Option<(&'static str, Vec<Block>)>,
    /// If it has no note either: its name, verdict and outcome.
    pub row: Option<Vec<Prose>>,
}

/// An exhibit as the section on one cause shows it.
pub(super) struct Illustration {
    pub cause: Cause,
    pub rank: Rank,
    account: Vec<Block>,
    trace: Aligned,
    command: Vec<Block>,
}

struct Study<'a> {
    exhibit: &'a Exhibit,
    models: &'a [Model],
    comparison: &'a Comparison,
    account: Account,
}

impl Origin {
    pub(super) fn is_users(&self) -> bool {
        matches!(self, Origin::File { .. } | Origin::Expression { .. })
    }

    fn belongs_under(&self, wanted: Cause) -> bool {
        match *self {
            Origin::Textbook { cause, .. } => cause == Some(wanted),
            Origin::Found { cause, .. } => cause == wanted,
            Origin::File { .. } | Origin::Expression { .. } => true,
        }
    }
}

impl Examined {
    pub fn new(exhibit: &Exhibit, models: &[Model], format: Format) -> Examined {
        let Exhibit { document, limits, origin } = exhibit;
        let comparison = compare(&document.program, models, *limits, Verify::OnDivergence);
        let outline = Outline::of(&document.program);
        let inquiry = Inquiry::new(&outline, models, &comparison, *limits);
        let study = Study { exhibit, models, comparison: &comparison, account: inquiry.account() };
        let mut notes = wording::notes(document, &study.account);
        // Whoever wrote a program wants to hear of its accidents. In an example they would distract.
        notes.retain(|note| origin.is_users() || note.label == UNFINISHED);
        let kind = notes.first().map(|note| note.label);
        let mut notes: Vec<Block> = notes.iter().flat_map(|note| note.blocks()).collect();
        let mut illustrations = Vec::new();
        for explanation in &study.account.explanations {
            if origin.belongs_under(explanation.cause) {
                let asides =
                    Wording::new(document).asides(explanation, &inquiry.asides(explanation));
                let mut illustration = study.illustration(explanation, format);
                illustration.account.extend(asides.into_iter().map(Block::Paragraph));
                illustration.account.append(&mut notes);
                illustrations.push(illustration);
            }
        }
        let has_a_finisher = comparison.runs.iter().any(|run| run.outcome.end == End::Ok);
        let stands_alone = match origin {
            Origin::Textbook { cause: None, .. } => has_a_finisher,
            _ => origin.is_users() && illustrations.is_empty(),
        };
        let remark = kind.filter(|_| stands_alone).map(|kind| {
            (kind, study.listing().into_iter().chain(notes).chain(study.command()).collect())
        });
        let mut separations = Vec::new();
        for split in &comparison.splits {
            separations
                .extend(split.reasons.iter().map(|reason| (split.models, Some(reason.cause))));
            if split.reasons.is_empty() {
                separations.push((split.models, None));
            }
        }
        let row = (origin.is_users() && stands_alone && remark.is_none()).then(|| study.row());
        Examined {
            origin: origin.clone(),
            size: document.program.size(),
            separations,
            illustrations,
            remark,
            row,
        }
    }

    /// The heading and what leads up to the code, unless a hunt found it.
    pub fn introduction(&self) -> Vec<Block> {
        match &self.origin {
            Origin::Textbook { teaches, .. } => {
                vec![Block::Heading(Prose::new("An example")), Block::say(teaches)]
            }
            Origin::File { name, .. } => {
                vec![Block::Heading(Prose::new("The program ").code(name))]
            }
            Origin::Expression { .. } => vec![Block::Heading(Prose::new("The program"))],
            Origin::Found { .. } => {
                vec![Block::Heading(Prose::new("The smallest silent difference found"))]
            }
        }
    }

    /// What leads up to the smallest of all the programs that hunts `found` for a cause.
    pub fn introduction_as_smallest<'e>(
        &self,
        found: impl Iterator<Item = &'e Examined>,
        complete_to: Option<usize>,
    ) -> Vec<Block> {
        let frequencies = found.filter_map(|member| match member.origin {
            Origin::Found { severity, count, .. } => Some(frequency(severity, count)),
            _ => None,
        });
        let minimal = if complete_to.is_some_and(|searched| searched + 1 >= self.size) {
            " No smaller program in the exhaustive hunt's grammar shows this."
        } else {
            ""
        };
        let text = format!(
            "Among generated programs, this cause had a part in {}. The smallest such program, after shrinking, has {}.{minimal}",
            listed(frequencies),
            counted(self.size, "node")
        );
        vec![Block::Heading(Prose::new("The smallest program found")), Block::say(&text)]
    }
}

impl Illustration {
    /// With a stem for its figures' names, it includes the parting step and diagrams.
    pub fn blocks(self, figure_stem: Option<String>) -> Vec<Block> {
        let Illustration { mut account, trace, command, .. } = self;
        if let Some(stem) = figure_stem {
            account.extend(parting(trace, &stem));
        }
        account.extend(command);
        account
    }
}

impl Study<'_> {
    fn illustration(&self, explanation: &Explanation, format: Format) -> Illustration {
        let Exhibit { document, limits, .. } = self.exhibit;
        let mut account = self.listing();
        account.extend(Wording::new(document).explanation(explanation).blocks());
        let traced = Limits { steps: limits.steps.min(TRACED_STEPS), ..*limits };
        // Only HTML has the stepper, which shows the steps around the parting.
        let (rows_before, rows_after) = if format == Format::Html { (24, 6) } else { (0, 0) };
        let window = Window { rows_before, rows_after, with_diagrams: true };
        Illustration {
            cause: explanation.cause,
            rank: if explanation.companions.is_empty() {
                Rank::Alone(explanation.severity)
            } else {
                Rank::InCompany
            },
            account,
            trace: aligned(document, explanation.models, traced, window),
            command: self.command(),
        }
    }

    /// The code, and each model's outcome.
    fn listing(&self) -> Vec<Block> {
        let document = &self.exhibit.document;
        let runs = self.comparison.runs.iter().zip(&self.account.endings);
        let outcomes = grouped(runs.zip(self.models).map(|((run, ending), model)| {
            (
                (&run.outcome, outcome::full(document, &run.outcome, ending.as_ref())),
                model.to_string(),
            )
        }));
        let rows = outcomes
            .into_iter()
            .map(|((_, said), names)| vec![Prose::new(&names.join(", ")), said]);
        let mut blocks = code(document);
        blocks.push(Block::table(["model", "outcome"], rows));
        blocks
    }

    fn row(&self) -> Vec<Prose> {
        let outcomes =
            grouped(self.comparison.runs.iter().map(|run| &run.outcome).zip(self.models));
        let is_uniform = outcomes.len() == 1;
        let said = outcomes.into_iter().map(|(outcome, names)| {
            Prose::new(&if is_uniform { String::new() } else { format!("{}: ", listed(names)) })
                .then(outcome::brief(outcome))
        });
        vec![
            Prose::default().code(&self.exhibit.document.sources.files()[0].name),
            Prose::new(self.comparison.verdict().name()),
            Prose::join(said, "; "),
        ]
    }

    fn command(&self) -> Vec<Block> {
        let Exhibit { document, limits, origin } = self.exhibit;
        let mut words = vec!["evaldiff".to_owned(), "run".to_owned()];
        if self.models == Model::all() {
            words.extend(["--models".to_owned(), "all".to_owned()]);
        } else if self.models != Model::defaults() {
            let names: Vec<String> = self.models.iter().map(Model::to_string).collect();
            words.extend(["--models".to_owned(), names.join(",")]);
        }
        match origin {
            Origin::Expression { options } => words.extend_from_slice(options),
            Origin::File { name, options } => {
                words.extend_from_slice(options);
                words.push(if name.starts_with('-') && name != "-" {
                    format!("./{name}")
                } else {
                    name.clone()
                });
            }
            Origin::Textbook { .. } | Origin::Found { .. } => {
                if self.comparison.runs.iter().any(|run| run.outcome.end == End::Limit) {
                    words.push(format!("--steps={}", limits.steps));
                }
                if document.program.notation == Notation::Ml {
                    words.push("--syntax=ml".to_owned());
                }
                words
                    .extend(["-e", document.sources.files()[0].text.trim_end()].map(str::to_owned));
            }
        }
        let line = words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ");
        vec![Block::say("To reproduce this:"), Block::Code(Language::Shell, line)]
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
    for (position, file) in document.sources.files().iter().take(MAX_FILES).enumerate() {
        let lines: Vec<String> = file
            .text
            .trim_end()
            .lines()
            .take(MAX_CODE_LINES)
            .map(|line| clip(line, 2_000))
            .collect();
        let hidden = file.text.trim_end().lines().count() - lines.len();
        blocks.extend(
            (position > 0).then(|| Block::Paragraph(Prose::new("With ").code(&file.name).say(":"))),
        );
        blocks.push(Block::Code(language, lines.join("\n")));
        blocks.extend(
            (hidden > 0)
                .then(|| Block::say(&format!("({} not shown.)", counted(hidden, "more line")))),
        );
    }
    let hidden = document.sources.files().len().saturating_sub(MAX_FILES);
    if hidden > 0 {
        blocks.push(Block::say(&format!("({} not shown.)", counted(hidden, "more file"))));
    }
    blocks
}

fn parting(trace: Aligned, stem: &str) -> Vec<Block> {
    let Some(row) = trace.parting() else {
        return vec![Block::say(&format!(
            "The two models do not part in their first {}, which is as far as these notes trace.",
            counted(trace.shared, "step")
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
