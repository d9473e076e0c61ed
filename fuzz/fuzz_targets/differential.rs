//! Every real evaluator equals its row.
#![no_main]

use arbitrary::Unstructured;
use evaldiff_search::{generate, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = generate::from_bytes(&mut Unstructured::new(bytes), Default::default());
    properties::evaluators_match_their_rows(&program).unwrap_or_else(|report| panic!("{report}"));
});
