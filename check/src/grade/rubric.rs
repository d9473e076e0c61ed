//! The scored tests of an assignment.

use evaldiff_oracle::choices::Choice;
use evaldiff_prose::{grouped, thousands};
use itertools::Itertools;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::gates::check_testable;
use super::{InstructorProgram, Points, Weights, recursion};
use crate::judge::{Freedom, TestCase, TestRules, WrongCallKind};
use crate::language::{Part, Parts, Requirement, SubsetGenerator};
use crate::report::TestId;
use crate::suite::{
    ANY_ARITY, CHOICE_PROBES, DepthTest, MOST_SKIPPED, Mistake, ProgramClass, renaming,
    with_mutation, wrong_calls,
};
use crate::{Options, SchemeStandard};

/// Most programs are too simple to show even dynamic scope, so a share of single programs would forgive nearly any bug.
const PROGRAMS_IN_A_ROUND: usize = 20;

/// They are all kept in memory.
const MOST_PROGRAMS: u64 = 100_000;

/// What an instructor adds to the options of a check.
pub struct Assignment {
    pub points: u32,
    pub weights: Weights,
    pub own: Vec<InstructorProgram>,
}

pub struct Rubric<'a> {
    pub(super) rules: TestRules<'a>,
    pub(super) strictness: Vec<WrongCallKind>,
    pub(super) gates: Vec<(Part, Vec<TestCase>)>,
    pub(super) tests: Vec<ScoredTest>,
}

pub(super) struct ScoredTest {
    pub id: TestId,
    pub points: Points,
    /// Never empty.
    pub rounds: Vec<TestRound>,
}

pub(super) struct TestRound {
    pub needs: Parts,
    pub work: RoundWork,
}

pub(super) enum RoundWork {
    Programs(Vec<TestCase>),
    FreshNames,
    Depth(DepthTest),
}

impl TestRound {
    fn of(cases: Vec<TestCase>) -> TestRound {
        let needs = cases.iter().fold(Parts::default(), |all, it| all | it.needs);
        TestRound { needs, work: RoundWork::Programs(cases) }
    }
}

fn gates_of(part: Part, rules: &TestRules) -> Vec<TestCase> {
    rules.gates(part).map(|(_, case)| case).collect()
}

