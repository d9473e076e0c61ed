//! A question in HTML, with all that may be said of an answer hidden below it. `assets/quiz.js` shows the part that fits.

use super::html::{block, escape, prose};
use super::{Block, Page};
use crate::Prose;

pub(super) const STYLE: &str = include_str!("../../assets/quiz.css");
pub(super) const SCRIPT: &str = include_str!("../../assets/quiz.js");

pub struct Ask {
    /// To pick from. With none, the student types the answer.
    pub options: Vec<Prose>,
    /// One for each answer that some model gives, in the order of the options.
    pub replies: Vec<Reply>,
    /// For a typed answer that no model gives.
    pub otherwise: Vec<Block>,
}

pub struct Reply {
    /// The words that are taken for the answer, with spaces between them.
    pub spellings: Vec<String>,
    /// For an error, its line.
    pub line: Option<usize>,
    pub is_right: bool,
    pub blocks: Vec<Block>,
}

pub(super) fn form(ask: &Ask, page: &Page) -> String {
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
    let reply = |reply: &Reply| {
        format!(
            "<div class=\"reply {}\" data-spellings=\"{}\" data-line=\"{}\" hidden>\n{}</div>\n",
            if reply.is_right { "right" } else { "wrong" },
            escape(&reply.spellings.join(";")),
            reply.line.map(|line| line.to_string()).unwrap_or_default(),
            blocks(&reply.blocks)
        )
    };
    format!(
        "<form class=\"ask\">\n{field}<button>Check</button>\n<div aria-live=\"polite\">\n{}\
         <div class=\"reply otherwise\" hidden>\n{}</div>\n</div>\n</form>",
        ask.replies.iter().map(reply).collect::<String>(),
        blocks(&ask.otherwise)
    )
}
