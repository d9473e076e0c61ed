//! The property that proptest and a fuzz target check of explanations: every claim is true.

use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Model, WhenToVerify};
use evaldiff_runtime::{Limits, split_mix};
use evaldiff_search::shrink::shrink;
use evaldiff_syntax::{Document, Program};

use crate::Analysis;
use crate::claims::{Checker, Claim, FalseClaim, NameOutline, Recording, TraceDivergence};

/// Every claim about the program is confirmed: under all models, under the default ones, and under
/// a pair that the program itself picks, of which one is composed.
pub fn claims_are_true(program: &Program) -> Result<(), String> {
    claims_are_true_under(program, &model_sets(program))
}

pub fn claims_are_true_under(program: &Program, sets: &[Vec<Model>]) -> Result<(), String> {
    let Err((models, _)) = check_claims(program, sets) else { return Ok(()) };
    let sets = [models];
    let small = shrink(program, |candidate| check_claims(candidate, &sets).is_err());
    let falsehood = check_claims(&small, &sets).err().map(|(_, falsehood)| falsehood);
    Err(format!("under {:?}, {falsehood:#?}\non:\n{}", sets[0], small.pretty(CLAIM_COLUMNS)))
}

const CLAIM_COLUMNS: usize = 70;

fn model_sets(program: &Program) -> [Vec<Model>; 3] {
    let all = Model::all();
    let mut state = program
        .to_string()
        .bytes()
        .fold(0_u64, |sum, byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
    let mut below = |bound: usize| (split_mix(&mut state) % bound as u64) as usize;
    let [plain, base] = [below(all.len()), below(all.len())].map(|row| all[row]);
    let choice = Choice::ALL[below(Choice::ALL.len())];
    let composed = base.with_choices(base.choices().with(choice, below(choice.settings().len())));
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
            .map_err(|falsehood| (models.clone(), falsehood))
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
    let (Analysis { comparison, outline, .. }, account) = (&analysis, analysis.account());
    account.check(checker)?;
    let mut pairs = vec![[models[0], models[models.len() - 1]]];
    let lessons: Vec<_> =
        comparison.causes().into_iter().filter_map(|it| analysis.lesson(it)).collect();
    checker.all(lessons.iter().filter(|lesson| !account.explanations.contains(lesson)))?;
    for explanation in account.explanations.iter().chain(&lessons) {
        checker.all(&analysis.asides(explanation))?;
        if !pairs.contains(&explanation.models) {
            pairs.push(explanation.models);
        }
    }
    pairs.into_iter().try_for_each(|pair| {
        let runs = pair.map(|model| {
            Recording::of(outline, |observer| model.run(outline.program, limits, Some(observer)))
        });
        TraceDivergence::of(pair, &runs).check(checker)
    })
}
