use std::path::PathBuf;

use anyhow::{Result, ensure};
use evaldiff_oracle::quiz::quiz;
use evaldiff_render::quiz::{caveats, pages, text};

use crate::cli::folder::Folder;
use crate::cli::options::{Jobs, Models, PageFormat};
use crate::cli::{Status, console, json};

/// Find a few short programs that tell the models apart, with an answer key
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff quiz
  evaldiff quiz --models subst,normal,lazy --seed 2
  evaldiff quiz --format latex --out exam")]
pub struct Args {
    #[command(flatten)]
    models: Models,
    /// Each seed gives another sheet
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Write the sheet and the key as separate files into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// The format of those files
    #[arg(long, value_enum, default_value = "md", requires = "out")]
    format: PageFormat,
    #[command(flatten)]
    jobs: Jobs,
    /// Print the quiz as one JSON object
    #[arg(long)]
    json: bool,
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    let models = args.models.or_defaults();
    ensure!(models.len() > 1, "a quiz needs at least two models to tell apart");
    args.jobs.start_threads()?;
    let quiz = quiz(&models, args.seed);
    if let Some(folder) = &args.out {
        let pages = pages(&quiz, &models, args.seed);
        let files: Vec<_> = pages.iter().map(|page| page.files(args.format.into())).collect();
        Folder::replace_pages(folder, &files)?;
    }
    if args.json {
        console::print_json(&json::Quiz::of(&quiz, &models, args.seed))?;
    }
    if args.json || args.out.is_some() {
        for caveat in caveats(&quiz, &models).iter() {
            console::note(caveat);
        }
    } else {
        console::print(&text(&quiz, &models))?;
    }
    Ok(Status::Fine)
}
