//! Splitting a block of ML.
//!
//! Notes seldom write `;;`. So a phrase also ends where a line starts as far left as it did, and neither line asks for more.

use evaldiff_prose::prose;

use super::spelling::{after_arrow, after_ml_prompt, around_arrow, claimed_in};
use super::{
    ABOUT_NO_FORM, INSIDE_A_FORM, SplitBlock, WrittenClaim, length_of_string, open_brackets,
};

/// A line that starts with one of these goes on with the phrase above it. So does any line after one that ends with one.
const CONNECTIVES: [&str; 14] = [
    "in", "and", "then", "else", "with", "do", "of", "to", "when", "as", "mod", "function", "let",
    "rec",
];

/// What the toplevel starts an error with.
const FAILURES: [&str; 6] =
    ["Exception", "Error", "Line ", "File \"", "Characters ", "Stack overflow"];

#[derive(Default)]
struct Phrase {
    text: String,
    line: usize,
    indent: usize,
    /// Open brackets, `begin`s and loops.
    depth: isize,
    last_word: String,
    /// Comments that claim something, each with its line and whether code has followed it.
    claims: Vec<(String, usize, bool)>,
}

#[derive(Default)]
struct Splitter {
    block: SplitBlock,
    open: Option<Phrase>,
    /// The phrase that a claim here would be about, with the last line of it or of its claims.
    subject: Option<(usize, usize)>,
    /// Whether the lines here are the toplevel's, since they follow a phrase at a prompt.
    awaits_a_prompt: bool,
    is_at_a_prompt: bool,
}

pub(super) fn split(code: &str, first_line: usize) -> SplitBlock {
    let mut splitter = Splitter::default();
    let mut lines = (first_line..).zip(code.lines()).peekable();
    while let Some((number, line)) = lines.next() {
        let (mut text, start) = (line.to_owned(), line.trim_start());
        // A comment or a string over several lines makes them one.
        let is_a_response = splitter.awaits_a_prompt && after_ml_prompt(start).is_none()
            || is_a_response(start) && splitter.may_end();
        let mut length = 1;
        while (if is_a_response {
            goes_on(&text, lines.peek().map(|it| it.1))
        } else {
            tokens(&text).is_none()
        }) && length < MAX_JOINED_LINES
            && let Some((_, next)) = lines.next()
        {
            (text, length) = (format!("{text}\n{next}"), length + 1);
        }
        if is_a_response {
            splitter.response(text.trim(), number)
        } else {
            splitter.line(&text, number)
        }
    }
    splitter.finish();
    splitter.block.claims.sort_by_key(|claim| claim.line);
    splitter.block
}

const MAX_JOINED_LINES: usize = 200;

fn is_a_response(line: &str) -> bool {
    let is_a_value = line.strip_prefix('-').is_some_and(|it| it.trim_start().starts_with(':'))
        || line.starts_with("val ") && line.contains('=');
    is_a_value
        || after_arrow(line).is_some() && !line.starts_with("->")
        || FAILURES[..2]
            .iter()
            .any(|it| line.strip_prefix(it).is_some_and(|it| it.starts_with(':')))
}

/// Whether the toplevel's answer goes on in the next line.
fn goes_on(text: &str, next: Option<&str>) -> bool {
    let indent = |line: &str| line.len() - line.trim_start().len();
    let is_indented = next.is_some_and(|it| indent(it) > indent(text)) && text.contains('\n');
    let Some(next) =
        next.map(str::trim).filter(|it| !it.is_empty() && after_ml_prompt(it).is_none())
    else {
        return false;
    };
    let is_an_error = FAILURES.iter().any(|it| text.trim_start().starts_with(it))
        && !next.starts_with("let ")
        && !next.ends_with(";;");
    is_an_error
        || is_indented
        || text.trim_end().ends_with(['=', ':', '>'])
            && !text.trim_end().ends_with("<fun>")
            && !text.trim_end().ends_with("<abstr>")
        || open_brackets(text) > 0
}

impl Splitter {
    fn may_end(&self) -> bool {
        self.open.as_ref().is_none_or(|it| it.depth <= 0 && !asks_for_more(&it.last_word))
    }

    fn finish(&mut self) {
        let Some(phrase) = self.open.take() else { return };
        if phrase.depth > 0 {
            self.block.note_flaw(phrase.line, "it has an unclosed bracket");
        }
        let form = self.block.add_form(&phrase.text, phrase.line);
        self.subject = Some((form, phrase.line + phrase.text.trim_end().matches('\n').count()));
        for (text, line, is_inside) in phrase.claims {
            self.claim(&text, line, if is_inside { Err(INSIDE_A_FORM) } else { Ok(form) });
        }
        self.awaits_a_prompt = std::mem::take(&mut self.is_at_a_prompt);
    }

