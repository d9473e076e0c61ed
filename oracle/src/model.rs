//! The table of models, and models that users compose from it.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use evaldiff_models::{Evaluator, env, subst};
use evaldiff_runtime::trace::Observer;
use evaldiff_runtime::{Limits, Run};
use evaldiff_syntax::{Dialect, Notation, Program};

use crate::choices::{
    Arguments as Args, Assign, Calls, Choice, ChoiceSet, Choices, CompileCheck, Definitions,
    EarlyUse as Early, Elements, Identity, Inits, InnerDefine as Inner, Mutation, Placing,
    Procedures, Scoping, TopDefine as Top,
};
use crate::reference;

struct Row {
    name: &'static str,
    /// A row without an evaluator of its own runs on the reference machine.
    evaluator: Option<Evaluator>,
    summary: &'static str,
    choices: Choices,
}

const fn row(
    name: &'static str,
    evaluator: Option<Evaluator>,
    summary: &'static str,
    choices: Choices,
) -> Row {
    Row { name, evaluator, summary, choices }
}

/// Standard Scheme, with one setting changed.
const fn belief(name: &'static str, summary: &'static str, choice: Choice, setting: u64) -> Row {
    row(name, None, summary, SCHEME.and(choice, setting))
}

/// The first rows are the default models. After those that courses teach come those that students hold.
const DEFAULT_ROWS: usize = 4;
const TAUGHT_ROWS: usize = 17;

#[rustfmt::skip]
const SCHEME: Choices =
    Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::Together, Early::Error, Inner::Hoisted, Top::Global, Args::Value, Scoping::Lexical);

#[rustfmt::skip]
static TABLE: &[Row] = &[
    row("subst", Some(subst::run), "rewrites terms by substitution; a table holds the top-level names",
        Choices::new(Mutation::No, Identity::None, Inits::Any, Assign::Together, Early::Unroll, Inner::Hoisted, Top::Global, Args::Value, Scoping::Lexical)),
    row("rec-env", Some(env::rec_env::run), "immutable frames; a recursive frame holds code, and lookup builds the closure",
        Choices::new(Mutation::No, Identity::Rebuilt, Inits::Lambdas, Assign::Together, Early::Error, Inner::LambdaRec, Top::LambdaRec, Args::Value, Scoping::Lexical)),
    row("box-env", Some(env::box_env::run), "every name denotes a box; one global frame grows",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::Together, Early::Placeholder, Inner::Hoisted, Top::Global, Args::Value, Scoping::Lexical)),
    row("option-ref", Some(env::option_ref::run), "an association list of references to optional values, as one writes it in OCaml",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::InOrder, Early::Error, Inner::Rec, Top::Rec, Args::Value, Scoping::Lexical)),
    row("env", None, "the first environment model of a course, in which `define` is not recursive",
        Choices::new(Mutation::No, Identity::Rebuilt, Inits::Lambdas, Assign::Together, Early::Error, Inner::Plain, Top::Plain, Args::Value, Scoping::Lexical)),
    row("ribcage", Some(env::ribcage::run), "names beside a vector, into which `letrec` patches its closures",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Lambdas, Assign::Together, Early::Placeholder, Inner::Hoisted, Top::Global, Args::Value, Scoping::Lexical)),
    row("host-rec", Some(env::host_rec::run), "an environment is a function from names to values; a recursive one refers to itself",
        Choices::new(Mutation::No, Identity::Rebuilt, Inits::Lambdas, Assign::Together, Early::Error, Inner::LambdaRec, Top::LambdaRec, Args::Value, Scoping::Lexical)),
    row("expand", Some(env::expand::run), "rewrites `letrec` to `let` and `set!`, then runs with boxes",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::InOrder, Early::Placeholder, Inner::Hoisted, Top::Global, Args::Value, Scoping::Lexical)),
    row("frames", None, "environment diagrams as in SICP: `define` adds to the current frame",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::Together, Early::Error, Inner::Frame, Top::Global, Args::Value, Scoping::Lexical)),
    row("scheme", None, "standard Scheme, with early use reported as an error", SCHEME),
    row("dynamic", None, "dynamic scope: a call's frame extends the caller's",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::Together, Early::Error, Inner::Frame, Top::Global, Args::Value, Scoping::Dynamic)),
    row("by-ref", None, "boxes, with variables passed by reference",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::Together, Early::Placeholder, Inner::Hoisted, Top::Global, Args::Reference, Scoping::Lexical)),
    row("normal", Some(subst::run_in_normal_order), "substitution in normal order: operands are passed unevaluated",
        Choices::new(Mutation::No, Identity::None, Inits::Any, Assign::Together, Early::Unroll, Inner::Hoisted, Top::Global, Args::Name, Scoping::Lexical)),
    row("lazy", None, "call by need: operands and right sides run when first read, and once",
        Choices::new(Mutation::No, Identity::Kept, Inits::Any, Assign::Together, Early::Lazy, Inner::Hoisted, Top::Global, Args::Need, Scoping::Lexical)),
    row("ocaml", Some(env::ocaml::run), "OCaml 5: `let rec` is checked before it runs; its data is allocated first, and patched after",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::InOrder, Early::Error, Inner::LambdaRec, Top::LambdaRec, Args::Value, Scoping::Lexical).as_in_ocaml()),
    row("racket", None, "a module of Racket: it is checked before it runs, its top level is one `letrec*`, and `letrec` fills in order",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::InOrder, Early::Error, Inner::Hoisted, Top::Hoisted, Args::Value, Scoping::Lexical).as_a_module(CompileCheck::Racket)),
    row("r5rs", None, "R5RS as Racket runs it: a module, in which the definitions of a body are one `letrec`",
        Choices::new(Mutation::Yes, Identity::Kept, Inits::Any, Assign::Together, Early::Error, Inner::Letrec, Top::Hoisted, Args::Value, Scoping::Lexical).as_a_module(CompileCheck::R5rs)),
    belief("nested-defs", "nothing sees a definition that comes later", Choice::Binding, Placing::Nested as u64),
    belief("set-defines", "`set!` on an outer name makes a new local variable", Choice::Binding, Placing::Assigning as u64),
    belief("one-env", "all variables are global", Choice::Binding, Placing::Flat as u64),
    belief("lazy-defs", "nothing is evaluated until it is needed", Choice::Definitions, Definitions::Delay as u64),
    belief("alias-defs", "`(define y x)` makes `y` another name for `x`", Choice::Definitions, Definitions::Alias as u64),
    belief("alias-calls", "`(f x)` makes the parameter another name for `x`", Choice::Arguments, Args::Reference as u64),
    belief("alias-data", "`(vector x)` holds the variable `x`, and not its value", Choice::Elements, Elements::Alias as u64),
    belief("copy-defs", "a definition copies a vector", Choice::Definitions, Definitions::Copy as u64),
    belief("copy-calls", "a call copies a vector", Choice::Calls, Calls::Copy as u64),
    belief("copy-data", "storing a vector in a vector copies it", Choice::Elements, Elements::Copy as u64),
    belief("no-cycles", "a vector cannot contain itself", Choice::Elements, Elements::Acyclic as u64),
    belief("copy-closures", "a procedure remembers values, and not variables", Choice::Procedures, Procedures::Snapshot as u64),
    belief("isolated", "a procedure cannot see the variables around it", Choice::Procedures, Procedures::Isolated as u64),
    belief("call-only", "a procedure is not a value", Choice::Procedures, Procedures::CallOnly as u64),
];

