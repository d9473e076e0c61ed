//! Course notes: the models, a matrix of where they diverge, and a section for each cause.

mod exhibit;
mod lessons;
mod matrix;

use std::collections::BTreeSet;

use evaldiff_oracle::enumerate::GRAMMAR;
use evaldiff_oracle::hunt::Counts;
use evaldiff_oracle::{Cause, Model, Severity};
use exhibit::{Examined, Illustration};
pub use exhibit::{Exhibit, Origin};
pub use lessons::answer;
use matrix::Rank;

use crate::document::{Block, Format, Language, Page, Section};
use crate::text::grouped;
use crate::wording::{BY_ACCIDENT, UNFINISHED};
use crate::{Prose, thousands};

/// A hunt that the notes draw on, with its shards merged.
pub struct HuntRecord {
    pub counts: Counts,
    /// The command that repeats it.
    pub command: String,
    /// What keeps it from being the whole hunt that the command describes.
    pub caveat: Option<String>,
    /// The size up to which it tried every program of the grammar, if it did.
    pub complete_to: Option<usize>,
}

pub fn summary(counts: Counts) -> String {
    let share = |count: u64| {
        format!(
            "{} ({:.0}%)",
            thousands(count),
            100.0 * count as f64 / counts.programs().max(1) as f64
        )
    };
    let (programs, unexplained) = (thousands(counts.programs()), thousands(counts.unexplained));
    format!(
        "{programs} programs: {} agree, {} diverge, {} inconclusive, {unexplained} unexplained.",
        share(counts.agree),
        share(counts.diverge),
        share(counts.inconclusive)
    )
}

/// Notes in the making. Each exhibit is run as it is added, and only what the page needs is kept.
pub struct Notes<'a> {
    models: &'a [Model],
    format: Format,
    examined: Vec<Examined>,
    /// The names of the inputs that could not be read.
    pub unread: Vec<String>,
}

impl<'a> Notes<'a> {
    pub fn new(models: &'a [Model], format: Format) -> Self {
        Notes { models, format, examined: Vec::new(), unread: Vec::new() }
    }

    pub fn add(&mut self, exhibit: &Exhibit) {
        self.examined.push(Examined::new(exhibit, self.models, self.format));
    }

    /// Notes on the user's own programs alone take a textbook example only for the causes that those
    /// show. `unexplained` holds programs as source.
    pub fn page(mut self, hunts: &[HuntRecord], unexplained: &[String]) -> Page {
        if hunts.is_empty() {
            self.drop_unrelated_examples();
        }
        let complete_to = hunts.iter().filter_map(|hunt| hunt.complete_to).max();
        let is_drawn_on = |member: &&Examined| {
            member.origin.is_users() || member.remark.is_some() || !member.illustrations.is_empty()
        };
        let separations: BTreeSet<_> = self
            .examined
            .iter()
            .filter(is_drawn_on)
            .flat_map(|member| member.separations.clone())
            .collect();
        let mut ranked: Vec<((Rank, Cause), Section)> =
            Cause::ALL.iter().filter_map(|&cause| self.cause_section(cause, complete_to)).collect();
        ranked.sort_by_key(|&(key, _)| key);
        let (order, mut sections): (Vec<(Rank, Cause)>, Vec<Section>) = ranked.into_iter().unzip();
        sections.extend(self.remarks(
            UNFINISHED,
            "Programs that some models do not finish",
            NOT_FINISHING,
        ));
        sections.extend(self.remarks(
            BY_ACCIDENT,
            "Programs on which the models agree by accident",
            BY_LUCK,
        ));
        sections.extend(self.other_programs());
        sections.extend(method(hunts, unexplained));
        let mut opening = introduction(self.models);
        if separations.is_empty() {
            opening.push(Block::say(
                "The models diverge on none of the programs that these notes draw on.",
            ));
        } else if !order.is_empty() {
            opening.extend(matrix::matrix(self.models, &order, &separations));
            opening.push(Block::say(LEGEND));
        }
        opening.push(Block::Contents);
        Page { title: "Where evaluation models part".to_owned(), stem: "index", opening, sections }
    }

    fn drop_unrelated_examples(&mut self) {
        let own = self.examined.iter().filter(|member| member.origin.is_users());
        let causes: BTreeSet<Cause> =
            own.flat_map(|member| &member.illustrations).map(|shown| shown.cause).collect();
        self.examined.retain(|member| match member.origin {
            Origin::Textbook { cause, .. } => cause.is_some_and(|cause| causes.contains(&cause)),
            _ => true,
        });
    }

