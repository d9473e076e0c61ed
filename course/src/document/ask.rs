//! A question in HTML, with all that may be said of an answer hidden below it. `assets/quiz.js` shows the part that fits.

use evaldiff_prose::Prose;
use evaldiff_prose::html::prose;

use super::html::block;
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
    let blocks =
        |blocks: &[Block]| blocks.iter().map(|it| block(it, page) + "\n").collect::<String>();
    let option = |(position, label): (usize, &Prose)| {
        format!(
            "<label><input type=\"radio\" name=\"answer\" value=\"{position}\" required> {}</label>\n",
            prose(label)
        )
    };
    let field = match ask.options.iter().enumerate().map(option).collect::<String>() {
        none if none.is_empty() => "<label>Answer: <input name=\"answer\" required autocomplete=\"off\" autocapitalize=\"off\" spellcheck=\"false\"></label>\n".to_owned(),
        options => options,
    };
    let hidden = |class: &str, inside: &str| {
        format!("<div class=\"reply {class}\" hidden>\n{inside}</div>\n")
    };
    let reply = |reply: &AnswerReply| {
        hidden(if reply.is_right { "right" } else { "wrong" }, &blocks(&reply.blocks))
    };
    let (mut replies, mut data): (String, _) =
        (ask.replies.iter().map(reply).collect(), String::new());
    if let Some(TypedAnswerMarking { marker, otherwise }) = &ask.typed {
        replies += &hidden("otherwise", &blocks(otherwise));
        replies += &hidden("unreadable", &blocks(&[Block::say(UNREADABLE)]));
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
            Some(plain) if plain.is_ascii_alphanumeric() || " ()[].,:#-".contains(plain) => {
                plain.to_string()
            }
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
    let rules: Vec<String> = grammar.rules.iter().map(rule).collect();
    format!(
        r#"{{"rules":[{}],"answers":{},"doubtful":{doubtful},"legible":{legible}}}"#,
        rules.join(","),
        list(answers)
    )
}
