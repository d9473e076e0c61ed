//! Finding an interpreter's setting of each choice.
//!
//! The probes carry no answers. The interpreter answers them, the reference machine answers them
//! under every combination of settings, and the combinations that fit best remain.

use std::sync::LazyLock;

use evaldiff_oracle::Model;
use evaldiff_oracle::choices::{BuiltIns, Choice, ChoiceSet, Choices, Mutation};
use evaldiff_syntax::Program;
use rayon::prelude::*;

use crate::answer::Answer;
use crate::clock::Stop;
use crate::language::{Part, Parts, static_needs};
use crate::standard::{Banner, Expected, Predictions, Standard};
use crate::subject::Patience;

/// Each ends in every model. None depends on the order of operands, or on whether a placeholder is true.
#[rustfmt::skip]
const PROBES: [(Choice, &str); 33] = [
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
    (Choice::Scope, "(((lambda (x) (lambda (y) x)) 1) 2)"),
    (Choice::Scope, "((lambda (x) ((lambda (f) ((lambda (x) (f 0)) 2)) (lambda (y) x))) 1)"),
    (Choice::Scope, "(define x 1) (define f (lambda (y) x)) ((lambda (x) (f 0)) 2)"),
];

/// It gives 5 only if `f` keeps the built-in, and later code gets the definition.
const KEEPS_BUILT_IN: &str =
    "(define f (lambda (x) (+ x 1))) (define + (lambda (x y) 7)) (- (+ 1 1) (f 1))";

pub struct Identification {
    /// One for each choice of `Choice::OF_SCHEME`, in order, and then one for `built-ins` if they are kept.
    pub settings: Vec<Setting>,
    /// The rows that differ in the fewest choices. There are none if most choices are unknown.
    pub nearest: Vec<Model>,
    /// The first of those, with the choices in which the interpreter was seen to differ from it.
    pub composed: Option<Model>,
}

pub struct Setting {
    pub choice: Choice,
    pub seen: Seen,
    /// Programs, with the interpreter's answers, that together rule out the other settings, or all.
    pub evidence: Vec<(Program, Answer)>,
}

