//! Statements as JavaScript, laid out as Prettier lays them out.

use itertools::Itertools;

use crate::Language;
use crate::imperative::{Declaration, Expression, Function, Statement, quoted};
use crate::lower::Script;
use crate::phrase::Fixity::{Function as Called, Index, Infix, Method, Postfix, PrefixWord};
use crate::phrase::Precedence::{
    And, Application, Atom, Comparison, Not, Numeral, OpenEnded, Or, Prefix, Product, Remainder,
    Sum,
};
use crate::phrase::{
    Fixity, Layout, Operator, Phrase, bracketed, concat, if_broken, separated, text,
};

const COLUMNS: usize = 80;
const INDENT: isize = 2;

/// A name in brackets is only a part of other translations.
pub const OPERATORS: &[Operator] = &[
    Operator::infix("or", "||", Or, [Not; 2]),
    Operator::infix("and", "&&", And, [Not; 2]),
    Operator::infix("=", "===", Not, [Comparison; 2]),
    Operator::infix("(differs)", "!==", Not, [Comparison; 2]),
    Operator::infix("<", "<", Comparison, [Remainder; 2]),
    Operator::infix(">", ">", Comparison, [Remainder; 2]),
    Operator::infix("<=", "<=", Comparison, [Remainder; 2]),
    Operator::infix(">=", ">=", Comparison, [Remainder; 2]),
    Operator::infix("+", "+", Sum, [Sum, Product]),
    Operator::infix("-", "-", Sum, [Sum, Product]),
    Operator::infix("*", "*", Product, [Product, Prefix]),
    Operator::infix("(divide)", "/", Product, [Prefix; 2]),
    Operator::infix("remainder", "%", Remainder, [Prefix; 2]),
    Operator::prefix("-", "-", Prefix, Fixity::Prefix(Numeral)),
    Operator::prefix("not", "!", Prefix, Fixity::Prefix(Prefix)),
    Operator::prefix("(typeof)", "typeof", Prefix, PrefixWord(Prefix)),
    Operator::prefix("(spread)", "...", Prefix, Fixity::Prefix(Or)),
    Operator::applied("abs", 1, "Math.abs", Called),
    Operator::applied("min", 2, "Math.min", Called),
    Operator::applied("max", 2, "Math.max", Called),
    Operator::applied("list?", 1, "Array.isArray", Called),
    Operator::applied("vector-ref", 2, "", Index),
    Operator::applied("length", 1, ".length", Postfix),
    Operator::applied("cdr", 1, ".slice(1)", Postfix),
    Operator::applied("cddr", 1, ".slice(2)", Postfix),
    Operator::applied("reverse", 1, ".reverse()", Postfix),
    Operator::applied("map", 2, ".map", Method),
    Operator::applied("filter", 2, ".filter", Method),
    Operator::applied("member", 2, ".includes", Method),
    Operator::applied("(join)", 2, ".join", Method),
];

pub fn print(script: &Script, language: Language) -> String {
    let printer = Printer { uses_var: language == Language::JavaScriptVar };
    let each = script.statements.iter().map(|it| printer.statement(it).pretty(COLUMNS).to_string());
    let (mut printed, mut follows_a_long_one) = (String::new(), false);
    for statement in script.helpers.iter().cloned().chain(each) {
        let is_long = statement.contains('\n');
        if !printed.is_empty() && (is_long || follows_a_long_one) {
            printed.push('\n');
        }
        printed += &(statement + "\n");
        follows_a_long_one = is_long;
    }
    printed
}

struct Printer {
    uses_var: bool,
}

fn indented_line(after: Layout) -> Layout {
    Layout::line().append(after).nest(INDENT)
}

/// Text that is there only if the group around it is on one line.
fn if_flat(words: &str) -> Layout {
    Layout::nil().flat_alt(text(words))
}

fn in_brackets(open: &str, close: &str, items: Vec<Layout>) -> Layout {
    if items.is_empty() {
        return text(format!("{open}{close}"));
    }
    let inside = separated(items, text(",").append(Layout::line())).append(if_broken(","));
    bracketed([text(open), text(close)], INDENT, inside)
}

fn head(function: &Function) -> Layout {
    text(format!("({}) =>", function.written_parameters("...").join(", ")))
}

impl Printer {
    fn block(&self, statements: &[Statement]) -> Layout {
        if statements.is_empty() {
            return text("{}");
        }
        let lines = statements.iter().map(|it| Layout::hardline().append(self.statement(it)));
        concat([text("{"), concat(lines).nest(INDENT), Layout::hardline(), text("}")])
    }

