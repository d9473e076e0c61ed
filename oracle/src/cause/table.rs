//! The table of causes: each one's name, the choice that decides it, and its lesson in the course notes.
//!
//! A lesson is written as templates of `Prose`. `in_r7rs` follows R7RS 5.3.1 and 5.3.2 on definitions,
//! 4.2.2 on `letrec`, 6.1 on `eq?`, and 1.1 and 4.1 on the rest. `in_ocaml` is only for the causes that
//! ML can show, and follows OCaml 5, whose manual has its rule under "Recursive definitions of values".

/// Hands the table to another macro, so that the library can declare its own `Cause` from it too.
#[macro_export]
macro_rules! with_table_of_causes {
    ($declare:ident) => {
        $declare! {
            /// A top-level name is used between two of its definitions.
            Redefinition = "redefinition" by TopDefine {
                title: "Defining a name twice",
                question: "A program defines a name, then a $procedure that uses the name, and then defines the name again. When the $procedure is \
                    called, does it see the first definition or the second? Neither answer causes an error, so this difference is easy to miss.",
                in_r7rs: "a second top-level definition acts like an assignment, so all code sees the new value.",
            }
            /// A top-level name is mentioned before its definition.
            ForwardDefinition = "forward-definition" by TopDefine {
                title: "Using a name that is defined later",
                question: "The body of a $procedure does not run until the $procedure is called. So it seems harmless for the body to use a name that is \
                    defined further down, as long as that definition has run before the call. Can the $procedure see the later definition?",
                in_r7rs: "a procedure may use any top-level name that has been defined by the time it is needed.",
            }
            /// Top-level definitions mention each other.
            MutualRecursion = "mutual-recursion" by TopDefine {
                title: "Mutual recursion at top level",
                question: "Two $procedures are mutually recursive if each calls the other. Whichever is defined first has to mention the other before it \
                    exists, so swapping them does not help. Can the first one find the second?",
                in_r7rs: "top-level procedures may call each other, in whatever order they are defined.",
            }
            /// A top-level definition mentions its own name.
            SelfReference = "self-reference" by TopDefine {
                title: "A definition that mentions its own name",
                question: "Suppose that the expression `e` in `(define x e)` mentions `x`. Does that mean the `x` that is being defined, an older `x`, \
                    or nothing at all? This matters when a definition builds on the name's old value, and when a recursive $procedure is wrapped \
                    in a `let`.",
                in_r7rs: "the right-hand side is evaluated first, and then the name gets its new value. A lambda there that is called later sees the \
                    new value.",
            }
            /// The scope of a definition inside a body.
            InnerDefinition = "inner-definition" by InnerDefine {
                title: "Definitions inside a body",
                question: "The body of a $procedure can have definitions of its own, and one of them may reuse the name of a variable outside. If code \
                    earlier in the body uses that name, does it get the inner definition or the outer one?",
                in_r7rs: "the definitions at the start of a body are visible in the whole body, and it is an error to use one before it has run.",
            }
            /// A recursive name is read before it is filled.
            EarlyUse = "early-use" by EarlyUse {
                title: "Reading a recursive name too early",
                question: "A `$letrec` makes its names first, and computes their values afterwards. If a right-hand side is a $lambda, that does no \
                    harm, because its body runs only when it is called. But any other right-hand side might read one of the names before it is \
                    filled. What does that read give?",
                in_r7rs: "it is an error to read a name before it is filled, though a system need not report it.",
                in_ocaml: "no value is ever needed too early, because a `let rec` that might need one is rejected.",
            }
            /// A continuation comes back into a `letrec`, which fills some or all of its names again.
            LetrecReentry = "letrec-re-entry" by LetrecAssign {
                title: "Coming back into a $letrec",
                question: "A right-hand side of `$letrec` can capture its continuation, and the body can call that later. The right-hand side \
                    then returns a second time, and the `$letrec` finishes its work again. If the body has meanwhile assigned one of the \
                    other names, does that name keep its new value, or get its first one back?",
                in_r7rs: "`letrec` evaluates all the right-hand sides before it assigns any name, so it assigns all of them again. \
                    `letrec*` assigns only the names from that right-hand side on, and for it a second return is an error.",
            }
            /// Whether `letrec` fills its names one by one, or all at once.
            InitOrder = "init-order" by LetrecAssign {
                title: "When $letrec fills its names",
                question: "In a `$letrec` with several names, a right-hand side may read an earlier name, whose own right-hand side has already been \
                    evaluated. Has that name been filled by then?",
                in_r7rs: "this is an error, because a `letrec` may evaluate its right-hand sides in any order. It is allowed in `letrec*`.",
                in_ocaml: "a right-hand side may store another of the names in data, or use it inside a function. One that needs the name's value is \
                    rejected, even if that name comes first.",
            }
            /// A recursive name's right-hand side is no lambda.
            NonLambdaLetrec = "non-lambda-letrec" by LetrecInits {
                title: "A $letrec of something other than a $lambda",
                question: "Evaluating a $lambda does not run its body, so a `$letrec` of $lambdas can never read a name before it has a value. Some \
                    models stay safe by allowing nothing else. May a `$letrec` also bind a number, a list or the result of a call?",
                in_r7rs: "any expression is allowed, if evaluating it does not need the value of one of the `letrec`'s own names.",
                in_ocaml: "any expression is allowed, if the compiler can tell that it does not need one of the `let rec`'s own names too early.",
            }
            /// Whether a closure is `eq?` to itself.
            ClosureIdentity = "closure-identity" by ClosureIdentity {
                title: "Is a $procedure equal to itself?",
                question: "`$eq?` asks whether two values are the very same object, so it reveals how a model stores $procedures. If a program uses the \
                    name of a $procedure twice, does it get the same object both times?",
                in_r7rs: "a procedure is `eq?` to itself, however it is reached.",
                in_ocaml: "`==` on functions is left to the implementation. In `ocaml`, a function is `==` to itself.",
            }
            /// Whether there is any mutation.
            Mutation = "mutation" by Mutation {
                title: "Assignment",
                question: "An assignment such as `(set! x 1)` changes the value of a variable that already exists. For that, the variable has to stand \
                    for a location. Does the model have locations, or is a variable only a name for a value?",
                question_in_ml: "An assignment such as `r := 1` changes what a location holds. Does the model have locations, or only values?",
                in_r7rs: "every variable stands for a location, whose contents `set!` can change.",
                in_ocaml: "a variable never changes, but a reference or a mutable field can.",
            }
            /// The scope of a top-level definition, in some other way.
            TopLevelBinding = "top-level-binding" by TopDefine {
                title: "How a top-level name is bound",
                question: "Two models can agree on which definition a name refers to, and still store its value differently. Does the model treat a \
                    top-level definition like a `$letrec`, so that its rules for `$letrec` apply there too?",
                in_r7rs: "a top-level name has one location, which holds one procedure.",
            }
            /// By value, by name, by need or by reference.
            ArgumentPassing = "argument-passing" by Arguments {
                title: "How operands are passed",
                question: "What does a call hand to the $procedure: the value of each operand, the operand still unevaluated, or the location of a \
                    variable? It makes a difference when an operand prints, fails or never ends, and when the $procedure assigns to its \
                    parameter.",
                in_r7rs: "each operand is evaluated once, before the call, and the procedure gets only its value.",
                in_ocaml: "each argument is evaluated once, before the call.",
            }
            /// Whether a call's frame extends the closure's, or the caller's.
            DynamicScope = "dynamic-scope" by Scope {
                title: "Lexical and dynamic scope",
                question: "A $procedure may use a variable that is not one of its own. Is that the variable of the place where the $procedure was \
                    written (lexical scope), or of the code that calls it (dynamic scope)?",
                in_r7rs: "scope is lexical: the text around a procedure decides.",
                in_ocaml: "scope is lexical: the text around a function decides.",
            }
            /// OCaml's check refuses a `let rec`.
            RejectedRecursion = "rejected-recursion" by LetrecCheck {
                title: "Checking a $letrec before it runs",
                question: "A right-hand side of a `$letrec` might need one of the names before it has a value. A model can wait and see whether that \
                    happens, or can check the text first and refuse whatever looks unsafe. Such a check cannot tell what a call will do. Does the \
                    model refuse a definition that would have worked?",
                in_r7rs: "nothing is checked in advance. It is an error only if a right-hand side does read a name before it is filled.",
                in_ocaml: "the error reads “This kind of expression is not allowed as right-hand side of let rec”.",
            }
            /// A recursive name is stored in its own value.
            CyclicData = "cyclic-data" by LetrecBlocks {
                title: "Data that contains itself",
                question: "A list or a record holds only the addresses of its contents, and an address can be chosen before the value is built. So can a \
                    right-hand side store the very name that it defines, and make data that contains itself?",
                in_r7rs: "it is an error to read the name there. To make a cycle, use `set-cdr!` or `delay`.",
                in_ocaml: "the list or record really is cyclic. So `List.length` does not end on it, and `=` may not.",
            }
            /// The order of a `let rec`'s right-hand sides.
            BindingOrder = "binding-order" by LetrecOrder {
                title: "Which right-hand side runs first",
                question: "When two right-hand sides of a `$letrec` both print or change something, their order makes a difference. Do they run in the \
                    order in which they are written?",
                in_r7rs: "the right-hand sides of a `letrec` may run in any order.",
                in_ocaml: "the manual leaves the order unspecified. The model ocaml takes the same order as the `ocaml` command.",
            }
            /// The order of a call's operands.
            OperandOrder = "operand-order" by OperandOrder {
                title: "Which operand runs first",
                question: "When two operands of one call both print, change something or fail, their order makes a difference. Which is evaluated first?",
                in_r7rs: "the parts of a call may be evaluated in any order.",
                in_ocaml: "the manual leaves the order unspecified, and the `ocaml` command goes from right to left. Use `let` to choose an order.",
            }
            /// An integer of ML does not fit 63 bits.
            IntegerOverflow = "integer-overflow" by Integers {
                title: "Integers that overflow",
                question: "A recursive function can soon compute a number that is too large for the 64 bits that a processor works with. What does \
                    arithmetic give then?",
                in_r7rs: "exact arithmetic gives the right integer, or else reports that it cannot.",
                in_ocaml: "on a 64-bit machine an `int` has 63 bits, and overflow is not reported.",
            }
            /// ML's `=` or `compare` comes to a function.
            FunctionComparison = "function-comparison" by FunctionEquality {
                title: "Comparing functions by their contents",
                question: "ML's `=` compares two values by their contents, but no algorithm can tell whether any two functions behave alike. What does \
                    `=` do when it meets a function?",
                in_r7rs: "`equal?` on two procedures asks only whether they are the same object.",
                in_ocaml: "`=` raises an exception on functions, even if both are the same one. `==` does not.",
            }
            /// A compiler refuses the program before it runs.
            CompileError = "compile-error" by CompileCheck {
                title: "Checking a program before it runs",
                question: "A misspelt name may be in code that never runs, or that runs only after much output. Does the model notice the mistake only \
                    if the run reaches it, or refuse the program before it starts?",
                in_r7rs: "it is an error to use a name that has no binding, and a system may report that at any time.",
                in_ocaml: "the error reads “Unbound value”, and comes before any of the phrase runs.",
            }
            /// A recursive name is assigned before it is filled.
            EarlyAssignment = "early-assignment" by EarlyAssignment {
                title: "Assigning a name too early",
                question: "A recursive name exists before its right-hand side has given it a value. May `set!` give it one in the meantime?",
                in_r7rs: "it is an error, though a system need not report it.",
            }
            /// Whether earlier code keeps a built-in whose name the top level defines.
            RedefinedBuiltIn = "redefined-built-in" by BuiltIns {
                title: "Defining a built-in's name",
                question: "A $procedure calls a built-in, and a later definition takes that name. Which of the two does the $procedure call from then on?",
                in_r7rs: "at an interactive prompt the definition acts like an assignment, and in a program it is an error.",
            }
            /// What a right-hand side that returns twice does to its variable.
            SecondReturn = "second-return" by Reentry {
                title: "A right-hand side that returns twice",
                question: "A continuation can make the right-hand side of a recursive name return a second time, with another value. Does that \
                    value replace the first in the same variable, so that a program has assignment without any `set!`?",
                in_r7rs: "`letrec` assigns to the same variable again. For a definition in a body, a second return is an error.",
            }
            /// Whether a definition of a parameter's name makes a new variable.
            RedefinedParameter = "redefined-parameter" by ParameterDefine {
                title: "Defining a parameter's name",
                question: "The body of a $procedure defines a name that one of its parameters has. Is that a new variable, which has no value \
                    yet, or the parameter itself?",
                in_r7rs: "the definition makes a new variable, which hides the parameter in the whole body.",
            }
            /// Whether the rounds of a loop share its variables.
            LoopVariable = "loop-variable" by LoopVariables {
                title: "Closures made in a loop",
                question: "Each round of a loop makes a $procedure that uses the loop's variable, and they are all called after the loop has \
                    ended. Does each have a variable of its own, or do they share one?",
                in_r7rs: "each round of `do` binds its variables to fresh locations.",
            }
            /// Whether a call must give one argument for each parameter.
            ArgumentCount = "argument-count" by ArgumentCount {
                title: "Too few or too many arguments",
                question: "A call gives a $procedure more or fewer arguments than it has parameters. Does the run stop there, or go on?",
                in_r7rs: "it is an error to give a procedure the wrong number of arguments.",
            }
            /// A test or an operator of JavaScript or Python treats a value in its own way.
            Operators = "operators" by Operators {
                title: "What tests and operators accept",
                question: "A test gets something that is no boolean, or an operator gets a value that it was not made for. Does the run stop, or \
                    does the language have an answer of its own?",
                in_r7rs: "every value but `#f` counts as true, and it is an error to give a built-in a value of the wrong kind.",
            }
            // Each belief has a cause, in the order of its choice's settings.
            /// A belief: nothing sees a later definition.
            NestedDefinitions = "nested-definitions" by Binding {
                title: "Seeing a later definition",
                question: "Some code uses a name that is defined further down, in the same body or at top level. Can the code see that definition?",
                in_r7rs: "all the definitions of a body share one scope, and a procedure finds any top-level definition that has run by then.",
            }
            /// A belief: `set!` makes a variable in its own frame.
            DefiningAssignment = "defining-assignment" by Binding {
                title: "What set! can reach",
                question: "A $procedure uses `set!` on a variable that was defined outside it. Does that change the outer variable, or make a new one \
                    inside the $procedure?",
                in_r7rs: "`set!` changes the nearest variable of its name, and never makes one. `define` in a body always does.",
            }
            /// A belief: all variables are global.
            OneEnvironment = "one-environment" by Binding {
                title: "Local variables",
                question: "A parameter or an inner definition has the name of another variable. Are they two variables, or one?",
                in_r7rs: "each call has bindings of its own, which hide outer ones and leave them as they are.",
            }
            /// A belief: a name in scope cannot be defined again.
            RefusedShadowing = "refused-shadowing" by Binding {
                title: "Defining a name that is in scope",
                question: "A body defines a name that is already defined outside it. May it?",
                in_r7rs: "a definition in a body hides an outer variable of its name.",
            }
            /// A belief: a definition of a name in scope is ignored.
            IgnoredShadowing = "ignored-shadowing" by Binding {
                title: "Which definition counts",
                question: "A name is defined both outside a body and inside it. Which does the body mean?",
                in_r7rs: "the nearest definition counts, and at top level, the latest.",
            }
            /// A belief: a right-hand side or an operand waits until it is needed.
            LazyDefinitions = "lazy-definitions" by Definitions {
                title: "When a right-hand side runs",
                question: "A name is defined by an expression, and is not used until later. Is that expression evaluated at the definition, or at the use?",
                in_r7rs: "a right-hand side or an operand is evaluated at once, whether or not its value is ever used.",
            }
            /// A belief: a definition makes a second name for a variable.
            DefinitionAliasing = "definition-aliasing" by Definitions {
                title: "Defining one variable from another",
                question: "After `(define y x)`, one of the two is assigned. Does the other change too?",
                in_r7rs: "a definition takes only the value, so assigning to either variable leaves the other alone.",
            }
            /// A belief: a definition copies data.
            DefinitionCopying = "definition-copying" by Definitions {
                title: "Two names for one vector",
                question: "`x` holds a vector, and `(define y x)` follows. Is there now one vector, or are there two?",
                in_r7rs: "a definition never copies, so both names refer to one vector.",
            }
            /// A belief: a call copies data.
            CallCopying = "call-copying" by Calls {
                title: "Passing a vector",
                question: "A $procedure changes an element of the vector that it is given. Does its caller see the change?",
                in_r7rs: "a call never copies, so the procedure has the very vector that its caller has.",
            }
            /// A belief: an element of data is one place with a variable.
            ElementAliasing = "element-aliasing" by Elements {
                title: "A variable in a vector",
                question: "`(vector x)` is evaluated, and `x` is assigned afterwards. Does the vector change too?",
                in_r7rs: "a vector holds values, and knows nothing of the variables that they came from.",
            }
            /// A belief: storing data in data copies it.
            ElementCopying = "element-copying" by Elements {
                title: "A vector in a vector",
                question: "One vector is stored in another, and is changed afterwards. Does the outer one show the change?",
                in_r7rs: "storing never copies, so the outer vector points to the very one that was stored.",
            }
            /// A belief: data may not contain itself.
            SelfContainment = "self-containment" by Elements {
                title: "A vector in itself",
                question: "Can a vector be one of its own elements?",
                in_r7rs: "an element only points to its value, so a vector may point to itself.",
            }
            /// A belief: building data that contains itself never ends.
            EndlessData = "endless-data" by Elements {
                title: "The size of a vector in itself",
                question: "A vector is stored in itself. Does that build an infinitely large vector, and so never end?",
                in_r7rs: "an element only points to its value, so storing takes one step, whatever is stored.",
            }
            /// A belief: a procedure copies its free variables.
            ClosureCopying = "closure-copying" by Procedures {
                title: "What a $procedure remembers",
                question: "A $procedure uses a variable from outside, and that variable changes. Does the $procedure keep the variable, or the value that it had?",
                in_r7rs: "a procedure keeps the locations of the variables around it, and sees every change to them.",
            }
            /// A belief: a procedure sees nothing outside itself.
            IsolatedProcedures = "isolated-procedures" by Procedures {
                title: "What a $procedure can see",
                question: "A $procedure mentions a variable that is neither its parameter nor defined inside it. May it?",
                in_r7rs: "a procedure sees every variable whose scope it is written in.",
            }
            /// A belief: a procedure can only be called.
            ProceduresAsValues = "procedures-as-values" by Procedures {
                title: "Procedures as values",
                question: "Can a $procedure be passed, returned or stored, as a number can?",
                in_r7rs: "a procedure is a value like any other.",
            }
        }
    };
}
