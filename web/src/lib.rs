//! What the page asks of evaldiff: a request as JSON in, and a reply as JSON out.
//!
//! Only `exports` needs WebAssembly, so the rest is tested like any other crate. A test writes
//! `page/protocol.ts` from the types here. They are internal: the page and this crate are always built together.

mod answer;
mod catalog;
mod examples;
#[cfg(target_family = "wasm")]
mod exports;
mod find;
mod job;
mod run;
mod step;
#[cfg(test)]
mod tests;
mod translations;
mod words;

use evaldiff_diagram::{DeadFrames, FrameLimits};
use job::{Job, Problem};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(tag = "kind", rename_all = "camelCase", rename_all_fields = "camelCase")]
enum Request {
    Catalog {
        syntax: String,
    },
    Roster {
        models: Vec<String>,
    },
    Example {
        id: String,
    },
    Run {
        job: Job,
        effort: run::Effort,
    },
    Step {
        job: Job,
        at: step::StepAddress,
        #[serde(default)]
        hide_dead: bool,
    },
    Answer {
        job: Job,
        answer: String,
        taught: String,
    },
    Find {
        job: Job,
        round: u64,
        seen: Vec<String>,
    },
    Translate {
        job: Job,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Reply {
    Done(Value),
    Problem(Problem),
}

/// The state of one worker.
#[derive(Default)]
pub struct Session {
    stepper: step::Stepper,
}

impl Session {
    pub fn reply(&mut self, request: &str) -> String {
        let request = serde_json::from_str(request).map_err(Problem::of_the_page);
        let reply = request.and_then(|it| self.answer(it)).map_or_else(Reply::Problem, Reply::Done);
        serde_json::to_string(&reply).expect("every key is a string")
    }

    fn answer(&mut self, request: Request) -> Result<Value, Problem> {
        Ok(match request {
            Request::Catalog { syntax } => json!(catalog::catalog(&syntax)),
            Request::Roster { models } => json!(catalog::roster(&models)),
            Request::Example { id } => json!(examples::example(&id)?),
            Request::Run { job, effort } => json!(run::run(&job, effort)?),
            Request::Step { job, at, hide_dead } => {
                let dead = if hide_dead { DeadFrames::Hidden } else { DeadFrames::IfThereIsRoom };
                json!(self.stepper.step(job, &at, FrameLimits { dead, ..FrameLimits::DEFAULT })?)
            }
            Request::Answer { job, answer, taught } => {
                json!(answer::explain(&job, &answer, &taught)?)
            }
            Request::Translate { job } => json!(translations::translate(&job)?),
            Request::Find { job, round, seen } => json!(find::search(&job, round, &seen)?),
        })
    }
}
