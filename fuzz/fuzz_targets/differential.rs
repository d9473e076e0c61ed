//! Every real evaluator follows its rules.
//!
//! The bytes only drive the generator's random choices, so tracing comparisons tells the fuzzer nothing.
//! Run it with `--no-trace-compares`.
#![no_main]

use arbitrary::Unstructured;
use evaldiff_search::{generate, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = generate::from_bytes(&mut Unstructured::new(bytes), Default::default());
    properties::evaluators_follow_their_rules(&program).unwrap_or_else(|report| panic!("{report}"));
});
