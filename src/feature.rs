//! What an interpreter under trial may have or lack.

use std::str::FromStr;

use itertools::Itertools;

use crate::open_enum::open_enum;
use crate::{Error, ErrorKind};

open_enum! {
    /// Something that a program may use, besides integers, variables, `lambda`, `if` and calls.
    ///
    /// Generated programs use those up to [`Display`](Feature::Display). The others are only in a trial's
    /// written programs, and only with [`Programs::having`](crate::Programs::having).
    pub enum Feature {
        /// `#t` and `#f`.
        Booleans = "#t #f",
        /// A lambda without parameters.
        NoParameters = "no-parameters",
        /// A lambda with two or more.
        SeveralParameters = "several-parameters",
        /// `(lambda (x . rest) …)`.
        RestParameters = "rest-parameters",
        /// Expressions in a row in a body.
        SeveralBodyForms = "several-body-forms",
        /// `define` at top level.
        Define = "define",
        /// `(define (f x) …)`.
        DefineShorthand = "define-shorthand",
        /// A second top-level definition of a name.
        Redefinition = "redefinition",
        /// Binding a built-in's name.
        RedefiningBuiltIns = "redefining-built-ins",
        /// `define` in a body.
        InnerDefine = "inner-define",
        /// `define` after an expression in a body.
        DefineAfterExpression = "define-after-expression",
        /// `let`.
        Let = "let",
        /// `letrec`.
        Letrec = "letrec",
        /// `letrec*`.
        LetrecStar = "letrec*",
        /// `rec`.
        Rec = "rec",
        /// `begin`.
        Begin = "begin",
        /// `set!`.
        Set = "set!",
        /// `and`.
        And = "and",
        /// `or`.
        Or = "or",
        /// `cond`.
        Cond = "cond",
        /// `when`.
        When = "when",
        /// `let*`.
        LetStar = "let*",
        /// `(let loop ((x 0)) …)`.
        NamedLet = "named-let",
        /// Quoted lists.
        Quote = "quote",
        /// `+` and `-`.
        PlusAndMinus = "+ -",
        /// `*`.
        Times = "*",
        /// `<`.
        Less = "<",
        /// `=`.
        Equals = "=",
        /// `+ - * < =` with other than two operands.
        VariadicArithmetic = "variadic-arithmetic",
        /// `abs`.
        Abs = "abs",
        /// `not`.
        Not = "not",
        /// `eq?`.
        Eq = "eq?",
        /// `cons`, `car` and `cdr`.
        Pairs = "cons car cdr",
        /// `list`, `length` and `null?`.
        Lists = "list length null?",
        /// `map`.
        Map = "map",
        /// `apply`.
        Apply = "apply",
        /// `set-car!`.
        SetCar = "set-car!",
        /// `vector` and `vector-ref`.
        Vectors = "vector vector-ref",
        /// `vector-set!`.
        VectorSet = "vector-set!",
        /// `display`.
        Display = "display",
        /// `unless`.
        Unless = "unless",
        /// `case`.
        Case = "case",
        /// `do`.
        Do = "do",
        /// Quasiquotation, with `,` and `,@`.
        Quasiquote = "quasiquote",
        /// `delay` and `force`.
        Promises = "delay force",
        /// `cons-stream`.
        ConsStream = "cons-stream",
        /// `zero?`.
        IsZero = "zero?",
        /// `>`, `<=` and `>=`.
        OtherComparisons = "> <= >=",
        /// `quotient`, `remainder`, `modulo` and `/`.
        Division = "division",
        /// `min` and `max`.
        MinAndMax = "min max",
        /// `add1` and `sub1`.
        Add1AndSub1 = "add1 sub1",
        /// `expt` and `gcd`.
        ExptAndGcd = "expt gcd",
        /// `even?`, `odd?`, `positive?` and `negative?`.
        NumberPredicates = "number-predicates",
        /// `equal?` and `eqv?`.
        EqualAndEqv = "equal? eqv?",
        /// `number?`, `boolean?`, `procedure?`, `symbol?`, `pair?` and `list?`.
        TypePredicates = "type-predicates",
        /// `append`, `reverse`, `list-ref`, `member`, `assoc` and their kin.
        ListProcedures = "list-procedures",
        /// `for-each`, `filter`, `fold-left` and `fold-right`.
        HigherOrderProcedures = "higher-order-procedures",
        /// `set-cdr!`.
        SetCdr = "set-cdr!",
        /// `make-vector` and `vector-length`.
        MakeVector = "make-vector vector-length",
        /// `box`, `unbox` and `set-box!`.
        Boxes = "boxes",
        /// String literals, `string-append`, `substring` and their kin.
        Strings = "strings",
        /// Character literals, `char=?` and `string-ref`.
        Characters = "characters",
        /// Literals such as `-7`.
        NegativeLiterals = "negative-literals",
    }
}

impl Feature {
    /// The generator's, if it has one.
    pub(crate) fn generated(self) -> Option<evaldiff_search::Feature> {
        evaldiff_search::Feature::ALL.iter().copied().find(|it| it.name() == self.name())
    }
}

/// Reads its name, or a word of its name: `car` is [`Feature::Pairs`].
impl FromStr for Feature {
    type Err = Error;

    fn from_str(name: &str) -> Result<Feature, Error> {
        let is_meant =
            |it: &Feature| it.name() == name || it.name().split(' ').any(|word| word == name);
        Feature::ALL.iter().copied().find(is_meant).ok_or_else(|| {
            let known = Feature::ALL.iter().join(", ");
            let text = format!("`{name}` is not a feature. There are: {known}.");
            Error::unknown(ErrorKind::UnknownFeature, text)
        })
    }
}
