//! Tests an interpreter against `box-env`, and prints a shrunk program when it fails.
//!
//! Run it with `cargo run --example test_your_interpreter`. The stand-in interpreter has a bug
//! that students often have: its `letrec` fills each name as soon as it can.

use evaldiff::{End, Model, programs};
use proptest::prelude::*;
use proptest::test_runner::TestRunner;

/// Put yours here. It gives the value of each top-level expression, or `None` for an error.
fn my_interpreter(source: &str) -> Option<Vec<String>> {
    let outcome = "expand".parse::<Model>().ok()?.run(&source.parse().ok()?);
    (outcome.end == End::Ok).then_some(outcome.values)
}

fn main() -> Result<(), evaldiff::Error> {
    let model: Model = "box-env".parse()?;
    let config = ProptestConfig { cases: 5_000, failure_persistence: None, ..Default::default() };
    let result = TestRunner::new(config).run(&programs().ending_under(&model), |program| {
        let expected = model.run(&program);
        prop_assert_eq!(
            my_interpreter(&program.to_string()),
            (expected.end == End::Ok).then_some(expected.values)
        );
        Ok(())
    });
    match result {
        Ok(()) => println!("No difference from {model}."),
        Err(failure) => println!("{failure}"),
    }
    Ok(())
}
