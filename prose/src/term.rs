//! The words that depend on the program's notation, or on where evaldiff is running.

crate::named_enum! {
    /// A word or phrase that a template leaves open by writing `$` and its name.
    pub enum Term {
        Procedure = "procedure",
        Lambda = "lambda",
        Letrec = "letrec",
        /// A form at top level.
        Form = "form",
        IdentityTest = "eq?",
        Undefined = "undefined",
        AllMutators = "all-mutators",
        AnyMutator = "any-mutator",
        /// The rest are about the command's options, which the page has controls for.
        CountedSteps = "steps",
        RaisingSteps = "raising-steps",
        TheModels = "the-models",
        ModelsOption = "models-option",
        ChoosingMl = "choosing-ml",
        FoldingCase = "folding-case",
        FindingLoadedFiles = "finding-loaded-files",
    }
}

impl Term {
    /// The term whose name starts this text, which may go on with an `s` or anything else.
    pub(crate) fn starting(text: &str) -> Option<Term> {
        Term::ALL.into_iter().find(|term| text.starts_with(term.name()))
    }

    /// For Scheme, on the command line.
    pub(crate) fn usual(self) -> &'static str {
        match self {
            Term::Undefined => "#<undefined>",
            Term::AllMutators => "`set!` and the mutating built-ins",
            Term::AnyMutator => "`set!` or a mutating built-in",
            Term::RaisingSteps => "--steps raises it",
            Term::TheModels => "The models",
            Term::ModelsOption => "`--models`",
            Term::ChoosingMl => "add --syntax ml",
            Term::FoldingCase => "pass --fold-case to read every name in lower case",
            Term::FindingLoadedFiles => "a loaded file is looked for beside the file that loads it",
            _ => self.name(),
        }
    }

    pub fn in_ml(self) -> Option<&'static str> {
        Some(match self {
            Term::Procedure | Term::Lambda => "function",
            Term::Letrec => "let rec",
            Term::Form => "phrase",
            Term::IdentityTest => "==",
            Term::Undefined => "<undefined>",
            Term::AllMutators => "`:=`, `<-`, `incr` and `decr`",
            Term::AnyMutator => "`:=`, `<-`, `incr` or `decr`",
            _ => return None,
        })
    }
}
