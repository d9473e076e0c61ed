//! The choices that make a model, and their settings. Nine are those on which courses differ, six those on
//! which OCaml stands apart, three those of other real systems, and five those on which students hold beliefs
//! that no course teaches.

macro_rules! choices {
    ($($choice:ident $name:literal $getter:ident: $kind:ident { $($setting:ident $text:literal $meaning:literal,)* })*) => {
        /// In the order that breaks ties between causes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Choice { $($choice,)* }

        $(
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $kind { $(#[doc = $meaning] $setting,)* }
        )*

        impl Choice {
            pub const ALL: [Choice; 23] = [$(Choice::$choice,)*];

            pub fn name(self) -> &'static str {
                match self { $(Choice::$choice => $name,)* }
            }

            /// Each setting's name and meaning.
            #[inline]
            pub const fn settings(self) -> &'static [(&'static str, &'static str)] {
                match self { $(Choice::$choice => &[$(($text, $meaning),)*],)* }
            }
        }

        impl Choices {
            $(
                #[inline]
                pub fn $getter(self) -> $kind {
                    let position = self.get(Choice::$choice);
                    $(if position == $kind::$setting as usize {
                        return $kind::$setting;
                    })*
                    unreachable!("`with` admits only real settings")
                }
            )*
        }
    };
}

