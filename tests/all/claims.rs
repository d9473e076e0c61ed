//! Every claim is confirmed by its checker, and every checker refuses a false claim.

use evaldiff_oracle::{generate, properties};
use rayon::prelude::*;

/// `EVALDIFF_CLAIMS=1000000` makes this the long run.
#[test]
fn every_claim_about_a_generated_program_is_true() {
    let count = std::env::var("EVALDIFF_CLAIMS").map_or(2000, |count| count.parse().unwrap());
    let falsehoods: Vec<String> = (0..count)
        .into_par_iter()
        .filter_map(|index| {
            properties::claims_are_true(&generate::from_seed(2026, index, Default::default())).err()
        })
        .take_any(5)
        .collect();
    assert!(falsehoods.is_empty(), "{}", falsehoods.join("\n\n"));
}