impl<'a> Rubric<'a> {
    /// An error says what is wrong with the options.
    pub fn new(options: &'a Options, assignment: &Assignment) -> Result<Rubric<'a>, String> {
        let Some(against) = options.against.filter(|_| !options.required.is_empty()) else {
            return Err("a score needs both --against and --require, which say what the assignment is; check your own solution without them, and it prints both".to_owned());
        };
        if options.programs > MOST_PROGRAMS {
            return Err(format!("a score takes at most {} --programs", thousands(MOST_PROGRAMS)));
        }
        let choices = with_mutation([against.choices()])[0];
        let mut rules = TestRules::of(&options.syntax, options.required_parts(), choices);
        if options.standard != SchemeStandard::None {
            rules.freedoms = options.standard.freedoms_of_literals_and_bodies();
            rules.freedoms.extend(Freedom::of_r7rs(Some(choices)));
        }
        check_testable(options.named_parts(), &rules)?;
        let mut gates = Vec::new();
        for part in rules.usable.iter() {
            match gates_of(part, &rules) {
                cases if cases.is_empty() => rules.usable = rules.usable.without(part),
                cases => gates.push((part, cases)),
            }
        }
        let is_required = |&it: &WrongCallKind| options.requires(Requirement::Strictness(it));
        let strictness = WrongCallKind::ALL.into_iter().filter(is_required).collect();
        let mut rubric = Rubric { rules, strictness, gates, tests: Vec::new() };
        rubric.add_features(options)?;
        // R7RS does not say what such a definition's scope is.
        if options.standard != SchemeStandard::None {
            rubric.rules.usable = rubric.rules.usable.without(Part::LateDefine);
        }
        rubric.add_choices_and_mistakes();
        rubric.add_generated(options);
        for program in &assignment.own {
            let (id, case) = program.as_a_test(&rubric.rules)?;
            rubric.add_own(id, case);
        }
        let ids: Vec<TestId> = rubric.tests.iter().map(|test| test.id).collect();
        let shares = assignment.weights.share(Points(100 * u64::from(assignment.points)), &ids)?;
        rubric.tests.iter_mut().zip(shares).for_each(|(test, share)| test.points = share);
        Ok(rubric)
    }

    pub(crate) fn language(&self) -> Parts {
        self.rules.usable
    }

    fn add(&mut self, id: TestId, rounds: Vec<TestRound>) {
        if !rounds.is_empty() {
            self.tests.push(ScoredTest { id, points: Points::default(), rounds });
        }
    }

    /// The names of the instructor's programs that are due to fail, with what is expected.
    pub fn own_errors(&self) -> impl Iterator<Item = (&str, String)> {
        self.tests.iter().filter_map(|test| match (test.id, &test.rounds[0].work) {
            (TestId::Own(name), RoundWork::Programs(cases)) if !cases[0].expected.is_value() => {
                Some((name, cases[0].expected.to_string()))
            }
            _ => None,
        })
    }

    /// An error that is due must not be earned by lacking a part, even one that is not required.
    fn add_own(&mut self, id: TestId, mut case: TestCase) {
        let TestCase { expected, needs, .. } = &mut case;
        if expected.is_value() {
            *needs = *needs & self.rules.usable;
        }
        let rules = self.rules.granting(*needs);
        for part in needs.iter() {
            if self.gates.iter().all(|(gated, _)| *gated != part) {
                self.gates.push((part, gates_of(part, &rules)));
            }
        }
        self.add(id, vec![TestRound::of(vec![case])]);
    }

    /// A wrong call need be no error unless that is required. Nor need a form be refused because the model lacks it.
    fn is_required(&self, case: &TestCase) -> bool {
        case.wrong_call.as_ref().is_none_or(|it| self.strictness.contains(&it.strictness()))
            && !case.expected.is_a_refusal()
    }

    /// A round for each set of needs, so that a part which is missing costs only the programs that use it.
    fn rounds_of(
        &self,
        rules: &TestRules,
        texts: impl IntoIterator<Item: AsRef<str>>,
    ) -> Vec<TestRound> {
        let cases = texts.into_iter().filter_map(|text| rules.probe_case(text.as_ref()).ok());
        let by_needs = grouped(cases.filter(|it| self.is_required(it)).map(|it| (it.needs, it)));
        by_needs.into_iter().map(|(_, cases)| TestRound::of(cases)).collect()
    }

    fn add_features(&mut self, options: &Options) -> Result<(), String> {
        for feature in Part::features() {
            let own = |part: Part| {
                let gate = self.rules.gates(part).next().map(|(text, _)| text);
                let mut rounds = self.rounds_of(&self.rules, gate.iter().chain(part.probes()));
                rounds.iter_mut().for_each(|round| round.needs.add(part));
                rounds
            };
            let parts = Parts::of_feature(feature) & self.rules.usable;
            self.add(TestId::Feature(feature), parts.iter().flat_map(own).collect());
        }
        // What only `all` requires is left out if it cannot be tested.
        let refuse_if_named = |requirement, name: &str| {
            let why = "no program of the assignment's language can test it";
            match options.required.contains(&requirement) {
                true => Err(format!("`{name}` is required, and {why}")),
                false => Ok(()),
            }
        };
        for strictness in self.strictness.clone() {
            let mut rounds =
                self.rounds_of(&self.rules.granting(ANY_ARITY), wrong_calls(strictness, true));
            // Under `if0`, a boolean stands in as a number, and the call is wrong no longer.
            rounds.retain(|it| matches!(&it.work, RoundWork::Programs(all) if all.iter().any(|it| it.wrong_call.is_some())));
            if rounds.is_empty() {
                refuse_if_named(Requirement::Strictness(strictness), strictness.name())?;
            }
            self.add(TestId::Strictness(strictness), rounds);
        }
        for depth in DepthTest::ALL {
            let (requirement, work) = (Requirement::Depth(depth), RoundWork::Depth(depth));
            if !options.requires(requirement) {
                continue;
            }
            match depth.needs(&self.rules) {
                Some(needs) => self.add(TestId::Depth(depth), vec![TestRound { needs, work }]),
                None => refuse_if_named(requirement, depth.name())?,
            }
        }
        Ok(())
    }

    fn add_choices_and_mistakes(&mut self) {
        for &choice in Choice::OF_SCHEME {
            let texts = CHOICE_PROBES.iter().filter(|it| it.0 == choice).map(|it| it.1);
            self.add(TestId::Choice(choice), self.rounds_of(&self.rules, texts));
        }
        for mistake in Mistake::ALL {
            let mut rounds = self.rounds_of(&self.rules, mistake.programs(&self.rules));
            let needs = renaming::needs(&self.rules).filter(|_| mistake == Mistake::Capture);
            rounds.extend(needs.map(|needs| TestRound { needs, work: RoundWork::FreshNames }));
            self.add(TestId::Mistake(mistake), rounds);
        }
    }

    fn add_generated(&mut self, options: &Options) {
        let mut cases = self.generated(options);
        let uses = |&part: &Part| cases.iter().filter(|it| it.needs.has(part)).count();
        let rarest_first = self.rules.usable.iter().sorted_by_cached_key(uses).collect_vec();
        cases.sort_by_cached_key(|case| {
            let needs = rarest_first.iter().map(|&part| case.needs.has(part)).collect_vec();
            (case.wrong_call.as_ref().map(|it| it.strictness().name()), needs)
        });
        for class in ProgramClass::ALL {
            let own = cases.extract_if(.., |it| ProgramClass::of(it) == class).collect_vec();
            let rounds = own.chunks(PROGRAMS_IN_A_ROUND).map(|it| TestRound::of(it.to_vec()));
            self.add(TestId::Class(class), rounds.collect());
        }
    }

    /// As many different ones as were asked for, unless the language hardly allows any.
    fn generated(&self, options: &Options) -> Vec<TestCase> {
        let (generator, wanted) =
            (SubsetGenerator::new(self.rules.usable, options.seed), options.programs);
        let (mut cases, mut seen) = (Vec::new(), FxHashSet::default());
        let batch = wanted.clamp(1, 1_000);
        for start in (0..wanted.saturating_mul(MOST_SKIPPED)).step_by(batch as usize) {
            let case = |index: u64| {
                let program = recursion::looped(generator.program(index)?, index, &self.rules);
                self.rules.case(program).ok().filter(|it| {
                    ProgramClass::of(it) != ProgramClass::LocalRecursion
                        || !recursion::needs_no_letrec(it, &self.rules)
                })
            };
            let mut found: Vec<_> =
                (start..start + batch).into_par_iter().filter_map(case).collect();
            found.retain(|it| self.is_required(it) && seen.insert(it.program.to_string()));
            cases.extend(found);
            if cases.len() as u64 >= wanted {
                break;
            }
        }
        cases.truncate(wanted as usize);
        cases
    }
}
