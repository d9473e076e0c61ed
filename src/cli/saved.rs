//! A finished hunt, its JSON form, and the merging of shards.

use anyhow::{Context, Result, anyhow, bail, ensure};
use evaldiff_models::Limits;
use evaldiff_oracle::Model;
use evaldiff_oracle::enumerate::MAX_SIZE;
use evaldiff_oracle::hunt::{Counts, Finding, Programs, Results, Shard, Source, Topic};
use evaldiff_render::notes::HuntRecord;
use evaldiff_render::{in_ml, thousands};
use evaldiff_syntax::{Document, Notation, Program, text_of};
use serde::{Deserialize, Serialize};

use super::json::{self, FORMAT};
use super::seal;

/// No hunt has this many programs, and no sum of counts below it overflows.
const LARGEST_COUNT: u64 = 1 << 50;

#[derive(Clone)]
pub struct Hunt {
    /// The file that it was read from, for messages.
    pub name: String,
    pub source: Source,
    pub generator: u32,
    pub models: Vec<Model>,
    /// The number of indices in the whole hunt, unless only time bounded it.
    pub planned: Option<u64>,
    /// The shards that it holds, all of one division.
    pub shards: Vec<Shard>,
    /// Whether each of those shards did all that was planned.
    pub complete: bool,
    pub results: Results,
    /// False for a file that came without one, so that it prints as it was saved.
    has_checksum: bool,
}

#[derive(Serialize, Deserialize)]
struct Stored {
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
    planned: Option<u64>,
    shards: Vec<String>,
    complete: bool,
    #[serde(default, skip_serializing)]
    checksum: Option<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    cause: String,
    severity: String,
    count: u64,
    program: String,
    size: usize,
    outcomes: serde_json::Map<String, serde_json::Value>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ml: Option<String>,
}

pub fn parse_shard(text: &str) -> Result<Shard, String> {
    let parts = text.split_once('/').and_then(|(number, of)| {
        Some(Shard { number: number.parse().ok()?, of: of.parse().ok()? })
    });
    parts
        .filter(|shard| (1..=shard.of).contains(&shard.number) && shard.of <= 1_000_000)
        .ok_or_else(|| "write I/N, with I from 1 to N, as in 2/4".to_owned())
}

fn shard_text(shard: &Shard) -> String {
    format!("{}/{}", shard.number, shard.of)
}

