//! The table of choices, in the order that breaks ties between causes.
//!
//! An entry has the choice and its name, the method of `Choices` that reads it, the enum of its settings, and
//! its topic. Each setting has a name and a meaning. Topics and meanings are templates of `Prose`. A model has the first
//! setting unless its rules say otherwise.

super::declare::choices! {
    /// Those on which interpreters of Scheme differ. `check` has a test for each.
    OF_SCHEME {
        Mutation = "mutation", mutation() -> Mutation about "assignment" {
            Yes = "yes": "a program can change what it has made, with $all-mutators",
            No = "no": "there is no mutation, so reaching $any-mutator stops the run",
        }
        ClosureIdentity = "closure-identity", closure_identity() -> ClosureIdentity about "comparing $procedures" {
            Kept = "kept": "a closure is made once and stored, so every use of its name gives the same object",
            Rebuilt = "rebuilt": "a $procedure that is allowed to call itself is stored as code, and each use of its name builds a new closure",
            None = "none": "a $procedure is only a piece of program text and not an object, so `$eq?` on two $procedures is always false",
        }
        LetrecInits = "letrec-inits", letrec_inits() -> LetrecInits about "what `$letrec` may bind" {
            Any = "any": "a right-hand side of `$letrec` may be any expression",
            Lambdas = "lambdas": "every right-hand side of `$letrec` must be a $lambda",
        }
        LetrecAssign = "letrec-assign", letrec_assign() -> LetrecAssign about "when `$letrec` gives its names their values" {
            Together = "together": "`$letrec` first evaluates all of its right-hand sides, and only then fills its names",
            InOrder = "in-order": "`$letrec` fills each name as soon as that name's right-hand side has been evaluated",
        }
        EarlyUse = "early-use", early_use() -> EarlyUse about "reading a name before it has a value" {
            Error = "error": "reading a recursive name before it is filled is an error",
            Placeholder = "placeholder": "a recursive name holds the placeholder `$undefined` until it is filled",
            Unroll = "unroll": "inside the right-hand sides, a recursive name stands for the expression that defines it, and each read of the name evaluates that expression",
            Lazy = "lazy": "the right-hand side of a recursive name is evaluated when the name is first read, and only once",
        }
        InnerDefine = "inner-define", inner_define() -> InnerDefine about "definitions inside a body" {
            Plain = "plain": "a definition in a body is visible only to the code after it",
            LambdaRec = "lambda-rec": "a definition in a body is visible to the code after it, and a $lambda that it defines can also call itself",
            Rec = "rec": "a definition in a body is visible to the code after it, and to its own right-hand side",
            Hoisted = "hoisted": "every definition in a body is visible in the whole body, even to the code before it",
            Frame = "frame": "a definition in a body adds its name to the current frame at the moment when it runs",
            Letrec = "letrec": "every definition in a body is visible in the whole body, and those at its start get their values together, as in `$letrec`",
        }
        TopDefine = "top-define", top_define() -> TopDefine about "top-level definitions" {
            Plain = "plain": "each top-level definition makes a new frame, which only the code after it can see",
            Rec = "rec": "each top-level definition makes a new frame, which only its own right-hand side and the code after it can see",
            LambdaRec = "lambda-rec": "each top-level definition makes a new frame, which only the code after it can see, except that a $lambda can call itself",
            Global = "global": "all top-level definitions go into one table, and a name is looked up there at the moment when it is used",
            Hoisted = "hoisted": "every top-level definition is visible in the whole file, even to the code before it",
        }
        Arguments = "arguments", arguments() -> Arguments about "passing operands" {
            Value = "value": "each operand is evaluated once, before the call, and its parameter is a new variable that holds the value",
            Name = "name": "an operand is not evaluated before the call, but each time that its parameter is read",
            Need = "need": "an operand is evaluated when its parameter is first read, and only once",
            Reference = "reference": "passing a variable to a $procedure makes the parameter another name for that variable",
        }
        Scope = "scope", scope() -> Scoping about "scope" {
            Lexical = "lexical": "a $procedure sees the variables of the place where it was written",
            Dynamic = "dynamic": "a $procedure sees the variables of the code that calls it",
        }
    }

    /// Those on which OCaml stands apart. The second setting of each is its own.
    OF_OCAML {
        LetrecCheck = "letrec-check", letrec_check() -> LetrecCheck about "checking a `$letrec` before it runs" {
            None = "none": "a `$letrec` is not checked before it runs",
            Modes = "modes": "before a top-level $form runs, each `$letrec` in it is checked by OCaml's rule, and if one might need a name too early, the whole $form is rejected",
        }
        LetrecOrder = "letrec-order", letrec_order() -> LetrecOrder about "the order of right-hand sides" {
            Written = "written": "the right-hand sides of a `$letrec` run in the order in which they are written",
            BlocksLast = "blocks-last": "in a `$letrec`, the right-hand sides that are sure to build a closure or data run after all the others",
        }
        LetrecBlocks = "letrec-blocks", letrec_blocks() -> LetrecBlocks about "data that refers to itself" {
            Later = "later": "the closure or data of a recursive name does not exist until its right-hand side has built it",
            Patched = "patched": "if a right-hand side is sure to build a closure or data, its name first gets an empty block, which is patched once the right-hand side has run",
        }
        OperandOrder = "operand-order", operand_order() -> OperandOrder about "the order of operands" {
            LeftToRight = "left-to-right": "a call evaluates the $procedure first, and then its operands from left to right",
            RightToLeft = "right-to-left": "a call evaluates its operands from right to left, and the $procedure last",
        }
        Integers = "integers", integers() -> Integers about "the size of integers" {
            Unbounded = "unbounded": "an integer may be of any size",
            Wrapping = "63-bit": "ML's integers have 63 bits, and a result that does not fit wraps around",
        }
        FunctionEquality = "function-equality", function_equality() -> FunctionEquality about "comparing functions with `=`" {
            Identity = "identity": "when ML's `=` comes to two functions, it asks whether they are one object",
            Raises = "raises": "when ML's `=`, `<` or `compare` comes to a function, it raises `Invalid_argument`",
        }
    }

    /// Those on which other real systems stand apart.
    OF_OTHER_SYSTEMS {
        CompileCheck = "compile-check", compile_check() -> CompileCheck about "checking a program before it runs" {
            None = "none": "the program is not checked in advance, so a name without a binding is noticed only if the run reaches it",
            Ocaml = "ocaml": "before a phrase of ML runs, it is checked that each name in it has a binding",
            R5rs = "r5rs": "before a file runs, it is checked that each name has exactly one definition, that no built-in is assigned, and that the dialect allows each $form",
            Racket = "racket": "before a file runs, it is checked that each name has exactly one definition, that no built-in is assigned, and that the dialect allows each $form, which in most rules out an `if` without an else branch",
            JavaScript = "javascript": "before a file runs, it is checked that no name is defined twice in one scope, which a $procedure's parameters share with its body",
        }
        EarlyAssignment = "early-assignment", early_assignment() -> EarlyAssignment about "assigning a name before it has a value" {
            Allowed = "allowed": "`set!` may give a recursive name a value before its right-hand side has given it one",
            Error = "error": "`set!` on a recursive name is an error until its own right-hand side has given it a value",
            Defines = "defines": "`set!` may give any name its first value, and makes a global variable of one that has no binding yet",
        }
        // `replaced` is evaldiff's rule, and does not follow from a model's frames. Under `rec-env`, frames alone
        // would lead an earlier caller to the built-in `odd?`, and so hide the failure of an `even?`/`odd?` pair.
        BuiltIns = "built-ins", built_ins() -> BuiltIns about "redefining a built-in" {
            Replaced = "replaced": "once a top-level definition of a built-in's name has run, no code gets that built-in",
            Kept = "kept": "code that is written before a top-level definition of a built-in's name keeps the built-in",
        }
        Reentry = "re-entry", reentry() -> Reentry about "a right-hand side that returns twice" {
            Assigns = "assigns": "when a continuation comes back into the right-hand side of a recursive name, the new value goes into the same variable, so all code sees it",
            Rebinds = "rebinds": "when a continuation comes back into the right-hand side of a local recursive name, the rest runs again with new variables, so closures that were made before keep the old ones",
            Constants = "constants": "when a continuation comes back into the right-hand side of a recursive name, the new value goes into the same variable, but at top level that is an error unless the name is the target of some `set!`, and a definition in a body makes a new variable unless earlier code needs it",
        }
    }

    /// Those on which only JavaScript or Python stands apart. The first setting of each is Scheme's.
    OF_LANGUAGES {
        ParameterDefine = "parameter-define", parameter_define() -> ParameterDefine about "defining a parameter's name" {
            Usual = "usual": "a definition in a body is like any other, even if a parameter has its name",
            Assigns = "assigns": "a definition in a body that has a parameter's name is that same variable, so until it runs, the name still gives the argument",
        }
        LoopVariables = "loop-variables", loop_variables() -> LoopVariables about "the variables of a loop" {
            Fresh = "fresh": "each round of a `do` loop has new variables, so a $procedure that is made in one round keeps that round's values",
            Shared = "shared": "all rounds of a `do` loop share its variables, so a $procedure that is made in one round sees what later rounds assign",
        }
        ArgumentCount = "argument-count", argument_count() -> ArgumentCount about "the number of arguments" {
            Checked = "checked": "a call with too few or too many arguments is an error",
            Loose = "loose": "a call drops extra arguments, and gives `$undefined` to each parameter that has none",
        }
        Operators = "operators", operators() -> Operators about "tests and operators" {
            Scheme = "scheme": "only `#f` counts as false, integers are exact, and a built-in refuses a value of the wrong kind",
            JavaScript = "javascript": "tests and built-ins act as JavaScript's operators do, so that, among other things, `0` counts as false, large integers are rounded, and a missing value gives `$undefined` or NaN in place of an error",
            Python = "python": "tests and built-ins act as Python's operators do, so that, among other things, `0`, the empty list and void count as false, and a boolean is also a number",
        }
    }

    /// Those on which students hold beliefs: each setting but the first is one. These come last.
    OF_STUDENTS {
        Binding = "binding", binding() -> BindingRule about "where a name is bound" {
            Usual = "usual": "each call and `let` has a frame for its names, and `set!` changes the nearest variable of its name",
            Nested = "nested": "each definition opens a new scope for what follows it, so nothing sees a later definition",
            Assigning = "assigning": "`define` and `set!` are one thing: each changes the name if the current frame has it, and otherwise adds it there",
            Flat = "flat": "there is one environment, which parameters, `let` and inner definitions all write to",
            Unique = "unique": "to define a name that is already in scope is an error",
            Outer = "outer": "a definition of a name that is already in scope is ignored",
        }
        Definitions = "definitions", definitions() -> Definitions about "what a definition stores" {
            Value = "value": "a definition, a `let` or a call evaluates its expression at once, and gives that very value to a new variable",
            Delay = "delay": "the right-hand side of a definition or a `let`, or an operand, is evaluated only when it is needed",
            Alias = "alias": "defining one variable from another makes them two names for one variable",
            Copy = "copy": "a definition or a `let` copies a vector or other data, with everything inside it",
        }
        Calls = "calls", calls() -> Calls about "passing data" {
            Share = "share": "a $procedure gets the very vector or other data that it is passed",
            Copy = "copy": "a call copies a vector or other data that it passes, with everything inside it",
        }
        Elements = "elements", elements() -> Elements about "what data holds" {
            Value = "value": "a vector or other data holds the very values that are put in it",
            Alias = "alias": "putting a variable in a vector or other data makes that element and the variable one place",
            Copy = "copy": "storing data in a vector or other data copies it, with everything inside it",
            Acyclic = "acyclic": "data that would contain itself is an error",
            Endless = "endless": "data that contains itself is infinite, so building it never ends",
        }
        Procedures = "procedures", procedures() -> Procedures about "what a $procedure can see and do" {
            Closures = "closures": "a $procedure is a value, and shares the variables around it",
            Snapshot = "snapshot": "a $procedure takes copies of the variables around it when it is made",
            Isolated = "isolated": "a $procedure sees only its own parameters and definitions, and the built-ins",
            CallOnly = "call-only": "a $procedure can be called, but not passed, returned, stored or given a second name",
        }
    }
}
