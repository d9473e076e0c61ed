//! The keywords, and the features of larger Schemes that get a refusal by name.

use crate::Symbol;

macro_rules! keywords {
    ($($variant:ident $name:literal $usage:literal,)*) => {
        /// A name that starts a special form, unless the program binds it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($variant,)* }

        impl Keyword {
            pub const ALL: &[Keyword] = &[$(Keyword::$variant,)*];

            pub fn name(self) -> &'static str {
                match self { $(Keyword::$variant => $name,)* }
            }

            /// The form's shape, for hints.
            pub(crate) fn usage(self) -> &'static str {
                match self { $(Keyword::$variant => $usage,)* }
            }

            pub fn from_name(name: &str) -> Option<Keyword> {
                match name {
                    $($name => Some(Keyword::$variant),)*
                    "λ" => Some(Keyword::Lambda),
                    "stream-cons" => Some(Keyword::ConsStream),
                    _ => None,
                }
            }
        }
    };
}

keywords! {
    Quote "quote" "(quote datum)",
    Lambda "lambda" "(lambda (name ...) body ...)",
    If "if" "(if test consequent alternative)",
    Begin "begin" "(begin expression ...)",
    Let "let" "(let ((name init) ...) body ...)",
    Letrec "letrec" "(letrec ((name init) ...) body ...)",
    LetrecStar "letrec*" "(letrec* ((name init) ...) body ...)",
    Rec "rec" "(rec name expression)",
    Set "set!" "(set! name expression)",
    Define "define" "(define name expression) or (define (name parameter ...) body ...)",
    Cond "cond" "(cond (test expression ...) ... (else expression ...))",
    Case "case" "(case key ((datum ...) expression ...) ... (else expression ...))",
    And "and" "(and expression ...)",
    Or "or" "(or expression ...)",
    When "when" "(when test expression ...)",
    Unless "unless" "(unless test expression ...)",
    LetStar "let*" "(let* ((name init) ...) body ...)",
    Do "do" "(do ((name init step) ...) (test result ...) command ...)",
    Delay "delay" "(delay expression)",
    ConsStream "cons-stream" "(cons-stream first rest)",
    Quasiquote "quasiquote" "`(datum ,expression ,@list)",
    Unquote "unquote" ",expression inside a backquoted list",
    UnquoteSplicing "unquote-splicing" ",@list inside a backquoted list",
    Else "else" "(else expression ...) as the last clause of a cond or case",
    Arrow "=>" "(test => procedure) as a clause of a cond",
}

/// The feature that `name` belongs to, if it is one that evaldiff lacks.
pub(super) fn missing_feature(name: Symbol) -> Option<&'static str> {
    Some(match name.as_str() {
        "define-syntax" | "define-syntax-rule" | "define-macro" | "let-syntax"
        | "letrec-syntax" | "syntax-rules" | "syntax-case" => "macros",
        "call/cc" | "call-with-current-continuation" | "let/cc" | "dynamic-wind" => "continuations",
        "values" | "call-with-values" | "let-values" | "let*-values" | "define-values"
        | "receive" => "multiple values",
        "define-record-type" | "define-struct" | "struct" | "define-datatype" | "define-type" => {
            "records"
        }
        "guard" | "with-handlers" | "with-exception-handler" => "exception handlers",
        "parameterize" | "make-parameter" | "fluid-let" => "dynamic parameters",
        "module" | "module+" | "module*" | "library" | "define-library" => "modules",
        "match" | "case-lambda" | "named-lambda" | "local" | "for" | "for/list" | "for/fold" => {
            "forms outside the language"
        }
        "load" => "loads below the top level",
        _ => return None,
    })
}
