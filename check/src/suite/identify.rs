//! Finding an interpreter's setting of each choice.
//!
//! The probes carry no answers. The interpreter answers them, the reference machine answers them
//! under every combination of settings, and the combinations that fit best remain.

use std::sync::LazyLock;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{BuiltIns, Choice, Choices, Mutation};
use itertools::Itertools;
use rayon::prelude::*;

use super::probe_search::ProbeSearch;
use super::ties::{TieBreakingFeatures, distinctions};
use crate::judge::{AnswerFit, AnswerJudge, ExpectedAnswer, Predictions, TestRules, best_fitting};
use crate::language::{Listing, Part, Parts};
use crate::tested::RetryPolicy;
use crate::{Answer, Interruptible, Options};

/// No more generated programs than this are asked to settle what the probes leave open.
const MOST_FURTHER_PROBES: usize = 12;

/// Each ends in every model. None depends on the order of operands, or on whether a placeholder is true.
#[rustfmt::skip]
pub const PROBES: &[(Choice, &str)] = &[
    (Choice::Mutation, "((lambda (x) (begin (set! x 2) x)) 1)"),
    (Choice::ClosureIdentity, "((lambda (f) (if (eq? f f) 1 2)) (lambda (x) x))"),
    (Choice::ClosureIdentity, "(letrec ((f (lambda (x) x))) (if (eq? f f) 1 2))"),
    (Choice::ClosureIdentity, "(define f (lambda (x) x)) (if (eq? f f) 1 2)"),
    (Choice::LetrecInits, "(letrec ((x 1)) x)"),
    (Choice::LetrecInits, "(letrec* ((x 1)) x)"),
    (Choice::LetrecInits, "(rec x 1)"),
    (Choice::LetrecAssign, "(letrec ((f (lambda (x) 1)) (y (f 0))) y)"),
    (Choice::LetrecAssign, "(letrec ((x (begin (display 1) 2)) (y x)) 3)"),
    (Choice::LetrecAssign, "(letrec ((x (cons 1 2)) (y x)) (if (eq? x y) 1 2))"),
    (Choice::EarlyUse, "(letrec ((x y) (y 1)) y)"),
    (Choice::EarlyUse, "(letrec ((x (f 0)) (f (lambda (y) 1))) x)"),
    (Choice::EarlyUse, "(letrec ((x FAIL)) 3)"),
    (Choice::EarlyUse, "((lambda (z) (define x y) (define y 1) y) 0)"),
    (Choice::EarlyUse, "((lambda (z) (define x (f 0)) (define f (lambda (y) 1)) x) 0)"),
    (Choice::EarlyUse, "((lambda (z) (define x FAIL) 3) 0)"),
    (Choice::EarlyUse, "(define f (lambda (x) (if x (f #f) 1))) (define y FAIL) (f #t)"),
    (Choice::InnerDefine, "((lambda (z) (define f (lambda (x) (if x (f #f) 1))) (f #t)) 0)"),
    (Choice::InnerDefine, "((lambda (z) (define f (if z (lambda (x) (if x (f #f) 1)) 0)) (f #t)) #t)"),
    (Choice::InnerDefine, "((lambda (z) (define f (lambda (x) y)) (define y 1) (f 0)) 0)"),
    (Choice::InnerDefine, "((lambda (f) ((lambda (z) (define x (f 0)) (define f (lambda (y) 2)) x) 0)) (lambda (y) 1))"),
    (Choice::TopDefine, "(define f (lambda (x) (if x (f #f) 1))) (f #t)"),
    (Choice::TopDefine, "(define f (if #t (lambda (x) (if x (f #f) 1)) 0)) (f #t)"),
    (Choice::TopDefine, "(define f (lambda (x) y)) (define y 1) (f 0)"),
    (Choice::TopDefine, "(define x 1) (define f (lambda (y) x)) (define x 2) (f 0)"),
    (Choice::Arguments, "((lambda (x) 1) FAIL)"),
    (Choice::Arguments, "((lambda (x) (+ x x)) (begin (display 1) 2))"),
    (Choice::Arguments, "((lambda (x) (if (eq? x x) 1 2)) (cons 1 2))"),
    (Choice::Arguments, "((lambda (x) (begin ((lambda (y) (set! y 2)) x) x)) 1)"),
    (Choice::Arguments, "((lambda (x) ((lambda (y) (+ y y)) (begin (set! x (+ x 1)) x))) 1)"),
    (Choice::Arguments, "(let ((x FAIL)) 1)"),
    (Choice::Arguments, "((lambda (x) ((lambda (y) (+ y y)) (begin (set-box! x (+ (unbox x) 1)) (unbox x)))) (box 1))"),
    (Choice::Scope, "(((lambda (x) (lambda (y) x)) 1) 2)"),
    (Choice::Scope, "((lambda (x) ((lambda (f) ((lambda (x) (f 0)) 2)) (lambda (y) x))) 1)"),
    (Choice::Scope, "(define x 1) (define f (lambda (y) x)) ((lambda (x) (f 0)) 2)"),
];