    fn nearby_subject(&self, line: usize) -> Result<usize, &'static str> {
        self.subject
            .filter(|&(_, last)| line <= last + 2)
            .map(|(form, _)| form)
            .ok_or(ABOUT_NO_FORM)
    }

    fn line(&mut self, mut text: &str, number: usize) {
        if let Some(entry) = after_ml_prompt(text.trim_start()) {
            self.finish();
            (text, self.is_at_a_prompt, self.awaits_a_prompt, self.subject) =
                (entry, true, false, None);
        }
        let (code, arrowed) = match around_arrow(text) {
            Some((code, claimed))
                if !text[text.find(code).unwrap_or(0) + code.len()..]
                    .trim_start()
                    .starts_with("->")
                    && tokens(code).is_some() =>
            {
                (code, Some(claimed))
            }
            _ => (text, None),
        };
        let Some(tokens) = tokens(code) else {
            return self.block.note_flaw(number, "it has an unclosed comment or string");
        };
        let indent = text.len() - text.trim_start().len();
        let first = tokens.iter().find(|it| !it.trim().is_empty() && !it.starts_with("(*"));
        let starts_anew = |first: &&str| {
            !asks_for_more(first) && ![")", "]", "}", "end", "done", ";;"].contains(first)
                || ["let", "!", "(", "[", "{"].contains(first)
        };
        if !self.is_at_a_prompt
            && self.may_end()
            && first.is_some_and(starts_anew)
            && self.open.as_ref().is_some_and(|it| indent <= it.indent)
        {
            self.finish();
        }
        let mut follows_code = false;
        for token in tokens {
            self.token(token, number, indent, follows_code);
            follows_code |= !token.trim().is_empty();
        }
        self.open.iter_mut().for_each(|phrase| phrase.text.push('\n'));
        if let Some(claimed) = arrowed {
            self.response(&format!("=> {claimed}"), number);
        }
    }

    fn token(&mut self, token: &str, line: usize, indent: usize, follows_code: bool) {
        if let Some(comment) = token.strip_prefix("(*").and_then(|it| it.strip_suffix("*)")) {
            let claimed = Some(comment.trim())
                .filter(|it| is_a_response(it))
                .or(claimed_in(comment, follows_code));
            match (claimed, &mut self.open) {
                (Some(claimed), Some(phrase)) => {
                    phrase.claims.push((claimed.to_owned(), line, false))
                }
                (Some(claimed), None) => self.claim(claimed, line, self.nearby_subject(line)),
                (None, _) => {}
            }
            // A comment leaves its lines, and may not give an answer away.
            self.open.iter_mut().for_each(|phrase| {
                phrase.text += &format!(" {}", "\n".repeat(token.matches('\n').count()))
            });
        } else if token == ";;" {
            self.finish();
        } else if token.trim().is_empty() {
            self.open.iter_mut().for_each(|phrase| phrase.text += token);
        } else {
            if ["...", "…"].contains(&token) {
                self.block.note_flaw(line, prose!("it is not all code: it has `{token}`"));
            }
            let phrase =
                self.open.get_or_insert_with(|| Phrase { line, indent, ..Phrase::default() });
            phrase.depth +=
                isize::from(["(", "[", "{", "begin", "do", "struct", "sig"].contains(&token));
            phrase.depth -= isize::from([")", "]", "}", "end", "done"].contains(&token));
            phrase.claims.iter_mut().rev().take_while(|it| !it.2).for_each(|claim| claim.2 = true);
            phrase.text += token;
            token.clone_into(&mut phrase.last_word);
        }
    }

    fn response(&mut self, text: &str, line: usize) {
        let is_awaited = self.awaits_a_prompt;
        self.finish();
        self.awaits_a_prompt |= is_awaited;
        if is_a_response(text)
            || FAILURES.iter().any(|it| text.starts_with(it))
            || text.contains("- : ")
        {
            self.claim(text, line, self.nearby_subject(line));
        } else if text.is_empty() {
            self.awaits_a_prompt = false;
            return;
        }
        self.subject = self.subject.map(|(form, _)| (form, line + text.matches('\n').count()));
    }

    /// Takes the value out of the toplevel's `- : int = 6` or `val x : int = 6`.
    fn claim(&mut self, text: &str, line: usize, form: Result<usize, &'static str>) {
        let text = after_arrow(text).unwrap_or(text);
        let typed = text
            .split_once(':')
            .and_then(|(head, rest)| Some((head.trim(), rest.split_once('=')?.1)));
        let (variable, text) = match typed {
            // What was printed stands before the toplevel's own answer.
            Some((head, value)) if let Some(printed) = head.strip_suffix('-') => (
                None,
                if value.trim() == "()" && !printed.trim().is_empty() { printed } else { value },
            ),
            Some((head, value)) if let Some(name) = head.strip_prefix("val ") => {
                (Some(name.trim().to_owned()), value)
            }
            _ => (None, text),
        };
        let text = text.split("(*").next().unwrap_or_default().trim();
        // Such an answer gives only a type, and we check none.
        if !["<fun>", ""].contains(&text) {
            self.block.claims.push(WrittenClaim { line, text: text.to_owned(), form, variable });
        }
    }
}

