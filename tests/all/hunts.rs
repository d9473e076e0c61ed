use std::collections::BTreeSet;
use std::ops::ControlFlow;

use evaldiff_oracle::{Model, ModelComparison};
use evaldiff_search::generate;
use evaldiff_search::hunt::{
    FeatureShares, FindingKind, Judge, ProgramSource, Programs, Shard, hunt,
};
use evaldiff_syntax::{Kind, Program};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use crate::support::{Scratch, evaldiff, root};

fn counts(hunt: &Value) -> Vec<Value> {
    let findings = hunt["findings"]
        .as_array()
        .unwrap()
        .iter()
        .map(|finding| json!([finding["cause"], finding["severity"], finding["count"]]));
    ["programs", "agree", "diverge", "inconclusive", "unexplained"]
        .iter()
        .map(|field| hunt[field].clone())
        .chain(findings)
        .collect()
}

#[test]
fn a_hunt_finds_every_cause_small_whatever_the_number_of_threads() {
    let [one, two] = ["1", "2"].map(|jobs| {
        evaldiff(&["hunt", "--programs", "12000", "--json", "--jobs", jobs]).exits(0).json()
    });
    assert_eq!(one, two);
    let small = one["findings"].as_array().unwrap().iter().filter(|finding| {
        finding["size"].as_u64() <= Some(12) && finding["cause"] != "top-level-binding"
    });
    assert_eq!(small.map(|finding| finding["cause"].as_str()).collect::<BTreeSet<_>>().len(), 10);
    assert!(
        one["unexplained"] == 0
            && one["inconclusive"].as_u64() < Some(600)
            && one["agree"].as_u64() > Some(2400)
    );
}

#[test]
fn the_table_fits_a_hundred_columns() {
    let ran = evaldiff(&["hunt", "--programs=500", "--models=all"]).exits(0).says("dynamic-scope");
    assert!(ran.stdout.lines().all(|line| line.width() <= 100));
}

#[test]
fn a_hunt_writes_the_notes_that_a_report_on_it_does() {
    let scratch = Scratch::new();
    let hunt =
        ["hunt", "--programs=500", "--models=scheme,dynamic", "--save=h.json", "--out=direct"];
    scratch.evaldiff(&hunt).exits(0);
    scratch.evaldiff(&["report", "h.json", "--out", "saved"]).exits(0);
    let unsealed = |path| scratch.read(path).trim_end().rsplit_once('\n').unwrap().0.to_owned();
    assert_eq!(unsealed("direct/index.md"), unsealed("saved/index.md"));
    assert!(scratch.read("direct/index.md").contains("Lexical and dynamic scope"));
}

#[test]
fn shards_merge_to_the_whole_hunt_and_wrong_ones_are_refused_by_name() {
    let scratch = Scratch::new();
    let save = |name: &str, extra: &[&str]| {
        scratch.evaldiff(&[&["hunt", "--json", "--save", name], extra].concat()).exits(0).json()
    };
    let whole = save("whole.json", &["--programs", "301"]);
    for number in 1..=3 {
        save(&format!("{number}.json"), &["--programs", "301", "--shard", &format!("{number}/3")]);
    }
    assert_eq!(
        counts(
            &scratch.evaldiff(&["report", "3.json", "1.json", "2.json", "--json"]).exits(0).json()
        ),
        counts(&whole)
    );
    scratch
        .evaldiff(&["report", "1.json", "3.json"])
        .exits(0)
        .says("only part of the hunt: shards 1/3, 3/3");
    scratch.write("copy.json", scratch.read("1.json"));
    save("seed.json", &["--programs", "301", "--shard", "2/3", "--seed", "2"]);
    save("models.json", &["--programs", "301", "--shard", "2/3", "--models", "subst,lazy"]);
    save("fewer.json", &["--programs", "30", "--shard", "2/3"]);
    save("halves.json", &["--programs", "301", "--shard", "2/2"]);
    for (other, why) in [
        ("copy", "overlap"),
        ("whole", "overlap"),
        ("halves", "overlap"),
        ("seed", "do not match"),
        ("models", "do not match"),
        ("fewer", "do not match"),
    ] {
        scratch
            .evaldiff(&["report", "1.json", &format!("{other}.json")])
            .exits(2)
            .says(&format!("1.json and {other}.json {why}"));
    }
    scratch.evaldiff(&["hunt", "--shard", "0/3"]).exits(2).says("I from 1");
}

