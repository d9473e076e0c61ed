use evaldiff_oracle::choices::{Choice, Choices, Scoping};
use evaldiff_oracle::{Model, disagrees_with_its_rules, reference};
use evaldiff_runtime::{End, Limits};
use evaldiff_search::hunt::Judge;
use evaldiff_search::{Feature, Features, generate, properties};
use evaldiff_syntax::{Expr, Form, Kind, Program, Symbol};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2026), failure_persistence: None, ..Config::default() }
}

/// Costly properties. The first tier tries the first few of their cases, and the second tries all.
macro_rules! in_two_tiers {
    ($few:literal of $all:literal cases; $(fn $name:ident $parameters:tt $body:block)*) => {
        proptest! {
            #![proptest_config(seeded($few))]
            $(#[test] fn $name $parameters $body)*
        }

        mod in_full {
            use super::*;

            proptest! {
                #![proptest_config(seeded($all))]
                $(#[test] #[ignore = "is about scale: it tries more cases"] fn $name $parameters $body)*
            }
        }
    };
}
pub(crate) use in_two_tiers;

pub fn program() -> impl Strategy<Value = Program> {
    any::<u64>().prop_map(|seed| generate::from_seed(seed, 0, generate::Options::default()))
}

fn any_choices() -> impl Strategy<Value = Choices> {
    any::<[u8; Choice::ALL.len()]>().prop_map(|rolls| {
        let start = Model::defaults()[0].choices();
        Choice::ALL.into_iter().zip(rolls).fold(start, |all, (choice, roll)| {
            all.with(choice, usize::from(roll) % choice.settings().len())
        })
    })
}

/// Gives each parameter and each `let` or `letrec` name a new one. A definition in a body keeps
/// the name that is in force there, since the models disagree about what it hides.
fn rename_locals(expr: &mut Expr, outer: &[(Symbol, Symbol)]) {
    let find = |scope: &[(Symbol, Symbol)], name: &mut Symbol| {
        *name = scope.iter().rfind(|pair| pair.0 == *name).map_or(*name, |pair| pair.1)
    };
    let mut inner = outer.to_vec();
    let mut bind = |name: &mut Symbol| {
        inner.push((*name, Symbol::new(&format!("v{}", inner.len()))));
        *name = inner[inner.len() - 1].1;
    };
    let inits_outside = if let Kind::Let(block) = &expr.kind { block.bindings.len() } else { 0 };
    let body = match &mut expr.kind {
        Kind::Var(name) => return find(outer, name),
        Kind::Set(binding) => {
            find(outer, &mut binding.name);
            &mut Vec::new()
        }
        Kind::Lambda(lambda) => {
            lambda.params.iter_mut().for_each(&mut bind);
            &mut lambda.body
        }
        Kind::Let(block) | Kind::Letrec(_, block) => {
            block.bindings.iter_mut().for_each(|binding| bind(&mut binding.name));
            &mut block.body
        }
        _ => &mut Vec::new(),
    };
    for form in body {
        if let Form::Define(binding) = form {
            find(&inner, &mut binding.name);
        }
    }
    expr.children_mut().enumerate().for_each(|(position, child)| {
        rename_locals(child, if position < inits_outside { outer } else { &inner })
    });
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn each_evaluator_equals_its_row(program in program()) {
        properties::evaluators_follow_their_rules(&program).map_err(TestCaseError::fail)?;
    }

    #[test]
    fn printing_then_reading_is_the_identity(program in program()) {
        properties::prints_and_reads_back(&program).map_err(TestCaseError::fail)?;
    }

    #[test]
    fn renaming_local_variables_changes_no_outcome(program in program()) {
        let mut renamed = program.clone();
        renamed.forms.iter_mut().for_each(|form| rename_locals(form.expr_mut(), &[]));
        for model in Model::all().into_iter().filter(|model| model.choices().scope() == Scoping::Lexical) {
            prop_assert_eq!(model.run(&program, Limits::HUNT, None).outcome, model.run(&renamed, Limits::HUNT, None).outcome, "{}\n{}", model, renamed);
        }
    }

    #[test]
    fn a_choice_that_a_run_did_not_consult_changes_nothing(program in program(), choices in any_choices(), other in any_choices()) {
        let (run, consulted) = reference::run_with_consulted_choices(&program, choices, Limits::HUNT);
        let changed = reference::run(&program, other.taking(consulted, choices), Limits::HUNT, None);
        prop_assert!(!disagrees_with_its_rules(&changed, &run), "{}", program);
    }

    #[test]
    fn collecting_garbage_at_nearly_every_step_changes_nothing(program in program()) {
        for model in Model::all() {
            let [eager, usual] = [Limits { memory: 16 << 10, ..Limits::HUNT }, Limits::HUNT].map(|limits| model.run(&program, limits, None));
            prop_assert!(!disagrees_with_its_rules(&eager, &usual), "{}\n{}", model, program);
        }
    }

    #[test]
    fn every_diverging_pair_has_a_cause(program in program()) {
        let comparison = Model::all().compare(&program);
        prop_assert!(comparison.diverging_pairs.iter().all(|split| !split.reasons.is_empty()), "{}", program);
    }

    #[test]
    fn the_reader_survives_damaged_programs(program in program(), cut in any::<prop::sample::Index>(), junk in any::<[u8; 2]>()) {
        let mut bytes = program.to_string().into_bytes();
        let at = cut.index(bytes.len());
        bytes.splice(at..=at, junk.map(|byte| byte % 96 + 32));
        properties::reader_is_total(&bytes).map_err(TestCaseError::fail)?;
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_shrunk_program_keeps_its_cause(program in program()) {
        properties::shrinking_keeps_the_cause(&program).map_err(TestCaseError::fail)?;
    }
}

#[test]
fn the_generator_uses_every_feature_and_most_programs_finish() {
    let programs: Vec<Program> = (0..3000)
        .map(|index| generate::from_seed(1, index, generate::Options::default()))
        .collect();
    for &feature in Feature::ALL {
        assert!(
            programs.iter().any(|program| Features::used_by(program).has(feature)),
            "{feature:?}"
        );
    }
    let scheme: Model = "scheme".parse().unwrap();
    let finished = programs
        .iter()
        .filter(|program| scheme.run(program, Limits::HUNT, None).outcome.end == End::Ok)
        .count();
    assert!(finished > 1800, "{finished}");
}

#[test]
fn the_fuzz_seeds_pass() {
    for entry in std::fs::read_dir(crate::support::root().join("fuzz/seeds/reader")).unwrap() {
        assert_eq!(
            properties::reader_is_total(&std::fs::read(entry.unwrap().path()).unwrap()),
            Ok(())
        );
    }
}
