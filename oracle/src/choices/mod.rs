//! The choices that make a model. `table` lists them, and this file packs their settings into a word.

mod declare;
mod reach;
mod table;

use std::cell::Cell;

use evaldiff_prose::Prose;
pub use reach::Obstacle;
pub use table::*;

/// The enum of one choice's settings.
pub trait Setting: Copy {
    const CHOICE: Choice;

    /// Its position in [`Choice::settings`].
    fn position(self) -> usize;
}

/// A model's choices for one run of the reference machine, which notes each one that the run reads.
/// Another model that agrees on those would run in the same way, so experiments can share the run.
pub struct ConsultedChoices {
    pub choices: Choices,
    pub consulted: Cell<ChoiceSet>,
}

impl ConsultedChoices {
    #[inline]
    pub fn consult(&self, choice: Choice) -> Choices {
        self.consulted.set(self.consulted.get().with(choice));
        self.choices
    }
}

/// One setting of every choice, each in as few bits as it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choices(u64);

/// A set of choices, as a mask over [`Choices`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChoiceSet(u64);

impl Choice {
    /// All that are no beliefs.
    pub const TAUGHT: &[Choice] =
        Choice::ALL.split_at(Choice::ALL.len() - Choice::OF_STUDENTS.len()).0;

    #[inline]
    const fn shift(self) -> u32 {
        FIELDS[self as usize].trailing_zeros()
    }
}

/// The bits of each choice.
const FIELDS: [u64; Choice::ALL.len()] = {
    let (mut fields, mut choice, mut shift) = ([0; _], 0, 0);
    while choice < fields.len() {
        let values = Choice::ALL[choice].settings().len().next_power_of_two() as u64;
        fields[choice] = (values - 1) << shift;
        (choice, shift) = (choice + 1, shift + values.ilog2());
    }
    assert!(shift <= u64::BITS);
    fields
};

/// The choice that each bit belongs to.
const OWNERS: [Option<Choice>; u64::BITS as usize] = {
    let (mut owners, mut choice, mut bit) = ([None; _], 0, 0);
    while choice < FIELDS.len() {
        if FIELDS[choice] >> bit & 1 == 1 {
            owners[bit] = Some(Choice::ALL[choice]);
            bit += 1;
        } else {
            choice += 1;
        }
    }
    owners
};

impl Choices {
    /// The first setting of each choice.
    pub const FIRST: Choices = Choices(0);

    /// Whether it has a setting that needs a compiler, which sees more than one form at a time.
    #[inline]
    pub fn has_a_rule_of_modules(self) -> bool {
        self.compile_check() != CompileCheck::None
            || self.early_assignment() == EarlyAssignment::Error
            || self.top_define() == TopDefine::Hoisted
            || self.inner_define() == InnerDefine::Letrec
    }

    /// Whether any of OCaml's choices has OCaml's own setting.
    #[inline]
    pub fn has_a_rule_of_ocaml(self) -> bool {
        self.0 & const { ChoiceSet::of_all(Choice::OF_OCAML).0 } != 0
    }

    /// Whether it has a setting that only JavaScript or Python has, apart from a check before the run.
    #[inline]
    pub fn has_a_rule_of_other_languages(self) -> bool {
        self.0 & ChoiceSet::OF_LANGUAGES.0 != 0
    }

    /// Whether it has a setting that no course teaches.
    #[inline]
    pub fn has_a_belief(self) -> bool {
        self.0 & ChoiceSet::OF_STUDENTS.0 != 0
    }

    /// Whether it has one about which variable a name means.
    pub fn has_a_belief_on_scope(self) -> bool {
        self.binding() != BindingRule::Usual
            || matches!(self.procedures(), Procedures::Snapshot | Procedures::Isolated)
    }

