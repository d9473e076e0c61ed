//! Finding the value, or the error, in what a process printed.

use std::io;
use std::process::ExitStatus;
use std::sync::LazyLock;

use itertools::Itertools;
use regex_lite::{Regex, RegexBuilder};

use super::process::has_crashed;
use crate::Answer;

const USEFUL_LINES: usize = 3;

/// Displayed integers with more text after them on their line, as in `0Error: …`.
static DISPLAYED: LazyLock<Regex> =
    LazyLock::new(|| own_pattern(r"^([^\d\n]*?)(-?\d(?: ?-?\d)*) ?([^\d\s].*)$"));

/// What runtimes put around a message: stack frames, the place and text of the code that threw, and advice.
static CLUTTER: LazyLock<Regex> = LazyLock::new(|| {
    own_pattern(concat!(
        r"(?:^\S+:\d+\n)?^.*\n[ \t]*[~^]+[ \t]*$",
        r#"|^ +File ".*(?:\n    .*)?"#,
        r"|^[ \t]+(?:at |from |\.\.\. \d+ more|\[Previous line).*",
        r"|^(?:Traceback |During handling |The above exception |Node\.js v|note: run with ).*",
    ))
});

/// Where Python says that it was, innermost last, and where Node says that it threw.
static PLACE: LazyLock<Regex> = LazyLock::new(|| {
    own_pattern(r#"^ +File "(?:.*/)?(.*)", line (\d+)|^(?:\S*/)?(\S+\.\w+):(\d+)$"#)
});

static COMPLAINT: LazyLock<Regex> =
    LazyLock::new(|| own_pattern(r"(?i)error|exception|panic|fatal|fail|unbound|assert"));

#[derive(Default)]
pub struct OutputParser {
    /// Its first group is the value. Without it, the last line is.
    value_pattern: Option<Regex>,
    /// Output that matches it is an error, whatever the exit status.
    error_pattern: Option<Regex>,
}

impl OutputParser {
    pub fn new(value_pattern: Option<&str>, error_pattern: Option<&str>) -> io::Result<Self> {
        let compile = |flag: &str, pattern: Option<&str>| {
            pattern.map(by_lines).transpose().map_err(|error| {
                io::Error::other(format!("{flag} is not a regular expression: {error}"))
            })
        };
        let value_pattern = compile("--value-pattern", value_pattern)?;
        if value_pattern.as_ref().is_some_and(|pattern| pattern.captures_len() < 2) {
            let message = "--value-pattern needs a group around the value, as in '=> (.*)'";
            return Err(io::Error::other(message));
        }
        let error_pattern = compile("--error-pattern", error_pattern)?;
        Ok(OutputParser { value_pattern, error_pattern })
    }

    pub fn after_exit(&self, status: ExitStatus, stdout: &str, stderr: &str) -> Answer {
        let (stdout, stderr) = (without_colour(stdout), without_colour(stderr));
        if has_crashed(status) {
            return Answer::Crash(status.to_string());
        }
        match self.flagged(&stdout).or_else(|| self.flagged(&stderr)) {
            Some(message) => Answer::Error(message),
            None if status.success() => self.value_in(&stdout),
            None if stderr.trim().is_empty() => Answer::Error(useful_lines(&stdout)),
            None => Answer::Error(useful_lines(&stderr)),
        }
    }

    /// An answer whose value the interpreter has marked itself.
    pub fn marked_value(&self, before: String, value: &str, stderr: &str) -> Answer {
        let texts = [&before, value, &without_colour(stderr)];
        if let Some(message) = texts.into_iter().find_map(|text| self.flagged(text)) {
            return Answer::Error(message);
        }
        let picked = self.value_pattern.as_ref().and_then(|pattern| last_value(pattern, value));
        Answer::Printed { before, value: picked.map_or(value, |(_, value)| value).to_owned() }
    }

    fn value_in(&self, stdout: &str) -> Answer {
        let Some(pattern) = &self.value_pattern else { return Answer::printed(stdout) };
        let detached = DISPLAYED.replace_all(stdout, "$1$2\n$3");
        let (before, value) = last_value(pattern, stdout)
            .or_else(|| last_value(pattern, &detached))
            .unwrap_or((stdout, ""));
        Answer::Printed { before: before.to_owned(), value: value.to_owned() }
    }

    /// The message that the error pattern finds, even if displayed text has got in its way.
    fn flagged(&self, text: &str) -> Option<String> {
        let pattern = self.error_pattern.as_ref()?;
        let message_in = |text: &str| {
            let found = pattern.find(text).filter(|_| !text.is_empty())?;
            let line = text[..found.start()].rfind('\n').map_or(0, |end| end + 1);
            Some(first_lines(&text[line..]))
        };
        message_in(text)
            .or_else(|| message_in(&DISPLAYED.replace_all(text, "$1$2\n$3")))
            .or_else(|| message_in(&DISPLAYED.replace_all(text, "$1$3")))
    }
}

fn by_lines(pattern: &str) -> Result<Regex, regex_lite::Error> {
    RegexBuilder::new(pattern).multi_line(true).build()
}

fn own_pattern(pattern: &str) -> Regex {
    by_lines(pattern).expect("this file's patterns are well formed")
}

/// Also with plain line ends and no byte order mark, so that `^` and `$` in a pattern match.
pub fn without_colour(text: &str) -> String {
    let stripped = anstream::adapter::strip_str(text.trim_start_matches('\u{feff}'));
    stripped.to_string().replace("\r\n", "\n")
}

/// What stands before the last value that is not blank, and that value.
fn last_value<'t>(pattern: &Regex, text: &'t str) -> Option<(&'t str, &'t str)> {
    let groups = pattern.captures_iter(text).filter_map(|found| found.get(1));
    let last = groups.filter(|group| !group.as_str().trim().is_empty()).last()?;
    Some((&text[..last.start()], last.as_str().trim()))
}