/// A row of the table, perhaps with some choices changed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Model {
    row: usize,
    choices: Choices,
}

impl Model {
    /// The rows that courses teach.
    pub fn all() -> Vec<Model> {
        Model::rows(0..TAUGHT_ROWS)
    }

    /// The rows that students hold. Each is standard Scheme with one setting changed.
    pub fn beliefs() -> Vec<Model> {
        Model::rows(TAUGHT_ROWS..TABLE.len())
    }

    /// Those, after standard Scheme.
    pub fn students() -> Vec<Model> {
        [vec![Model::standard()], Model::beliefs()].concat()
    }

    fn rows(range: Range<usize>) -> Vec<Model> {
        range.map(|row| Model { row, choices: TABLE[row].choices }).collect()
    }

    /// Whether it is one of the students' rows, or has a setting that no course teaches.
    pub fn is_a_belief(self) -> bool {
        self.row >= TAUGHT_ROWS || self.choices.has_a_belief()
    }

    #[inline]
    pub(crate) fn is_a_students_row(self) -> bool {
        self.row >= TAUGHT_ROWS && self.choices == TABLE[self.row].choices
    }

    /// This model with each belief in turn, under the name of a row if it is one. Those that have no row come last.
    pub fn with_each_belief(self) -> Vec<Model> {
        let of_rows =
            Model::beliefs().into_iter().map(|it| (SCHEME.differences(it.choices), it.choices));
        let of_settings = Choice::OF_STUDENTS.iter().flat_map(|&choice| {
            (1..choice.settings().len())
                .map(move |at| (ChoiceSet::of(choice), SCHEME.with(choice, at)))
        });
        let mut all: Vec<Model> = Vec::new();
        for (choice, belief) in of_rows.chain(of_settings) {
            let choices = self.choices.taking(choice, belief);
            let row = Model::beliefs().into_iter().find(|it| it.choices == choices);
            if choices != self.choices && all.iter().all(|known| known.choices != choices) {
                all.push(row.unwrap_or(self.with_choices(choices)));
            }
        }
        all
    }

