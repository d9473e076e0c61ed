//! Course notes: the models, a matrix of where they diverge, and a section for each cause.

mod exhibit;
mod lessons;

use evaldiff_oracle::enumerate::GRAMMAR;
use evaldiff_oracle::hunt::Counts;
use evaldiff_oracle::{Cause, Model, Severity};
use exhibit::Examined;
pub use exhibit::{Exhibit, Origin};

use crate::document::{Block, Language, Page, Section};
use crate::text::{grouped, listed};
use crate::{Prose, outcome, thousands};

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

/// Runs every exhibit, and writes up what happens. Notes on the user's own programs alone take a
/// textbook example only for the causes that those show. `unexplained` holds programs as source.
pub fn notes(
    models: &[Model],
    exhibits: &[Exhibit],
    hunts: &[HuntRecord],
    unexplained: &[String],
) -> Page {
    let examined: Vec<Examined<'_>> =
        exhibits.iter().map(|exhibit| Examined::new(exhibit, models)).collect();
    let mut topics: Vec<(Severity, Cause, Vec<&Examined<'_>>)> = Vec::new();
    for &cause in Cause::ALL {
        let members: Vec<&Examined<'_>> =
            examined.iter().filter(|member| member.illustrates(cause).is_some()).collect();
        let is_wanted = !hunts.is_empty()
            || members
                .iter()
                .any(|member| !matches!(member.exhibit.origin, Origin::Textbook { .. }));
        // A cause that is silent only in company with another does not count as silent.
        let shown = members.iter().filter_map(|member| member.illustrates(cause));
        let worst = shown
            .map(|explanation| (!explanation.decides_alone, explanation.severity))
            .min()
            .map(|(_, severity)| severity);
        topics.extend(worst.filter(|_| is_wanted).map(|severity| (severity, cause, members)));
    }
    topics.sort_by_key(|&(severity, cause, _)| (severity, cause));
    let complete_to = hunts.iter().filter_map(|hunt| hunt.complete_to).max();
    let mut sections: Vec<Section> = topics
        .iter()
        .map(|(_, cause, members)| cause_section(*cause, members, models, complete_to))
        .collect();
    sections.extend(without_divergence(&examined, models));
    sections.extend(method(hunts, unexplained));
    let mut opening = introduction(models);
    if topics.is_empty() {
        opening.push(Block::say(
            "The models diverge on none of the programs that these notes draw on.",
        ));
    } else {
        opening.extend(matrix(models, &topics));
    }
    opening.push(Block::Contents);
    Page { title: "Where evaluation models part".to_owned(), stem: "index", opening, sections }
}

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

fn matrix(models: &[Model], topics: &[(Severity, Cause, Vec<&Examined<'_>>)]) -> Vec<Block> {
    let cell = |a: usize, b: usize| {
        let shows = |cause: Cause, member: &&Examined<'_>| {
            member.comparison.reasons().any(|(split, reason)| {
                split.models == [a.min(b), a.max(b)] && reason.cause == cause
            })
        };
        let everything = || topics.iter().flat_map(|(.., members)| members);
        let numbers: Vec<String> = (1..)
            .zip(topics)
            .filter(|(_, (_, cause, _))| everything().any(|member| shows(*cause, member)))
            .map(|(number, _)| number.to_string())
            .collect();
        Prose::new(&if a == b {
            String::new()
        } else if numbers.is_empty() {
            "none".to_owned()
        } else {
            numbers.join(", ")
        })
    };
    let row = |(a, model): (usize, &Model)| {
        std::iter::once(Prose::default().strong(&model.to_string()))
            .chain((0..models.len()).map(|b| cell(a, b)))
            .collect()
    };
    vec![
        Block::Heading(Prose::new("Where they diverge")),
        Block::say(
            "Each cell lists the sections whose cause separates two models on some program in these notes. Causes that can give a silent \
             wrong answer, where both models finish with different results, come first.",
        ),
        Block::table(
            std::iter::once("model".to_owned()).chain(models.iter().map(Model::to_string)),
            models.iter().enumerate().map(row),
        ),
        Block::say(
            "A step is written `expression | frame`, and `GE` is the outermost frame. In a diagram, each frame points to the frame that \
             encloses it. A closure is a double bubble, whose left half points to its code and whose right half points to its environment. \
             A value inside a small rectangle is in a box or a reference, and can change. A dead frame, which nothing can reach any more, is \
             dashed. Substitution has no frames: its steps show the whole term, with the part that is rewritten next marked.",
        ),
    ]
}

fn cause_section(
    cause: Cause,
    members: &[&Examined<'_>],
    models: &[Model],
    complete_to: Option<usize>,
) -> Section {
    let (title, lesson) = lessons::lesson(cause);
    let rules = grouped(
        models.iter().map(|model| (model.choices().meaning(cause.choice()), model.to_string())),
    );
    let rule_row = |(meaning, names): (&str, Vec<String>)| {
        vec![Prose::new(&names.join(", ")), Prose::new(meaning)]
    };
    let mut blocks = vec![
        Block::say(lesson),
        Block::table(
            ["model".to_owned(), format!("its rule for {}", cause.choice().name())],
            rules.into_iter().map(rule_row),
        ),
    ];
    // Of the hunt's findings, the smallest is shown, and a silent one too if no other exhibit is.
    let is_found = |member: &&&Examined<'_>| matches!(member.exhibit.origin, Origin::Found { .. });
    let found: Vec<&Examined<'_>> = members.iter().filter(is_found).copied().collect();
    let smallest =
        found.iter().min_by_key(|member| member.exhibit.document.program.size()).copied();
    let is_silent = |member: &&Examined<'_>| {
        member.illustrates(cause).is_some_and(|explanation| {
            explanation.decides_alone && explanation.severity == Severity::Silent
        })
    };
    let mut shown: Vec<&Examined<'_>> =
        members.iter().filter(|member| !is_found(member)).copied().chain(smallest).collect();
    shown.extend(found.iter().copied().find(is_silent).filter(|_| !shown.iter().any(is_silent)));
    for (number, member) in shown.iter().enumerate() {
        let is_smallest = smallest.is_some_and(|smallest| std::ptr::eq(smallest, *member));
        blocks.extend(member.introduction(is_smallest, &found, complete_to));
        let is_illustrated = number == 0 || !matches!(member.exhibit.origin, Origin::Found { .. });
        blocks.extend(member.account(
            cause,
            models,
            is_illustrated.then(|| format!("{}-{}", cause.name(), number + 1)),
        ));
    }
    Section { id: cause.name().to_owned(), title: format!("{title} ({})", cause.name()), blocks }
}

fn without_divergence(examined: &[Examined<'_>], models: &[Model]) -> Option<Section> {
    let row = |member: &Examined<'_>| {
        let (Origin::File { .. } | Origin::Expression) = member.exhibit.origin else { return None };
        let name = &member.exhibit.document.sources.files()[0].name;
        let outcomes = grouped(member.comparison.runs.iter().map(|run| &run.outcome).zip(models));
        let is_uniform = outcomes.len() == 1;
        let said = outcomes.into_iter().map(|(outcome, names)| {
            Prose::new(&if is_uniform { String::new() } else { format!("{}: ", listed(names)) })
                .then(outcome::brief(outcome))
        });
        let cells = vec![
            Prose::default().code(name),
            Prose::new(member.comparison.verdict().name()),
            Prose::join(said, "; "),
        ];
        member.comparison.causes().is_empty().then_some(cells)
    };
    let rows: Vec<Vec<Prose>> = examined.iter().filter_map(row).collect();
    (!rows.is_empty()).then(|| Section {
        id: "other-programs".to_owned(),
        title: "The other programs".to_owned(),
        blocks: vec![Block::table(["program", "verdict", "outcome"], rows)],
    })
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