/// It gives 5 only if `f` keeps the built-in, and later code gets the definition.
const KEEPS_BUILT_IN: &str =
    "(define f (lambda (x) (+ x 1))) (define + (lambda (x y) 7)) (- (+ 1 1) (f 1))";

#[derive(Default)]
pub struct Identification {
    /// One for each choice of `Choice::OF_SCHEME`, in order, and then one for `built-ins` if they are kept.
    pub settings: Vec<InferredSetting>,
    /// The named models that differ in the fewest choices. There are none if its answers fit no model.
    pub nearest: Vec<Model>,
    /// The first of those, with the choices in which the interpreter was seen to differ from it.
    pub composed: Option<Model>,
    /// The named models that give all its answers, or would if it had `set!`.
    pub fitting: Vec<Model>,
    /// What it lacks that would tell the named models of both lists apart.
    pub distinctions: Vec<TieBreakingFeatures>,
}

impl Identification {
    /// The nearest named model and the composed model, unless several tie for want of evidence.
    pub fn named(&self) -> Option<(Model, Model)> {
        let known = self.settings.iter().filter(|it| it.seen.only().is_some()).count();
        let is_enough = self.nearest.len() == 1 || 2 * known > Choice::OF_SCHEME.len();
        self.nearest.first().copied().zip(self.composed).filter(|_| is_enough)
    }
}

pub struct InferredSetting {
    pub choice: Choice,
    pub seen: FittingSettings,
    /// Programs, with the interpreter's answers, that together rule out the other settings, or all.
    pub evidence: Vec<(Listing, Answer)>,
}

#[derive(PartialEq, Eq)]
pub enum FittingSettings {
    One(&'static str),
    /// These all fit, so the choice cannot be seen.
    Several(Vec<&'static str>),
    NoneFits,
}

impl FittingSettings {
    pub fn only(&self) -> Option<&'static str> {
        if let FittingSettings::One(setting) = self { Some(setting) } else { None }
    }
}

pub struct AnsweredProbe {
    pub choice: Choice,
    pub program: Listing,
    pub answer: Answer,
    fit: AnswerFit,
}

pub struct Evidence {
    pub probes: Vec<AnsweredProbe>,
    /// Every combination that fits the probes best, the nearest to a named model first.
    pub best: Vec<Choices>,
    nearest: Vec<Model>,
    /// The probe that shows earlier code keeping a built-in, with its answer. No named model does that.
    keeps_built_in: Option<(Listing, Answer)>,
    /// What the probes that could not be asked need.
    pub missing: Vec<(Choice, Parts)>,
}

impl AnsweredProbe {
    fn ask(choice: Choice, program: Listing, judge: &AnswerJudge) -> Interruptible<AnsweredProbe> {
        let AnswerJudge { tested, rules, banner, .. } = judge;
        let mut predictions = Predictions::of(&program, rules.syntax).expect("it can be asked");
        let may_loop = COMBINATIONS.iter().any(|&it| predictions.under(it).is_a_proved_loop);
        let retry = if may_loop { RetryPolicy::Brief } else { RetryPolicy::Full };
        let answer = tested.ask(&program, retry)?;
        let fit = AnswerFit::new(&answer, *banner, &COMBINATIONS, |choices| {
            let (_, consulted, prediction) = predictions.run_for(choices);
            (prediction.telling().filter(|_| rules.usable.covers(prediction.needs)), *consulted)
        });
        Ok(AnsweredProbe { choice, program, answer, fit })
    }