#[test]
fn a_hunt_in_format_1_opens_whole_and_a_damaged_or_newer_one_does_not() {
    let (scratch, text) = (
        Scratch::new(),
        std::fs::read_to_string(root().join("tests/fixtures/hunt-format-1.json")).unwrap(),
    );
    let mut opened =
        scratch.write("h.json", &text).evaldiff(&["report", "h.json", "--json"]).exits(0).json();
    // This file is older than checksums, and gets one when it is written again.
    assert!(opened.as_object_mut().unwrap().remove("checksum").is_some());
    assert_eq!(opened, serde_json::from_str::<Value>(&text).unwrap());
    for (changed, message) in [
        (text[..text.len() / 2].to_owned(), "h.json is not a saved hunt, or is damaged"),
        (text.replace("\"format\":1", "\"format\":99"), "format 99, which is newer"),
        (text.replace("\"agree\":", "\"agree\":1"), "do not add up"),
        (text.replace("(define", "((define"), "does not read"),
    ] {
        scratch.write("h.json", changed).evaldiff(&["report", "h.json"]).exits(2).says(message);
    }
}

#[test]
fn time_bounds_a_hunt_and_an_unwritable_file_stops_it_at_once() {
    let hunt = evaldiff(&["hunt", "--time", "100ms", "--json"]).exits(0).json();
    assert!(hunt["programs"].as_u64() > Some(0) && hunt["planned"].is_null());
    Scratch::new()
        .write("file", "")
        .evaldiff(&["hunt", "--time", "1h", "--save", "file/h.json"])
        .exits(2)
        .says("cannot write");
}

#[cfg(unix)]
#[test]
fn an_interrupted_hunt_saves_its_results() {
    let scratch = Scratch::new();
    let mut command = std::process::Command::new(crate::support::EVALDIFF);
    let mut child = command
        .args(["hunt", "--time", "1h", "--save"])
        .arg(scratch.path("new/h.json"))
        .stdout(std::process::Stdio::null())
        .spawn()
        .unwrap();
    // The folder is made after the handler is installed.
    while !scratch.path("new").exists() {
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    scratch.run("sh", &["-c", &format!("kill -INT {}", child.id())]).exits(0);
    assert!(child.wait().unwrap().success());
    let saved: Value = serde_json::from_str(&scratch.read("new/h.json")).unwrap();
    assert!(saved["programs"].as_u64() > Some(0) && saved["complete"] == false);
}

#[test]
fn a_panic_becomes_a_finding_and_the_hunt_goes_on() {
    struct PanicsOnSet;
    impl Judge for PanicsOnSet {
        fn compare(&self, program: &Program) -> ModelComparison {
            if program.nodes().any(|node| matches!(node.kind, Kind::Set(_))) {
                std::panic::resume_unwind(Box::new("planted"));
            }
            Model::defaults().compare(program)
        }
    }
    let (results, _) = hunt(
        &PanicsOnSet,
        &Programs::new(ProgramSource::Random { seed: 1, features: FeatureShares::USUAL }),
        200,
        Shard::WHOLE,
        |_, _| ControlFlow::Continue(()),
    );
    let finding = &results.findings[&FindingKind::Panic];
    assert_eq!(
        (results.counts.programs(), finding.count, finding.program.size()),
        (200, results.counts.unexplained, 2)
    );
}

#[test]
fn a_fuzzers_inputs_become_programs_that_run() {
    let scratch = Scratch::new();
    scratch
        .write("corpus/crash-1", generate::bytes_for(5, 0))
        .evaldiff(&["generate", "--from", "corpus", "--out", "programs"])
        .exits(0);
    let program = generate::from_seed(5, 0, Default::default()).pretty(80);
    assert_eq!(
        scratch.read("programs/crash-1.scm").rsplit_once("\n; evaldiff").unwrap().0,
        program
    );
    assert_eq!(
        scratch.evaldiff(&["run", "--json", "--steps", "500", "programs"]).json()["file"],
        "programs/crash-1.scm"
    );
}

#[test]
fn a_hunt_that_time_cuts_short_says_so_and_equals_a_shorter_one() {
    let hunt = ["hunt", "--json", "--jobs", "3", "--programs"];
    let cut = evaldiff(&[&hunt[..], &["100000000", "--time", "50ms"]].concat());
    let cut = cut.exits(0).says("--time ran out").json();
    let shorter = evaldiff(&[&hunt[..], &[&cut["programs"].to_string()]].concat()).exits(0);
    assert_eq!(shorter.stderr, "");
    for field in ["programs", "agree", "diverge", "inconclusive", "findings"] {
        assert!(!cut[field].is_null() && cut[field] == shorter.json()[field], "{field}");
    }
}

#[test]
fn a_report_does_not_take_stopped_shards_for_a_shorter_hunt() {
    let scratch = Scratch::new();
    for (shard, file) in [("1/2", "a.json"), ("2/2", "b.json")] {
        let hunt =
            ["hunt", "--programs", "100000000", "--time", "1ms", "--models", "scheme,expand"];
        scratch.evaldiff(&[&hunt[..], &["--shard", shard, "--save", file]].concat()).exits(0);
    }
    scratch.evaldiff(&["report", "a.json", "b.json", "--out", "notes"]).exits(0);
    assert!(scratch.read("notes/index.md").contains("which need not be the first ones."));
}
