//! What a class need not see: counts, the smallest programs, and the commands that repeat it all.

use evaldiff_oracle::{Cause, Model, Severity};
use evaldiff_prose::{Prose, prose, thousands};
use evaldiff_search::enumerate::GRAMMAR;
use evaldiff_search::hunt::Counts;
use evaldiff_syntax::Notation;
use itertools::{Itertools, chain};

use super::{ExampleSource, HuntRecord};
use crate::document::{Block, CodeLanguage, Section};

/// All that the hunts found for one cause.
pub(super) struct CauseCounts {
    pub cause: Cause,
    /// By severity.
    pub counts: [u64; Severity::ALL.len()],
    pub size: usize,
    /// The smallest program, unless the page has it already.
    pub smallest: Option<(String, Notation)>,
    pub link: Option<Block>,
}

#[derive(Default)]
pub(super) struct Appendix {
    pub hunts: Vec<HuntRecord>,
    pub causes: Vec<CauseCounts>,
    /// Programs, as source.
    pub unexplained: Vec<String>,
}

pub fn summary(counts: Counts) -> String {
    let total = counts.programs();
    let [agree, diverge, inconclusive] = [counts.agree, counts.diverge, counts.inconclusive]
        .map(|it| format!("{} ({:.0}%)", thousands(it), 100.0 * it as f64 / total.max(1) as f64));
    let noun = if total == 1 { "program" } else { "programs" };
    let (total, unexplained) = (thousands(total), thousands(counts.unexplained));
    format!(
        "{total} {noun}: {agree} agree, {diverge} diverge, {inconclusive} inconclusive, {unexplained} unexplained."
    )
}

/// The default models are the ones that have a textbook evaluator.
fn evaluators_to_read(models: &[Model]) -> Vec<Block> {
    let written = models.iter().filter(|model| Model::defaults().contains(model));
    let files: Vec<Prose> =
        written.map(|model| prose!("`{}.rs`", model.to_string().replace('-', "_"))).collect();
    if files.is_empty() {
        return Vec::new();
    }
    let text = prose!(
        "The folder `examples` of evaldiff's source has short recursive evaluators in Rust, each named for its model. See {}.",
        Prose::listed(files)
    );
    vec![Block::heading("Evaluators to read"), Block::Paragraph(text)]
}

impl Appendix {
    pub fn section(
        self,
        models: &[Model],
        origins: &[ExampleSource],
        taught: &[(Cause, usize)],
    ) -> Section {
        let mut blocks = commands(models, origins);
        if !self.hunts.is_empty() {
            blocks.extend(self.method());
        }
        if !self.causes.is_empty() {
            blocks.extend(self.counts(taught));
            blocks.extend(self.smallest(models));
        }
        if !taught.is_empty() {
            blocks.extend(evaluators_to_read(models));
        }
        Section::new("method", "Appendix: commands and counts", blocks)
    }

    fn method(&self) -> Vec<Block> {
        let mut blocks = vec![
            Block::heading("The hunt"),
            Block::say(
                "A hunt runs generated programs under every model. A program is inconclusive if a model reaches a limit and no pair \
                 diverges. It is unexplained if an evaluator departs from its own rules, which would be a bug in evaldiff.",
            ),
        ];
        for hunt in &self.hunts {
            let sentences = [summary(hunt.counts)].into_iter().chain(hunt.caveat.clone());
            blocks.push(Block::Code(CodeLanguage::Shell, hunt.command.clone()));
            blocks.push(Block::Paragraph(Prose::join(sentences.map(Prose::text), " ")));
        }
        for program in &self.unexplained {
            blocks.push(Block::say("This program was unexplained. Please report it:"));
            blocks.push(Block::Code(CodeLanguage::Scheme, program.clone()));
        }
        if self.hunts.iter().any(|hunt| hunt.complete_to.is_some()) {
            blocks.push(Block::say(
                "An exhaustive hunt tries every program of this grammar up to the given size:",
            ));
            blocks.push(Block::Code(CodeLanguage::Text, GRAMMAR.to_owned()));
        }
        blocks
    }

