use anyhow::Result;
use evaldiff_explain::terminal;
use evaldiff_oracle::Model;

use crate::cli::options::ModelOptions;
use crate::cli::{ExitStatus, console, json};

/// Show the table of models and choices
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff models
  evaldiff models --models box-env,box-env+early-use=error")]
pub struct Args {
    #[command(flatten)]
    models: ModelOptions,
    /// Print one JSON object for each model
    #[arg(long)]
    json: bool,
}

pub fn main(args: Args) -> Result<ExitStatus> {
    let models = args
        .models
        .models
        .unwrap_or_else(|| Model::in_table_order([Model::all(), Model::languages()].concat()));
    if args.json {
        for model in models {
            console::print_json(&json::model(model))?;
        }
    } else {
        console::print(&terminal::models(&models))?;
    }
    Ok(ExitStatus::Fine)
}
