//! Any bytes, as Scheme and as ML: no panic, and what reads also prints, reads back and runs.
#![no_main]

use evaldiff_search::properties;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::reader_is_total(bytes).unwrap_or_else(|report| panic!("{report}"));
});
