//! What each request writes below its block.

use evaldiff_course::document::{Block, CodeLanguage, Figure, Table, blocks_of};
use evaldiff_course::playground::PlaygroundAddress;
use evaldiff_diagram::FrameLimits;
use evaldiff_explain::claims::{FailureClaim, NameOutline};
use evaldiff_explain::trace::{self, DiagramOption, Line, ShownOrFolded, StepRelation, Window};
use evaldiff_explain::wording::Wording;
use evaldiff_explain::{Analysis, outcome};
use evaldiff_oracle::{Model, Verdict};
use evaldiff_prose::{Prose, counted, grouped, listed, prose, thousands};
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;
use itertools::Itertools;

use crate::directive::{Directive, Moment, Request};
use crate::programs::BlockProgram;

const TRACE_LINES: usize = 30;
const TRACED_STEPS: u64 = 100_000;

pub(crate) struct Content<'a> {
    pub program: &'a BlockProgram,
    pub directive: &'a Directive,
    /// In the order given, unless nobody has named any.
    pub models: Option<&'a [Model]>,
    pub playground: Option<&'a PlaygroundAddress>,
    pub limits: Limits,
    /// What the names of its figures start with.
    pub stem: String,
}

impl Content<'_> {
    pub fn blocks(&self) -> Result<Vec<Block>, Prose> {
        let mut blocks = Vec::new();
        // What follows counts the lines of the whole program, which the reader has not seen in one piece.
        if self.program.has_context && self.directive.requests != [Request::Link] {
            let (language, text) = (
                CodeLanguage::of(self.document().program.notation),
                &self.document().sources.files()[0].text,
            );
            blocks.extend([
                Block::Paragraph(prose!("With the earlier code that it needs, the program is:")),
                Block::Listing(language, text.clone()),
            ]);
        }
        for request in &self.directive.requests {
            match request {
                Request::Outcomes => blocks.push(self.outcomes()),
                Request::Explanation => blocks.extend(self.explanation()),
                Request::Trace => blocks.extend(self.trace()?),
                Request::Diagram => blocks.push(self.diagram()?),
                Request::Link => {
                    let address = self.playground.ok_or(prose!("a link needs the page's address; add `playground=URL`, or give --playground"))?;
                    blocks.push(address.link(
                        self.document(),
                        &Model::in_table_order(self.compared()),
                        Limits::RUN,
                    ));
                }
            }
        }
        Ok(blocks)
    }

    fn document(&self) -> &Document {
        &self.program.document
    }

    fn compared(&self) -> Vec<Model> {
        self.models.map_or_else(|| Model::defaults_for(&self.document().program), <[Model]>::to_vec)
    }

    /// A trace or a diagram is of the first two models at most.
    fn traced(&self) -> (Vec<Model>, Limits) {
        let own = [Model::taught_for(&self.document().program)];
        let models = self.models.unwrap_or(&own).iter().copied().take(2).collect();
        (models, Limits { steps: self.limits.steps.min(TRACED_STEPS), ..self.limits })
    }

    fn outcomes(&self) -> Block {
        let (document, outline) = (self.document(), NameOutline::of(&self.document().program));
        let said = |model: Model| {
            let run = model.run(&document.program, self.limits, None);
            let words = outcome::full(
                document,
                &run.outcome,
                FailureClaim::of(&outline, model, &run).as_ref(),
            );
            ((run.outcome, words), model)
        };
        let groups = grouped(self.compared().into_iter().map(said));
        table(
            &["model", "outcome"],
            groups
                .into_iter()
                .map(|((_, words), models)| vec![Prose::text(models.iter().join(", ")), words]),
        )
    }

    fn explanation(&self) -> Vec<Block> {
        let models = Model::in_table_order(self.compared());
        let analysis = Analysis::of(self.document(), &models, self.limits);
        let (summary, wording) = (analysis.summary(), Wording::new(self.document()));
        let mut passages = summary.differences;
        // The lecture gets the proof too, which a first look leaves out.
        for passage in &mut passages {
            let claim = analysis
                .claims()
                .explanations
                .iter()
                .find(|it| it.cause.name() == passage.label && !passage.sides.is_empty());
            *passage = claim.map_or(passage.clone(), |it| wording.explanation(it));
        }
        let mut blocks = Vec::new();
        if passages.is_empty() && analysis.comparison.verdict() == Verdict::Diverge {
            passages
                .extend(analysis.claims().explanations.first().map(|it| wording.explanation(it)));
        } else if passages.is_empty() {
            blocks.push(Block::Paragraph(summary.headline.capitalized().then(".")));
            passages.extend(summary.failure.map(|it| evaldiff_explain::wording::Passage {
                opening: it.opening.capitalized().then("."),
                ..it
            }));
        }
        blocks.extend(passages.iter().chain(&summary.notes).flat_map(blocks_of));
        blocks
    }

    fn trace(&self) -> Result<Vec<Block>, Prose> {
        let ((models, limits), length) =
            (self.traced(), self.directive.lines.unwrap_or(TRACE_LINES));
        let left_out = |steps: usize| prose!("({} left out)", counted(steps, "step"));
        if let [a, b] = models[..] {
            let window = Window {
                rows_before: length / 3,
                rows_after: length / 6,
                whole_up_to: length,
                drawing: DiagramOption::None,
            };
            let aligned = trace::aligned(self.document(), [a, b], limits, window);
            let cell = |line: &Option<Line>| {
                line.as_ref()
                    .map(|it| prose!("{}. {}: {}", it.step, it.code, it.remark))
                    .unwrap_or_default()
            };
            let rows = aligned.rows.iter().map(|entry| match entry {
                ShownOrFolded::Folded(steps) => vec![left_out(*steps), Prose::default()],
                ShownOrFolded::Shown(row) => {
                    let diverges = row.relation == StepRelation::Divergence;
                    let mark = if diverges {
                        prose!(" ({})", Prose::strong("diverge"))
                    } else {
                        Prose::default()
                    };
                    row.lines.iter().map(|line| cell(line).then(mark.clone())).collect()
                }
            });
            let table = table(&[&a.to_string(), &b.to_string()], rows);
            return Ok(vec![table, Block::Paragraph(aligned.conclusion)]);
        }
        let single = trace::single(self.document(), models[0], limits, length, DiagramOption::None);
        let rows = single.entries.iter().map(|entry| match entry {
            ShownOrFolded::Folded(steps) => {
                vec![Prose::default(), left_out(*steps), Prose::default()]
            }
            ShownOrFolded::Shown(line) => {
                vec![Prose::text(line.step), line.code.clone(), line.remark.clone()]
            }
        });
        let heading = if single.rewrites_terms { "term" } else { "expression and frame" };
        Ok(vec![
            table(&["step", heading, "what happens"], rows),
            Block::Paragraph(single.conclusion.then(".")),
        ])
    }

    fn diagram(&self) -> Result<Block, Prose> {
        let (models, limits) = self.traced();
        let at_step = |number: Option<usize>| {
            let step = |&model: &Model| match trace::step(
                self.document(),
                model,
                limits,
                number,
                FrameLimits::DEFAULT,
            ) {
                Ok((line, _)) => Ok(Some(line)),
                Err(steps) => {
                    Err(prose!("the run under {model} has only {} steps", thousands(steps as u64)))
                }
            };
            models.iter().map(step).collect::<Result<Vec<_>, _>>()
        };
        let divergence = || {
            let pair = <[Model; 2]>::try_from(&models[..]).ok()?;
            let aligned = trace::aligned(
                self.document(),
                pair,
                limits,
                Window::drawn(0, FrameLimits::DEFAULT),
            );
            aligned.divergence().map(|row| row.lines.to_vec())
        };
        let lines = match self.directive.at {
            Some(Moment::Step(number)) => at_step(Some(number))?,
            Some(Moment::End) => at_step(None)?,
            Some(Moment::Divergence) => divergence().ok_or(prose!(
                "`at=parting` needs two models that diverge, and it has {}",
                listed(&models)
            ))?,
            None => divergence().map_or_else(|| at_step(None), Ok)?,
        };
        let figure = |(side, (model, line)): (usize, (&Model, Option<Line>))| {
            let (step, drawn) = line.and_then(|it| Some((it.step, it.figure?)))?;
            let caption = prose!(
                "{}, {}: {}",
                Prose::strong(model),
                Wording::new(self.document()).place(drawn.progress.span),
                drawn.caption
            );
            Some(Figure {
                id: format!("{}-{}-{step}", self.stem, ["a", "b"][side]),
                caption,
                diagram: drawn.diagram,
            })
        };
        Ok(Block::Figures(models.iter().zip(lines).enumerate().filter_map(figure).collect()))
    }
}

fn table(header: &[&str], rows: impl Iterator<Item = Vec<Prose>>) -> Block {
    Block::Table(Table {
        header: header.iter().map(ToString::to_string).collect(),
        rows: rows.collect(),
    })
}