    fn counts(&self, taught: &[(Cause, usize)]) -> [Block; 3] {
        let row = |CauseCounts { cause, counts, .. }: &CauseCounts| {
            let section = taught.iter().find(|(it, _)| it == cause);
            let section =
                section.map_or("none".to_owned(), |(_, position)| (position + 1).to_string());
            chain([cause.name().to_owned(), section], counts.map(thousands))
                .map(Prose::text)
                .collect_vec()
        };
        let header = ["cause", "lesson", "both finish", "one fails", "both fail"];
        [
            Block::heading("Counts"),
            Block::say(
                "A program counts for each cause that helps to make some two models diverge on it. It can count in \
                 several columns, since different pairs of models can diverge in different ways. A cause has a lesson only \
                 if it alone makes two models diverge, on an example or on a program that is fit to teach from. \
                 The causes' names are those that `--only` takes.",
            ),
            Block::table(&header, self.causes.iter().map(row)),
        ]
    }

    fn smallest(self, models: &[Model]) -> Vec<Block> {
        let complete_to = self.hunts.iter().filter_map(|hunt| hunt.complete_to).max();
        let mut blocks = vec![
            Block::heading("The smallest programs"),
            Block::say(
                "A program's size counts its literals, its uses of variables, and its other forms.",
            ),
        ];
        for CauseCounts { cause, size, smallest, link, .. } in self.causes {
            let mut said = prose!("{}: size {size}.", Prose::strong(cause.name()));
            if complete_to.is_some_and(|searched| searched + 1 >= size) {
                said = prose!("{said} No smaller program of the grammar shows it.");
            }
            let Some((text, notation)) = smallest else {
                blocks.push(Block::Paragraph(prose!("{said} It is printed above.")));
                continue;
            };
            let syntax = (notation == Notation::Ml).then(|| "--syntax=ml".to_owned());
            let words = syntax.into_iter().chain(["-e".to_owned(), text.trim_end().to_owned()]);
            let inside =
                [Block::say(said), Block::Code(CodeLanguage::Shell, command(models, words))];
            blocks.push(Block::Together(inside.into_iter().chain(link).collect()));
        }
        blocks
    }
}

fn commands(models: &[Model], origins: &[ExampleSource]) -> Vec<Block> {
    let mut lines = Vec::new();
    for origin in origins {
        if let ExampleSource::File { name, options, .. } = origin {
            let prefix = if name.starts_with('-') && name != "-" { "./" } else { "" };
            lines.push(command(models, options.iter().cloned().chain([format!("{prefix}{name}")])));
        }
    }
    let mut blocks = vec![Block::heading("To reproduce this")];
    if !lines.is_empty() {
        blocks.push(Block::Code(CodeLanguage::Shell, lines.join("\n")));
    }
    if lines.len() < origins.len() {
        let general = command(models, ["FILE".to_owned()].into_iter());
        let advice = prose!("Save a listing as FILE, and run `{general}`.");
        blocks.push(Block::say(advice));
    }
    if blocks.len() > 1 { blocks } else { Vec::new() }
}

fn command(models: &[Model], arguments: impl Iterator<Item = String>) -> String {
    let mut words = vec!["evaldiff".to_owned(), "run".to_owned()];
    if let Some(names) = Model::as_option(models) {
        words.extend(["--models".to_owned(), names]);
    }
    words.into_iter().chain(arguments).map(|word| shell_word(&word)).join(" ")
}

/// One word for a POSIX shell. Scheme's quote reads better inside double quotes, where that is safe.
pub fn shell_word(word: &str) -> String {
    let prefers_double = word.contains('\'') && !word.contains(['"', '$', '`', '\\', '!']);
    if prefers_double { format!("\"{word}\"") } else { shell_words::quote(word).into_owned() }
}
