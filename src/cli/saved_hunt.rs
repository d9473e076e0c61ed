//! A finished hunt as it is stored in a file.

use std::num::NonZeroU8;

use anyhow::{Context, Result, anyhow, ensure};
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_search::enumerate::MAX_SIZE;
use evaldiff_search::hunt::ProgramSource::{Classroom, Exhaustive, Random, Typed};
use evaldiff_search::hunt::{
    Counts, FeatureShares, Finding, FindingKind, Hunt, MergeConflict, Results, Shard,
};
use evaldiff_search::in_ml;
use evaldiff_syntax::{Document, FileText, Notation};
use itertools::Itertools;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::json::{self, FORMAT};
use super::seal;

/// No hunt has this many programs, and no sum of counts below it overflows.
const LARGEST_COUNT: u64 = 1 << 50;

pub struct SavedHunt {
    pub hunt: Hunt,
    /// The file that it was read from, for messages.
    pub name: String,
}

#[derive(Serialize, Deserialize)]
struct StoredHunt {
    format: u64,
    seed: u64,
    programs: u64,
    agree: u64,
    diverge: u64,
    inconclusive: u64,
    unexplained: u64,
    findings: Vec<StoredFinding>,
    models: Vec<String>,
    generator: u32,
    exhaustive: Option<usize>,
    /// Whether its programs are well-typed ML.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    typed: bool,
    /// Whether most of them are the classroom generator's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    classroom: bool,
    /// The percentage of the main generator's programs that use continuations.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    continuations: Option<NonZeroU8>,
    planned: Option<u64>,
    shards: Vec<String>,
    complete: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    cause: String,
    severity: String,
    count: u64,
    program: String,
    size: usize,
    /// For other readers. evaldiff runs the program again.
    #[serde(skip_deserializing)]
    outcomes: Value,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ml: Option<String>,
}

impl SavedHunt {
    pub fn new(hunt: Hunt) -> SavedHunt {
        SavedHunt { hunt, name: "this hunt".to_owned() }
    }

    /// One line, with its line end.
    pub fn to_json(&self, notation: Notation) -> Result<String> {
        let hunt = &self.hunt;
        let wants_ml = [notation, hunt.source.notation()].contains(&Notation::Ml);
        let finding = |(kind, Finding { count, program }): (&FindingKind, &Finding)| {
            let [cause, severity] = kind.names().map(str::to_owned);
            let models = if *kind == FindingKind::Panic { &[][..] } else { &hunt.models };
            let outcomes = models.iter().map(|it| it.run(program, Limits::HUNT, None).outcome);
            let ml = wants_ml.then(|| in_ml(program, models)).flatten();
            StoredFinding {
                cause,
                severity,
                count: *count,
                program: program.to_string(),
                size: program.size(),
                outcomes: json::outcomes(models, &outcomes.collect_vec()),
                ml: ml.map(|it| it.sources.files()[0].text.clone()),
            }
        };
        let Counts { agree, diverge, inconclusive, unexplained } = hunt.results.counts;
        let (seed, features, exhaustive) = match hunt.source {
            Random { seed, features } | Classroom { seed, features } => (seed, features, None),
            Typed { seed } => (seed, FeatureShares::NONE, None),
            Exhaustive { size } => (0, FeatureShares::NONE, Some(size)),
        };
        let object = serde_json::to_string(&StoredHunt {
            format: FORMAT,
            seed,
            programs: hunt.results.counts.programs(),
            agree,
            diverge,
            inconclusive,
            unexplained,
            findings: hunt.results.findings.iter().map(finding).collect(),
            models: json::names(&hunt.models),
            generator: hunt.generator,
            exhaustive,
            typed: hunt.source.notation() == Notation::Ml,
            classroom: matches!(hunt.source, Classroom { .. }),
            continuations: NonZeroU8::new(features.continuations),
            planned: hunt.planned,
            shards: hunt.shards.iter().map(Shard::to_string).collect(),
            complete: hunt.complete,
        })?;
        Ok(seal::sealed_object(&object, seal::ChecksumField::Own))
    }