choices! {
    Mutation "mutation" mutation: Mutation {
        Yes "yes" "`set!` and the mutating built-ins work",
        No "no" "there is no mutation, so reaching `set!` or a mutating built-in ends the run",
    }
    ClosureIdentity "closure-identity" closure_identity: Identity {
        Kept "kept" "a closure is one object, and `eq?` compares objects",
        Rebuilt "rebuilt" "each lookup of a recursively bound procedure builds a new closure",
        None "none" "a procedure is only a term, so `eq?` on two of them is always false",
    }
    LetrecInits "letrec-inits" letrec_inits: Inits {
        Any "any" "`letrec` may bind any expression",
        Lambdas "lambdas" "`letrec` may bind only lambda expressions",
    }
    LetrecAssign "letrec-assign" letrec_assign: Assign {
        Together "together" "`letrec` evaluates all of its right sides, and only then fills the names",
        InOrder "in-order" "`letrec` fills each name as soon as its right side has a value",
    }
    EarlyUse "early-use" early_use: EarlyUse {
        Error "error" "reading a recursive name before it is filled is an error",
        Placeholder "placeholder" "a recursive name holds the placeholder `#<undefined>` until it is filled",
        Unroll "unroll" "inside the right sides, a recursive name stands for its own right side, which each read evaluates afresh",
        Lazy "lazy" "a recursive name's right side runs when the name is first read, and only once",
    }
    InnerDefine "inner-define" inner_define: InnerDefine {
        Plain "plain" "a definition in a body is seen only by the forms after it",
        LambdaRec "lambda-rec" "a definition in a body is seen by the forms after it, and by its own right side if that is a lambda",
        Rec "rec" "a definition in a body is seen by its own right side and by the forms after it",
        Hoisted "hoisted" "all the definitions of a body are in scope from its start, as in `letrec*`",
        Frame "frame" "a definition in a body adds its name to the current frame at the moment it runs",
        Letrec "letrec" "all the definitions of a body are in scope from its start, and those that begin it get their values together, as in `letrec`",
    }
    TopDefine "top-define" top_define: TopDefine {
        Plain "plain" "a top-level definition makes a new frame that only later forms see",
        Rec "rec" "a top-level definition makes a new binding that its own right side and later forms see",
        LambdaRec "lambda-rec" "a top-level definition makes a new frame for later forms, which its right side sees only if it is a lambda",
        Global "global" "top-level definitions share one global scope, which is searched when a name is read",
        Hoisted "hoisted" "all the top-level definitions are in scope from the start of the file, as in `letrec*`",
    }
    Arguments "arguments" arguments: Arguments {
        Value "value" "an operand is evaluated before the call",
        Name "name" "an operand is evaluated each time that its parameter is read",
        Need "need" "an operand is evaluated when its parameter is first read, and only once",
        Reference "reference" "an operand of a call that is a variable shares its location with the parameter; `let` binds by value",
    }
    Scope "scope" scope: Scoping {
        Lexical "lexical" "a call's frame extends the environment in which the procedure was made",
        Dynamic "dynamic" "a call's frame extends the environment of the caller",
    }
    LetrecCheck "letrec-check" letrec_check: Check {
        None "none" "a `letrec` is not looked at before it runs",
        Modes "modes" "before a top-level form runs, each `letrec` in it is checked by OCaml's rule, and one that fails rejects the form",
    }
    LetrecOrder "letrec-order" letrec_order: SideOrder {
        Written "written" "the right sides of a `letrec` run in the order in which they are written",
        BlocksLast "blocks-last" "the right sides of a `letrec` that are sure to build a closure or data run after all the others",
    }
    LetrecBlocks "letrec-blocks" letrec_blocks: Blocks {
        Later "later" "a recursive name's closure or data exists only once its right side has built it",
        Patched "patched" "if a right side is sure to build a closure or data, its name gets an empty block first, which is patched afterwards",
    }
    OperandOrder "operand-order" operand_order: OperandOrder {
        LeftToRight "left-to-right" "a call evaluates its operator, and then its operands from the left",
        RightToLeft "right-to-left" "a call evaluates its operands from the right, and then its operator",
    }
    Integers "integers" integers: Integers {
        Unbounded "unbounded" "an integer may be of any size",
        Wrapping "63-bit" "ML's integers have 63 bits, and wrap around",
    }
    FunctionEquality "function-equality" function_equality: FunctionEquality {
        Identity "identity" "when ML's `=` comes to two functions, it asks whether they are one object",
        Raises "raises" "when ML's `=`, `<` or `compare` comes to a function, it raises `Invalid_argument`",
    }
    CompileCheck "compile-check" compile_check: CompileCheck {
        None "none" "a name without a binding, or a form that the language forbids, is not looked for in advance",
        Ocaml "ocaml" "before a phrase of ML runs, each name in it must have a binding",
        R5rs "r5rs" "before a file runs, each name in it must have just one definition, no built-in may be assigned, and each form must be one that its dialect allows",
        Racket "racket" "a file is checked as under `r5rs`, and unless its dialect says otherwise, an `if` must have both arms",
    }
    EarlyAssignment "early-assignment" early_assignment: EarlyAssignment {
        Allowed "allowed" "`set!` may give a recursive name a value before its own right side has",
        Error "error" "`set!` on a recursive name is an error until its own right side has given it a value",
    }
    BuiltIns "built-ins" built_ins: BuiltIns {
        Replaced "replaced" "once a top-level definition of a built-in's name has run, no code gets that built-in",
        Kept "kept" "code that is written before a top-level definition of a built-in's name keeps the built-in",
    }
    Binding "binding" binding: Placing {
        Usual "usual" "each call and `let` has a frame for its names, and `set!` changes the nearest variable of its name",
        Nested "nested" "each definition opens a new scope for what follows it, so nothing sees a later definition",
        Assigning "assigning" "`define` and `set!` are one thing: each changes the name if the current frame has it, and otherwise adds it there",
        Flat "flat" "there is one environment, which parameters, `let` and inner definitions all write to",
        Unique "unique" "to define a name that is already in scope is an error",
        Outer "outer" "a definition of a name that is already in scope is ignored",
    }
    Definitions "definitions" definitions: Definitions {
        Value "value" "a definition or a `let` evaluates its right side, and gives the name that very value",
        Delay "delay" "the right side of a definition or a `let`, or an operand, is evaluated only when it is needed",
        Alias "alias" "defining one variable from another makes them two names for one variable",
        Copy "copy" "a definition or a `let` copies a vector or other data, all the way down",
    }
    Calls "calls" calls: Calls {
        Share "share" "a procedure gets the very vector or other data that it is passed",
        Copy "copy" "a call copies a vector or other data that it passes, all the way down",
    }
    Elements "elements" elements: Elements {
        Value "value" "a vector or other data holds the very values that are put in it",
        Alias "alias" "putting a variable in a vector or other data makes that element and the variable one place",
        Copy "copy" "storing data in a vector or other data copies it, all the way down",
        Acyclic "acyclic" "data that would contain itself is an error",
        Endless "endless" "data that contains itself is infinite, so building it never ends",
    }
    Procedures "procedures" procedures: Procedures {
        Closures "closures" "a procedure is a value, and shares the variables around it",
        Snapshot "snapshot" "a procedure copies the values of its free variables when it is made",
        Isolated "isolated" "a procedure sees only its own parameters and definitions, and the built-ins",
        CallOnly "call-only" "a procedure can be called, but not passed, returned, stored or given a second name",
    }
}

/// One setting of every choice, each in as few bits as it needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choices(u64);

/// A set of choices, as a mask over [`Choices`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChoiceSet(u64);

