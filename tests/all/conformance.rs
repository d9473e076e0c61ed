//! Each dialect's native model beside the real system, on generated programs.

use std::collections::BTreeSet;

use evaldiff_check::conformance::DialectGenerator;
use evaldiff_runtime::builtins::GROUPS;
use evaldiff_search::hunt::FeatureShares;
use evaldiff_syntax::{Dialect, Keyword};

use crate::support::evaldiff;

fn assert_conforms(engine: &str, dialect: &str, programs: u64) {
    let count = programs.to_string();
    let ran = evaldiff(&[
        "check",
        "--engine",
        engine,
        "--dialect",
        dialect,
        "--programs",
        &count,
        "--jobs",
        "1",
        "--json",
    ]);
    let result = ran.json();
    assert_eq!(result["mismatches"], serde_json::json!([]), "{dialect}");
    assert_eq!(result["programs"], programs);
    let share = |field: &str| result[field].as_f64().unwrap() / programs as f64;
    assert!(
        (0.4..0.8).contains(&share("finished")) && share("skipped") + share("left_open") < 0.05,
        "{result}"
    );
}

#[test]
#[ignore = "needs racket"]
fn racket_agrees_on_its_own_language() {
    assert_conforms("racket", "racket", 1500);
}

#[test]
#[ignore = "needs racket"]
fn racket_agrees_on_a_student_language() {
    assert_conforms("racket", "htdp/isl+", 700);
}

#[test]
#[ignore = "needs racket"]
fn racket_agrees_on_r5rs() {
    assert_conforms("racket", "r5rs", 1500);
}

#[test]
#[ignore = "needs guile"]
fn guile_agrees_on_plain_scheme() {
    assert_conforms("guile", "plain", 5000);
}

/// Nearly all of these programs finish.
fn assert_control_conforms(engine: &str, dialect: &str, programs: &str) {
    let ran = evaldiff(&[
        "check",
        "--engine",
        engine,
        "--dialect",
        dialect,
        "--features",
        "continuations",
        "--programs",
        programs,
        "--jobs",
        "1",
        "--json",
    ]);
    let result = ran.json();
    assert_eq!(result["mismatches"], serde_json::json!([]), "{dialect}");
    assert!(
        result["finished"].as_f64().unwrap() > 0.9 * programs.parse::<f64>().unwrap(),
        "{result}"
    );
}

#[test]
#[ignore = "needs racket"]
fn racket_agrees_on_continuations_and_macros() {
    assert_control_conforms("racket", "racket", "150");
}

#[test]
#[ignore = "needs guile"]
fn guile_agrees_on_continuations_and_macros() {
    assert_control_conforms("guile", "plain", "500");
}

#[test]
#[ignore = "needs racket"]
fn a_model_that_is_not_the_native_one_is_caught() {
    evaldiff(&[
        "check",
        "--engine",
        "racket",
        "--dialect",
        "racket",
        "--against",
        "scheme",
        "--programs=200",
        "--features=continuations=50",
    ])
    .exits(1)
    .says("real racket");
}

#[test]
fn a_dialect_is_checked_only_by_its_own_system() {
    evaldiff(&["check", "--engine", "guile", "--dialect", "r5rs"]).exits(2).says("--engine racket");
}

#[test]
fn the_programs_use_every_form_and_built_in_that_a_dialect_has() {
    for name in ["racket", "htdp/isl+", "r5rs", "plain"] {
        let dialect = Dialect::named(name).unwrap();
        let generator = DialectGenerator::new(dialect, FeatureShares::USUAL);
        let texts: String =
            (0..20_000).map(|index| generator.sample(1, index).text() + "\n").collect();
        let used: BTreeSet<&str> =
            texts.split(|c: char| c.is_whitespace() || "()".contains(c)).collect();
        let tables =
            GROUPS.iter().flat_map(|(_, tables)| tables.iter().flat_map(|(_, table)| table.iter()));
        let built_ins = tables
            .flat_map(|built_in| built_in.names())
            .filter(|it| dialect.group_of(it).is_some());
        // These are written as marks, and Racket's `any` is not evaldiff's.
        let is_excused =
            |it: &&str| ["quote", "quasiquote", "unquote", "unquote-splicing", "any"].contains(it);
        let names = built_ins.chain(Keyword::ALL.iter().map(|keyword| keyword.name()));
        let unused: BTreeSet<&str> =
            names.filter(|it| dialect.has(it) && !used.contains(it) && !is_excused(it)).collect();
        assert_eq!(unused, BTreeSet::new(), "{name}");
    }
}
