use std::collections::{BTreeMap, BTreeSet};

use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model};
use serde::Deserialize;
use serde_json::json;

use crate::support::{corpus_files, evaldiff, root};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Record {
    format: u32,
    teaches: String,
    /// Among the default models.
    causes: Vec<String>,
    outcomes: BTreeMap<String, Expected>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Expected {
    #[serde(default)]
    values: Vec<String>,
    #[serde(default)]
    output: String,
    end: String,
}

/// The named models, and standard Scheme with each setting that none of those has.
fn every_model() -> String {
    let named = [Model::all(), Model::languages(), Model::students()].concat();
    let mut list = "all,languages,students".to_owned();
    for choice in Choice::ALL {
        for (setting, _) in choice.settings() {
            if named.iter().all(|model| model.choices().setting(choice) != *setting) {
                list += &format!(",scheme+{}={setting}", choice.name());
            }
        }
    }
    list
}

fn check_entries(path: &str) -> usize {
    let run = |models: &str| {
        evaldiff(&["run", "--json", "--steps", "20000", "--models", models, path]).objects()
    };
    let (all, defaults) = (run(&every_model()), run("subst,rec-env,box-env,option-ref"));
    let mut lessons = BTreeSet::new();
    for (all, defaults) in all.iter().zip(&defaults) {
        let file = all["file"].as_str().unwrap();
        let text = std::fs::read_to_string(root().join(file)).unwrap();
        let record: Record = toml::from_str(
            &text[text.find(";;; format").unwrap()..].trim_end_matches("*)\n").replace(";;;", ""),
        )
        .unwrap();
        assert_eq!(record.format, 1, "{file}");
        let is_a_sentence = record.teaches.ends_with(['.', '?']) && record.teaches.len() > 20;
        assert!(
            is_a_sentence && lessons.insert(record.teaches.clone()),
            "{file} teaches nothing of its own"
        );
        let mut expected = serde_json::Map::new();
        for (models, Expected { values, output, end }) in &record.outcomes {
            expected.extend(models.split(' ').map(|model| {
                (model.to_owned(), json!({"values": values, "output": output, "end": end}))
            }));
        }
        for model in Model::of_scheme() {
            assert!(expected.contains_key(&model.to_string()), "{file} says nothing of {model}");
        }
        expected.iter().for_each(|(model, outcome)| {
            assert_eq!(all["outcomes"][model], *outcome, "{file} under {model}")
        });
        assert_eq!(defaults["causes"], json!(record.causes), "{file}");
        assert_eq!(all["unexplained"], json!([]), "{file}");
    }
    all.len()
}

#[test]
fn every_entry_has_its_outcomes_and_causes() {
    assert_eq!(check_entries("corpus"), corpus_files().len());
}

#[test]
fn an_entry_in_format_1_still_holds() {
    assert_eq!(check_entries("tests/fixtures/entry-format-1.scm"), 1);
}

#[test]
fn each_cause_has_a_textbook_example_that_shows_it() {
    for cause in Cause::ALL {
        let extension = if Choice::OF_OCAML.contains(&cause.choice()) { "ml" } else { "scm" };
        let result = evaldiff(&[
            "run",
            "--json",
            "--models",
            &every_model(),
            &format!("corpus/{}/textbook.{extension}", cause.name()),
        ])
        .exits(1)
        .json();
        assert!(result["causes"].as_array().unwrap().contains(&json!(cause.name())), "{cause:?}");
        assert!(result["outcomes"].as_object().unwrap().len() >= Model::all().len());
    }
}
