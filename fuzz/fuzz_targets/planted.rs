//! `differential` with the planted fault that `FAULT` names. It ends at the first catch, for
//! `benches/catches.sh` to time.
#![no_main]

use std::sync::LazyLock;

use arbitrary::Unstructured;
use evaldiff_faults::Planted;
use evaldiff_search::{generate, properties};

static FAULT: LazyLock<&Planted> = LazyLock::new(|| {
    Planted::named(&std::env::var("FAULT").expect("FAULT names a planted fault")).unwrap()
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let program = generate::from_bytes(&mut Unstructured::new(bytes), Default::default());
    properties::evaluators_follow_their_rules(&program).unwrap_or_else(|report| panic!("{report}"));
    assert!(!FAULT.is_caught_by(&program), "the fault is caught");
});
