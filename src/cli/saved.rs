//! A finished hunt as it is stored in a file.

use anyhow::{Context, Result, anyhow, bail, ensure};
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_search::enumerate::MAX_SIZE;
use evaldiff_search::hunt::{
    Counts, Finding, FindingKind, Hunt, MergeConflict, ProgramSource, Results, Shard,
};
use evaldiff_search::in_ml;
use evaldiff_syntax::{Document, FileText, Notation};
use serde::{Deserialize, Serialize};

use super::json::{self, ByModel, FORMAT};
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
    outcomes: ByModel<json::Outcome>,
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
        let finding = |(topic, finding): (&FindingKind, &Finding)| {
            let [cause, severity] = topic.names();
            let models = if *topic == FindingKind::Panic { &[][..] } else { &hunt.models };
            let outcomes: Vec<_> = models
                .iter()
                .map(|model| model.run(&finding.program, Limits::HUNT, None).outcome)
                .collect();
            StoredFinding {
                cause: cause.to_owned(),
                severity: severity.to_owned(),
                count: finding.count,
                program: finding.program.to_string(),
                size: finding.program.size(),
                outcomes: json::outcomes(models, &outcomes),
                ml: [notation, hunt.source.notation()]
                    .contains(&Notation::Ml)
                    .then(|| in_ml(&finding.program, models))
                    .flatten()
                    .map(|it| it.sources.files()[0].text.clone()),
            }
        };
        let Counts { agree, diverge, inconclusive, unexplained } = hunt.results.counts;
        let (seed, exhaustive) = match hunt.source {
            ProgramSource::Random { seed }
            | ProgramSource::Typed { seed }
            | ProgramSource::Classroom { seed } => (seed, None),
            ProgramSource::Exhaustive { size } => (0, Some(size)),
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
            models: hunt.models.iter().map(Model::to_string).collect(),
            generator: hunt.generator,
            exhaustive,
            typed: hunt.source.notation() == Notation::Ml,
            classroom: matches!(hunt.source, ProgramSource::Classroom { .. }),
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
        match serde_json::from_str::<serde_json::Value>(&text) {
            Ok(value) => {
                value.get("format").is_some_and(|format| format.is_u64())
                    && value.get("findings").is_some()
            }
            Err(_) => {
                text.trim_start().starts_with('{')
                    && ["\"format\"", "\"seed\""].iter().all(|field| text.contains(field))
            }
        }
    }

    pub fn from_json(name: &str, file: &FileText) -> Result<SavedHunt> {
        let damaged = || format!("{name} is not a saved hunt, or is damaged");
        let text = super::inputs::undamaged(file).with_context(damaged)?;
        let value: serde_json::Value = serde_json::from_str(text).with_context(damaged)?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT) {
            bail!(
                "{name} is in format {format}, which is newer than this evaldiff (format {FORMAT}); upgrade evaldiff to read it"
            );
        }
        serde_json::from_value(value)
            .map_err(anyhow::Error::from)
            .and_then(|stored| SavedHunt::restore(name, stored))
            .with_context(damaged)
    }

    fn restore(name: &str, stored: StoredHunt) -> Result<SavedHunt> {
        let StoredHunt { agree, diverge, inconclusive, unexplained, .. } = stored;
        let counts = Counts { agree, diverge, inconclusive, unexplained };
        ensure!(stored.format == FORMAT, "there is no format {}", stored.format);
        ensure!(
            [agree, diverge, inconclusive, unexplained].iter().all(|&count| count < LARGEST_COUNT)
                && counts.programs() == stored.programs,
            "its counts do not add up"
        );
        ensure!(
            stored.exhaustive.is_none_or(|size| size <= MAX_SIZE),
            "its exhaustive size is too large"
        );
        let shards = stored
            .shards
            .iter()
            .map(|text| text.parse::<Shard>().map_err(|_| anyhow!("`{text}` is no shard")))
            .collect::<Result<Vec<_>>>()?;
        ensure!(
            !shards.is_empty()
                && shards
                    .windows(2)
                    .all(|pair| pair[0].of == pair[1].of && pair[0].number < pair[1].number),
            "its shards make no sense"
        );
        let source = match stored.exhaustive {
            Some(size) => ProgramSource::Exhaustive { size },
            None if stored.typed => ProgramSource::Typed { seed: stored.seed },
            None if stored.classroom => ProgramSource::Classroom { seed: stored.seed },
            None => ProgramSource::Random { seed: stored.seed },
        };
        let mut results = Results { counts, ..Results::default() };
        for finding in stored.findings {
            let topic =
                FindingKind::from_names([&finding.cause, &finding.severity]).ok_or_else(|| {
                    anyhow!("there is no finding `{}` ({})", finding.cause, finding.severity)
                })?;
            let read = Document::parse("finding", &finding.program, source.notation()).map_err(
                |error| {
                    anyhow!("the program for {} does not read: {}", finding.cause, error.message)
                },
            )?;
            ensure!(
                finding.count <= diverge + unexplained,
                "the count for {} is too large",
                finding.cause
            );
            ensure!(
                results
                    .findings
                    .insert(topic, Finding { count: finding.count, program: read.program })
                    .is_none(),
                "it has {} twice",
                finding.cause
            );
        }
        let hunt = Hunt {
            source,
            generator: stored.generator,
            models: Model::parse_list(&stored.models.join(","))?,
            planned: stored.planned,
            shards,
            complete: stored.complete,
            results,
        };
        Ok(SavedHunt { hunt, name: name.to_owned() })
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
        MergeConflict::Sources => different("seeds or sizes"),
        MergeConflict::Plans => different("numbers of programs"),
        MergeConflict::Generators => different("versions of the generator"),
        MergeConflict::SamePrograms => "overlap: they draw on the same programs".to_owned(),
        MergeConflict::SameShard(shard) => format!("overlap: both hold shard {shard}"),
        MergeConflict::Divisions => {
            "overlap or do not match: they have different numbers of shards".to_owned()
        }
    }
}
