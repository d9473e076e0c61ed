//! The table of choices, in the order that breaks ties between causes.
//!
//! An entry has the choice and its name, the method of `Choices` that reads it, and the enum of its
//! settings. Each setting has a name, and a meaning as a template of `Prose`. A model has the first
//! setting unless its rules say otherwise.

super::declare::choices! {
    /// Those on which interpreters of Scheme differ. `check` has a test for each.
    OF_SCHEME {
        Mutation = "mutation", mutation() -> Mutation {
            Yes = "yes": "$all-mutators work",
            No = "no": "there is no mutation, so reaching $any-mutator ends the run",
        }
        ClosureIdentity = "closure-identity", closure_identity() -> ClosureIdentity {
            Kept = "kept": "a closure is one object, and `$eq?` compares objects",
            Rebuilt = "rebuilt": "each lookup of a recursively bound $procedure builds a new closure",
            None = "none": "a $procedure is only a term, so `$eq?` on two of them is always false",
        }
        LetrecInits = "letrec-inits", letrec_inits() -> LetrecInits {
            Any = "any": "`$letrec` may bind any expression",
            Lambdas = "lambdas": "`$letrec` may bind only $lambda expressions",
        }
        LetrecAssign = "letrec-assign", letrec_assign() -> LetrecAssign {
            Together = "together": "`$letrec` evaluates all of its right sides, and only then fills the names",
            InOrder = "in-order": "`$letrec` fills each name as soon as its right side has a value",
        }
        EarlyUse = "early-use", early_use() -> EarlyUse {
            Error = "error": "reading a recursive name before it is filled is an error",
            Placeholder = "placeholder": "a recursive name holds the placeholder `$undefined` until it is filled",
            Unroll = "unroll": "inside the right sides, a recursive name stands for its own right side, which each read evaluates afresh",
            Lazy = "lazy": "a recursive name's right side runs when the name is first read, and only once",
        }
        InnerDefine = "inner-define", inner_define() -> InnerDefine {
            Plain = "plain": "a definition in a body is seen only by the $forms after it",
            LambdaRec = "lambda-rec": "a definition in a body is seen by the $forms after it, and by its own right side if that is a $lambda",
            Rec = "rec": "a definition in a body is seen by its own right side and by the $forms after it",
            Hoisted = "hoisted": "all the definitions of a body are in scope from its start, as in `letrec*`",
            Frame = "frame": "a definition in a body adds its name to the current frame at the moment it runs",
            Letrec = "letrec": "all the definitions of a body are in scope from its start, and those that begin it get their values together, as in `$letrec`",
        }
        TopDefine = "top-define", top_define() -> TopDefine {
            Plain = "plain": "a top-level definition makes a new frame that only later $forms see",
            Rec = "rec": "a top-level definition makes a new binding that its own right side and later $forms see",
            LambdaRec = "lambda-rec": "a top-level definition makes a new frame for later $forms, which its right side sees only if it is a $lambda",
            Global = "global": "top-level definitions share one global scope, which is searched when a name is read",
            Hoisted = "hoisted": "all the top-level definitions are in scope from the start of the file, as in `letrec*`",
        }
        Arguments = "arguments", arguments() -> Arguments {
            Value = "value": "an operand is evaluated before the call",
            Name = "name": "an operand is evaluated each time that its parameter is read",
            Need = "need": "an operand is evaluated when its parameter is first read, and only once",
            Reference = "reference": "an operand of a call that is a variable shares its location with the parameter; `let` binds by value",
        }
        Scope = "scope", scope() -> Scoping {
            Lexical = "lexical": "a call's frame extends the environment in which the $procedure was made",
            Dynamic = "dynamic": "a call's frame extends the environment of the caller",
        }
    }

    /// Those on which OCaml stands apart. The second setting of each is its own.
    OF_OCAML {
        LetrecCheck = "letrec-check", letrec_check() -> LetrecCheck {
            None = "none": "a `$letrec` is not looked at before it runs",
            Modes = "modes": "before a top-level $form runs, each `$letrec` in it is checked by OCaml's rule, and one that fails rejects the $form",
        }
        LetrecOrder = "letrec-order", letrec_order() -> LetrecOrder {
            Written = "written": "the right sides of a `$letrec` run in the order in which they are written",
            BlocksLast = "blocks-last": "the right sides of a `$letrec` that are sure to build a closure or data run after all the others",
        }
        LetrecBlocks = "letrec-blocks", letrec_blocks() -> LetrecBlocks {
            Later = "later": "a recursive name's closure or data exists only once its right side has built it",
            Patched = "patched": "if a right side is sure to build a closure or data, its name gets an empty block first, which is patched afterwards",
        }
        OperandOrder = "operand-order", operand_order() -> OperandOrder {
            LeftToRight = "left-to-right": "a call evaluates its operator, and then its operands from the left",
            RightToLeft = "right-to-left": "a call evaluates its operands from the right, and then its operator",
        }
        Integers = "integers", integers() -> Integers {
            Unbounded = "unbounded": "an integer may be of any size",
            Wrapping = "63-bit": "ML's integers have 63 bits, and wrap around",
        }
        FunctionEquality = "function-equality", function_equality() -> FunctionEquality {
            Identity = "identity": "when ML's `=` comes to two functions, it asks whether they are one object",
            Raises = "raises": "when ML's `=`, `<` or `compare` comes to a function, it raises `Invalid_argument`",
        }
    }

    /// Those on which other real systems stand apart.
    OF_OTHER_SYSTEMS {
        CompileCheck = "compile-check", compile_check() -> CompileCheck {
            None = "none": "a name without a binding, or a $form that the language forbids, is not looked for in advance",
            Ocaml = "ocaml": "before a phrase of ML runs, each name in it must have a binding",
            R5rs = "r5rs": "before a file runs, each name in it must have just one definition, no built-in may be assigned, and each $form must be one that its dialect allows",
            Racket = "racket": "a file is checked as under `r5rs`, and unless its dialect says otherwise, an `if` must have both arms",
        }
        EarlyAssignment = "early-assignment", early_assignment() -> EarlyAssignment {
            Allowed = "allowed": "`set!` may give a recursive name a value before its own right side has",
            Error = "error": "`set!` on a recursive name is an error until its own right side has given it a value",
        }
        // `replaced` is evaldiff's rule, and does not follow from a model's frames. Under `rec-env`, frames alone
        // would lead an earlier caller to the built-in `odd?`, and so hide the failure of an `even?`/`odd?` pair.
        BuiltIns = "built-ins", built_ins() -> BuiltIns {
            Replaced = "replaced": "once a top-level definition of a built-in's name has run, no code gets that built-in",
            Kept = "kept": "code that is written before a top-level definition of a built-in's name keeps the built-in",
        }
    }

    /// Those on which students hold beliefs: each setting but the first is one. These come last.
    OF_STUDENTS {
        Binding = "binding", binding() -> BindingRule {
            Usual = "usual": "each call and `let` has a frame for its names, and `set!` changes the nearest variable of its name",
            Nested = "nested": "each definition opens a new scope for what follows it, so nothing sees a later definition",
            Assigning = "assigning": "`define` and `set!` are one thing: each changes the name if the current frame has it, and otherwise adds it there",
            Flat = "flat": "there is one environment, which parameters, `let` and inner definitions all write to",
            Unique = "unique": "to define a name that is already in scope is an error",
            Outer = "outer": "a definition of a name that is already in scope is ignored",
        }
        Definitions = "definitions", definitions() -> Definitions {
            Value = "value": "a definition or a `let` evaluates its right side, and gives the name that very value",
            Delay = "delay": "the right side of a definition or a `let`, or an operand, is evaluated only when it is needed",
            Alias = "alias": "defining one variable from another makes them two names for one variable",
            Copy = "copy": "a definition or a `let` copies a vector or other data, all the way down",
        }
        Calls = "calls", calls() -> Calls {
            Share = "share": "a $procedure gets the very vector or other data that it is passed",
            Copy = "copy": "a call copies a vector or other data that it passes, all the way down",
        }
        Elements = "elements", elements() -> Elements {
            Value = "value": "a vector or other data holds the very values that are put in it",
            Alias = "alias": "putting a variable in a vector or other data makes that element and the variable one place",
            Copy = "copy": "storing data in a vector or other data copies it, all the way down",
            Acyclic = "acyclic": "data that would contain itself is an error",
            Endless = "endless": "data that contains itself is infinite, so building it never ends",
        }
        Procedures = "procedures", procedures() -> Procedures {
            Closures = "closures": "a $procedure is a value, and shares the variables around it",
            Snapshot = "snapshot": "a $procedure copies the values of its free variables when it is made",
            Isolated = "isolated": "a $procedure sees only its own parameters and definitions, and the built-ins",
            CallOnly = "call-only": "a $procedure can be called, but not passed, returned, stored or given a second name",
        }
    }
}
