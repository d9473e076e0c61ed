use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use anyhow::Result;
use evaldiff_course::document::Format;
use evaldiff_course::notes::{NotesBuilder, Options};
use evaldiff_prose::thousands;
use evaldiff_search::hunt::{Counts, FeatureShares, Hunt, ProgramSource, Programs, Shard};

use crate::cli::folder::OutputFolder;
use crate::cli::job::JobChecksum;
use crate::cli::options::{
    DEFAULT_SEED, ModelOptions, NotationOption, ThreadOptions, parse_count, parse_size, parse_time,
};
use crate::cli::outputs::DraftFile;
use crate::cli::saved_hunt::SavedHunt;
use crate::cli::{ExitStatus, console, interrupt, notes};

const DEFAULT_PROGRAMS: u64 = 100_000;

/// Generate programs, compare the models on each, and explain and shrink what diverges
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff hunt
  evaldiff hunt --models all --time 10m --save long.json
  evaldiff hunt --syntax ml --models option-ref,ocaml
    evaldiff hunt --features continuations --models all
  evaldiff hunt --exhaustive 5 --out notes
  parallel evaldiff hunt --programs 4000000 --shard {}/4 --save part{}.json ::: 1 2 3 4

Each run may take 300 steps. Ctrl-C ends a hunt with its results so far, once they are shrunk.
The exit status is 1 only if something is unexplained.")]
pub struct Args {
    #[command(flatten)]
    models: ModelOptions,
    /// The seed
    #[arg(long, default_value_t = DEFAULT_SEED)]
    seed: u64,
    /// How many programs, over all shards [default: 100000, or no bound with --time]
    #[arg(long, value_name = "N", value_parser = parse_count)]
    programs: Option<u64>,
    /// The share of programs that use continuations: `none`, `continuations` for all, or `continuations=PERCENT`
    #[arg(long, default_value_t = FeatureShares::USUAL, conflicts_with = "exhaustive")]
    features: FeatureShares,
    /// Stop after this long: seconds, or as in 90s, 5m, 2h
    #[arg(long, value_parser = parse_time)]
    time: Option<Duration>,
    /// Try every program of a small grammar of Scheme up to this size, instead of random ones
    #[arg(long, value_name = "SIZE", value_parser = parse_size, conflicts_with_all = ["seed", "programs"])]
    exhaustive: Option<usize>,
    /// Do only part I of N, with I from 1; `report` merges the saved parts
    #[arg(long, value_name = "I/N", default_value = "1/1")]
    shard: Shard,
    #[command(flatten)]
    jobs: ThreadOptions,
    /// Save the results for `report`
    #[arg(long, value_name = "FILE")]
    save: Option<PathBuf>,
    /// Write the Markdown report into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Print the findings in this notation, where it can express them; with `ocaml` among the models, `ml` hunts among well-typed ML
    #[arg(long, value_enum, default_value = "scheme")]
    syntax: NotationOption,
    /// Print the results as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    args.jobs.start_threads()?;
    interrupt::wind_down_when_interrupted();
    // A long hunt must not find out at its end that it cannot write.
    let index = args.out.as_ref().map(|folder| folder.join("index.md"));
    for path in args.save.iter().chain(&index) {
        DraftFile::start(path)?;
    }
    // A panic in an evaluator becomes a finding. Its message would be printed thousands of times.
    let usual_hook = std::panic::take_hook();
    let first_panic = std::sync::Once::new();
    std::panic::set_hook(Box::new(move |info| first_panic.call_once(|| usual_hook(info))));

    let (models, notation) = (args.models.or_defaults(), args.syntax.into());
    let (source, planned) = if let Some(size) = args.exhaustive {
        let source = ProgramSource::Exhaustive { size };
        (source, Some(Programs::new(source).indices()))
    } else {
        let planned = args.programs.or(args.time.is_none().then_some(DEFAULT_PROGRAMS));
        (ProgramSource::suiting(&models, notation, args.seed, args.features), planned)
    };
    let start = Instant::now();
    let bar = console::progress(planned.map(|total| args.shard.share(total)));
    let hunt = Hunt::run(source, models, planned, args.shard, |done, counts: Counts| {
        let [diverge, unexplained] = [counts.diverge, counts.unexplained].map(thousands);
        bar.set_position(done);
        bar.set_message(format!("{diverge} diverge, {unexplained} unexplained"));
        let is_over = interrupt::INTERRUPTED.load(Ordering::Relaxed)
            || args.time.is_some_and(|time| start.elapsed() >= time);
        if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    bar.finish_and_clear();
    if !hunt.complete && interrupt::INTERRUPTED.load(Ordering::Relaxed) {
        console::note("interrupted; these are the results so far");
    } else if !hunt.complete && planned.is_some() {
        console::note(
            "--time ran out before every program was tried; these are the results so far",
        );
    }

    let saved = SavedHunt::new(hunt);
    let (hunt, stored) = (&saved.hunt, saved.to_json(notation)?);
    if let Some(path) = &args.save {
        DraftFile::start(path)?.finish_hunt(&stored)?;
    }
    if let Some(folder) = &args.out {
        let notes = NotesBuilder::new(&hunt.models, Options::new(Format::Markdown));
        let page = notes::finish(notes, &hunt.models, &[hunt], notation)?.page;
        OutputFolder::new(folder, job(&args)).replace_pages(&[page.files(Format::Markdown)])?;
    }
    if args.json {
        console::print_unstyled(&stored)
    } else {
        console::print(&evaldiff_course::hunt_summary(&hunt.results, &hunt.models, notation))
    }?;
    Ok(if hunt.results.counts.unexplained > 0 { ExitStatus::Difference } else { ExitStatus::Fine })
}

fn job(args: &Args) -> JobChecksum {
    JobChecksum::of("hunt")
        .with_each(args.models.or_defaults())
        .with(args.seed)
        .with_each(args.programs)
        .with_each(args.exhaustive)
        .with_features(args.features)
        .with_each(args.time.map(|time| time.as_millis()))
        .with(args.shard)
        .with(args.syntax == NotationOption::Ml)
}
