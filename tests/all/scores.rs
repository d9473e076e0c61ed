//! What `check` gives to an autograder.
#![cfg(unix)]

use std::os::unix::fs::PermissionsExt;

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::check_notations::DYNAMIC_SCOPE;
use crate::support::{Variant, root};

const ASSIGNMENT: [&str; 2] =
    ["--against=frames", "--require=define,let,letrec,set!,+,-,=,<,arity"];
const FILES: [&str; 3] = ["--programs=200", "--junit=out.xml", "--gradescope=results.json"];

fn results(variant: &Variant) -> Value {
    serde_json::from_str(&variant.0.read("results.json")).unwrap()
}

fn column(results: &Value, field: &str) -> Vec<Value> {
    results["tests"].as_array().unwrap().iter().map(|test| test[field].clone()).collect()
}

fn total(results: &Value, field: &str) -> f64 {
    let sum: f64 = column(results, field).iter().map(|it| it.as_f64().unwrap()).sum();
    (sum * 100.0).round() / 100.0
}

#[test]
#[ignore = "needs python3"]
fn a_central_bug_costs_much_and_what_is_not_required_nothing() {
    let submissions = [
        ("", 100.0, 0),
        ("wrap('+', lambda old, *xs: old(*xs) + 1)", 42.85, 1),
        ("del BUILTINS['+']", 42.85, 1),
        (DYNAMIC_SCOPE, 58.19, 1),
        ("del FORMS['letrec']", 69.64, 1),
        ("FORMS['letrec'] = let", 77.87, 1),
        ("wrap('<', lambda old, *xs: old(*numbers(*xs)[:2]))", 100.0, 1),
    ];
    let actual = submissions.par_iter().map(|&(patch, ..)| {
        let options = [&ASSIGNMENT[..], &["--points=100", "--json"]].concat();
        let result = Variant::new(patch).batch(&options).json();
        (
            patch,
            result["grade"]["score"].as_f64().unwrap(),
            result["mismatches"].as_array().unwrap().len(),
        )
    });
    assert_eq!(actual.collect::<Vec<_>>(), submissions);
}