    pub fn defaults() -> Vec<Model> {
        Model::all()[..DEFAULT_ROWS].to_vec()
    }

    /// The default rows, with the program's native model if it has one.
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
        dialect.native.map(Model::row)
    }

    /// The model whose answers to this program are right, unless a course teaches another.
    pub fn taught_for(program: &Program) -> Model {
        Model::native(program).unwrap_or_else(Model::standard)
    }

    /// The row that follows R7RS.
    pub fn standard() -> Model {
        Model::row("scheme")
    }

    /// The row that follows OCaml.
    pub fn ocaml() -> Model {
        Model::row("ocaml")
    }

    /// The rows that an interpreter of Scheme may follow, which takes its forms one at a time.
    pub fn of_scheme() -> Vec<Model> {
        Model::all().into_iter().filter(|model| !model.choices.has_a_rule_of_modules()).collect()
    }

    /// What the top levels of Chez Scheme and of Racket do, and no row does.
    pub fn keeping_built_ins() -> Model {
        let standard = Model::standard();
        let kept = crate::choices::BuiltIns::Kept as usize;
        standard.with_choices(standard.choices.with(Choice::BuiltIns, kept))
    }

    fn row(name: &str) -> Model {
        let row = TABLE.iter().position(|row| row.name == name).expect("the table has it");
        Model { row, choices: TABLE[row].choices }
    }

    /// Reads `a,b`, where `all` and `students` stand for groups of rows. The result is in table order, without repeats.
    pub fn parse_list(text: &str) -> Result<Vec<Model>, UnknownModel> {
        let mut models = Vec::new();
        for name in text.split(',').map(str::trim) {
            models.extend(match name {
                "all" => Model::all(),
                "students" => Model::students(),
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
        if models == Model::students() {
            return Some("students".to_owned());
        }
        let names = models.iter().map(Model::to_string);
        (models != Model::defaults()).then(|| names.collect::<Vec<_>>().join(","))
    }

    pub fn in_table_order(mut models: Vec<Model>) -> Vec<Model> {
        models.sort_by_cached_key(|model| (model.row, model.to_string()));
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

    pub fn with_choices(self, choices: Choices) -> Model {
        Model { choices, ..self }
    }

    pub fn summary(self) -> String {
        let Row { name, summary, choices, .. } = TABLE[self.row];
        let changes: Vec<&str> = choices
            .differences(self.choices)
            .iter()
            .map(|choice| self.choices.meaning(choice))
            .collect();
        if changes.is_empty() {
            summary.to_owned()
        } else {
            format!("like {name}, except that {}", changes.join("; and "))
        }
    }

    /// Whether it is taught by substitution, and so is not described in terms of frames.
    pub fn substitutes(self) -> bool {
        self.choices.closure_identity() == Identity::None
            && self.choices.early_use() == Early::Unroll
    }

    /// The real evaluator, unless the model runs on the reference machine.
    pub fn evaluator(self) -> Option<Evaluator> {
        TABLE[self.row].evaluator.filter(|_| self.choices == TABLE[self.row].choices)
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
        let row = &TABLE[self.row];
        out.write_str(row.name)?;
        row.choices.differences(self.choices).iter().try_for_each(|choice| {
            write!(out, "+{}={}", choice.name(), self.choices.setting(choice))
        })
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Reads a row's name, followed by any number of `+choice=setting`.
impl FromStr for Model {
    type Err = UnknownModel;

    fn from_str(text: &str) -> Result<Model, UnknownModel> {
        let mut parts = text.split('+').map(str::trim);
        let row = position_of_name(
            "model",
            parts.next().unwrap_or_default(),
            TABLE.iter().map(|row| row.name),
        )?;
        let choices = parts.try_fold(TABLE[row].choices, |choices, change| {
            let (name, setting) = change.split_once('=').unwrap_or((change, ""));
            let choice = Choice::ALL
                [position_of_name("choice", name, Choice::ALL.into_iter().map(Choice::name))?];
            let settings = choice.settings().iter().map(|&(name, _)| name);
            Ok(choices
                .with(choice, position_of_name(&format!("setting of {name}"), setting, settings)?))
        })?;
        Ok(Model { row, choices })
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
        let nearest = known
            .iter()
            .rev()
            .max_by(|a, b| likeness(a).total_cmp(&likeness(b)))
            .filter(|name| likeness(name) > 0.7);
        let suggestion = nearest.map(|name| format!(" Did you mean `{name}`?")).unwrap_or_default();
        UnknownModel(format!(
            "`{}` is not a {what}.{suggestion} There are: {}.",
            given.escape_debug(),
            known.join(", ")
        ))
    })
}

/// A name that is no model, choice or setting. The message suggests the nearest one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownModel(String);

impl fmt::Display for UnknownModel {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for UnknownModel {}
