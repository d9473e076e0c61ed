//! The programs that are translated. A hunt's are about scope, and have few built-ins and no loops, so `grammar.txt` adds those.

use std::sync::LazyLock;

use evaldiff_search::{Feature, Features, generate};

use crate::conformance::DialectGenerator;

/// One in so many comes from the grammar.
const FROM_THE_GRAMMAR: u64 = 3;

/// It depends only on the seed and the index.
pub fn generated(seed: u64, index: u64) -> String {
    static GRAMMAR: LazyLock<DialectGenerator> =
        LazyLock::new(|| DialectGenerator::of_templates(include_str!("grammar.txt")));
    if index.is_multiple_of(FROM_THE_GRAMMAR) {
        return GRAMMAR.sample(seed, index).text();
    }
    // JavaScript refuses a whole program for one name that is defined twice, so most programs have none.
    let left_out: &[Feature] = match index % 9 {
        1 => &[Feature::SetCar],
        _ => &[Feature::SetCar, Feature::Redefinition],
    };
    let features = Features::ALL.without(Features::of(left_out));
    generate::from_seed(seed, index, generate::Options { features, ..Default::default() })
        .pretty(super::COLUMNS)
}