impl Hunt {
    /// One line, with its line end.
    pub fn to_json(&self, notation: Notation) -> Result<String> {
        let finding = |(topic, finding): (&Topic, &Finding)| {
            let [cause, severity] = topic.names();
            let models = if *topic == Topic::Panic { &[][..] } else { &self.models };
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
                ml: [notation, self.source.notation()]
                    .contains(&Notation::Ml)
                    .then(|| in_ml(&finding.program, models))
                    .flatten()
                    .map(|it| it.sources.files()[0].text.clone()),
            }
        };
        let Counts { agree, diverge, inconclusive, unexplained } = self.results.counts;
        let (seed, exhaustive) = match self.source {
            Source::Random { seed } | Source::Typed { seed } => (seed, None),
            Source::Exhaustive { size } => (0, Some(size)),
        };
        let object = serde_json::to_string(&Stored {
            format: FORMAT,
            seed,
            programs: self.results.counts.programs(),
            agree,
            diverge,
            inconclusive,
            unexplained,
            findings: self.results.findings.iter().map(finding).collect(),
            models: self.models.iter().map(Model::to_string).collect(),
            generator: self.generator,
            exhaustive,
            typed: self.source.notation() == Notation::Ml,
            planned: self.planned,
            shards: self.shards.iter().map(shard_text).collect(),
            complete: self.complete,
            checksum: None,
        })?;
        Ok(if self.has_checksum {
            seal::sealed_object(&object, seal::Field::Own)
        } else {
            object + "\n"
        })
    }

    /// Whether the bytes set out to be a saved hunt, however damaged. Other JSON does not.
    pub fn is_meant_by(bytes: &[u8]) -> bool {
        // Of a damaged text, the ASCII is enough to go by, whatever its encoding.
        let ascii =
            || bytes.iter().filter(|byte| (1..128).contains(*byte)).map(|&it| char::from(it));
        let text = text_of(bytes).unwrap_or_else(|_| ascii().collect());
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

    pub fn from_json(name: &str, bytes: &[u8]) -> Result<Hunt> {
        let damaged = || format!("{name} is not a saved hunt, or is damaged");
        let text = text_of(bytes).map_err(|why| anyhow!(why)).with_context(damaged)?;
        let value: serde_json::Value = serde_json::from_str(&text).with_context(damaged)?;
        if let Some(format) = value["format"].as_u64().filter(|&format| format > FORMAT) {
            bail!(
                "{name} is in format {format}, which is newer than this evaldiff (format {FORMAT}); upgrade evaldiff to read it"
            );
        }
        serde_json::from_value(value)
            .map_err(anyhow::Error::from)
            .and_then(|stored| Hunt::restore(name, stored))
            .with_context(damaged)
    }

    fn restore(name: &str, stored: Stored) -> Result<Hunt> {
        let Stored { agree, diverge, inconclusive, unexplained, .. } = stored;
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
            .map(|text| parse_shard(text).map_err(|_| anyhow!("`{text}` is no shard")))
            .collect::<Result<Vec<_>>>()?;
        ensure!(
            !shards.is_empty()
                && shards
                    .windows(2)
                    .all(|pair| pair[0].of == pair[1].of && pair[0].number < pair[1].number),
            "its shards make no sense"
        );
        let source = match stored.exhaustive {
            Some(size) => Source::Exhaustive { size },
            None if stored.typed => Source::Typed { seed: stored.seed },
            None => Source::Random { seed: stored.seed },
        };
        let mut results = Results { counts, ..Results::default() };
        for finding in stored.findings {
            let topic =
                Topic::from_names([&finding.cause, &finding.severity]).ok_or_else(|| {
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
        Ok(Hunt {
            name: name.to_owned(),
            source,
            generator: stored.generator,
            models: Model::parse_list(&stored.models.join(","))?,
            planned: stored.planned,
            shards,
            complete: stored.complete,
            has_checksum: stored.checksum.is_some(),
            results,
        })
    }

    fn is_sharded(&self) -> bool {
        self.shards[0].of > 1
    }

    /// Whether the two may hold the same programs.
    fn draws_on(&self, other: &Hunt) -> bool {
        self.source == other.source
            || matches!(
                (self.source, other.source),
                (Source::Exhaustive { .. }, Source::Exhaustive { .. })
            )
    }

    /// Why these two cannot go into one report.
    fn conflict(&self, other: &Hunt) -> Option<String> {
        let both_sharded = self.is_sharded() && other.is_sharded();
        let shared = self.shards.iter().find(|shard| other.shards.contains(shard));
        let mismatch = |what: &str| Some(format!("do not match: they have different {what}"));
        match shared {
            _ if self.models != other.models => mismatch("models"),
            _ if both_sharded && self.source != other.source => mismatch("seeds or sizes"),
            _ if !self.draws_on(other) => None,
            _ if !both_sharded => Some("overlap: they draw on the same programs".to_owned()),
            _ if self.shards[0].of != other.shards[0].of => {
                Some("overlap or do not match: they have different numbers of shards".to_owned())
            }
            Some(shard) => Some(format!("overlap: both hold shard {}", shard_text(shard))),
            None if self.planned != other.planned => mismatch("numbers of programs"),
            None if self.generator != other.generator => mismatch("versions of the generator"),
            None => None,
        }
    }

    /// Joins the shards of each hunt. Whole hunts from different seeds stay apart.
    pub fn merge(hunts: Vec<Hunt>) -> Result<Vec<Hunt>> {
        for (position, later) in hunts.iter().enumerate() {
            if let Some((earlier, why)) = hunts[..position]
                .iter()
                .find_map(|earlier| Some((earlier, earlier.conflict(later)?)))
            {
                bail!("{} and {} {why}", earlier.name, later.name);
            }
        }
        let mut merged: Vec<Hunt> = Vec::new();
        for hunt in hunts {
            match merged.iter_mut().find(|known| known.source == hunt.source) {
                Some(known) => {
                    known.shards.extend(hunt.shards);
                    known.shards.sort();
                    known.complete &= hunt.complete;
                    known.results.merge(hunt.results);
                }
                None => merged.push(hunt),
            }
        }
        merged.sort_by_key(|hunt| hunt.source);
        Ok(merged)
    }

    /// What keeps this from being the whole hunt that its command describes.
    pub fn caveat(&self) -> Option<String> {
        let of = self.shards[0].of;
        let mut reasons = Vec::new();
        if (self.shards.len() as u64) < of {
            reasons.push(format!(
                "This is only part of the hunt: shards {}.",
                self.shards.iter().map(shard_text).collect::<Vec<_>>().join(", ")
            ));
        }
        if !self.complete && (self.is_sharded() || matches!(self.source, Source::Exhaustive { .. }))
        {
            reasons.push(format!(
                "It was stopped after {} programs.",
                thousands(self.results.counts.programs())
            ));
        }
        reasons.extend(
            (self.generator != self.source.version())
                .then(|| "Another version of the generator made these programs.".to_owned()),
        );
        (!reasons.is_empty()).then(|| reasons.join(" "))
    }

    /// The programs that a random hunt tried, from its first on, if they can be made again.
    pub fn random_programs(&self) -> impl Iterator<Item = Program> {
        let can_repeat =
            matches!(self.source, Source::Random { .. }) && self.generator == self.source.version();
        let programs = can_repeat.then(|| Programs::new(self.source));
        let indices =
            (0..).flat_map(|position| self.shards.iter().map(move |it| it.index(position)));
        let tried = usize::try_from(self.results.counts.programs()).unwrap_or(usize::MAX);
        indices.take(tried).map_while(move |index| programs.as_ref()?.get(index))
    }

    pub fn record(&self) -> HuntRecord {
        let (counts, caveat) = (self.results.counts, self.caveat());
        let models =
            Model::as_option(&self.models).map_or(String::new(), |it| format!(" --models {it}"));
        let (what, complete_to) = match self.source {
            Source::Random { seed } | Source::Typed { seed } => (
                format!(
                    "{}--seed {seed} --programs {}",
                    if self.source.notation() == Notation::Ml { "--syntax ml " } else { "" },
                    self.planned.filter(|_| caveat.is_some()).unwrap_or(counts.programs())
                ),
                None,
            ),
            Source::Exhaustive { size } => {
                (format!("--exhaustive {size}"), caveat.is_none().then_some(size))
            }
        };
        HuntRecord { counts, command: format!("evaldiff hunt {what}{models}"), caveat, complete_to }
    }

    /// Runs a hunt. `progress` hears how many of the shard's indices are done, and may stop it.
    pub fn run(
        source: Source,
        models: Vec<Model>,
        planned: Option<u64>,
        shard: Shard,
        progress: impl FnMut(u64, Counts) -> std::ops::ControlFlow<()>,
    ) -> Hunt {
        let total = planned.unwrap_or(u64::MAX);
        let (results, done) =
            evaldiff_oracle::hunt::hunt(&models, &Programs::new(source), total, shard, progress);
        Hunt {
            name: "this hunt".to_owned(),
            source,
            generator: source.version(),
            models,
            planned,
            shards: vec![shard],
            complete: done == shard.share(total),
            has_checksum: true,
            results,
        }
    }
}