#[derive(PartialEq, Eq)]
pub enum Seen {
    One(&'static str),
    /// These all fit, so the choice cannot be seen.
    Several(Vec<&'static str>),
    NoneFits,
}

pub struct Probe {
    pub choice: Choice,
    pub program: Program,
    pub answer: Answer,
    /// What each group of settings expects, if the answer is something else.
    verdicts: Vec<(Choices, ChoiceSet, Option<Expected>)>,
}

pub struct Evidence {
    pub probes: Vec<Probe>,
    /// Every combination that fits the probes best, the nearest to a row first.
    pub best: Vec<Choices>,
    nearest: Vec<Model>,
    /// The probe that shows earlier code keeping a built-in, with its answer. No row does that.
    keeps_built_in: Option<(Program, Answer)>,
    /// What the probes that could not be asked need.
    pub missing: Vec<(Choice, Parts)>,
}

impl Probe {
    fn new(
        choice: Choice,
        program: Program,
        answer: Answer,
        usable: Parts,
        banner: Banner,
    ) -> Probe {
        let mut predictions = Predictions::of(&program);
        for &choices in COMBINATIONS.iter() {
            predictions.under(choices);
        }
        let verdicts = predictions.into_runs().map(|(choices, consulted, prediction)| {
            let expected =
                prediction.expected.filter(|_| prediction.needs.without(usable).is_empty());
            (choices, consulted, expected.filter(|it| !it.is_met_by(&answer, banner)))
        });
        Probe { choice, verdicts: verdicts.collect(), program, answer }
    }

    /// What these settings expect, if the answer was something else.
    pub fn contradicts(&self, choices: Choices) -> Option<&Expected> {
        let (_, _, unmet) = self
            .verdicts
            .iter()
            .find(|(tried, consulted, ..)| tried.agrees_on(*consulted, choices))?;
        unmet.as_ref()
    }
}

impl Evidence {
    pub fn gather(standard: &Standard<'_>) -> Result<Evidence, Stop> {
        let (mut asked, mut missing) = (Vec::new(), Vec::new());
        for (choice, text) in PROBES {
            // An interpreter that lacks `set!` has shown its setting of `mutation` by just that.
            let usable = if choice == Choice::Mutation {
                standard.usable | Part::Set
            } else {
                standard.usable
            };
            let program = standard.probe(text);
            match static_needs(&program).unwrap_or_default().without(usable) {
                needs if needs.is_empty() => asked.push((choice, program, usable)),
                needs => missing.push((choice, needs)),
            }
        }
        let ask = |(choice, program, usable)| {
            let answer = standard.subject.ask(&program, Patience::Full)?;
            Ok(Probe::new(choice, program, answer, usable, standard.banner))
        };
        let probes = asked.into_par_iter().map(ask).collect::<Result<Vec<Probe>, Stop>>()?;
        let misfits = |choices: Choices| {
            probes.iter().filter(|probe| probe.contradicts(choices).is_some()).count()
        };
        let mut best = least(COMBINATIONS.clone(), |&choices| misfits(choices));
        let mut nearest = least(Model::of_scheme(), |model| {
            best.iter().map(|&it| distance(model.choices(), it)).min()
        });
        // A missing `set!` says less about an interpreter's design than any other difference does.
        let but_for_mutation =
            |choices: Choices| choices.with(Choice::Mutation, Mutation::No as usize);
        nearest.sort_by_cached_key(|model| {
            best.iter()
                .map(|&it| distance(but_for_mutation(model.choices()), but_for_mutation(it)))
                .min()
        });
        best.sort_by_key(|&choices| distance(nearest[0].choices(), choices));
        let keeps_built_in = keeps_built_in(standard)?;
        if keeps_built_in.is_some() {
            best.iter_mut().for_each(|it| *it = it.with(Choice::BuiltIns, BuiltIns::Kept as usize));
        }
        Ok(Evidence { probes, best, nearest, keeps_built_in, missing })
    }

    pub fn nearest_to(&self, wanted: Choices) -> Choices {
        self.best.iter().copied().min_by_key(|&choices| distance(wanted, choices)).unwrap_or(wanted)
    }

    /// A probe of this choice that one of the best combinations gets wrong, with that combination.
    pub fn misfits(&self, choice: Choice) -> impl Iterator<Item = (&Probe, Choices)> {
        self.probes.iter().filter(move |probe| probe.choice == choice).filter_map(|probe| {
            Some((probe, *self.best.iter().find(|&&choices| probe.contradicts(choices).is_some())?))
        })
    }

    pub fn seen(&self, choice: Choice) -> Seen {
        let is_possible =
            |setting: &&str| self.best.iter().any(|it| it.setting(choice) == *setting);
        let possible: Vec<&str> =
            choice.settings().iter().map(|&(name, _)| name).filter(is_possible).collect();
        match possible[..] {
            _ if self.misfits(choice).next().is_some() => Seen::NoneFits,
            [only] => Seen::One(only),
            _ => Seen::Several(possible),
        }
    }

    pub fn identification(&self) -> Identification {
        let mut settings: Vec<Setting> =
            Choice::OF_SCHEME.iter().copied().map(|choice| self.setting(choice)).collect();
        let known = settings.iter().filter(|setting| matches!(setting.seen, Seen::One(_))).count();
        let nearest = if 2 * known > settings.len() { self.nearest.clone() } else { Vec::new() };
        let composed = nearest.first().map(|model| model.with_choices(self.best[0]));
        settings.extend(self.keeps_built_in.clone().map(|evidence| {
            let choice = Choice::BuiltIns;
            Setting {
                choice,
                seen: Seen::One(self.best[0].setting(choice)),
                evidence: vec![evidence],
            }
        }));
        Identification { settings, nearest, composed }
    }

    /// For each setting, one probe that rules it out, if there is any. A probe may rule out several.
    fn setting(&self, choice: Choice) -> Setting {
        let (seen, own) = (self.seen(choice), self.best[0]);
        let mut order: Vec<&Probe> = self.probes.iter().collect();
        order.retain(|probe| probe.choice == choice || probe.contradicts(own).is_none());
        order.sort_by_key(|probe| probe.choice != choice);
        let mut shown: Vec<&Probe> = self.misfits(choice).map(|(probe, _)| probe).take(1).collect();
        for setting in 0..choice.settings().len() {
            let is_ruled_out =
                seen == Seen::NoneFits || self.best.iter().all(|it| it.get(choice) != setting);
            let tells = |probe: &&Probe| probe.contradicts(own.with(choice, setting)).is_some();
            if is_ruled_out && !shown.iter().any(tells) {
                shown.extend(order.iter().copied().find(tells));
            }
        }
        let evidence =
            shown.iter().map(|probe| (probe.program.clone(), probe.answer.clone())).collect();
        Setting { choice, seen, evidence }
    }
}

fn keeps_built_in(standard: &Standard<'_>) -> Result<Option<(Program, Answer)>, Stop> {
    let program = standard.probe(KEEPS_BUILT_IN);
    if !static_needs(&program)
        .unwrap_or_default()
        .without(standard.usable | Part::Rebinding)
        .is_empty()
    {
        return Ok(None);
    }
    let answer = standard.subject.ask(&program, Patience::Full)?;
    Ok((answer.integer() == Some(5)).then_some((program, answer)))
}

/// An interpreter gets its forms one at a time, so none of these has a rule of a module.
static COMBINATIONS: LazyLock<Vec<Choices>> = LazyLock::new(|| {
    let vary = |all: Vec<Choices>, choice: Choice| {
        all.iter()
            .flat_map(|choices| {
                (0..choice.settings().len()).map(move |setting| choices.with(choice, setting))
            })
            .filter(|choices| !choices.has_a_rule_of_modules())
            .collect()
    };
    Choice::OF_SCHEME.iter().copied().fold(vec![Model::defaults()[0].choices()], vary)
});

fn distance(from: Choices, to: Choices) -> usize {
    from.differences(to).iter().count()
}

/// All the items whose key is the least, in order.
fn least<T, K: Ord + Copy>(items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<T> {
    let keys: Vec<K> = items.iter().map(key).collect();
    let lowest = keys.iter().copied().min();
    items
        .into_iter()
        .zip(keys)
        .filter(|&(_, key)| Some(key) == lowest)
        .map(|(item, _)| item)
        .collect()
}