/// The lines from the first that sounds like a complaint, or else the last ones, and the place if one is given.
fn useful_lines(text: &str) -> String {
    let cleared = CLUTTER.replace_all(text, "");
    let lines: Vec<&str> = cleared.lines().filter(|line| !line.trim().is_empty()).collect();
    let first = lines.iter().position(|line| COMPLAINT.is_match(line));
    let first = first.unwrap_or(lines.len().saturating_sub(USEFUL_LINES));
    let message = first_lines(&lines[first..].join("\n"));
    let Some(place) = PLACE.captures_iter(text).last() else { return message };
    format!("{message} (at {})", place.iter().skip(1).flatten().map(|it| it.as_str()).join(":"))
}

fn first_lines(text: &str) -> String {
    let cleared = CLUTTER.replace_all(text, "");
    let lines = cleared.lines().map(str::trim).filter(|line| !line.is_empty());
    lines.take(USEFUL_LINES).join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_message_is_found_among_what_each_runtime_prints() {
        for (printed, useful) in [
            (
                "/a/l4.js:12\n    throw new Error(\"no \" + x);\n    ^\n\nError: no y\n    at look (/a/l4.js:12:11)\n\nNode.js v20.1.0\n",
                "Error: no y (at l4.js:12)",
            ),
            (
                "Traceback (most recent call last):\n  File \"a.py\", line 3, in f\n    raise Error(x)\n  File \"a.py\", line 9, in g\n    return env[x]\n           ~~~^^^\nKeyError: 'y'\n",
                "KeyError: 'y' (at a.py:9)",
            ),
            (
                "\nthread 'main' panicked at a.rs:2:5:\nno y\nnote: run with `RUST_BACKTRACE=1` to see more\n",
                "thread 'main' panicked at a.rs:2:5:\nno y",
            ),
            (
                "Exception in thread \"main\" Oops: no y\n\tat Main.f(Main.java:3)\n\t... 4 more\n",
                "Exception in thread \"main\" Oops: no y",
            ),
            ("Welcome\nto\nmy\nScheme\nno y\n", "my\nScheme\nno y"),
        ] {
            assert_eq!(useful_lines(printed), useful);
        }
    }

    #[test]
    fn an_error_pattern_sees_past_displayed_text() {
        let flags = |pattern, text| OutputParser::new(None, Some(pattern)).unwrap().flagged(text);
        assert_eq!(flags("^Error", "0Error: no y\n").as_deref(), Some("Error: no y"));
        assert!(flags(r"^Error \d+:", "1\n-1 2 Error 42: no y").is_some());
        assert!(flags("^> Error", "> 12Error: no y").is_some());
        assert_eq!(flags(r"^[^\d\n-]", "12-3\n7\n"), None);
        assert_eq!(flags("^Error", "No Error in 12 ms\n7"), None);
    }

    #[test]
    fn what_a_console_adds_is_dropped() {
        assert_eq!(without_colour("\u{feff}\x1b[33m7\x1b[39m\r\n"), "7\n");
    }

    #[test]
    fn a_value_pattern_takes_the_last_value() {
        let value = |pattern, text| {
            OutputParser::new(Some(pattern), None).unwrap().value_in(text).integer()
        };
        assert_eq!(value("> (.*)", "Scheme 2.0\n> x\n> -7\n> \n"), Some(-7));
        assert_eq!(value("^=> (.*)$", "12=> 7\nBye\n"), Some(7));
        assert_eq!(value("^=> (.*)$", "7\n"), None);
    }
}
