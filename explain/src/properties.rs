//! The property that proptest and a fuzz target check of explanations: every claim is true.

use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Model, WhenToVerify};
use evaldiff_runtime::{Limits, SeededRandom};
use evaldiff_search::shrink::shrink;
use evaldiff_syntax::{Document, Program};
use itertools::Itertools;

use crate::Analysis;
use crate::claims::{
    Checker, Claim, Derivation, FalseClaim, NameOutline, OutcomePart, Recording, TraceDivergence,
};

/// Every claim about the program is confirmed: under all models, under the default ones, and under
/// a pair that the program itself picks, of which one is composed.
pub fn claims_are_true(program: &Program) -> Result<(), String> {
    claims_are_true_under(program, &model_sets(program))
}

pub fn claims_are_true_under(program: &Program, sets: &[Vec<Model>]) -> Result<(), String> {
    let Err((models, _)) = check_claims(program, sets) else { return Ok(()) };
    let sets = [models];
    let small = shrink(program, |candidate| check_claims(candidate, &sets).is_err());
    let false_claim = check_claims(&small, &sets).err().map(|(_, false_claim)| false_claim);
    Err(format!("under {:?}, {false_claim:#?}\non:\n{}", sets[0], small.pretty(CLAIM_COLUMNS)))
}

const CLAIM_COLUMNS: usize = 70;

fn model_sets(program: &Program) -> [Vec<Model>; 3] {
    let all = Model::all();
    let hash = |sum: u64, byte: u8| sum.wrapping_mul(31).wrapping_add(byte.into());
    let mut random = SeededRandom(program.to_string().bytes().fold(0, hash));
    let [plain, base] = [(); 2].map(|()| all[random.below(all.len())]);
    let choice = Choice::ALL[random.below(Choice::ALL.len())];
    let setting = random.below(choice.settings().len());
    let composed = base.with_choices(base.choices().with(choice, setting));
    [all, Model::defaults(), Model::in_table_order(vec![plain, composed])]
}

fn check_claims(program: &Program, sets: &[Vec<Model>]) -> Result<(), (Vec<Model>, FalseClaim)> {
    // Claims are about places, which a program gets by being read.
    let Ok(document) = Document::parse("claims", &program.pretty(CLAIM_COLUMNS), program.notation)
    else {
        return Ok(());
    };
    let outline = NameOutline::of(&document.program);
    let checker = Checker::new(&outline, Limits::HUNT);
    sets.iter().try_for_each(|models| {
        confirm_claims(&document, models, &checker, Limits::HUNT)
            .map_err(|false_claim| (models.clone(), false_claim))
    })
}

/// Makes every claim that `run`, `trace` and `report` would make under these models, and checks it.
pub fn confirm_claims(
    document: &Document,
    models: &[Model],
    checker: &Checker<'_>,
    limits: Limits,
) -> Result<(), FalseClaim> {
    let analysis = Analysis::verifying(WhenToVerify::Always, document, models, limits);
    let (Analysis { comparison, outline, .. }, claims) = (&analysis, analysis.claims());
    claims.check(checker)?;
    checker.all(&analysis.summary().own)?;
    checker.all(&Derivation::of(outline, models[0], OutcomePart::Value(0), limits))?;
    let mut pairs = vec![[models[0], models[models.len() - 1]]];
    let lessons = comparison.causes().into_iter().flat_map(|it| analysis.lesson(it)).collect_vec();
    checker.all(lessons.iter().filter(|lesson| !claims.explanations.contains(lesson)))?;
    for explanation in claims.explanations.iter().chain(&lessons) {
        checker.all(&analysis.other_differences(explanation))?;
        pairs.push(explanation.models);
    }
    pairs.into_iter().unique().try_for_each(|pair| {
        let runs = pair.map(|model| {
            Recording::of(outline, |observer| model.run(outline.program, limits, Some(observer)))
        });
        TraceDivergence::of(pair, &runs).check(checker)
    })
}