    /// What these settings expect, if the answer was something else.
    pub fn contradicts(&self, choices: Choices) -> Option<&ExpectedAnswer> {
        self.fit.contradicts(choices)
    }
}

impl Evidence {
    pub fn gather(judge: &AnswerJudge, options: &Options) -> Interruptible<Evidence> {
        let (mut asked, mut missing) = (Vec::new(), Vec::new());
        // An interpreter that lacks `set!` has shown its setting of `mutation` by just that.
        let with_set = judge.granting(Part::Set);
        for &(choice, text) in PROBES {
            let judge = if choice == Choice::Mutation { &with_set } else { judge };
            let program = judge.rules.probe(text);
            match judge.rules.missing(&program) {
                Some(needs) if needs.is_empty() => asked.push((choice, program, judge)),
                needs => missing.extend(needs.map(|needs| (choice, needs))),
            }
        }
        let ask = |(choice, program, judge)| AnsweredProbe::ask(choice, program, judge);
        let mut probes = asked.into_par_iter().map(ask).collect::<Interruptible<Vec<_>>>()?;
        let mut best = best_fitting(probes.iter().map(|it| &it.fit), &COMBINATIONS);
        let mut search = ProbeSearch::new(&judge.rules, options);
        for _ in 0..MOST_FURTHER_PROBES {
            let Some((choice, program)) = search.next(&best, judge.tested.clock)? else {
                break;
            };
            let probe = AnsweredProbe::ask(choice, program, judge)?;
            // An answer that no setting gives is an ordinary bug, which is for other tests to find.
            if best.iter().any(|&it| probe.contradicts(it).is_none()) {
                best.retain(|&it| probe.contradicts(it).is_none());
                probes.push(probe);
            }
        }
        let mut nearest = Model::of_scheme()
            .into_iter()
            .min_set_by_key(|model| best.iter().map(|&it| distance(model.choices(), it)).min());
        // A missing `set!` says less about an interpreter's design than any other difference does.
        nearest.sort_by_cached_key(|model| distance_but_for_mutation(*model, &best));
        best.sort_by_key(|&choices| distance(nearest[0].choices(), choices));
        let keeps_built_in = keeps_built_in(judge)?;
        if keeps_built_in.is_some() {
            best.iter_mut().for_each(|it| *it = it.set(BuiltIns::Kept));
        }
        Ok(Evidence { probes, best, nearest, keeps_built_in, missing })
    }

    pub fn nearest_to(&self, wanted: Choices) -> Choices {
        self.best.iter().copied().min_by_key(|&choices| distance(wanted, choices)).unwrap_or(wanted)
    }

    /// A probe of this choice that one of the best combinations gets wrong, with that combination.
    pub fn misfits(&self, choice: Choice) -> impl Iterator<Item = (&AnsweredProbe, Choices)> {
        self.probes.iter().filter(move |probe| probe.choice == choice).filter_map(|probe| {
            Some((probe, *self.best.iter().find(|&&choices| probe.contradicts(choices).is_some())?))
        })
    }

    pub fn seen(&self, choice: Choice) -> FittingSettings {
        let is_possible = |name: &&str| self.best.iter().any(|it| it.setting(choice) == *name);
        let possible = choice.settings().iter().map(|it| it.0).filter(is_possible).collect_vec();
        match possible[..] {
            _ if self.misfits(choice).next().is_some() => FittingSettings::NoneFits,
            [only] => FittingSettings::One(only),
            _ => FittingSettings::Several(possible),
        }
    }

