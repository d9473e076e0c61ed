//! The ways to write a value of ML. A list is no tuple there, and to confuse them is the very mistake,
//! so brackets and separators must be the right ones.

use evaldiff_syntax::{Notation, descend};

use super::builder::GrammarBuilder;
use super::grammar::{Rule, RuleId};
use super::tokens::{Stream, is_closer, tokens_of};
use super::values::AloneOrAmongOthers;

/// A value's rule for each place, since the place decides which parentheses may go.
#[derive(Clone, Copy)]
struct ValueRules {
    /// After a constructor, or before `::`.
    operand: RuleId,
    /// In a tuple, where `1 :: []` needs none.
    component: RuleId,
    /// Anywhere else, where `1, 2` needs none either.
    whole: RuleId,
}

impl ValueRules {
    fn anywhere(rule: RuleId) -> ValueRules {
        ValueRules { operand: rule, component: rule, whole: rule }
    }
}

/// The type of a printed value that has no parts.
fn base_type(printed: &str) -> Option<&'static str> {
    match printed {
        "true" | "false" => Some("bool"),
        _ if printed.starts_with('"') => Some("string"),
        _ if printed.starts_with('\'') => Some("char"),
        _ if printed.parse::<i64>().is_ok() => Some("int"),
        _ => printed.parse::<f64>().is_ok().then_some("float"),
    }
}

impl GrammarBuilder {
    /// The value, alone or as the toplevel has it: `val x : int = 1`. Only a base type is checked.
    pub(super) fn ml_phrase(&mut self, printed: &str) -> RuleId {
        let named = printed.strip_prefix("val ").and_then(|rest| rest.split_once(" = "));
        let (name, rest) = named.unwrap_or(("-", printed));
        let value = self.ml_value(&mut tokens_of(rest, Notation::Ml)).whole;
        let type_ = match base_type(rest) {
            Some(name) => self.word(name),
            None => self.any_but("="),
        };
        let type_ = [self.text(":"), self.padding, type_, self.padding];
        let type_ = self.sequence(type_);
        let val = self.text("val ");
        let (val, name, padding) = (self.optional(val), self.word(name), self.padding);
        let name = [val, name, padding, self.tolerated(type_), self.text("="), padding];
        let name = self.sequence(name);
        let name = if named.is_some() { self.optional(name) } else { self.tolerated(name) };
        self.sequence([name, value])
    }

    /// An atom, a group in brackets, or a constructor with its argument.
    fn ml_value(&mut self, tokens: &mut Stream<'_>) -> ValueRules {
        let mut parts = Vec::new();
        let continues = |it: &&str| !is_closer(it) && !matches!(*it, "," | ";" | "=");
        while let Some(token) = tokens.next_if(continues) {
            parts.push(descend(|| match token {
                "(" => self.tuple(tokens),
                "[" => self.ml_list(tokens),
                "[|" => self.array(tokens),
                "{" => self.record(tokens),
                _ => {
                    let atom = self.atom(token, AloneOrAmongOthers::WithOthers);
                    ValueRules::anywhere(self.maybe_in_parentheses(atom))
                }
            }));
        }
        if let [only] = parts[..] {
            return only;
        }
        let (parts, space) = (Vec::from_iter(parts.iter().map(|it| it.operand)), self.ml_space());
        let applied = self.joined(&parts, space);
        ValueRules::anywhere(self.maybe_in_parentheses(applied))
    }

    /// Up to the closing bracket.
    fn ml_items(&mut self, tokens: &mut Stream<'_>) -> Vec<ValueRules> {
        let mut items = Vec::new();
        while tokens.peek().is_some() && tokens.next_if(is_closer).is_none() {
            items.push(self.ml_value(tokens));
            tokens.next_if(|it| !is_closer(it));
        }
        items
    }

    fn tuple(&mut self, tokens: &mut Stream<'_>) -> ValueRules {
        let items = self.ml_items(tokens);
        let comma = self.mark(",", [", ", ",", ", "]);
        let bare = self.joined(&Vec::from_iter(items.iter().map(|it| it.component)), comma);
        let usual = self.between("(", bare, ")");
        match items[..] {
            [] => ValueRules::anywhere(usual),
            [only] => ValueRules::anywhere(self.choice([usual, only.operand])),
            _ => {
                let enclosed = self.maybe_in_parentheses(usual);
                let whole = self.choice([enclosed, bare]);
                ValueRules { whole, ..ValueRules::anywhere(enclosed) }
            }
        }
    }