impl Choice {
    /// Those on which interpreters of Scheme differ. On the others, all rows but one agree.
    pub const OF_SCHEME: &[Choice] = Choice::ALL.split_at(9).0;
    pub const OF_OCAML: &[Choice] = Choice::ALL.split_at(15).0.split_at(9).1;
    /// All that are no beliefs.
    pub const TAUGHT: &[Choice] = Choice::ALL.split_at(18).0;
    /// The first setting of each is that of every course, and each other one is a belief.
    pub const OF_STUDENTS: &[Choice] = Choice::ALL.split_at(18).1;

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
    /// A model with the first setting of each of the other choices.
    #[expect(clippy::too_many_arguments, reason = "a row of the table has nine columns")]
    pub const fn new(
        mutation: Mutation,
        identity: Identity,
        inits: Inits,
        assign: Assign,
        early_use: EarlyUse,
        inner: InnerDefine,
        top: TopDefine,
        arguments: Arguments,
        scope: Scoping,
    ) -> Choices {
        Choices(0)
            .and(Choice::Mutation, mutation as u64)
            .and(Choice::ClosureIdentity, identity as u64)
            .and(Choice::LetrecInits, inits as u64)
            .and(Choice::LetrecAssign, assign as u64)
            .and(Choice::EarlyUse, early_use as u64)
            .and(Choice::InnerDefine, inner as u64)
            .and(Choice::TopDefine, top as u64)
            .and(Choice::Arguments, arguments as u64)
            .and(Choice::Scope, scope as u64)
    }

    /// The same with OCaml's own settings of its choices.
    pub const fn as_in_ocaml(self) -> Choices {
        self.and(Choice::LetrecCheck, Check::Modes as u64)
            .and(Choice::LetrecOrder, SideOrder::BlocksLast as u64)
            .and(Choice::LetrecBlocks, Blocks::Patched as u64)
            .and(Choice::OperandOrder, OperandOrder::RightToLeft as u64)
            .and(Choice::Integers, Integers::Wrapping as u64)
            .and(Choice::FunctionEquality, FunctionEquality::Raises as u64)
            .and(Choice::CompileCheck, CompileCheck::Ocaml as u64)
    }

    /// The same with the rules of a module that Racket compiles.
    pub const fn as_a_module(self, check: CompileCheck) -> Choices {
        self.and(Choice::CompileCheck, check as u64)
            .and(Choice::EarlyAssignment, EarlyAssignment::Error as u64)
    }

    /// Whether it has a setting that needs a compiler, which sees more than one form at a time.
    #[inline]
    pub fn has_a_rule_of_modules(self) -> bool {
        self.compile_check() != CompileCheck::None
            || self.early_assignment() == EarlyAssignment::Error
            || self.top_define() == TopDefine::Hoisted
            || self.inner_define() == InnerDefine::Letrec
    }

    pub(crate) const fn and(self, choice: Choice, setting: u64) -> Choices {
        Choices(self.0 | setting << choice.shift())
    }

    /// Whether any of OCaml's choices has OCaml's own setting.
    #[inline]
    pub fn has_a_rule_of_ocaml(self) -> bool {
        self.0 & const { ChoiceSet::of_all(Choice::OF_OCAML).0 } != 0
    }

    /// Whether it has a setting that no course teaches.
    #[inline]
    pub fn has_a_belief(self) -> bool {
        self.0 & ChoiceSet::OF_STUDENTS.0 != 0
    }

    /// Whether it has one about which variable a name means.
    pub fn has_a_belief_on_scope(self) -> bool {
        self.binding() != Placing::Usual
            || matches!(self.procedures(), Procedures::Snapshot | Procedures::Isolated)
    }

    /// The same, with the settings that its beliefs put in place of others.
    pub fn in_effect(self) -> Choices {
        let (inner, top) = (Choice::InnerDefine, Choice::TopDefine);
        match self.binding() {
            Placing::Usual => self,
            Placing::Nested => self
                .with(inner, InnerDefine::LambdaRec as usize)
                .with(top, TopDefine::LambdaRec as usize),
            Placing::Assigning | Placing::Unique | Placing::Outer => {
                self.with(inner, InnerDefine::Frame as usize)
            }
            Placing::Flat => {
                let flat = self
                    .with(inner, InnerDefine::Frame as usize)
                    .with(top, TopDefine::Global as usize);
                // With one environment, a procedure has none to copy or to be cut off from.
                match self.procedures() {
                    Procedures::CallOnly => flat,
                    _ => flat.with(Choice::Procedures, Procedures::Closures as usize),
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
    pub fn with(self, choice: Choice, setting: usize) -> Choices {
        assert!(setting < choice.settings().len());
        self.taking(ChoiceSet::of(choice), Choices((setting as u64) << choice.shift()))
    }

    pub fn setting(self, choice: Choice) -> &'static str {
        choice.settings()[self.get(choice)].0
    }

    pub fn meaning(self, choice: Choice) -> &'static str {
        choice.settings()[self.get(choice)].1
    }

    /// These choices, with those in `set` changed to `other`'s settings.
    pub fn taking(self, set: ChoiceSet, other: Choices) -> Choices {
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
        ChoiceSet::of(choice).is_within(self)
    }

    pub fn is_within(self, other: ChoiceSet) -> bool {
        self.0 & !other.0 == 0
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
