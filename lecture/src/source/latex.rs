//! The listings and comments of LaTeX. A listing's `\begin` and `\end` each stand on a line of their own, as its packages need.

use super::{Comment, WrittenBlock};

const LISTINGS: [&str; 5] = ["verbatim", "Verbatim", "lstlisting", "minted", "schemedisplay"];

pub(super) fn read(lines: &[&str]) -> (Vec<WrittenBlock>, Vec<Comment>) {
    let (mut blocks, mut comments, mut heading) = (Vec::new(), Vec::new(), String::new());
    let mut numbered = (1..).zip(lines.iter().copied());
    while let Some((number, line)) = numbered.next() {
        let start = line.trim_start();
        if let Some(text) = start
            .strip_prefix('%')
            .and_then(|it| it.trim_start_matches(['%', ' ']).strip_prefix("evaldiff:"))
        {
            let prefix = line[..line.len() - start.len()].to_owned();
            comments.push(Comment { lines: number..number + 1, text: text.to_owned(), prefix });
        } else if let Some((command, title)) = start.split_once('{')
            && command.trim_end_matches('*').ends_with("section")
        {
            heading = title.split('}').next().unwrap_or_default().to_owned();
        } else if let Some((name, options)) =
            start.strip_prefix("\\begin{").and_then(|it| it.split_once('}'))
            && LISTINGS.contains(&name)
        {
            let (end, mut options, mut opening) =
                (format!("\\end{{{name}}}"), options.to_owned(), number);
            while options.starts_with('[')
                && !options.contains(']')
                && let Some((next, more)) = numbered.next()
            {
                (options, opening) = (options + more, next);
            }

            let inside: Vec<&str> = numbered
                .by_ref()
                .map(|(_, line)| line)
                .take_while(|it| !it.contains(&end))
                .collect();
            let last = opening + inside.len() + 1;
            blocks.push(WrittenBlock {
                lines: number..last.min(lines.len()) + 1,
                first_line_of_code: opening + 1,
                code: inside.iter().map(|it| format!("{it}\n")).collect(),
                label: label(name, &options),
                heading: heading.clone(),
                is_closed: last <= lines.len(),
            });
        }
    }
    (blocks, comments)
}

/// The language in `\begin{minted}[linenos]{scheme}` or `\begin{lstlisting}[language={[Objective]Caml}]`.
fn label(environment: &str, options: &str) -> Vec<String> {
    let language = match environment {
        "schemedisplay" => Some(environment),
        "minted" => options.rsplit_once('{').map(|(_, name)| name),
        _ => options
            .split_once("language=")
            .map(|(_, rest)| rest.trim_start_matches('{').trim_start_matches("[Objective]")),
    };
    language
        .and_then(|it| it.split(|c: char| !c.is_alphabetic()).next())
        .map(str::to_lowercase)
        .into_iter()
        .collect()
}
