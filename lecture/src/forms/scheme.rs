//! Splitting a block of Scheme.

use evaldiff_prose::{clip, prose};
use evaldiff_syntax::Dialect;

use super::spelling::{after_arrow, after_scheme_prompt, around_arrow, claimed_in};
use super::{
    ABOUT_NO_FORM, INSIDE_A_FORM, SplitBlock, WrittenForm, length_of_string, open_brackets,
};

/// A claimed result goes on over at most this many lines.
const MAX_CLAIM_LINES: usize = 40;

struct Splitter<'t> {
    rest: &'t str,
    line: usize,
    block: SplitBlock,
    /// The form that a claim here would be about, with the last line of it or of its claims.
    subject: Option<(Result<usize, &'static str>, usize)>,
    /// Examples in comments. They run after the block's definitions.
    examples: Vec<(&'t str, &'t str, usize)>,
    has_prompts: bool,
}

pub(super) fn split(code: &str, first_line: usize) -> SplitBlock {
    let (block, subject, examples) = Default::default();
    let mut splitter =
        Splitter { rest: code, line: first_line, block, subject, examples, has_prompts: false };
    while !splitter.rest.trim().is_empty() {
        splitter.line_at_top_level();
    }
    let Splitter { mut block, examples, .. } = splitter;
    for (form, claim, line) in examples {
        block.forms.push(WrittenForm { text: form.to_owned(), line, is_in_a_comment: true });
        block.add_claim(claim, line, Ok(block.forms.len() - 1));
    }
    block.claims.sort_by_key(|claim| claim.line);
    block
}

