//! What a comment such as `<!-- evaldiff: outcomes models=rec-env,box-env -->` says, and which block it is about.

use evaldiff_course::playground::PlaygroundAddress;
use evaldiff_oracle::{Model, UnknownModel, position_of_name};
use evaldiff_prose::{Prose, named_enum, prose};
use evaldiff_syntax::Dialect;

use crate::LectureError;
use crate::source::{Comment, Source};

named_enum! {
    /// Something to write below the block.
    pub enum Request {
        Outcomes = "outcomes",
        Explanation = "explanation",
        Trace = "trace",
        Diagram = "diagram",
        Link = "link",
    }
}

const OTHER_WORDS: [&str; 3] = ["defaults", "skip", "alone"];
const KEYS: [&str; 7] = ["model", "models", "dialect", "playground", "at", "lines", "name"];
const MAX_TRACE_LINES: usize = 1_000;

/// How a block is run. A comment that says `defaults` gives these for all the blocks after it.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    /// In the order given.
    pub models: Option<Vec<Model>>,
    pub dialect: Option<&'static Dialect>,
    pub playground: Option<PlaygroundAddress>,
    /// It is not run, and its definitions count as unknown.
    pub is_skipped: bool,
    /// It sees no earlier block.
    pub is_alone: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Moment {
    Step(usize),
    End,
    Divergence,
}

pub(crate) struct Directive {
    pub line: usize,
    /// The line after which what it asks for is written, and what each line of that starts with.
    pub last_line: usize,
    pub prefix: String,
    pub requests: Vec<Request>,
    pub settings: Settings,
    pub at: Option<Moment>,
    pub lines: Option<usize>,
    /// For the file of a LaTeX fragment.
    pub name: Option<String>,
    sets_defaults: bool,
}

/// For each block, its settings and the comments about it.
pub(crate) fn attached(
    source: &Source<'_>,
) -> Result<Vec<(Settings, Vec<Directive>)>, LectureError> {
    let (blocks, mut defaults) = (&source.blocks, Settings::default());
    let mut all: Vec<(Settings, Vec<Directive>)> = Vec::new();
    for comment in &source.comments {
        let (line, next) = (
            comment.lines.start,
            blocks.partition_point(|it| it.lines.start < comment.lines.start),
        );
        all.resize_with(all.len().max(next), || (defaults.clone(), Vec::new()));
        let read = |base: &Settings| {
            Directive::read(comment, base.clone()).map_err(|message| LectureError { line, message })
        };
        let alone = read(&defaults)?;
        if alone.sets_defaults {
            defaults = alone.settings;
            continue;
        }
        let above = next.checked_sub(1).filter(|&it| source.is_blank(blocks[it].lines.end..line));
        let below =
            blocks.get(next).filter(|it| source.is_blank(comment.lines.end..it.lines.start));
        // Between two blocks, it is about the one below, unless that is no code of ours or it touches only the one above.
        let clings = |above: usize| {
            below.is_some_and(|it| source.notation_of(it, true).is_none())
                || blocks[above].lines.end == line
                    && below.is_none_or(|it| it.lines.start != comment.lines.end)
        };
        let position = match above {
            Some(above) if below.is_none() || clings(above) => above,
            _ if below.is_some() => next,
            _ => {
                return Err(LectureError::new(
                    line,
                    "this comment is beside no code block; move it next to one, or start it with `defaults`",
                ));
            }
        };
        all.resize_with(all.len().max(position + 1), || (defaults.clone(), Vec::new()));
        let mut directive = read(&all[position].0)?;
        if !blocks[position].is_closed {
            return Err(LectureError::new(
                blocks[position].lines.start,
                "this code block is never closed",
            ));
        }
        directive.last_line = blocks[position].lines.end.max(comment.lines.end) - 1;
        all[position].0 = directive.settings.clone();
        all[position].1.push(directive);
    }
    all.resize_with(blocks.len(), || (defaults.clone(), Vec::new()));
    Ok(all)
}

impl Directive {
    fn read(comment: &Comment, settings: Settings) -> Result<Directive, Prose> {
        let mut directive = Directive {
            line: comment.lines.start,
            last_line: 0,
            prefix: comment.prefix.clone(),
            requests: Vec::new(),
            settings,
            at: None,
            lines: None,
            name: None,
            sets_defaults: false,
        };
        // People put spaces after commas, and around `=`.
        let text = comment.text.split_whitespace().collect::<Vec<_>>().join(" ");
        for word in text.replace(", ", ",").replace(" =", "=").replace("= ", "=").split_whitespace()
        {
            match word.split_once('=') {
                Some((key, value)) => directive.set(key, value.trim_matches(['"', '\'']))?,
                None => word
                    .split(',')
                    .filter(|it| !it.is_empty())
                    .try_for_each(|it| directive.add(it))?,
            }
        }
        if directive.sets_defaults && !directive.requests.is_empty() {
            return Err(prose!(
                "`defaults` only gives settings; ask for `{}` beside a block",
                directive.requests[0].name()
            ));
        }
        Ok(directive)
    }

    fn add(&mut self, word: &str) -> Result<(), Prose> {
        position_of_name(
            "request",
            word,
            Request::ALL.map(Request::name).into_iter().chain(OTHER_WORDS),
        )
        .map_err(message)?;
        self.requests.extend(Request::from_name(word));
        self.sets_defaults |= word == "defaults";
        self.settings.is_skipped |= word == "skip";
        self.settings.is_alone |= word == "alone";
        Ok(())
    }

    fn set(&mut self, key: &str, value: &str) -> Result<(), Prose> {
        match KEYS[position_of_name("setting", key, KEYS.into_iter()).map_err(message)?] {
            "model" | "models" => {
                let groups = value.split(',').map(Model::parse_list).collect::<Result<Vec<_>, _>>();
                self.settings.models = Some(
                    itertools::Itertools::unique(groups.map_err(message)?.concat().into_iter())
                        .collect(),
                );
            }
            "dialect" => {
                position_of_name("dialect", value, Dialect::all().iter().flat_map(Dialect::names))
                    .map_err(message)?;
                self.settings.dialect = Dialect::named(value);
            }
            "playground" => self.settings.playground = Some(value.parse().map_err(Prose::new)?),
            "at" => {
                self.at = Some(match (value, value.parse()) {
                    ("end", _) => Moment::End,
                    ("parting", _) => Moment::Divergence,
                    (_, Ok(step @ 1..)) => Moment::Step(step),
                    _ => {
                        return Err(prose!(
                            "`at` is a step's number, from 1, or `end` or `parting`"
                        ));
                    }
                });
            }
            "lines" => {
                let lines = value.parse().ok().filter(|it| (3..=MAX_TRACE_LINES).contains(it));
                self.lines =
                    Some(lines.ok_or(prose!("`lines` is a number from 3 to {MAX_TRACE_LINES}"))?);
            }
            _ if !value.is_empty()
                && value.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') =>
            {
                self.name = Some(value.to_owned())
            }
            _ => return Err(prose!("a `name` has only letters, digits and `-`")),
        }
        Ok(())
    }
}

fn message(error: UnknownModel) -> Prose {
    error.0
}
