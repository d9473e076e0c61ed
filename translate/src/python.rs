//! Statements as Python, laid out as Black lays them out.

use itertools::Itertools;

use crate::imperative::{Declaration, Expression, Function, Statement, quoted};
use crate::lower::Script;
use crate::names::TakenNames;
use crate::phrase::Fixity::{Function as Called, Index, Postfix, PrefixWord};
use crate::phrase::Precedence::{
    And, Application, Atom, Comparison, Not, Numeral, OpenEnded, Or, Prefix, Product, Remainder,
    Sum,
};
use crate::phrase::{
    Fixity, Layout, Operator, Phrase, bracketed, concat, if_broken, separated, text,
};

const COLUMNS: usize = 88;
const INDENT: usize = 4;

/// A name in brackets is only a part of other translations.
pub const OPERATORS: &[Operator] = &[
    Operator::infix("or", "or", Or, [Not; 2]),
    Operator::infix("and", "and", And, [Not; 2]),
    Operator::prefix("not", "not", Not, PrefixWord(Not)),
    Operator::infix("=", "==", Comparison, [Remainder; 2]),
    Operator::infix("(differs)", "!=", Comparison, [Remainder; 2]),
    Operator::infix("(is)", "is", Comparison, [Remainder; 2]),
    Operator::infix("member", "in", Comparison, [Remainder; 2]),
    Operator::infix("<", "<", Comparison, [Remainder; 2]),
    Operator::infix(">", ">", Comparison, [Remainder; 2]),
    Operator::infix("<=", "<=", Comparison, [Remainder; 2]),
    Operator::infix(">=", ">=", Comparison, [Remainder; 2]),
    Operator::infix("+", "+", Sum, [Sum, Product]),
    Operator::infix("-", "-", Sum, [Sum, Product]),
    Operator::infix("*", "*", Product, [Product, Prefix]),
    Operator::infix("quotient", "//", Product, [Product, Prefix]),
    Operator::infix("remainder", "%", Remainder, [Prefix; 2]),
    Operator::prefix("-", "-", Prefix, Fixity::Prefix(Numeral)),
    Operator::prefix("(spread)", "*", Prefix, Fixity::Prefix(Numeral)),
    Operator::applied("abs", 1, "abs", Called),
    Operator::applied("min", 2, "min", Called),
    Operator::applied("max", 2, "max", Called),
    Operator::applied("length", 1, "len", Called),
    Operator::applied("map", 2, "map", Called),
    Operator::applied("filter", 2, "filter", Called),
    Operator::applied("(isinstance)", 2, "isinstance", Called),
    Operator::applied("vector-ref", 2, "", Index),
    Operator::applied("cdr", 1, "[1:]", Postfix),
    Operator::applied("cddr", 1, "[2:]", Postfix),
    Operator::applied("reverse", 1, "[::-1]", Postfix),
];

pub fn print(Script { helpers, statements, names }: Script) -> String {
    let mut printer = Printer { names, lines: Vec::new(), depth: 0, block_name: String::new() };
    for line in helpers.iter().flat_map(|it| it.lines()) {
        printer.lines.push((usize::from(line.starts_with(' ')), line.trim_start().to_owned()));
    }
    statements.iter().for_each(|it| printer.statement(it));
    // Blank lines stand around a `def`, but not at the start of a block: two at top level, and otherwise one.
    let (mut printed, mut open_functions, mut depth_before) = (String::new(), Vec::new(), 0);
    for (depth, line) in printer.lines {
        let (is_def, still_open) =
            (line.starts_with("def "), open_functions.partition_point(|&it| it < depth));
        let follows_a_def = still_open < open_functions.len();
        let opens_a_function = depth > depth_before && open_functions.last() == Some(&depth_before);
        if follows_a_def || (is_def && !printed.is_empty() && !opens_a_function) {
            let is_a_clause = line.starts_with("else:") || line.starts_with("elif ");
            printed += if depth == 0 && !is_a_clause { "\n\n" } else { "\n" };
        }
        open_functions.truncate(still_open);
        open_functions.extend(is_def.then_some(depth));
        printed.extend(line.lines().map(|part| format!("{}{part}\n", " ".repeat(INDENT * depth))));
        depth_before = depth;
    }
    printed
}