    pub fn identification(&self, rules: &TestRules) -> Identification {
        let mut settings = Choice::OF_SCHEME.iter().map(|&it| self.setting(it)).collect_vec();
        let unfit = settings.iter().filter(|it| it.seen == FittingSettings::NoneFits).count();
        let is_erratic = unfit > settings.iter().filter_map(|it| it.seen.only()).count() / 2;
        let nearest = if is_erratic { Vec::new() } else { self.nearest.clone() };
        let composed = nearest
            .first()
            .map(|model| model.with_choices(self.best[0].set(model.choices().reentry())));
        let fits = |model: &Model| match rules.usable.has(Part::Set) {
            true => self.best.iter().any(|&it| distance(model.choices(), it) == 0),
            false => distance_but_for_mutation(*model, &self.best) == Some(0),
        };
        let mut fitting = Model::of_scheme();
        fitting.retain(|it| !is_erratic && fits(it));
        let tied = Model::in_table_order([&nearest[..], &fitting].concat());
        let distinctions = distinctions(tied, rules);
        if let Some(evidence) = self.keeps_built_in.clone() {
            let choice = Choice::BuiltIns;
            let seen = FittingSettings::One(self.best[0].setting(choice));
            settings.push(InferredSetting { choice, seen, evidence: vec![evidence] });
        }
        Identification { settings, nearest, composed, fitting, distinctions }
    }

    /// For each setting, one probe that rules it out, if there is any. A probe may rule out several.
    fn setting(&self, choice: Choice) -> InferredSetting {
        let (seen, own) = (self.seen(choice), self.best[0]);
        let mut order: Vec<&AnsweredProbe> = self.probes.iter().collect();
        order.retain(|probe| probe.choice == choice || probe.contradicts(own).is_none());
        order.sort_by_key(|probe| probe.choice != choice);
        let mut shown: Vec<&AnsweredProbe> =
            self.misfits(choice).map(|(probe, _)| probe).take(1).collect();
        for setting in 0..choice.settings().len() {
            let is_ruled_out = seen == FittingSettings::NoneFits
                || self.best.iter().all(|it| it.get(choice) != setting);
            let tells =
                |probe: &&AnsweredProbe| probe.contradicts(own.with(choice, setting)).is_some();
            if is_ruled_out && !shown.iter().any(tells) {
                shown.extend(order.iter().copied().find(tells));
            }
        }
        let evidence = shown.iter().map(|it| (it.program.clone(), it.answer.clone())).collect();
        InferredSetting { choice, seen, evidence }
    }
}

fn keeps_built_in(judge: &AnswerJudge) -> Interruptible<Option<(Listing, Answer)>> {
    let program = judge.rules.probe(KEEPS_BUILT_IN);
    let needs = Parts::of(&[Part::Define, Part::Add, Part::Subtract, Part::Parameters]);
    if !judge.rules.usable.covers(needs) {
        return Ok(None);
    }
    let answer = judge.ask(&program)?;
    Ok((answer.integer() == Some(5)).then_some((program, answer)))
}

/// An interpreter gets its forms one at a time, so none of these has a rule of a module.
static COMBINATIONS: LazyLock<Vec<Choices>> = LazyLock::new(|| {
    let vary = |all: Vec<Choices>, choice: Choice| {
        let combinations = all.into_iter().cartesian_product(0..choice.settings().len());
        let varied = combinations.map(|(choices, setting)| choices.with(choice, setting));
        varied.filter(|choices| !choices.has_a_rule_of_modules()).collect()
    };
    Choice::OF_SCHEME.iter().copied().fold(vec![Model::standard().choices()], vary)
});

/// Only a continuation shows `re-entry`, and none of these probes has one.
fn distance(from: Choices, to: Choices) -> usize {
    from.differences(to).without(Choice::Reentry).iter().count()
}

fn distance_but_for_mutation(model: Model, best: &[Choices]) -> Option<usize> {
    let unchanging = |choices: Choices| choices.set(Mutation::No);
    best.iter().map(|&it| distance(unchanging(model.choices()), unchanging(it))).min()
}
