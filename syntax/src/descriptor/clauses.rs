//! Patterns, and the forms that choose a clause by one: `match` and its kin, in Scheme and in ML.

use itertools::{Itertools, chain};

use super::{Constructor, Descriptor, HashableDatum, Tag};
use crate::{DatumKind, Expr, Keyword, Kind, Span, Symbol};

/// One such form. Its call has this descriptor, then the subjects, and then each clause's lambdas.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Clauses {
    pub keyword: Keyword,
    /// How many values are matched.
    pub subjects: usize,
    /// For `cases`, the datatype that the subject must have.
    pub datatype: Option<Tag>,
    pub clauses: Vec<Clause>,
}

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub struct Clause {
    /// One for each subject.
    pub patterns: Vec<Pattern>,
    /// In Scheme, what the user wrote for them. ML's patterns print from their structure.
    pub source: Vec<HashableDatum>,
    /// In Scheme, the names that `source` binds.
    pub names: Vec<Symbol>,
    /// How many predicates its patterns have.
    pub tests: usize,
    pub has_guard: bool,
    /// Whether it is matched against an exception that the subject raises, and not against its value.
    pub handles_exception: bool,
}

/// A pattern has no names, only positions among the parameters of its clause's lambdas. So whatever
/// renames a parameter renames the pattern too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Any,
    /// At a name's second mention, the two values must be `equal?`.
    Name(usize),
    Literal(HashableDatum),
    /// Any character from the first to the second.
    Chars(char, char),
    /// The first items, and the rest unless the list must end there.
    List(Vec<Pattern>, Option<Box<Pattern>>),
    /// At least `least` items, which bind `names` to lists, and then exactly those of `last`.
    Repeated {
        each: Box<Pattern>,
        least: usize,
        names: Vec<usize>,
        last: Vec<Pattern>,
    },
    /// The pattern of a list of its items.
    Vector(Box<Pattern>),
    /// Likewise for what an expression gives, be that one value or several.
    Values(Box<Pattern>),
    Box(Box<Pattern>),
    Structure(Tag, Vec<Pattern>),
    Tuple(Vec<Pattern>),
    Construct(Constructor, Option<Box<Pattern>>),
    Record(Vec<(Symbol, Pattern)>),
    Lazy(Box<Pattern>),
    /// A position among the clause's predicates.
    Test(usize),
    /// Also ML's `p as x`.
    And(Vec<Pattern>),
    Or(Vec<Pattern>),
    Not(Box<Pattern>),
}

/// A clause with its lambdas, as expressions or as values.
pub struct Arm<'a, T = Expr> {
    pub clause: &'static Clause,
    pub tests: &'a [T],
    pub guard: Option<&'a T>,
    pub body: &'a T,
}

/// A `match` or one of its kin, as it stands in a tree.
pub struct Match<'e> {
    pub form: &'static Clauses,
    pub subjects: &'e [Expr],
    pub arms: Vec<Arm<'e>>,
}

/// The clauses of one form that a reader has met so far, and their lambdas.
#[derive(Default)]
pub(crate) struct ClauseList {
    pub datatype: Option<Tag>,
    pub clauses: Vec<Clause>,
    pub lambdas: Vec<Expr>,
}

impl ClauseList {
    /// The operands of the call that the form stands for.
    pub fn into_operands(self, keyword: Keyword, subjects: Vec<Expr>, span: Span) -> Vec<Expr> {
        let ClauseList { datatype, clauses, lambdas } = self;
        let form = Clauses { keyword, subjects: subjects.len(), datatype, clauses };
        chain!([Expr::tag(Descriptor::Clauses(form).tag(), span)], subjects, lambdas).collect()
    }
}

impl Clauses {
    /// Each clause with its share of `lambdas`, which are the operands after the subjects.
    pub fn arms<'a, T>(&'static self, mut lambdas: &'a [T]) -> impl Iterator<Item = Arm<'a, T>> {
        self.clauses.iter().map_while(move |clause| {
            let tests = lambdas.split_off(..clause.tests)?;
            let guard = if clause.has_guard { lambdas.split_off_first() } else { None };
            Some(Arm { clause, tests, guard, body: lambdas.split_off_first()? })
        })
    }
}

impl Expr {
    /// `None` also if a trace has left out one of its clauses.
    pub fn as_match(&self) -> Option<Match<'_>> {
        let Kind::Call(parts) = &self.kind else { return None };
        let form = parts.get(1)?.as_tag()?.clauses()?;
        let (subjects, lambdas) = parts[2..].split_at_checked(form.subjects)?;
        let arms = form.arms(lambdas).filter(|arm| arm.body.as_lambda().is_some()).collect_vec();
        (arms.len() == form.clauses.len()).then_some(Match { form, subjects, arms })
    }
}

impl Pattern {
    pub fn literal(kind: DatumKind) -> Pattern {
        Pattern::Literal(HashableDatum(kind.into()))
    }

    pub fn is_unit(&self) -> bool {
        matches!(self, Pattern::Literal(literal) if literal.0.kind == DatumKind::Void)
    }

    /// The patterns directly inside this one.
    pub fn parts(&self) -> Vec<&Pattern> {
        use Pattern::*;
        match self {
            Any | Name(_) | Literal(_) | Chars(..) | Test(_) => Vec::new(),
            Vector(inner) | Values(inner) | Box(inner) | Lazy(inner) | Not(inner) => vec![inner],
            Structure(_, parts) | Tuple(parts) | And(parts) | Or(parts) => parts.iter().collect(),
            List(items, rest) => items.iter().chain(rest.as_deref()).collect(),
            Repeated { each, last, .. } => [&**each].into_iter().chain(last).collect(),
            Construct(_, argument) => Vec::from_iter(argument.as_deref()),
            Record(fields) => fields.iter().map(|(_, part)| part).collect(),
        }
    }

    /// Whether the test holds of it, or of any pattern inside it.
    pub fn has(&self, test: &impl Fn(&Pattern) -> bool) -> bool {
        test(self) || self.parts().into_iter().any(|part| part.has(test))
    }

    /// OCaml reads a local `let` of one such pattern as a `match`. `()` and `[]` are constructors too.
    pub fn has_constructor(&self) -> bool {
        self.has(&|part| match part {
            Pattern::Literal(it) => matches!(it.0.kind, DatumKind::Void | DatumKind::Bool(_)),
            _ => matches!(part, Pattern::List(..) | Pattern::Construct(..)),
        })
    }

    /// Whether it can fail, force or read what may change, so that it matters when it is matched.
    pub fn depends_on_when(&self) -> bool {
        use Pattern::{And, Any, Name, Tuple};
        self.has(&|part| !matches!(part, Any | Name(_) | And(_) | Tuple(_)) && !part.is_unit())
    }
}
