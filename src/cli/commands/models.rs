use anyhow::Result;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;
use evaldiff_render::terminal;
use serde_json::{Map, json};

use crate::cli::json::FORMAT;
use crate::cli::options::Models;
use crate::cli::{Status, console};

/// Show the table of models and choices
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  evaldiff models
  evaldiff models --models box-env,box-env+early-use=error")]
pub struct Args {
    #[command(flatten)]
    models: Models,
    /// Print one JSON object for each model
    #[arg(long)]
    json: bool,
}

pub(in crate::cli) fn main(args: Args) -> Result<Status> {
    let models = args.models.models.map_or_else(Model::all, |list| list.0);
    if !args.json {
        console::print(&terminal::models(&models))?;
    }
    for model in models.iter().filter(|_| args.json) {
        let choices: Map<_, _> = Choice::ALL
            .iter()
            .map(|&choice| (choice.name().to_owned(), model.choices().setting(choice).into()))
            .collect();
        let (default, evaluator) = (Model::defaults().contains(model), model.evaluator().is_some());
        console::print_json(
            &json!({"format": FORMAT, "name": model.to_string(), "default": default, "evaluator": evaluator, "summary": model.summary(), "choices": choices}),
        )?;
    }
    Ok(Status::Fine)
}
