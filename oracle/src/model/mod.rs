//! Models: those of the table, and those that users compose from them.

mod table;

use std::fmt;
use std::str::FromStr;

use evaldiff_models::Evaluator;
use evaldiff_prose::{Hole, Prose, clip, prose};
use evaldiff_runtime::trace::Observer;
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Dialect, Notation, Program};
use itertools::Itertools;
use table::{ModelGroup, NamedModel, SCHEME, TABLE};

use crate::choices::{Choice, ChoiceSet, Choices, ClosureIdentity, EarlyUse};
use crate::reference;

/// A named model, perhaps with some choices changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Model {
    /// Its position in `TABLE`.
    entry: usize,
    choices: Choices,
}

impl Model {
    /// The models that courses teach.
    pub fn all() -> Vec<Model> {
        Model::in_groups(&[ModelGroup::Main, ModelGroup::Taught])
    }

    /// Standard Scheme, and then the models of JavaScript and Python. They are apart from [`Model::all`], because their
    /// operators would make them diverge on many programs that are not about scope at all.
    pub fn languages() -> Vec<Model> {
        [vec![Model::standard()], Model::in_groups(&[ModelGroup::Language])].concat()
    }

    /// The models that students hold. Each is standard Scheme with one setting changed.
    pub fn beliefs() -> Vec<Model> {
        Model::in_groups(&[ModelGroup::Belief])
    }

    /// Standard Scheme, and then the beliefs.
    pub fn students() -> Vec<Model> {
        [vec![Model::standard()], Model::beliefs()].concat()
    }

    fn in_groups(groups: &[ModelGroup]) -> Vec<Model> {
        let entries = (0..TABLE.len()).filter(|&entry| groups.contains(&TABLE[entry].group));
        entries.map(|entry| Model { entry, choices: TABLE[entry].choices }).collect()
    }

    /// Whether it is one of the students' models, or has a setting that no course teaches.
    pub fn is_a_belief(self) -> bool {
        TABLE[self.entry].group == ModelGroup::Belief || self.choices.has_a_belief()
    }

    /// Whether it is in the table as it stands, and not composed.
    #[inline]
    pub fn is_named(self) -> bool {
        self.choices == TABLE[self.entry].choices
    }

    #[inline]
    pub fn is_a_named_belief(self) -> bool {
        TABLE[self.entry].group == ModelGroup::Belief && self.is_named()
    }

    /// This model with each belief in turn, under its own name if it has one. Those without a name come last.
    pub fn with_each_belief(self) -> Vec<Model> {
        let beliefs = Model::beliefs();
        let named = beliefs.iter().map(|it| (SCHEME.differences(it.choices), it.choices));
        let others = Choice::OF_STUDENTS.iter().flat_map(|&choice| {
            let settings = 1..choice.settings().len();
            settings.map(move |at| (ChoiceSet::of(choice), SCHEME.with(choice, at)))
        });
        let all = named.chain(others).map(|(set, belief)| self.choices.taking(set, belief));
        let model = |choices| {
            let named = beliefs.iter().copied().find(|it| it.choices == choices);
            named.unwrap_or(self.with_choices(choices))
        };
        all.filter(|&choices| choices != self.choices).unique().map(model).collect()
    }

    pub fn defaults() -> Vec<Model> {
        Model::in_groups(&[ModelGroup::Main])
    }

    /// The default models, with the program's native model if it has one.
    pub fn defaults_for(program: &Program) -> Vec<Model> {
        Model::in_table_order(Model::defaults().into_iter().chain(Model::native(program)).collect())
    }

    /// The model that does what the program's own language does, if there is one.
    pub fn native(program: &Program) -> Option<Model> {
        match program.notation {
            Notation::Ml => Some(Model::ocaml()),
            Notation::Scheme => Model::native_to(program.language.dialect()),
        }
    }

    pub fn native_to(dialect: &Dialect) -> Option<Model> {
        dialect.native.map(Model::named)
    }

    /// The model whose answers to this program are right, unless a course teaches another.
    pub fn taught_for(program: &Program) -> Model {
        Model::native(program).unwrap_or_else(Model::standard)
    }

    /// The model that follows R7RS.
    pub fn standard() -> Model {
        Model::named("scheme")
    }

    /// The model that follows OCaml.
    pub fn ocaml() -> Model {
        Model::named("ocaml")
    }

    /// The models that an interpreter of Scheme may follow, which takes its forms one at a time.
    pub fn of_scheme() -> Vec<Model> {
        Model::all().into_iter().filter(|model| !model.choices.has_a_rule_of_modules()).collect()
    }

    /// Standard Scheme with each setting that some real system has and no named model does, such as `built-ins=kept`.
    pub fn of_unnamed_settings() -> Vec<Model> {
        let is_unnamed = |&(choice, setting): &(Choice, usize)| {
            TABLE.iter().all(|named| named.choices.get(choice) != setting)
        };
        let settings =
            Choice::TAUGHT.iter().flat_map(|&it| (0..it.settings().len()).map(move |at| (it, at)));
        let model =
            |(choice, setting)| Model::standard().with_choices(SCHEME.with(choice, setting));
        settings.filter(is_unnamed).map(model).collect()
    }

    fn named(name: &str) -> Model {
        let entry = TABLE.iter().position(|entry| entry.name == name).expect("the table has it");
        Model { entry, choices: TABLE[entry].choices }
    }