    /// The same, with the settings that its beliefs put in place of others.
    pub fn in_effect(self) -> Choices {
        match self.binding() {
            BindingRule::Usual => self,
            BindingRule::Nested => self.set(InnerDefine::LambdaRec).set(TopDefine::LambdaRec),
            BindingRule::Assigning | BindingRule::Unique | BindingRule::Outer => {
                self.set(InnerDefine::Frame)
            }
            BindingRule::Flat => {
                let flat = self.set(InnerDefine::Frame).set(TopDefine::Global);
                // With one environment, a procedure has none to copy or to be cut off from.
                match self.procedures() {
                    Procedures::CallOnly => flat,
                    _ => flat.set(Procedures::Closures),
                }
            }
        }
    }

    /// The position of this model's setting in [`Choice::settings`].
    #[inline]
    pub fn get(self, choice: Choice) -> usize {
        ((self.0 & FIELDS[choice as usize]) >> choice.shift()) as usize
    }

    #[inline]
    pub const fn with(self, choice: Choice, setting: usize) -> Choices {
        assert!(setting < choice.settings().len());
        self.taking(ChoiceSet::of(choice), Choices((setting as u64) << choice.shift()))
    }

    pub fn set<S: Setting>(self, setting: S) -> Choices {
        self.with(S::CHOICE, setting.position())
    }

    pub fn setting(self, choice: Choice) -> &'static str {
        choice.settings()[self.get(choice)].0
    }

    pub fn meaning(self, choice: Choice) -> Prose {
        Prose::new(choice.settings()[self.get(choice)].1)
    }

    /// These choices, with those in `set` changed to `other`'s settings.
    pub const fn taking(self, set: ChoiceSet, other: Choices) -> Choices {
        Choices(self.0 & !set.0 | other.0 & set.0)
    }

    pub fn agrees_on(self, set: ChoiceSet, other: Choices) -> bool {
        (self.0 ^ other.0) & set.0 == 0
    }

    pub fn differences(self, other: Choices) -> ChoiceSet {
        ChoiceSet(self.0 ^ other.0).iter().collect()
    }
}

impl InnerDefine {
    /// Whether a body's definitions are in scope in all of it.
    pub fn hoists(self) -> bool {
        matches!(self, InnerDefine::Hoisted | InnerDefine::Letrec)
    }
}

impl TopDefine {
    /// Whether all the definitions go into one frame.
    pub fn has_one_frame(self) -> bool {
        matches!(self, TopDefine::Global | TopDefine::Hoisted)
    }
}

impl ChoiceSet {
    pub const OF_STUDENTS: ChoiceSet = ChoiceSet::of_all(Choice::OF_STUDENTS);

    pub const OF_LANGUAGES: ChoiceSet = ChoiceSet::of_all(Choice::OF_LANGUAGES);

    const fn of_all(choices: &[Choice]) -> ChoiceSet {
        match choices {
            [] => ChoiceSet(0),
            [first, rest @ ..] => ChoiceSet(ChoiceSet::of(*first).0 | ChoiceSet::of_all(rest).0),
        }
    }

    #[inline]
    pub const fn of(choice: Choice) -> ChoiceSet {
        ChoiceSet(FIELDS[choice as usize])
    }

    #[inline]
    pub fn with(self, choice: Choice) -> ChoiceSet {
        ChoiceSet(self.0 | ChoiceSet::of(choice).0)
    }

    pub fn without(self, choice: Choice) -> ChoiceSet {
        ChoiceSet(self.0 & !ChoiceSet::of(choice).0)
    }

    pub fn contains(self, choice: Choice) -> bool {
        ChoiceSet::of(choice).0 & !self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Choice> {
        let mut rest = self;
        std::iter::from_fn(move || {
            let first = (*OWNERS.get(rest.0.trailing_zeros() as usize)?)?;
            rest = rest.without(first);
            Some(first)
        })
    }
}

impl FromIterator<Choice> for ChoiceSet {
    fn from_iter<I: IntoIterator<Item = Choice>>(choices: I) -> ChoiceSet {
        choices.into_iter().fold(ChoiceSet::default(), ChoiceSet::with)
    }
}
