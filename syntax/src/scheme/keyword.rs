//! The keywords.

macro_rules! keywords {
    ($($variant:ident $name:literal $usage:literal,)*) => {
        /// A name that starts a special form, unless the program binds it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    // The basic ones end here.
    Local "local" "(local (definition ...) expression)",
    Recur "recur" "(recur name ((name init) ...) expression)",
    Begin0 "begin0" "(begin0 expression expression ...)",
    Defvar "defvar" "(defvar name expression)",
    Deffun "deffun" "(deffun (name parameter ...) body ...)",
    DefineStruct "define-struct" "(define-struct name (field ...))",
    Struct "struct" "(struct name (field ...))",
    DefineRecordType "define-record-type" "(define-record-type name (constructor field ...) predicate (field accessor) ...)",
    DefineDatatype "define-datatype" "(define-datatype name predicate (variant (field predicate) ...) ...)",
    DefineType "define-type" "(define-type name (variant (field predicate) ...) ...)",
    Cases "cases" "(cases datatype expression (variant (field ...) body ...) ... (else body ...))",
    Match "match" "(match expression (pattern body ...) ...)",
    CaseLambda "case-lambda" "(case-lambda ((name ...) body ...) ...)",
    DefineValues "define-values" "(define-values (name ...) expression)",
    LetValues "let-values" "(let-values (((name ...) init) ...) body ...)",
    LetStarValues "let*-values" "(let*-values (((name ...) init) ...) body ...)",
    Receive "receive" "(receive (name ...) init body ...)",
    DelayForce "delay-force" "(delay-force expression)",
    Guard "guard" "(guard (name (test expression ...) ...) body ...)",
    WithHandlers "with-handlers" "(with-handlers ((predicate handler) ...) body ...)",
    DefineSyntax "define-syntax" "(define-syntax name (syntax-rules (literal ...) (pattern template) ...))",
    DefineSyntaxRule "define-syntax-rule" "(define-syntax-rule (name pattern ...) template)",
    LetSyntax "let-syntax" "(let-syntax ((name (syntax-rules ...)) ...) body ...)",
    LetrecSyntax "letrec-syntax" "(letrec-syntax ((name (syntax-rules ...)) ...) body ...)",
    SyntaxError "syntax-error" "(syntax-error message datum ...)",
    CheckError "check-error" "(check-error expression message)",
    CheckRandom "check-random" "(check-random expression expected)",
    TestCase "test-case" "(test-case name body ...)",
    TestBegin "test-begin" "(test-begin body ...)",
    TestSuite "test-suite" "(test-suite name test ...)",
}

impl Keyword {
    /// Whether it is one of R5RS's, or as common. A top-level definition takes these over only from there on.
    pub(crate) fn is_standard(self) -> bool {
        self.is_basic() && self != Keyword::Rec
    }

    /// Whether it is a keyword even where it heads no form. Any other's name is then just a variable.
    pub fn is_basic(self) -> bool {
        self as u8 <= Keyword::Arrow as u8
    }

    /// Whether it declares a type.
    pub(crate) fn declares(self) -> bool {
        use Keyword::{DefineDatatype, DefineRecordType, DefineStruct, DefineType, Struct};
        matches!(self, DefineStruct | Struct | DefineRecordType | DefineDatatype | DefineType)
    }

    pub(crate) fn defines(self) -> bool {
        use Keyword::{Deffun, Define, DefineValues, Defvar};
        self.declares()
            || matches!(
                self,
                Keyword::DefineSyntax
                    | Keyword::DefineSyntaxRule
                    | Define
                    | Defvar
                    | Deffun
                    | DefineValues
            )
    }
}
