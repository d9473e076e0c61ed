//! Options that several commands take.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use evaldiff_diagram::{DeadFrames, FrameLimits};
use evaldiff_oracle::{Cause, Model};
use evaldiff_runtime::Limits;
use evaldiff_search::enumerate::MAX_SIZE;
use evaldiff_syntax::{Dialect, Notation, ReadOptions};
use evaldiff_translate::Language;
use itertools::Itertools;

use super::inputs::has_extension;

pub const DEFAULT_SEED: u64 = 1;

/// Models in table order. Without the alias, clap would take a `Vec` for an option that repeats.
type ModelList = Vec<Model>;

#[derive(clap::Args)]
pub struct ModelOptions {
    /// The models, with commas between them: `all`, `languages`, `students`, names, or `box-env+early-use=error`
    #[arg(long, value_name = "A,B", value_parser = Model::parse_list)]
    pub models: Option<ModelList>,
}

impl ModelOptions {
    pub fn or_defaults(&self) -> Vec<Model> {
        self.models.clone().unwrap_or_else(Model::defaults)
    }
}

/// A list of models that remembers which two were typed first.
#[derive(Clone)]
pub struct ModelsWithPair {
    /// In table order.
    pub models: Vec<Model>,
    /// None if the list begins with a group, such as `all`, whose order nobody chose.
    pub pair: Option<[Model; 2]>,
}

impl FromStr for ModelsWithPair {
    type Err = <Model as FromStr>::Err;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let named = text.split(',').map_while(|name| name.trim().parse::<Model>().ok());
        let pair = named.dedup().next_array();
        Ok(ModelsWithPair { models: Model::parse_list(text)?, pair })
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum NotationOption {
    Scheme,
    Ml,
}

impl From<NotationOption> for Notation {
    fn from(syntax: NotationOption) -> Notation {
        match syntax {
            NotationOption::Scheme => Notation::Scheme,
            NotationOption::Ml => Notation::Ml,
        }
    }
}

#[derive(clap::Args, Default)]
pub struct ReadingOptions {
    /// Append this expression to each file, or with no file, run it alone
    #[arg(short = 'e', long = "expr", value_name = "EXPR", allow_hyphen_values = true)]
    pub expressions: Vec<String>,
    /// The notation [default: ml for a file that ends in .ml, otherwise scheme]
    #[arg(long, value_enum)]
    pub syntax: Option<NotationOption>,
    /// The dialect of a Scheme file that has no `#lang` line or DrRacket header
    #[arg(long, value_name = "NAME", value_parser = dialect_parser())]
    pub dialect: Option<&'static Dialect>,
    /// Read Scheme names as if they were in lower case
    #[arg(long)]
    pub fold_case: bool,
    #[command(flatten)]
    pub loading: LoadingOptions,
    /// The most steps in one run [default: 10000000, or 100000 in a trace]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    pub steps: Option<u64>,
}

#[derive(clap::Args, Clone, Default)]
pub struct LoadingOptions {
    /// Also let programs load the programs in this folder, or this one file whatever its name
    #[arg(long, value_name = "DIR")]
    pub allow_load: Vec<PathBuf>,
    /// Load nothing from outside the inputs' folders, as is the rule for a folder or a page
    #[arg(long)]
    pub confine: bool,
}

#[derive(clap::Args)]
pub struct LanguageOptions {
    /// Also print each program in these languages, with commas between them
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = language_parser())]
    languages: Vec<Language>,
}

impl LanguageOptions {
    pub fn chosen(&self) -> Vec<Language> {
        self.languages.iter().copied().unique().collect()
    }
}

pub fn language_parser() -> impl TypedValueParser<Value = Language> {
    let names = PossibleValuesParser::new(Language::ALL.map(Language::name));
    names.try_map(|name| Language::from_name(&name).ok_or("it is no language"))
}

pub fn dialect_parser() -> impl TypedValueParser<Value = &'static Dialect> {
    let value = |dialect: &'static Dialect| {
        PossibleValue::new(dialect.name).aliases(dialect.names().skip(1))
    };
    PossibleValuesParser::new(Dialect::all().iter().map(value))
        .map(|name| Dialect::named(&name).unwrap_or(Dialect::plain()))
}

impl ReadingOptions {
    pub fn options_for(&self, path: &Path) -> ReadOptions {
        let by_name = if has_extension(path, &["ml"]) { Notation::Ml } else { Notation::Scheme };
        ReadOptions {
            notation: self.syntax.map_or(by_name, Notation::from),
            fold_case: self.fold_case,
            dialect: self.dialect.unwrap_or(Dialect::plain()),
        }
    }

    pub fn limits(&self) -> Limits {
        self.steps.map_or(Limits::RUN, |steps| Limits::RUN.with_steps(steps))
    }

    /// These options as they would be typed. `--confine` is left out, as it depends on all the inputs.
    pub fn as_arguments(&self) -> Vec<String> {
        let expressions = self.expressions.iter().flat_map(|it| ["-e".to_owned(), it.clone()]);
        let mut words = expressions.collect_vec();
        words.extend(self.syntax.map(|it| format!("--syntax={}", Notation::from(it).name())));
        words.extend(self.dialect.map(|dialect| format!("--dialect={}", dialect.name)));
        words.extend(self.fold_case.then(|| "--fold-case".to_owned()));
        let allowed = self.loading.allow_load.iter();
        words.extend(allowed.map(|path| format!("--allow-load={}", path.display())));
        words.extend(self.steps.map(|steps| format!("--steps={steps}")));
        words
    }
}

#[derive(clap::Args)]
pub struct ThreadOptions {
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

impl ThreadOptions {
    pub fn start_threads(&self) -> anyhow::Result<()> {
        anyhow::ensure!(self.jobs.is_none_or(|jobs| jobs.get() <= 1024), "--jobs is at most 1024");
        let threads = self.jobs.map_or(0, NonZeroUsize::get);
        Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?)
    }
}

#[derive(clap::Args)]
pub struct FigureOptions {
    /// The most frames in a diagram; dead ones are dropped first
    #[arg(long, value_name = "N", default_value_t = FrameLimits::DEFAULT.frames as u8, value_parser = clap::value_parser!(u8).range(1..=100))]
    frames: u8,
    /// Leave out of diagrams the frames that nothing can reach
    #[arg(long)]
    hide_dead: bool,
}

impl FigureOptions {
    pub fn frame_limits(&self) -> FrameLimits {
        let dead = if self.hide_dead { DeadFrames::Hidden } else { DeadFrames::IfThereIsRoom };
        FrameLimits { frames: self.frames.into(), dead }
    }
}

/// A whole number, in which `_` or `,` may group the digits.
pub fn parse_count(text: &str) -> Result<u64, &'static str> {
    text.replace(['_', ','], "").parse().map_err(|_| "give a whole number, such as 100000")
}

/// Seconds, or a time with units such as `90s` or `5m`.
pub fn parse_time(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let time = seconds.or_else(|| humantime::parse_duration(text).ok()).filter(|it| !it.is_zero());
    time.ok_or("give a time above zero: seconds, or with a unit, as in 90s, 5m or 2h")
}

pub fn parse_size(text: &str) -> Result<usize, String> {
    let size = text.parse().ok().filter(|size| (1..=MAX_SIZE).contains(size));
    size.ok_or_else(|| format!("give a size from 1 to {MAX_SIZE}"))
}

pub fn parse_cause(name: &str) -> Result<Cause, String> {
    let known = Cause::ALL.iter().map(|cause| cause.name()).format(", ");
    Cause::from_name(name.trim()).ok_or_else(|| format!("the causes are: {known}"))
}
