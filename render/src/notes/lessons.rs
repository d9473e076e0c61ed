//! What the notes say about each cause in general. Claims about a program come from running it.

use evaldiff_oracle::Cause;

/// The section's title, and its opening paragraph.
pub(super) fn lesson(cause: Cause) -> (&'static str, &'static str) {
    match cause {
        Cause::Redefinition => (
            "Defining a name twice",
            "A second `define` of a name can mean two things. It can overwrite the first, so that every procedure sees the new \
             value from then on. Or it can shadow the first, so that procedures defined in between keep the old one. Neither \
             reading reports an error, which makes this difference easy to miss.",
        ),
        Cause::ForwardDefinition => (
            "Using a name that is defined later",
            "A procedure's body does not run until the procedure is called, so it seems harmless for the body to mention a name \
             that is defined further down. Whether it is harmless depends on what the closure holds: a global scope that goes on \
             growing, or a chain of frames that was complete when the closure was made.",
        ),
        Cause::MutualRecursion => (
            "Mutual recursion at top level",
            "When two top-level procedures call each other, the first must mention the second before it exists, and no \
             reordering can help. If each definition extends the environment only for the forms after it, the first procedure can \
             never find the second. In such a model, the two must be bound together, in one `letrec`.",
        ),
        Cause::SelfReference => (
            "A definition that mentions its own name",
            "Inside the right side of `(define x e)`, the name `x` may mean the binding that is being made, an older `x`, or \
             nothing at all. The question arises whenever a definition builds on the name's old value, and whenever a recursive \
             procedure is wrapped in a `let` or returned by a call.",
        ),
        Cause::TopLevelBinding => (
            "How a top-level name is bound",
            "Two models can agree on which definition a name refers to, and still bind it differently. A recursive binding and a \
             plain one may differ in when the right side runs, and in whether two lookups give the same closure.",
        ),
        Cause::InnerDefinition => (
            "Definitions inside a body",
            "The definitions in a body can all come into scope at once, at the start of the body, or one at a time as each is \
             reached. All at once, they may call each other, but each also hides any outer variable of its name from the very first \
             line. One at a time, an earlier definition still sees the outer variable, and never sees a later sibling.",
        ),
        Cause::EarlyUse => (
            "Reading a recursive name too early",
            "A recursive name is in scope before it has a value. A lambda does not mind, because its body runs later. Any other init \
             may read the name at once, and then a model must do something: report an error, hand out a placeholder, or work the \
             value out on the spot.",
        ),
        Cause::InitOrder => (
            "When letrec fills its names",
            "A `letrec` with several bindings can fill each name as soon as its init returns, or hold all the values back until the \
             last init has run. The two differ when an init reads an earlier sibling. Standard Scheme calls that an error, and \
             provides `letrec*` for programs that need it.",
        ),
        Cause::NonLambdaLetrec => (
            "Binding something other than a lambda",
            "Making a closure runs no code, so a model can tie a recursive knot for lambdas without ever evaluating anything in a \
             half-built environment. Some models rely on this, and so have no meaning for a `letrec` that binds a number, a list or \
             the result of a call, even one that is not recursive at all.",
        ),
        Cause::ClosureIdentity => (
            "Is a procedure equal to itself?",
            "`eq?` asks whether two values are the same object, so it shows how a model represents procedures. A closure that is made \
             once and stored is always itself. One that is built anew at each lookup is not, and a procedure that is only a piece of \
             text has no identity to compare.",
        ),
        Cause::Mutation => (
            "Assignment",
            "Assignment needs a variable to name a place, whose contents can change. Where a variable is only a name for a value, \
             there is no such place: substitution has already copied the value to each use, and an immutable frame cannot be altered.",
        ),
        Cause::ArgumentPassing => (
            "How operands are passed",
            "A call can evaluate each operand first, or pass it unevaluated to be computed when it is needed, or pass the very location \
             of a variable. Pure programs that finish rarely notice. Programs that print, fail or assign do.",
        ),
        Cause::DynamicScope => (
            "Lexical and dynamic scope",
            "A call's new frame must extend some environment. Under lexical scope it is the one in which the procedure was made, so a \
             free variable's meaning can be read from the program's text. Under dynamic scope it is the caller's, so the meaning \
             depends on who calls.",
        ),
    }
}