impl<'t> Splitter<'t> {
    fn advance(&mut self, length: usize) -> &'t str {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.line) = (rest, self.line + taken.matches('\n').count());
        taken
    }

    fn rest_of_line(&self) -> &'t str {
        self.rest.split('\n').next().unwrap_or_default()
    }

    fn take_line(&mut self) -> &'t str {
        self.advance(self.rest.find('\n').map_or(self.rest.len(), |at| at + 1)).trim()
    }

    fn skip_spaces(&mut self) {
        self.advance(self.rest.len() - self.rest.trim_start_matches([' ', '\t']).len());
    }

    /// The form that ends on this line or just above it.
    fn nearby_subject(&self) -> Result<usize, &'static str> {
        self.subject
            .filter(|&(_, last)| self.line <= last + 2)
            .map_or(Err(ABOUT_NO_FORM), |(form, _)| form)
    }

    fn line_at_top_level(&mut self) {
        self.skip_spaces();
        let text = self.rest_of_line().trim_end();
        if let Some(name) = text.strip_prefix("#lang") {
            self.block.dialect = Dialect::named(name.split_whitespace().next().unwrap_or_default())
                .or(Some(Dialect::unknown()));
            self.take_line();
        } else if let Some(entry) = after_scheme_prompt(text)
            // `->` is an arrow too, but nobody starts with one.
            && (self.has_prompts || after_arrow(text).is_none() || self.subject.is_none())
        {
            (self.has_prompts, self.subject) = (true, None);
            self.advance(text.len() - entry.len());
            self.forms_of_a_line();
            self.response();
        } else {
            self.forms_of_a_line();
        }
    }

    /// Reads on to the end of a line on which no form is open.
    fn forms_of_a_line(&mut self) {
        let (first_form, first_line) = (self.block.forms.len(), self.line);
        let mut has_an_atom = false;
        loop {
            self.skip_spaces();
            let (text, count) =
                (self.rest_of_line().trim_end(), self.block.forms.len() - first_form);
            if text.is_empty() {
                self.take_line();
                return;
            } else if text.starts_with(';') {
                return self.comment(count > 0);
            } else if let Some(claimed) = after_arrow(text) {
                return self.claim(claimed);
            }
            let Some(length) = length_of_datum(self.rest, |_| {}) else { return self.unclosed() };
            if text.starts_with("#|") || text.starts_with("#;") {
                self.advance(length);
                continue;
            }
            let is_an_atom = !self.rest[..length].ends_with([')', ']', '}']);
            let is_a_hole = ["...", "…", ". . ."].iter().any(|it| text.starts_with(it));
            if text.starts_with([')', ']', '}'])
                || is_a_hole
                || count > 0 && (is_an_atom || has_an_atom)
            {
                // A definition still holds, whatever is written after it.
                let is_kept = |form: &WrittenForm| !definition(&words(&form.text)).0.is_empty();
                let kept =
                    self.block.forms[first_form..].iter().take_while(|it| is_kept(it)).count();
                self.block.forms.truncate(first_form + kept);
                return self.not_code(first_line.max(self.line));
            }
            has_an_atom |= is_an_atom;
            self.form(length);
        }
    }

    fn form(&mut self, length: usize) {
        let mut comments = Vec::new();
        length_of_datum(self.rest, |comment| comments.push(comment));
        let (mut line, mut counted) = (self.line, 0);
        for start in comments {
            line += self.rest[std::mem::replace(&mut counted, start)..start].matches('\n').count();
            let comment = self.rest[start..].split('\n').next().unwrap_or_default();
            if let Some(claimed) = after_arrow(comment.trim_start_matches([';', ' '])) {
                self.block.add_claim(claimed, line, Err(INSIDE_A_FORM));
            }
        }
        let first_line = self.line;
        let text = self.advance(length);
        self.subject = Some((Ok(self.block.add_form(text, first_line)), self.line));
    }

    fn not_code(&mut self, line: usize) {
        let text = self.rest_of_line().trim_end();
        let flaw = match text.chars().next() {
            Some(closer @ (')' | ']' | '}')) => prose!("it has a `{closer}` that closes nothing"),
            _ => prose!("it is not all code: it has `{}`", clip(text, 30)),
        };
        self.block.note_flaw(line, flaw);
        self.subject = Some((Err(ABOUT_NO_FORM), self.line));
        if let Some((_, claimed)) = around_arrow(&text.replace(';', " ")) {
            self.block.add_claim(claimed, self.line, Err(ABOUT_NO_FORM));
        }
        self.take_line();
    }

    /// The form is kept, so that the name which it defines is known to be out of reach.
    fn unclosed(&mut self) {
        self.block.note_flaw(self.line, "it has an unclosed bracket or string");
        self.block.add_form(self.rest, self.line);
        while !self.rest.is_empty() {
            let (line, text) = (self.line, format!(" {}", self.take_line().replace(';', " ")));
            let is_a_type =
                |before: &str| before.ends_with(char::is_alphabetic) || before.ends_with('1');
            if let Some((_, claimed)) = around_arrow(&text).filter(|(before, _)| !is_a_type(before))
            {
                self.block.add_claim(
                    claimed,
                    line,
                    Err("its code has an unclosed bracket or string"),
                );
            }
        }
    }

    fn comment(&mut self, follows_code: bool) {
        let text = self.rest_of_line().trim_start_matches(';').trim();
        if let Some(claimed) = claimed_in(text, follows_code) {
            return self.claim(claimed);
        }
        let example = around_arrow(text).and_then(|(before, claimed)| {
            let (label, form) = before.split_at(before.find('(')?);
            let is_labelled = label.trim_end().is_empty()
                || ["example", "test"].iter().any(|it| label.to_lowercase().starts_with(it));
            (is_labelled && length_of_datum(form, |_| {}) == Some(form.len()))
                .then_some((form, claimed, self.line))
        });
        self.examples.extend(example);
        // A claim further down may be about what this comment says.
        self.subject = self.subject.filter(|_| follows_code);
        self.take_line();
    }

    /// `claimed` is the rest of this line. If that is empty or leaves a bracket open, the claim goes on below.
    fn claim(&mut self, claimed: &'t str) {
        let (form, mut line, mut text) = (self.nearby_subject(), self.line, claimed.to_owned());
        let is_in_a_comment = self.take_line().starts_with(';');
        let next = format!("{} ", self.rest_of_line().trim().replace(';', " "));
        let is_code = !self.rest_of_line().trim_start().starts_with(';');
        // An exercise leaves the result for the student, and goes on with its next question.
        if claimed.is_empty() && is_code && (is_in_a_comment || around_arrow(&next).is_some()) {
            return;
        }

        for _ in 0..MAX_CLAIM_LINES {
            let is_empty = text.split(';').next().is_some_and(|it| it.trim().is_empty());
            if self.rest.is_empty() || !is_empty && open_brackets(&text) <= 0 {
                break;
            }
            if is_empty {
                (line, text) = (self.line, String::new());
            }
            text = format!("{text} {}", self.take_line().trim_start_matches(';'));
        }
        // In a chain of steps, each is claimed to be what the first expression comes to.
        let mut steps = text.trim();
        while let Some((step, later)) =
            around_arrow(steps).filter(|(step, _)| open_brackets(step) == 0 && !step.contains('"'))
        {
            self.block.add_claim(step, line, form);
            steps = later;
        }
        self.subject = Some((form, self.line - 1));
        if !steps.is_empty() {
            self.block.add_claim(steps, line, form);
        }
    }

    /// What a REPL has printed: the lines up to the next prompt or empty line.
    fn response(&mut self) {
        let (form, line, mut lines) = (self.nearby_subject(), self.line, Vec::new());
        loop {
            let text = self.rest_of_line().trim();
            let is_a_remark = text.starts_with(';')
                && claimed_in(text.trim_start_matches(';'), false).is_none()
                && text.starts_with(";;");
            if text.is_empty()
                || after_scheme_prompt(text).is_some()
                || is_a_remark
                || text.starts_with("(define ")
            {
                break;
            }
            let text = self.take_line().trim_start_matches(';').trim_start();
            lines.push(claimed_in(text, false).unwrap_or(text));
        }
        if !lines.is_empty() && self.subject.is_some() {
            self.block.add_claim(&lines.join("\n"), line, form);
        }
    }
}

