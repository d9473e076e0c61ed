//! A shrunk program keeps its cause and severity.
#![no_main]

use arbitrary::Unstructured;
use evaldiff_search::{generate, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = generate::from_bytes(&mut Unstructured::new(bytes), Default::default());
    properties::shrinking_keeps_the_cause(&program).unwrap_or_else(|report| panic!("{report}"));
});