    fn statement(&self, statement: &Statement) -> Layout {
        let simple = match statement {
            Statement::Declare(declaration) => self.declaration(declaration),
            Statement::Assign(target, value) => self.assignment(self.whole(target), value),
            Statement::Evaluate(value) => self.whole(value),
            Statement::Write { shown, is_simple } => {
                let as_text = match shown {
                    Expression::Text(_) => shown.clone(),
                    _ if *is_simple => Expression::word("String").call(vec![shown.clone()]),
                    _ => Expression::word("require(\"util\").format").call(vec![shown.clone()]),
                };
                self.whole(&Expression::word("process.stdout.write").call(vec![as_text]))
            }
            Statement::Return(value) if value.is_infix() => {
                let inside = self.flush(value);
                text("return ").append(bracketed([if_broken("("), if_broken(")")], INDENT, inside))
            }
            Statement::Return(value) => text("return ").append(self.whole(value)),
            Statement::Throw(error) => text("throw ").append(self.whole(error)),
            Statement::If(test, yes, no) => {
                let first = match yes.is_empty() {
                    true => concat([text("{"), Layout::hardline(), text("}")]),
                    false => self.block(yes),
                };
                let otherwise = match &no[..] {
                    [] => Layout::nil(),
                    [chained @ Statement::If(..)] => text(" else ").append(self.statement(chained)),
                    _ => text(" else ").append(self.block(no)),
                };
                return concat([self.header("if", vec![self.flush(test)]), first, otherwise]);
            }
            Statement::Loop { counter: None, test, body } => {
                return self.header("while", vec![self.flush(test)]).append(self.block(body));
            }
            Statement::Loop { counter: Some((counter, next)), test, body } => {
                let step = self.assignment(text(&counter.name), next);
                let parts = vec![self.declaration(counter), self.whole(test), step];
                return self.header("for", parts).append(self.block(body));
            }
        };
        simple.append(text(";"))
    }

    fn header(&self, keyword: &str, parts: Vec<Layout>) -> Layout {
        let inside = separated(parts, text(";").append(Layout::line()));
        bracketed([text(format!("{keyword} (")), text(") ")], INDENT, inside)
    }

    fn declaration(&self, Declaration { name, value, is_assigned }: &Declaration) -> Layout {
        let keyword = match (self.uses_var, is_assigned) {
            (true, _) => "var",
            (false, true) => "let",
            (false, false) => "const",
        };
        self.assignment(text(format!("{keyword} {name}")), value)
    }

    fn assignment(&self, target: Layout, value: &Expression) -> Layout {
        let starts_its_own_line = match value {
            Expression::Conditional(parts) => parts[0].is_infix(),
            Expression::Text(_) => true,
            _ => value.is_infix(),
        };
        let layout = self.flush(value);
        match starts_its_own_line {
            true => concat([target, text(" ="), indented_line(layout.group()).group()]),
            false => concat([target, text(" = "), layout.group()]),
        }
    }

    fn whole(&self, expression: &Expression) -> Layout {
        self.phrase(expression).at(OpenEnded)
    }

    fn phrase(&self, expression: &Expression) -> Phrase {
        let (precedence, layout) = match expression {
            Expression::Word(word) => (Atom, text(word)),
            Expression::Integer(digits) => {
                (if digits.starts_with('-') { Prefix } else { Numeral }, text(digits))
            }
            Expression::Text(content) => (Atom, text(quoted(content))),
            Expression::Array(items) => (Atom, self.array(items)),
            Expression::Function(function) => (OpenEnded, self.arrow(function, false)),
            Expression::Call(callee, arguments) => {
                let callee = match &**callee {
                    // Here Prettier would spread a chain of arrows over four lines, so the first gets a block.
                    Expression::Function(function)
                        if matches!(function.only_expression(), Some(Expression::Function(_))) =>
                    {
                        concat([
                            text("("),
                            head(function),
                            text(" "),
                            self.block(&function.body),
                            text(")"),
                        ])
                    }
                    Expression::Integer(digits) if !digits.starts_with('-') => text(digits),
                    _ => self.phrase(callee).at(Application),
                };
                (Application, callee.append(self.arguments(arguments)))
            }
            Expression::Conditional(parts) => {
                let branch =
                    |mark: &str, it: Layout| concat([Layout::line(), text(mark), it.nest(INDENT)]);
                let [test, yes, no] = &**parts;
                let yes = match yes {
                    Expression::Conditional(_) => {
                        concat([if_flat("("), self.phrase(yes).layout.nest(-INDENT), if_flat(")")])
                    }
                    _ => self.whole(yes),
                };
                let no = if let Expression::Conditional(_) = no {
                    self.phrase(no).layout.nest(-INDENT)
                } else {
                    self.whole(no)
                };
                (
                    OpenEnded,
                    if test.is_infix() {
                        self.flush(test).group()
                    } else {
                        self.phrase(test).at(Or)
                    }
                    .append(branch("? ", yes).append(branch(": ", no)).nest(INDENT)),
                )
            }
            Expression::Operation(operator, operands) => return self.operation(operator, operands),
        };
        Phrase { precedence, layout }
    }

