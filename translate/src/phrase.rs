//! What every printer of an infix notation needs: a table of operators, and parentheses where precedence calls for them.

use itertools::Itertools;
use pretty::RcDoc;

/// Text with the places where a long line may be broken.
pub type Layout = RcDoc<'static>;

/// How tightly an expression holds together, loosest first. No notation has every level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// ML's `;` and `:=`.
    Statement,
    /// A function or a conditional, which takes all that follows it.
    OpenEnded,
    Or,
    And,
    /// Python's `not`, and JavaScript's `===`.
    Not,
    Comparison,
    /// It is here so that `%` gets parentheses among other arithmetic, as formatters give it.
    Remainder,
    Sum,
    Product,
    Prefix,
    /// An integer, after which a dot would be a decimal point.
    Numeral,
    Application,
    Atom,
}

#[derive(Clone)]
pub struct Phrase {
    pub precedence: Precedence,
    pub layout: Layout,
}

/// Where an operator's word stands, and how tightly the operands must hold together to need no parentheses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    /// Between the first operand and each of the others.
    Infix([Precedence; 2]),
    Prefix(Precedence),
    /// Like `Prefix`, with a space.
    PrefixWord(Precedence),
    /// As in `.length`.
    Postfix,
    /// `word(a, b)`.
    Function,
    /// `a.word(b)`.
    Method,
    /// `a[b]`.
    Index,
}

/// How a notation writes one of Scheme's built-ins.
#[derive(Clone, Copy, Debug)]
pub struct Operator {
    pub scheme: &'static str,
    pub operands: usize,
    pub word: &'static str,
    pub fixity: Fixity,
    pub precedence: Precedence,
}

impl Operator {
    pub const fn infix(
        scheme: &'static str,
        word: &'static str,
        precedence: Precedence,
        sides: [Precedence; 2],
    ) -> Operator {
        Operator { scheme, operands: 2, word, fixity: Fixity::Infix(sides), precedence }
    }

    pub const fn prefix(
        scheme: &'static str,
        word: &'static str,
        precedence: Precedence,
        fixity: Fixity,
    ) -> Operator {
        Operator { scheme, operands: 1, word, fixity, precedence }
    }

    /// One that holds together as a call does.
    pub const fn applied(
        scheme: &'static str,
        operands: usize,
        word: &'static str,
        fixity: Fixity,
    ) -> Operator {
        Operator { scheme, operands, word, fixity, precedence: Precedence::Application }
    }

    pub fn find<'t>(table: &'t [Operator], scheme: &str, operands: usize) -> Option<&'t Operator> {
        table.iter().find(|it| (it.scheme, it.operands) == (scheme, operands))
    }

    /// `word` is its own, unless a course has renamed that. `enclose` lays out the arguments of a call.
    pub fn write(
        &self,
        word: &str,
        operands: Vec<Phrase>,
        enclose: impl FnOnce(Vec<Phrase>) -> Layout,
    ) -> Phrase {
        let mut operands = operands.into_iter().peekable();
        // The line is broken at all the operators of `a + b - c`, or at none.
        let chain = match self.fixity {
            Fixity::Infix([left, _]) => {
                operands.next_if(|it| it.precedence == self.precedence && it.precedence >= left)
            }
            _ => None,
        };
        let mut first =
            |least: Precedence| operands.next().map_or(Layout::nil(), |it| it.at(least));
        let word = text(word);
        let layout = match self.fixity {
            Fixity::Infix([left, right]) => {
                let first = chain.map_or_else(|| first(left), |it| it.layout);
                let others = operands
                    .map(|it| concat([Layout::line(), word.clone(), text(" "), it.at(right)]));
                concat([first].into_iter().chain(others))
            }
            Fixity::Prefix(least) => word.append(first(least)),
            Fixity::PrefixWord(least) => concat([word, text(" "), first(least)]),
            Fixity::Postfix => first(Precedence::Application).append(word),
            Fixity::Function => word.append(enclose(operands.collect())),
            Fixity::Method => {
                concat([first(Precedence::Application), word, enclose(operands.collect())])
            }
            Fixity::Index => concat([
                first(Precedence::Application),
                text("["),
                first(Precedence::OpenEnded),
                text("]"),
            ]),
        };
        Phrase { precedence: self.precedence, layout }
    }
}

impl Phrase {
    pub fn new(precedence: Precedence, words: impl AsRef<str>) -> Phrase {
        Phrase { precedence, layout: text(words) }
    }

    /// For a place that needs at least this precedence.
    pub fn at(self, least: Precedence) -> Layout {
        let layout = self.layout.group();
        if self.precedence < least { concat([text("("), layout, text(")")]) } else { layout }
    }

    pub fn on_one_line(self, least: Precedence) -> String {
        self.at(least).pretty(usize::MAX / 2).to_string()
    }
}

pub fn text(words: impl AsRef<str>) -> Layout {
    Layout::text(words.as_ref().to_owned())
}

/// A balanced tree, since a chain as long as a program would overflow the stack when it is dropped.
pub fn concat(parts: impl IntoIterator<Item = Layout>) -> Layout {
    parts.into_iter().tree_reduce(Layout::append).unwrap_or_else(Layout::nil)
}

pub fn separated(parts: impl IntoIterator<Item = Layout>, separator: Layout) -> Layout {
    concat(Itertools::intersperse(parts.into_iter(), separator))
}

/// `(a, b)`, which is never broken.
pub fn arguments_on_one_line(arguments: Vec<Phrase>) -> Layout {
    let each = arguments.into_iter().map(|it| it.at(Precedence::OpenEnded));
    concat([text("("), separated(each, text(", ")), text(")")])
}

/// Text that is there only if the group around it is broken.
pub(crate) fn if_broken(words: &str) -> Layout {
    text(words).flat_alt(Layout::nil())
}

/// `inside` between brackets, and on lines of its own if they do not fit on one.
pub(crate) fn bracketed([open, close]: [Layout; 2], indent: isize, inside: Layout) -> Layout {
    concat([open, Layout::line_().append(inside).nest(indent), Layout::line_(), close]).group()
}