/// The length of the datum or block comment that starts the text, unless it never ends. `on_comment` hears where each `;` inside it is.
pub(super) fn length_of_datum(text: &str, mut on_comment: impl FnMut(usize)) -> Option<usize> {
    let (mut depth, mut at) = (0_usize, 0);
    loop {
        let token = next_token(&text[at..])?;
        match token.chars().next()? {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            ';' => on_comment(at),
            _ => {}
        }
        at += token.len();
        let is_a_prefix = token.trim_start_matches(['\'', '`', ',', '@']).is_empty()
            || token == "#;"
            || token.trim_start_matches('\'').starts_with('#')
                && !token.contains('\\')
                && text[at..].starts_with(['(', '[']);
        if depth == 0 && !is_a_prefix && !token.trim().is_empty() {
            return Some(at);
        }
    }
}

/// A bracket, a string, a comment, an atom or a space. `None` at the end, or at a string or comment that is not closed.
fn next_token(text: &str) -> Option<&str> {
    let first = text.chars().next()?;
    let is_a_delimiter = |c: char| c.is_whitespace() || "()[]{}\";".contains(c);
    let atom_from =
        |start: usize| text[start..].find(is_a_delimiter).map_or(text.len(), |it| start + it);
    let length = match first {
        ';' => text.find('\n').unwrap_or(text.len()),
        '"' => length_of_string(text)?,
        '#' if text.starts_with("#|") => text.find("|#")? + 2,
        '#' if text.starts_with("#;") => 2,
        '#' if text.starts_with("#\\") => atom_from(text.ceil_char_boundary(3)),
        '\'' | '`' | ',' => 1,
        _ if is_a_delimiter(first) => first.len_utf8(),
        _ => atom_from(0),
    };
    Some(&text[..length])
}

/// Its brackets and atoms.
pub(super) fn words(mut text: &str) -> Vec<&str> {
    let tokens =
        std::iter::from_fn(|| next_token(text).inspect(|token| text = &text[token.len()..]));
    tokens
        .filter(|it| !it.trim().is_empty() && !it.starts_with([';', '"']) && !it.starts_with("#|"))
        .collect()
}

/// The name that a form defines, if any, and whether that is all that it does.
pub(super) fn definition(words: &[&str]) -> (Vec<String>, bool) {
    let ["(" | "[", keyword, rest @ ..] = words else { return Default::default() };
    if !keyword.starts_with("define") && *keyword != "struct" {
        return Default::default();
    }
    let name = rest.iter().find(|it| !["(", "["].contains(it)).map(|it| it.to_string());
    let is_a_variable = *keyword == "define-values"
        || *keyword == "define" && !matches!(rest, ["(", ..] | [_, "(", "lambda" | "λ", ..]);
    (Vec::from_iter(name), !is_a_variable)
}