struct Printer {
    names: TakenNames,
    /// Each logical line, with its depth.
    lines: Vec<(usize, String)>,
    depth: usize,
    /// What to call a function that only holds statements for the current line.
    block_name: String,
}

fn in_brackets(open: &str, close: &str, items: impl IntoIterator<Item = Phrase>) -> Layout {
    let items = items.into_iter().collect_vec();
    let inside = match items.len() {
        0 => return text(format!("{open}{close}")),
        1 => concat(items.into_iter().map(|it| it.at(OpenEnded))),
        _ => separated(items.into_iter().map(set_apart), text(",").append(Layout::line()))
            .append(if_broken(",")),
    };
    // Arguments first try to share a line, and a list's items do not.
    bracketed(
        [text(open), text(close)],
        INDENT as isize,
        if open == "(" { inside.group() } else { inside },
    )
}

/// A conditional that is broken gets parentheses, where other code stands beside it.
fn set_apart(phrase: Phrase) -> Layout {
    match phrase.precedence {
        OpenEnded => {
            bracketed([if_broken("("), if_broken(")")], INDENT as isize, phrase.layout.group())
        }
        _ => phrase.at(OpenEnded),
    }
}

fn in_parentheses(arguments: Vec<Phrase>) -> Layout {
    in_brackets("(", ")", arguments)
}

/// The expression that a `lambda` would have, if that needs no `def`.
fn as_lambda(function: &Function) -> Option<Expression> {
    let value = match &function.body[..] {
        [Statement::Return(value)] => value.clone(),
        [Statement::Write { shown, .. }] => partial_line(shown),
        _ => return None,
    };
    (!needs_a_def(&value)).then_some(value)
}

fn needs_a_def(expression: &Expression) -> bool {
    match expression {
        Expression::Word(_) | Expression::Integer(_) | Expression::Text(_) => false,
        Expression::Array(parts) | Expression::Operation(_, parts) => parts.iter().any(needs_a_def),
        Expression::Function(function) => as_lambda(function).is_none(),
        Expression::Call(callee, arguments) => {
            needs_a_def(callee) || arguments.iter().any(needs_a_def)
        }
        Expression::Conditional(parts) => parts.iter().any(needs_a_def),
    }
}

fn partial_line(shown: &Expression) -> Expression {
    Expression::word("print").call(vec![shown.clone(), Expression::word("end=\"\"")])
}

impl Printer {
    fn line(&mut self, parts: impl IntoIterator<Item = Layout>) {
        let columns = COLUMNS.saturating_sub(INDENT * self.depth);
        self.lines.push((self.depth, concat(parts).pretty(columns).to_string()));
    }

    fn block(&mut self, declarations: &[String], statements: &[Statement]) {
        self.depth += 1;
        declarations.iter().for_each(|it| self.line([text(it)]));
        statements.iter().for_each(|it| self.statement(it));
        if statements.is_empty() {
            self.line([text("pass")]);
        }
        self.depth -= 1;
    }

    fn def(&mut self, name: &str, function: &Function) {
        let parameters =
            function.written_parameters("*").into_iter().map(|it| Phrase::new(Atom, it));
        self.line([text(format!("def {name}")), in_parentheses(parameters.collect()), text(":")]);
        let lists = [("global", &function.globals), ("nonlocal", &function.nonlocals)];
        let lists = lists.iter().filter(|(_, names)| !names.is_empty());
        let declarations =
            lists.map(|(keyword, names)| format!("{keyword} {}", names.iter().unique().join(", ")));
        self.block(&declarations.collect_vec(), &function.body);
    }