    /// Reads `a,b`, where `all`, `languages` and `students` stand for groups of models. The result is in table order, without repeats.
    pub fn parse_list(text: &str) -> Result<Vec<Model>, UnknownModel> {
        let mut models = Vec::new();
        for name in text.split(',').map(str::trim) {
            models.extend(match name {
                "all" => Model::all(),
                "students" => Model::students(),
                "languages" => Model::languages(),
                _ => vec![name.parse()?],
            });
        }
        Ok(Model::in_table_order(models))
    }

    /// What a command must give to `--models` to get these, unless they are the default.
    pub fn as_option(models: &[Model]) -> Option<String> {
        if models == Model::all() {
            return Some("all".to_owned());
        }
        if models == Model::languages() {
            return Some("languages".to_owned());
        }
        if models == Model::students() {
            return Some("students".to_owned());
        }
        (models != Model::defaults()).then(|| models.iter().join(","))
    }

    pub fn in_table_order(mut models: Vec<Model>) -> Vec<Model> {
        models.sort_by_cached_key(|model| (model.entry, model.to_string()));
        models.dedup();
        models
    }

    pub fn choices(self) -> Choices {
        self.choices
    }

    /// The number of choices on which the two differ.
    pub fn distance_from(self, other: Model) -> usize {
        self.choices.differences(other.choices).iter().count()
    }

    /// How far apart the two are for a lesson, which compares the closest pair. rec-env and box-env
    /// count as closest of all, since they are the two that a course presents as equivalent.
    pub fn teaching_distance(self, other: Model) -> usize {
        let is = |model: Model, name: &str| {
            TABLE[model.entry].name == name && TABLE[model.entry].choices == model.choices
        };
        let are_the_pair = |a, b| is(a, "rec-env") && is(b, "box-env");
        if are_the_pair(self, other) || are_the_pair(other, self) {
            return 0;
        }
        self.distance_from(other)
    }

    pub fn with_choices(self, choices: Choices) -> Model {
        Model { choices, ..self }
    }

    pub fn summary(self) -> Prose {
        let NamedModel { name, summary, choices, .. } = TABLE[self.entry];
        let changes = choices.differences(self.choices).iter().map(|it| self.choices.meaning(it));
        match choices == self.choices {
            true => Prose::new(summary),
            false => prose!("like {name}, except that {}", Prose::join(changes, "; and ")),
        }
    }

    /// Whether it is taught by substitution, and so is not described in terms of frames.
    pub fn substitutes(self) -> bool {
        self.choices.closure_identity() == ClosureIdentity::None
            && self.choices.early_use() == EarlyUse::Unroll
    }

    /// The real evaluator, unless the model runs on the reference machine.
    pub fn evaluator(self) -> Option<Evaluator> {
        TABLE[self.entry].evaluator.filter(|_| self.choices == TABLE[self.entry].choices)
    }

    pub fn run(
        self,
        program: &Program,
        limits: Limits,
        observer: Option<&mut dyn Observer>,
    ) -> Run {
        match self.evaluator() {
            Some(evaluator) => evaluator(program, limits, observer),
            None => reference::run(program, self.choices, limits, observer),
        }
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = &TABLE[self.entry];
        out.write_str(entry.name)?;
        entry.choices.differences(self.choices).iter().try_for_each(|choice| {
            write!(out, "+{}={}", choice.name(), self.choices.setting(choice))
        })
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Reads a model's name, followed by any number of `+choice=setting`.
impl FromStr for Model {
    type Err = UnknownModel;

    fn from_str(text: &str) -> Result<Model, UnknownModel> {
        let mut parts = text.split('+').map(str::trim);
        let name = parts.next().unwrap_or_default();
        let entry = position_of_name("model", name, TABLE.iter().map(|entry| entry.name))?;
        let mut choices = TABLE[entry].choices;
        for change in parts {
            let (name, setting) = change.split_once('=').unwrap_or((change, ""));
            let names = Choice::ALL.into_iter().map(Choice::name);
            let choice = Choice::ALL[position_of_name("choice", name, names)?];
            let settings = choice.settings().iter().map(|&(name, _)| name);
            let position = position_of_name(&format!("setting of {name}"), setting, settings)?;
            choices = choices.with(choice, position);
        }
        Ok(Model { entry, choices })
    }
}

/// Where `given` is among the `known` names, or else a message that suggests the nearest.
pub fn position_of_name(
    what: &str,
    given: &str,
    known: impl Iterator<Item = &'static str>,
) -> Result<usize, UnknownModel> {
    let known: Vec<&str> = known.collect();
    known.iter().position(|&name| name == given).ok_or_else(|| {
        let likeness = |name: &str| strsim::jaro_winkler(&given.to_lowercase(), name);
        let nearest = known.iter().rev().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let nearest = nearest.filter(|name| likeness(name) > 0.7);
        let suggestion = nearest.map(|name| prose!(" Did you mean `{name}`?")).unwrap_or_default();
        let (given, known) = (clip(&given.escape_debug().to_string(), 200), known.join(", "));
        UnknownModel(prose!("`{given}` is not a {what}.{suggestion} There are: {known}."))
    })
}

/// A name that is no model, choice or setting. The message suggests the nearest one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownModel(pub Prose);

impl fmt::Display for UnknownModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl std::error::Error for UnknownModel {}

impl Hole for Model {}
