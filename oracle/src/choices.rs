//! The nine choices that make a model, and their settings.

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
            pub const ALL: [Choice; 9] = [$(Choice::$choice,)*];

            pub fn name(self) -> &'static str {
                match self { $(Choice::$choice => $name,)* }
            }

            /// Each setting's name and meaning.
            pub fn settings(self) -> &'static [(&'static str, &'static str)] {
                match self { $(Choice::$choice => &[$(($text, $meaning),)*],)* }
            }
        }

        impl Choices {
            #[expect(clippy::too_many_arguments, reason = "a row of the table has nine columns")]
            pub const fn new($($getter: $kind,)*) -> Choices {
                Choices(0 $(| ($getter as u64) << Choice::$choice.shift())*)
            }

            $(
                #[inline]
                pub fn $getter(self) -> $kind {
                    [$($kind::$setting,)*][self.get(Choice::$choice)]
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
}

/// One setting of every choice, packed four bits to a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choices(u64);

/// A set of choices, as a mask over [`Choices`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ChoiceSet(u64);

impl Choice {
    const fn shift(self) -> u32 {
        4 * self as u32
    }
}

impl Choices {
    /// The position of this model's setting in [`Choice::settings`].
    #[inline]
    pub fn get(self, choice: Choice) -> usize {
        (self.0 >> choice.shift() & 0xf) as usize
    }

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
        Choice::ALL.into_iter().filter(|&choice| self.get(choice) != other.get(choice)).collect()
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

    pub fn is_within(self, other: ChoiceSet) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = Choice> {
        Choice::ALL.into_iter().filter(move |&choice| ChoiceSet::of(choice).is_within(self))
    }
}

impl FromIterator<Choice> for ChoiceSet {
    fn from_iter<I: IntoIterator<Item = Choice>>(choices: I) -> ChoiceSet {
        choices.into_iter().fold(ChoiceSet::default(), ChoiceSet::with)
    }
}