fn asks_for_more(word: &str) -> bool {
    CONNECTIVES.contains(&word)
        || word.starts_with(is_an_operator)
        || [";", ",", "(", "[", "{", "begin"].contains(&word)
}

fn is_an_operator(c: char) -> bool {
    "!$%&*+-./:<=>?@^|~".contains(c)
}

/// Its words, operators, brackets, strings, comments and spaces. `None` if a comment or a string is not closed.
fn tokens(mut text: &str) -> Option<Vec<&str>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let run_of =
            |is_in_it: fn(char) -> bool| text.find(|c: char| !is_in_it(c)).unwrap_or(text.len());
        let length = match first {
            '(' if text.starts_with("(*") && !text.starts_with("(*)") => {
                let mut depth = 0;
                let closes = |&(at, _): &(usize, char)| {
                    depth += i32::from(text[at..].starts_with("(*"))
                        - i32::from(text[at..].starts_with("*)"));
                    depth == 0
                };
                text.char_indices().find(closes)?.0 + 2
            }
            '"' => length_of_string(text)?,
            '\'' if text.get(2..3) == Some("'") && !text.starts_with("'\\") => 3,
            '\'' if text.starts_with("'\\") && text.get(3..4) == Some("'") => 4,
            ';' if text.starts_with(";;") => 2,
            _ if first.is_alphanumeric() || first == '_' => {
                run_of(|c| c.is_alphanumeric() || "_'".contains(c))
            }
            _ if is_an_operator(first) => run_of(is_an_operator),
            _ => first.len_utf8(),
        };
        // The point of `3.` is no operator.
        let length =
            length + usize::from(first.is_ascii_digit() && text[length..].starts_with('.'));
        tokens.push(&text[..length]);
        text = &text[length..];
    }
    Some(tokens)
}

pub(super) fn words(text: &str) -> Vec<&str> {
    let tokens = tokens(text).unwrap_or_default().into_iter();
    tokens.filter(|it| !it.trim().is_empty() && !it.starts_with('"')).collect()
}

/// The names that a phrase defines, and whether that is all that it does.
pub(super) fn definition(words: &[&str]) -> (Vec<String>, bool) {
    let is_a_name =
        |word: &&&str| word.starts_with(|c: char| c.is_alphabetic() || c == '_') && **word != "_";
    if matches!(words.first(), Some(&("type" | "exception" | "module"))) {
        let is_declared =
            |pair: &&[&str]| pair[0].starts_with(char::is_uppercase) || pair.get(1) == Some(&":");
        let declared = (0..words.len()).map(|at| &words[at..]).filter(is_declared);
        return (declared.map(|it| it[0].to_owned()).collect(), true);
    }
    let (mut names, mut are_functions, mut depth) = (Vec::new(), true, 0);
    for (at, &word) in words.iter().enumerate() {
        depth += isize::from(word == "let") - isize::from(word == "in");
        if depth <= 0 {
            return Default::default();
        }
        if depth == 1 && (at == 0 || word == "and") {
            let rest = words[at + 1..].strip_prefix(&["rec"]).unwrap_or(&words[at + 1..]);
            let (left, right) =
                rest.split_at(rest.iter().position(|&it| it == "=").unwrap_or(rest.len()));
            let (defined, is_a_function) = match left {
                ["(", operator, ")", ..] if operator.starts_with(is_an_operator) => {
                    (&left[1..2], true)
                }
                [name, next, ..] if is_a_name(&name) && ![",", "::"].contains(next) => {
                    (&left[..1], *next != ":")
                }
                _ => (left, matches!(right, [_, "fun" | "function", ..])),
            };
            names.extend(
                defined
                    .iter()
                    .filter(|it| is_a_name(it) || defined.len() == 1 && **it != "_")
                    .map(|it| it.to_string()),
            );
            are_functions &= is_a_function;
        }
    }
    let is_inert = are_functions && !names.is_empty();
    (names, is_inert)
}
