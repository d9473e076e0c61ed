//! What JavaScript and Python have in common: statements, and expressions that hold statements only inside functions.

use crate::phrase::{Fixity, Operator};

#[derive(Clone)]
pub enum Statement {
    Declare(Declaration),
    /// The target is a name or an item of an array.
    Assign(Expression, Expression),
    Evaluate(Expression),
    /// Prints without ending the line. A simple value is one that JavaScript's `String` shows as `console.log` does.
    Write {
        shown: Expression,
        is_simple: bool,
    },
    Return(Expression),
    Throw(Expression),
    If(Expression, Vec<Statement>, Vec<Statement>),
    /// JavaScript's `for` has a counter, with the value that it gets after each round.
    Loop {
        counter: Option<(Declaration, Expression)>,
        test: Expression,
        body: Vec<Statement>,
    },
}

#[derive(Clone)]
pub struct Declaration {
    pub name: String,
    pub value: Expression,
    pub is_assigned: bool,
}

#[derive(Clone)]
pub enum Expression {
    /// A name, or a constant such as `true`.
    Word(String),
    Integer(String),
    Text(String),
    Array(Vec<Expression>),
    Function(Box<Function>),
    Call(Box<Expression>, Vec<Expression>),
    /// Test, consequent, alternative.
    Conditional(Box<[Expression; 3]>),
    Operation(&'static Operator, Vec<Expression>),
}

#[derive(Clone, Default)]
pub struct Function {
    pub parameters: Vec<String>,
    pub has_rest: bool,
    pub body: Vec<Statement>,
    /// The variables of the functions around it that it assigns, and those of the top level.
    pub nonlocals: Vec<String>,
    pub globals: Vec<String>,
}

impl Function {
    /// `mark` stands before the one that takes the remaining arguments.
    pub fn written_parameters(&self, mark: &str) -> Vec<String> {
        let mut names = self.parameters.clone();
        if let Some(rest) = names.last_mut().filter(|_| self.has_rest) {
            rest.insert_str(0, mark);
        }
        names
    }

    /// Its value, if its body is nothing else.
    pub fn only_expression(&self) -> Option<&Expression> {
        if let [Statement::Return(value)] = &self.body[..] { Some(value) } else { None }
    }
}

impl Expression {
    pub fn word(word: &str) -> Expression {
        Expression::Word(word.to_owned())
    }

    pub fn call(self, arguments: Vec<Expression>) -> Expression {
        Expression::Call(Box::new(self), arguments)
    }

    pub fn is_infix(&self) -> bool {
        matches!(self, Expression::Operation(operator, _) if matches!(operator.fixity, Fixity::Infix(_)))
    }
}

/// A string literal that both languages read, in the quotes that their formatters prefer.
pub fn quoted(content: &str) -> String {
    let count = |quote: char| content.matches(quote).count();
    let quote = if count('"') > count('\'') { '\'' } else { '"' };
    let escaped = content.chars().map(|character| match character {
        '\n' => "\\n".to_owned(),
        '\t' => "\\t".to_owned(),
        '\\' => "\\\\".to_owned(),
        _ if character == quote => format!("\\{quote}"),
        // What cannot be seen, or would reorder the line, is spelt out.
        '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            spelt_out(character)
        }
        _ if character.is_control() => spelt_out(character),
        _ => character.to_string(),
    });
    format!("{quote}{}{quote}", escaped.collect::<String>())
}

fn spelt_out(character: char) -> String {
    format!("\\u{:04x}", u32::from(character))
}