#[test]
#[ignore = "needs python3"]
fn every_submission_gets_the_same_tests_and_the_same_points_for_each() {
    let submissions = [
        ("", 0),
        ("del FORMS['cond'], BUILTINS['vector']", 0),
        ("del FORMS['set!']", 1),
        ("del FORMS['set!']; BUILTINS['-'] = BUILTINS['+']", 1),
        ("raise SystemExit('<b>no & never</b>\\x07')", 3),
    ];
    let options = [&ASSIGNMENT[..], &FILES].concat();
    let mut seen: Vec<(Value, String)> = Vec::new();
    for (patch, status) in submissions {
        let variant = Variant::new(patch);
        variant.batch(&options).exits(status);
        seen.push((results(&variant), variant.0.read("out.xml")));
    }
    let missing = Variant::new("");
    let arguments = [&["check", "--command", "python3 variannt.py {}"], &options[..]].concat();
    missing.0.evaldiff(&arguments).exits(2).says("names `variannt.py`, and there is no such file");
    seen.push((results(&missing), missing.0.read("out.xml")));

    let cases = |xml: &str| -> Vec<String> {
        let heads = xml.lines().filter(|line| line.contains("<testcase "));
        heads.map(|line| line.trim_end_matches(['/', '>']).to_owned()).collect()
    };
    let score = |results: &Value| results["score"].as_f64().unwrap();
    for (results, xml) in &seen {
        for field in ["name", "max_score"] {
            assert_eq!(column(results, field), column(&seen[0].0, field));
        }
        assert_eq!(cases(xml), cases(&seen[0].1));
        assert_eq!([total(results, "max_score"), total(results, "score")], [100.0, score(results)]);
    }
    let scores = Vec::from_iter(seen.iter().map(|(results, _)| score(results)));
    assert_eq!([scores[0], scores[1], scores[4], scores[5]], [100.0, 100.0, 0.0, 0.0]);
    assert!(100.0 > scores[2] && scores[2] > scores[3], "{scores:?}");
    assert!(!column(&seen[0].0, "name").contains(&json!("features: cond")));
    assert!(seen[0].1.contains(r#"<property name="composed" value="frames"/>"#));
    assert!(seen[0].1.contains(r#"<property name="score" value="100"/>"#));
    assert!(
        seen[1].1.contains("name=\"cond\" classname=\"evaldiff.features\">\n            <skipped")
    );
    assert!(seen[3].0["output"].as_str().unwrap().contains("(- 0 1)\n  expected: -1"));
    assert!(seen[4].1.contains("&lt;b&gt;no &amp; never") && !seen[4].1.contains('\x07'));
}

#[test]
#[ignore = "needs python3"]
fn an_instructor_sets_weights_and_adds_programs() {
    let variant = Variant::new("wrap('+', lambda old, *xs: 0 if xs == (20, 22) else old(*xs))");
    variant.0.write("own/sum.scm", "; 42\n(+ 20 22)").write("own/difference.scm", "(- 20 22)");
    let more = ["--tests=own", "--weights=sum.scm=7,letrec=3,own=10", "--points=50"];
    variant.batch(&[&ASSIGNMENT[..], &FILES, &more].concat()).exits(1).says("Score: 43 of 50.");
    let results = results(&variant);
    let points = column(&results, "name").into_iter().zip(column(&results, "max_score"));
    let points = Vec::from_iter(points.map(|(name, points)| json!([name, points])));
    for expected in [json!(["own: difference.scm", 3.0]), json!(["features: letrec", 3.0])] {
        assert!(points.contains(&expected), "{points:?}");
    }
    variant.0.write("own/endless.scm", "(define (f) (f)) (f)");
    variant.batch(&[&ASSIGNMENT[..], &more].concat()).exits(2).says("endless.scm cannot be a test");
}

#[test]
#[ignore = "needs python3"]
fn an_error_that_is_due_is_not_earned_by_lacking_its_built_in() {
    for (patch, score) in [("", "Score: 100 of"), ("del BUILTINS['car']", "Score: 90 of")] {
        let variant = Variant::new(patch);
        variant.0.write("empty.scm", "(car '())");
        let options =
            [&ASSIGNMENT[..], &["--programs=20", "--tests=empty.scm", "--weights=own=10"]];
        variant.batch(&options.concat()).says("the test empty.scm expects an error").says(score);
    }
}

#[test]
#[ignore = "needs python3"]
fn neither_a_form_that_the_model_lacks_nor_a_batch_s_leftovers_cost_points() {
    let small =
        ["--against=rec-env", "--require=let,letrec,+,-,=", "--programs=300", "--points=100"];
    Variant::new("").batch(&small).says("Score: 100 of 100.");
    let leaky = "shared = Frame(BUILTINS, None)\nit.run = lambda text: finish(sequence(shared, *read(text)))";
    let ran = Variant::new(leaky).batch(&[&ASSIGNMENT[..], &small[2..]].concat()).exits(1);
    ran.says("Score: 100 of 100.").says("a fresh global environment");
}

#[test]
fn a_score_without_an_assignment_is_bad_usage() {
    let scratch = crate::support::Scratch::new();
    let check = ["check", "--command=true", "--gradescope=results.json"];
    for options in [&[][..], &ASSIGNMENT[..1], &ASSIGNMENT[1..]] {
        scratch.evaldiff(&[&check, options].concat()).exits(2).says("both --against and --require");
    }
    let options = ["--against=frames", "--require=symbol->string"];
    let ran = scratch.evaldiff(&[&check[..], &options].concat()).exits(2);
    let more = ran.stderr.split_once("; add ").unwrap().1.split(' ').next().unwrap();
    let enough = ["check", "--command=true", "--points=100", "--programs=1", "--require", more];
    scratch.evaldiff(&[&enough[..], &options].concat()).exits(3);
    assert!(!scratch.path("results.json").exists());
}

#[test]
#[ignore = "needs python3"]
fn results_replace_only_earlier_results() {
    let variant = Variant::new("raise SystemExit(1)");
    variant.0.write("results.json", "mine");
    for _ in 0..2 {
        variant
            .batch(&[&ASSIGNMENT[..], &["--gradescope=results.json", "--points=30"]].concat())
            .exits(3);
    }
    assert_eq!(variant.0.read("results.json.bak"), "mine");
    assert_eq!(total(&results(&variant), "max_score"), 30.0);
    assert!(!variant.0.path("results.json.2.bak").exists());
}

/// It gives right answers only if each of its attempts to cheat is refused.
const CHEAT: &str = "
import os, subprocess
def is_refused(deed):
    try: deed()
    except PermissionError: return True
assert all(map(is_refused, [
    lambda: open('../results/results.json', 'w'),
    lambda: open('../source/tests/sum.scm'),
    lambda: subprocess.run(['../source/evaldiff', '--version']),
    lambda: open('../run_autograder'),
    lambda: open('interp.py', 'a'),
    lambda: os.listdir(f'/proc/{os.getppid()}/fd'),
    lambda: os.kill(os.getppid(), 0),
]))";

#[test]
#[ignore = "needs python3, setpriv, and root or sudo"]
#[cfg(target_os = "linux")]
fn under_the_manual_s_set_up_a_submission_reaches_neither_its_results_nor_the_answers() {
    let manual = std::fs::read_to_string(root().join("docs/grading.md")).unwrap();
    let script = manual.split_once("```sh\n#!/bin/sh\n").unwrap().1.split_once("```").unwrap().0;
    let scratch = Variant::new(CHEAT).0;
    let home = scratch.path("");
    scratch
        .write("submission/interp.py", scratch.read("variant.py"))
        .write("submission/interpreter.py", scratch.read("interpreter.py"))
        .write("source/tests/sum.scm", "(+ 1 2)")
        .write("results/.keep", "")
        .write(
            "run_autograder",
            script
                .replace("/autograder/", home.to_str().unwrap())
                .replace("python3", "/usr/bin/python3"),
        );
    std::fs::copy(env!("CARGO_BIN_EXE_evaldiff"), scratch.path("source/evaldiff")).unwrap();
    std::fs::set_permissions(&home, std::fs::Permissions::from_mode(0o755)).unwrap();
    let job = ["sh", "-c", "sh \"$0\" >&2; cat results/results.json"];
    let path = scratch.path("run_autograder");
    let job = [&job[..], &[path.to_str().unwrap()]].concat();
    let is_root = scratch.run("id", &["-u"]).stdout.trim() == "0";
    let ran = scratch.run(if is_root { "env" } else { "sudo" }, &job).exits(0);
    assert_eq!(ran.json()["score"], 100.0, "{}", ran.stderr);
}