    fn operation(&self, operator: &Operator, operands: &[Expression]) -> Phrase {
        let (phrases, arguments) = match operator.fixity {
            Infix(_) => {
                return Phrase {
                    precedence: operator.precedence,
                    layout: self.infix(operator, operands, INDENT, true),
                };
            }
            Called => (&[][..], operands),
            Method => operands.split_at(1),
            _ => (operands, &[][..]),
        };
        let phrases = phrases.iter().map(|it| self.phrase(it)).collect_vec();
        operator.write(operator.word, phrases, |_| self.arguments(arguments))
    }

    /// A broken line ends in its operator, and the lines after the first are indented by `indent`.
    fn infix(
        &self,
        operator: &Operator,
        operands: &[Expression],
        indent: isize,
        is_whole: bool,
    ) -> Layout {
        let (Infix([left, right]), [first, others @ ..]) = (operator.fixity, operands) else {
            return Layout::nil();
        };
        let start = match first {
            Expression::Operation(inner, parts)
                if inner.precedence == left && left == operator.precedence =>
            {
                self.infix(inner, parts, indent, false)
            }
            _ => self.phrase(first).at(left),
        };
        let word = text(format!(" {}", operator.word));
        let rest = others
            .iter()
            .map(|it| concat([word.clone(), Layout::line(), self.phrase(it).at(right)]));
        let (rest, is_alone) = (
            concat(rest).nest(indent),
            others.len() == 1 && !first.is_infix() && !others[0].is_infix(),
        );
        start.append(if is_whole && is_alone && operator.precedence > And {
            rest.group()
        } else {
            rest
        })
    }

    /// For a place that is indented already.
    fn flush(&self, expression: &Expression) -> Layout {
        match expression {
            Expression::Operation(operator, operands) if expression.is_infix() => {
                self.infix(operator, operands, 0, true)
            }
            _ => self.phrase(expression).layout,
        }
    }

    fn array(&self, items: &[Expression]) -> Layout {
        let is_wide_array =
            |it: &Expression| matches!(it, Expression::Array(inner) if inner.len() > 1);
        let each = items.iter().map(|it| self.whole(it));
        if items.len() > 1 && items.iter().all(|it| matches!(it, Expression::Integer(_))) {
            let filled = separated(each, text(",").append(Layout::softline()));
            bracketed([text("["), text("]")], INDENT, filled.append(if_broken(",")))
        } else if items.len() > 1 && items.iter().all(is_wide_array) {
            let rows = concat(each.map(|it| concat([Layout::hardline(), it, text(",")])));
            concat([text("["), rows.nest(INDENT), Layout::hardline(), text("]")])
        } else {
            in_brackets("[", "]", each.collect())
        }
    }

    /// A function with a block, or an array, that comes last or alone stays beside the parentheses.
    fn arguments(&self, arguments: &[Expression]) -> Layout {
        let is_function = |it: &Expression| matches!(it, Expression::Function(_));
        let has_a_block = |it: &Expression| matches!(it, Expression::Function(it) if it.only_expression().is_none());
        let stays = match arguments {
            [.., Expression::Array(_), Expression::Array(_)] => false,
            [first, second] if has_a_block(first) => {
                matches!(second, Expression::Word(_) | Expression::Integer(_) | Expression::Text(_))
            }
            [others @ .., last] if !others.iter().any(is_function) => match last {
                Expression::Array(items) => {
                    !items.is_empty()
                        && (others.is_empty()
                            || !items.iter().all(|it| matches!(it, Expression::Integer(_))))
                }
                _ => has_a_block(last),
            },
            _ => false,
        };
        match arguments {
            [Expression::Function(only)]
                if matches!(
                    only.only_expression(),
                    Some(Expression::Call(..) | Expression::Conditional(_))
                ) =>
            {
                concat([text("("), self.arrow(only, true), text(")")])
            }
            _ if stays => concat([
                text("("),
                separated(arguments.iter().map(|it| self.whole(it)), text(", ")),
                text(")"),
            ]),
            _ => in_brackets("(", ")", arguments.iter().map(|it| self.whole(it)).collect()),
        }
    }

    fn arrow(&self, function: &Function, is_the_argument: bool) -> Layout {
        let head = head(function);
        let Some(value) = function.only_expression() else {
            return concat([head, text(" "), self.block(&function.body)]);
        };
        let layout = self.flush(value).group();
        let body = match value {
            Expression::Array(_) | Expression::Function(_) => {
                return concat([head, text(" "), layout]);
            }
            Expression::Conditional(_) => concat([if_flat("("), layout, if_flat(")")]),
            _ => layout,
        };
        let end =
            if is_the_argument { if_broken(",").append(Layout::line_()) } else { Layout::nil() };
        head.append(indented_line(body).append(end).group())
    }
}
