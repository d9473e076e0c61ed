//! What a file was written for. Only the same job's output may be replaced without a backup.

use std::fmt::{self, Display};
use std::fs;
use std::path::{Path, PathBuf};

use evaldiff_search::hunt::FeatureShares;
use itertools::Itertools;

use super::seal;

/// A checksum of what a command was asked about. How its figures are trimmed is no part of that.
#[derive(Clone, Default)]
pub struct JobChecksum(String);

impl JobChecksum {
    pub fn of(command: &str) -> JobChecksum {
        JobChecksum::default().with(command)
    }

    pub fn with(self, part: impl Display) -> JobChecksum {
        JobChecksum(seal::checksum(&[&self.0, &part.to_string()]))
    }

    pub fn with_each(self, parts: impl IntoIterator<Item: Display>) -> JobChecksum {
        parts.into_iter().fold(self, JobChecksum::with).with("")
    }

    /// Asking for the usual features is the same job as not asking.
    pub fn with_features(self, features: FeatureShares) -> JobChecksum {
        if features == FeatureShares::USUAL { self } else { self.with(features) }
    }

    /// A file counts by its place and not by its text, so a program can be edited and the job run again.
    pub fn with_programs(self, inputs: &[PathBuf], expressions: &[String], out: &Path) -> Self {
        self.with_each(inputs.iter().map(|input| place_from(out, input))).with_each(expressions)
    }
}

impl Display for JobChecksum {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

/// Whether the input is a pipe, which has no place to be known by.
pub fn is_a_stream(input: &Path) -> bool {
    input == "-" || input.starts_with("/dev") || !input.is_file() && !input.is_dir()
}

/// The way from the folder to the input, which is the same from any current folder and in any copy of a course.
fn place_from(folder: &Path, input: &Path) -> String {
    if is_a_stream(input) {
        return "-".to_owned();
    }
    let [folder, input] = [folder, input].map(resolved);
    let shared = folder.iter().zip(&input).take_while(|(a, b)| a == b).count();
    let up = folder.iter().skip(shared).map(|_| "..".into());
    up.chain(input.iter().skip(shared).map(|it| it.to_string_lossy())).join("/")
}

/// Without links, as far as the path exists yet.
fn resolved(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let known =
        |start: &Path| Some(fs::canonicalize(start).ok()?.join(path.strip_prefix(start).ok()?));
    path.ancestors().find_map(known).unwrap_or(path)
}
