//! The choices that make a model, and their settings. The last six are those on which OCaml stands apart.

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
            pub const ALL: [Choice; 15] = [$(Choice::$choice,)*];

            pub fn name(self) -> &'static str {
                match self { $(Choice::$choice => $name,)* }
            }

            /// Each setting's name and meaning.
            #[inline]
            pub fn settings(self) -> &'static [(&'static str, &'static str)] {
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
    }
    TopDefine "top-define" top_define: TopDefine {
        Plain "plain" "a top-level definition makes a new frame that only later forms see",
        Rec "rec" "a top-level definition makes a new binding that its own right side and later forms see",
        LambdaRec "lambda-rec" "a top-level definition makes a new frame for later forms, which its right side sees only if it is a lambda",
        Global "global" "top-level definitions share one global scope, which is searched when a name is read",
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
}

/// One setting of every choice, packed four bits to a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choices(u64);

/// A set of choices, as a mask over [`Choices`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChoiceSet(u64);

impl Choice {
    /// Those on which interpreters of Scheme differ. On the others, all rows but one agree.
    pub const OF_SCHEME: &[Choice] = Choice::ALL.split_at(9).0;
    pub const OF_OCAML: &[Choice] = Choice::ALL.split_at(9).1;

    const fn shift(self) -> u32 {
        4 * self as u32
    }
}

impl Choices {
    /// A model with the first setting of each of OCaml's choices.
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
    }

    const fn and(self, choice: Choice, setting: u64) -> Choices {
        Choices(self.0 | setting << choice.shift())
    }

    /// Whether any of OCaml's choices has OCaml's own setting.
    #[inline]
    pub fn has_a_rule_of_ocaml(self) -> bool {
        self.0 >> Choice::LetrecCheck.shift() != 0
    }

    /// The position of this model's setting in [`Choice::settings`].
    #[inline]
    pub fn get(self, choice: Choice) -> usize {
        (self.0 >> choice.shift() & 0xf) as usize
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
        // Each choice's four bits are gathered into the lowest of them, and then spread over all.
        let unequal = self.0 ^ other.0;
        let lowest = (unequal | unequal >> 1 | unequal >> 2 | unequal >> 3) & 0x1111_1111_1111_1111;
        ChoiceSet(lowest * 0xf)
    }
}

impl ChoiceSet {
    #[inline]
    pub const fn of(choice: Choice) -> ChoiceSet {
        ChoiceSet(0xf << choice.shift())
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
            let first = *Choice::ALL.get(rest.0.trailing_zeros() as usize / 4)?;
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