    fn cause_section(
        &mut self,
        cause: Cause,
        complete_to: Option<usize>,
    ) -> Option<((Rank, Cause), Section)> {
        let (mut found, mut shown): (Vec<_>, Vec<_>) = Default::default();
        for member in &mut self.examined {
            if let Some(position) = member.illustrations.iter().position(|it| it.cause == cause) {
                let illustration = member.illustrations.swap_remove(position);
                match member.origin {
                    Origin::Found { .. } => found.push((&*member, illustration)),
                    _ => shown.push((member.introduction(), illustration)),
                }
            }
        }
        let with_figures = shown.len().max(1);
        // Of the hunt's findings, the smallest is shown, and a silent one too if no other exhibit is.
        let is_silent =
            |illustration: &Illustration| illustration.rank == Rank::Alone(Severity::Silent);
        if let Some(smallest) = (0..found.len()).min_by_key(|&position| found[position].0.size) {
            let all = found.iter().map(|&(member, _)| member);
            let introduction = found[smallest].0.introduction_as_smallest(all, complete_to);
            shown.push((introduction, found.remove(smallest).1));
        }
        if !shown.iter().any(|(_, illustration)| is_silent(illustration))
            && let Some((member, silent)) = found.into_iter().find(|(_, it)| is_silent(it))
        {
            shown.push((member.introduction(), silent));
        }
        let rank = shown.iter().map(|(_, illustration)| illustration.rank).min()?;
        let (title, question) = lessons::question(cause);
        let mut blocks = vec![Block::say(question), rules(cause, self.models)];
        for (number, (introduction, illustration)) in (1..).zip(shown) {
            blocks.extend(introduction);
            blocks
                .extend(illustration.blocks(
                    (number <= with_figures).then(|| format!("{}-{number}", cause.name())),
                ));
        }
        Some((
            (rank, cause),
            Section {
                id: cause.name().to_owned(),
                title: format!("{title} ({})", cause.name()),
                blocks,
            },
        ))
    }

    /// The section of the programs that illustrate no cause, and have a note of this kind.
    fn remarks(&mut self, kind: &str, title: &str, opening: &str) -> Option<Section> {
        let mut blocks = vec![Block::say(opening)];
        for member in &mut self.examined {
            if let Some((_, account)) = member.remark.take_if(|(own, _)| *own == kind) {
                blocks.extend(member.introduction());
                blocks.extend(account);
            }
        }
        (blocks.len() > 1).then(|| Section { id: kind.to_owned(), title: title.to_owned(), blocks })
    }

    fn other_programs(&mut self) -> Option<Section> {
        let mut rows: Vec<Vec<Prose>> =
            self.examined.iter_mut().filter_map(|it| it.row.take()).collect();
        for name in &self.unread {
            rows.push(vec![Prose::default().code(name), Prose::new("not read"), Prose::default()]);
        }
        (!rows.is_empty()).then(|| Section {
            id: "other-programs".to_owned(),
            title: "The other programs".to_owned(),
            blocks: vec![Block::table(["program", "verdict", "outcome"], rows)],
        })
    }
}

const NOT_FINISHING: &str = "A run that reaches a limit might have finished later, so it never counts as a difference. What can be \
     shown is who does finish, and which rule would let the others.";

const BY_LUCK: &str = "Equal outcomes do not show that two models read a program in the same way. In these programs a name means \
     different things in different models, so a small change may well make them part.";

const LEGEND: &str = "A step is written `expression | frame`, and `GE` is the outermost frame. In a diagram, each frame points to the \
     frame that encloses it. A closure is a double bubble, whose left half points to its code and whose right half points to its \
     environment. A value inside a small rectangle is in a box or a reference, and can change. A dead frame, which nothing can reach \
     any more, is dashed. Where a model has no frames, its steps show the whole term, with the part that is rewritten next marked.";

fn introduction(models: &[Model]) -> Vec<Block> {
    vec![
        Block::say(
            "Courses explain recursion with several models of evaluation, and often present them as equivalent. On many programs they \
             agree. These notes are about the programs on which they do not. Every outcome, step and diagram here comes from running \
             the program, and every cause was established by changing one model's rules until it gave the other's outcome.",
        ),
        Block::Heading(Prose::new("The models")),
        Block::table(
            ["model", "how it works"],
            models.iter().map(|model| {
                vec![Prose::default().strong(&model.to_string()), Prose::new(&model.summary())]
            }),
        ),
    ]
}

fn rules(cause: Cause, models: &[Model]) -> Block {
    let answers =
        grouped(models.iter().map(|model| (answer(cause, model.choices()), model.to_string())));
    let row = |(answer, names): (String, Vec<String>)| {
        vec![Prose::new(&names.join(", ")), Prose::new(&answer)]
    };
    Block::table(
        ["model".to_owned(), format!("its rule for {}", cause.choice().name())],
        answers.into_iter().map(row),
    )
}

fn method(hunts: &[HuntRecord], unexplained: &[String]) -> Option<Section> {
    let mut blocks = vec![Block::say(
        "A hunt runs generated programs under every model, and shrinks the smallest ones that diverge. A program is inconclusive if a \
         model reaches a limit and no pair diverges. It is unexplained if an evaluator departs from its own rules, which would be a bug \
         in evaldiff.",
    )];
    for hunt in hunts {
        blocks.push(Block::Code(Language::Shell, hunt.command.clone()));
        blocks.push(Block::Paragraph(Prose::join(
            [summary(hunt.counts)]
                .iter()
                .chain(&hunt.caveat)
                .map(|text| Prose::default().text(text)),
            " ",
        )));
    }
    for program in unexplained {
        blocks.extend([
            Block::say("This program was unexplained. Please report it:"),
            Block::Code(Language::Scheme, program.clone()),
        ]);
    }
    if hunts.iter().any(|hunt| hunt.complete_to.is_some()) {
        blocks.extend([
            Block::say(
                "An exhaustive hunt tries every program of this grammar up to the given size:",
            ),
            Block::Code(Language::Text, GRAMMAR.to_owned()),
        ]);
    }
    (!hunts.is_empty()).then(|| Section {
        id: "method".to_owned(),
        title: "How the programs were found".to_owned(),
        blocks,
    })
}