    fn array(&mut self, tokens: &mut Stream<'_>) -> ValueRules {
        let items = Vec::from_iter(self.ml_items(tokens).iter().map(|it| it.whole));
        let semicolon = self.mark(";", ["; ", ";", "; "]);
        let all = self.joined(&items, semicolon);
        let literal = self.between("[|", all, "|]");
        ValueRules::anywhere(self.maybe_in_parentheses(literal))
    }

    /// It is built from the end, since any tail may be in brackets and the rest joined on with `::`.
    fn ml_list(&mut self, tokens: &mut Stream<'_>) -> ValueRules {
        let items = self.ml_items(tokens);
        let (semicolon, cons) =
            (self.mark(";", ["; ", ";", "; "]), self.mark("::", [" :: ", "::", "::"]));
        let (nothing, ending) = (self.sequence([]), self.tolerated(semicolon));
        let empty = self.between("[", nothing, "]");
        let (mut tail, mut inside) = (ValueRules::anywhere(self.maybe_in_parentheses(empty)), None);
        for item in items.iter().rev() {
            let all = match inside {
                Some(rest) => self.sequence([item.whole, semicolon, rest]),
                None => self.sequence([item.whole, ending]),
            };
            let literal = self.between("[", all, "]");
            let consed = self.sequence([item.operand, cons, tail.component]);
            let either = self.choice([literal, consed]);
            let enclosed = self.between("(", either, ")");
            let enclosed = self.unlisted(enclosed);
            let operand = self.choice([literal, enclosed]);
            tail = ValueRules { operand, ..ValueRules::anywhere(self.choice([either, enclosed])) };
            inside = Some(all);
        }
        tail
    }

    fn record(&mut self, tokens: &mut Stream<'_>) -> ValueRules {
        let is_a_reference = tokens.peek() == Some(&"contents");
        let names_and_values = self.ml_items(tokens);
        let (equals, semicolon) =
            (self.mark("=", [" = ", "=", " = "]), self.mark(";", ["; ", ";", "; "]));
        let field = |pair: &[ValueRules]| {
            self.joined(&Vec::from_iter(pair.iter().map(|it| it.whole)), equals)
        };
        let fields: Vec<RuleId> = names_and_values.chunks(2).map(field).collect();
        let in_order = self.joined(&fields, semicolon);
        let inside = self.or_charitably(in_order, |builder| {
            let any_field = builder.choice(fields.clone());
            builder.joined(&vec![any_field; fields.len()], semicolon)
        });
        let inside = [inside, self.tolerated(semicolon)];
        let inside = self.sequence(inside);
        let mut spellings = vec![self.between("{", inside, "}")];
        if let (true, [_, contents]) = (is_a_reference, &names_and_values[..]) {
            let call = [self.word("ref"), self.ml_space(), contents.operand];
            spellings.push(self.sequence(call));
        }
        let record = self.choice(spellings);
        ValueRules::anywhere(self.maybe_in_parentheses(record))
    }

    fn mark(&mut self, mark: &str, samples: [&'static str; 3]) -> RuleId {
        let mark = [self.padding, self.text(mark), self.padding];
        let mark = self.sequence(mark);
        self.add(Rule::Sampled(mark, samples))
    }

    /// Unlike the space in printed text, this can hold no comma.
    fn ml_space(&mut self) -> RuleId {
        self.sampled(self.padding, " ")
    }

    fn between(&mut self, open: &str, inside: RuleId, close: &str) -> RuleId {
        let parts = [self.text(open), inside, self.text(close)];
        self.joined(&parts, self.padding)
    }

    fn maybe_in_parentheses(&mut self, rule: RuleId) -> RuleId {
        let enclosed = self.between("(", rule, ")");
        let enclosed = self.unlisted(enclosed);
        self.choice([rule, enclosed])
    }
}
