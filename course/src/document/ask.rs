//! A question in HTML, with all that may be said of an answer hidden below it. `assets/quiz.js` shows the part that fits.

use evaldiff_prose::Prose;
use evaldiff_prose::html::prose;
use itertools::Itertools;

use super::html::blocks;
use super::{Block, Page};
use crate::answer::Marker;
use crate::answer::grammar::Rule;

pub(super) const STYLE: &str = include_str!("../../assets/quiz.css");
pub(super) const SCRIPT: &str = include_str!("../../assets/quiz.js");

const UNREADABLE: &str = "That cannot be read as an answer, and does not count as a try. \
    Write only what is printed and the values, or something like “error on line 2”.";

pub struct SelfMarkingQuestion {
    /// To pick from. With none, the student types the answer.
    pub options: Vec<Prose>,
    /// One for each answer that some model gives, in the order of the options.
    pub replies: Vec<AnswerReply>,
    pub typed: Option<TypedAnswerMarking>,
}

pub struct TypedAnswerMarking {
    pub marker: Marker,
    /// For an answer that no model gives.
    pub otherwise: Vec<Block>,
}

pub struct AnswerReply {
    pub is_right: bool,
    pub blocks: Vec<Block>,
}

pub(super) fn form(ask: &SelfMarkingQuestion, page: &Page) -> String {
    let option = |(position, label): (usize, &Prose)| {
        let input = format!(r#"<input type="radio" name="answer" value="{position}" required>"#);
        format!("<label>{input} {}</label>\n", prose(label))
    };
    let field = match ask.options.iter().enumerate().map(option).collect::<String>() {
        none if none.is_empty() => "<label>Answer: <input name=\"answer\" required autocomplete=\"off\" autocapitalize=\"off\" spellcheck=\"false\"></label>\n".to_owned(),
        options => options,
    };
    let hidden = |class: &str, inside: &[Block]| {
        format!("<div class=\"reply {class}\" hidden>\n{}</div>\n", blocks(inside, page))
    };
    let reply = |it: &AnswerReply| hidden(if it.is_right { "right" } else { "wrong" }, &it.blocks);
    let mut replies: String = ask.replies.iter().map(reply).collect();
    let mut data = String::new();
    if let Some(TypedAnswerMarking { marker, otherwise }) = &ask.typed {
        replies += &hidden("otherwise", otherwise);
        replies += &hidden("unreadable", &[Block::say(UNREADABLE)]);
        data = format!(" data-marker='{}'", in_json(marker));
    }
    format!(
        "<form class=\"ask\"{data}>\n{field}<button>Check</button>\n<div aria-live=\"polite\">\n{replies}</div>\n</form>"
    )
}

/// Its texts are spelled so that they need no escaping in an attribute.
fn in_json(marker: &Marker) -> String {
    let string = |text: &str| {
        let unit = |unit: u16| match char::from_u32(unit.into()) {
            Some(c) if c.is_ascii_alphanumeric() || " ()[].,:#-".contains(c) => c.to_string(),
            _ => format!("\\u{unit:04x}"),
        };
        format!("\"{}\"", text.encode_utf16().map(unit).collect::<String>())
    };
    let list = |ids: &[usize]| format!("{ids:?}").replace(' ', "");
    let rule = |rule: &Rule| {
        let (kind, part) = match rule {
            Rule::Text(text) => ("text", string(text)),
            Rule::Exact(text) => ("exact", string(text)),
            Rule::OneOf(set) => ("one", string(set)),
            Rule::NoneOf(set) => ("none", string(set)),
            Rule::Before(set) => ("before", string(set)),
            Rule::Sequence(parts) => ("all", list(parts)),
            Rule::Sampled(part, _) | Rule::Unlisted(part) => ("all", list(&[*part])),
            Rule::Choice(parts) => ("any", list(parts)),
            Rule::Repeat(part) => ("repeat", part.to_string()),
        };
        format!("[\"{kind}\",{part}]")
    };
    let Marker { grammar, answers, doubtful, legible, .. } = marker;
    let (rules, answers) = (grammar.rules.iter().map(rule).join(","), list(answers));
    format!(
        r#"{{"rules":[{rules}],"answers":{answers},"doubtful":{doubtful},"legible":{legible}}}"#
    )
}