    fn statement(&mut self, statement: &Statement) {
        self.block_name = match statement {
            Statement::Declare(declaration) => format!("make_{}", declaration.name),
            _ => if self.depth == 0 { "compute" } else { "block" }.to_owned(),
        };
        let (start, value) = match statement {
            Statement::Declare(Declaration {
                name, value: Expression::Function(function), ..
            }) => {
                return self.def(name, function);
            }
            Statement::Declare(Declaration { name, value, .. }) => {
                (text(format!("{name} = ")), self.whole(value))
            }
            Statement::Assign(target, value) => {
                (self.whole(target).append(text(" = ")), self.whole(value))
            }
            Statement::Evaluate(value) => (Layout::nil(), self.whole(value)),
            Statement::Write { shown, .. } => (Layout::nil(), self.whole(&partial_line(shown))),
            Statement::Return(value) => (text("return "), self.whole(value)),
            Statement::Throw(error) => (text("raise "), self.whole(error)),
            Statement::If(..) => return self.conditional(statement),
            Statement::Loop { test, body, .. } => {
                let test = self.whole(test);
                self.line([text("while "), test, text(":")]);
                return self.block(&[], body);
            }
        };
        self.line([start, value]);
    }

    fn conditional(&mut self, first: &Statement) {
        let (mut clauses, mut rest) = (Vec::new(), std::slice::from_ref(first));
        // A `def` that a test needs must come before the whole chain.
        while let [Statement::If(test, yes, no)] = rest {
            clauses.push((self.whole(test), yes));
            rest = no;
        }
        for (position, (test, body)) in clauses.into_iter().enumerate() {
            self.line([text(if position == 0 { "if " } else { "elif " }), test, text(":")]);
            self.block(&[], body);
        }
        if !rest.is_empty() {
            self.line([text("else:")]);
            self.block(&[], rest);
        }
    }

    /// Outside all brackets, a line can be broken only inside new parentheses.
    fn whole(&mut self, expression: &Expression) -> Layout {
        let Phrase { precedence, layout } = self.phrase(expression);
        match precedence {
            Numeral | Application | Atom => layout,
            _ => bracketed([if_broken("("), if_broken(")")], INDENT as isize, layout.group()),
        }
    }

    fn phrases(&mut self, all: &[Expression]) -> Vec<Phrase> {
        all.iter().map(|it| self.phrase(it)).collect()
    }

    /// A function that needs statements is defined first, under a new name. Making it sooner changes nothing.
    fn function(&mut self, function: &Function, wanted_name: &str) -> Phrase {
        let Some(value) = as_lambda(function) else {
            let name = self.names.fresh(wanted_name);
            self.def(&name, function);
            return Phrase::new(Atom, name);
        };
        let head = format!("lambda {}", function.written_parameters("*").join(", "));
        let layout = text(format!("{}: ", head.trim_end())).append(self.phrase(&value).layout);
        Phrase { precedence: OpenEnded, layout }
    }

    fn phrase(&mut self, expression: &Expression) -> Phrase {
        let (precedence, layout) = match expression {
            Expression::Word(word) => (Atom, text(word)),
            Expression::Integer(digits) => {
                (if digits.starts_with('-') { Prefix } else { Numeral }, text(digits))
            }
            Expression::Text(content) => (Atom, text(quoted(content))),
            Expression::Array(items) => (Atom, in_brackets("[", "]", self.phrases(items))),
            Expression::Function(function) => return self.function(function, "inner"),
            Expression::Call(callee, arguments) => {
                let callee = match &**callee {
                    Expression::Function(function) => {
                        self.function(function, &self.block_name.clone())
                    }
                    _ => self.phrase(callee),
                };
                (
                    Application,
                    callee.at(Application).append(in_parentheses(self.phrases(arguments))),
                )
            }
            Expression::Conditional(parts) => {
                let [test, yes, no] = parts.each_ref().map(|it| self.phrase(it));
                let clauses = [
                    yes.at(Or),
                    text("if ").append(test.at(Or)),
                    text("else ").append(set_apart(no)),
                ];
                (OpenEnded, separated(clauses, Layout::line()))
            }
            Expression::Operation(operator, operands) => {
                return operator.write(operator.word, self.phrases(operands), in_parentheses);
            }
        };
        Phrase { precedence, layout }
    }
}