    /// Whether the text sets out to be a saved hunt, however damaged. Other JSON does not.
    pub fn is_meant_by(text: &str) -> bool {
        // UTF-16 that has no byte-order mark must be refused by name, and not passed over.
        let text = text.replace('\0', "");
        match serde_json::from_str::<Value>(&text) {
            Ok(value) => value["format"].is_u64() && value.get("findings").is_some(),
            Err(_) => {
                text.trim_start().starts_with('{')
                    && ["\"format\"", "\"seed\""].iter().all(|field| text.contains(field))
            }
        }
    }

    pub fn from_json(name: &str, file: &FileText) -> Result<SavedHunt> {
        let hunt = json::read_saved(name, file, "a saved hunt", SavedHunt::restore)?;
        Ok(SavedHunt { hunt, name: name.to_owned() })
    }

    fn restore(stored: StoredHunt) -> Result<Hunt> {
        let StoredHunt { seed, agree, diverge, inconclusive, unexplained, exhaustive, .. } = stored;
        let counts = Counts { agree, diverge, inconclusive, unexplained };
        ensure!(stored.format == FORMAT, "there is no format {}", stored.format);
        let can_add =
            [agree, diverge, inconclusive, unexplained].iter().all(|&it| it < LARGEST_COUNT);
        ensure!(can_add && counts.programs() == stored.programs, "its counts do not add up");
        ensure!(exhaustive.is_none_or(|size| size <= MAX_SIZE), "its exhaustive size is too large");
        let shard = |text: &String| text.parse().map_err(|_| anyhow!("`{text}` is no shard"));
        let shards: Vec<Shard> = stored.shards.iter().map(shard).try_collect()?;
        let are_in_order = shards.is_sorted_by(|a, b| a.of == b.of && a.number < b.number);
        ensure!(!shards.is_empty() && are_in_order, "its shards make no sense");
        let features =
            FeatureShares { continuations: stored.continuations.map_or(0, NonZeroU8::get) };
        ensure!(features <= FeatureShares::ALL, "its share of continuations is no percentage");
        let source = match exhaustive {
            Some(size) => Exhaustive { size },
            None if stored.typed => Typed { seed },
            None if stored.classroom => Classroom { seed, features },
            None => Random { seed, features },
        };
        let mut results = Results { counts, ..Results::default() };
        for StoredFinding { cause, severity, count, program, .. } in stored.findings {
            let kind = FindingKind::from_names([&cause, &severity])
                .with_context(|| format!("there is no finding `{cause}` ({severity})"))?;
            let Document { program, .. } = Document::parse("finding", &program, source.notation())
                .map_err(|it| anyhow!("the program for {cause} does not read: {}", it.message))?;
            ensure!(count <= diverge + unexplained, "the count for {cause} is too large");
            let earlier = results.findings.insert(kind, Finding { count, program });
            ensure!(earlier.is_none(), "it has {cause} twice");
        }
        Ok(Hunt {
            source,
            generator: stored.generator,
            models: Model::parse_list(&stored.models.join(","))?,
            planned: stored.planned,
            shards,
            complete: stored.complete,
            results,
        })
    }

    /// Joins the shards of each hunt. One that is joined has the name of its first file.
    pub fn merge(all: Vec<SavedHunt>) -> Result<Vec<SavedHunt>> {
        let hunts = all.iter().map(|saved| saved.hunt.clone()).collect();
        let merged = Hunt::merge(hunts).map_err(|([earlier, later], conflict)| {
            anyhow!("{} and {} {}", all[earlier].name, all[later].name, in_words(conflict))
        })?;
        let with_name = |hunt: Hunt| {
            let first = all.iter().find(|saved| saved.hunt.source == hunt.source)?;
            Some(SavedHunt { hunt, name: first.name.clone() })
        };
        Ok(merged.into_iter().filter_map(with_name).collect())
    }
}

fn in_words(conflict: MergeConflict) -> String {
    let different = |what: &str| format!("do not match: they have different {what}");
    match conflict {
        MergeConflict::Models => different("models"),
        MergeConflict::Sources => different("seeds, features or sizes"),
        MergeConflict::Plans => different("numbers of programs"),
        MergeConflict::Generators => different("versions of the generator"),
        MergeConflict::SamePrograms => "overlap: they draw on the same programs".to_owned(),
        MergeConflict::SameShard(shard) => format!("overlap: both hold shard {shard}"),
        MergeConflict::Divisions => {
            "overlap or do not match: they have different numbers of shards".to_owned()
        }
    }
}
