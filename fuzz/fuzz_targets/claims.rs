//! Every claim about a program is confirmed by a fresh run.
#![no_main]

use arbitrary::Unstructured;
use evaldiff_explain::properties;
use evaldiff_search::generate;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = generate::from_bytes(&mut Unstructured::new(bytes), Default::default());
    properties::claims_are_true(&program).unwrap_or_else(|report| panic!("{report}"));
});
