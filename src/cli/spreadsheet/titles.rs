//! What the title of a column, or the name in a row, says that it holds.

/// Moodle has up to three columns for a question: its text, the response, and the right answer.
const RESPONSES: [&str; 14] = [
    "response",
    "answer",
    "réponse",
    "antwort",
    "respuesta",
    "resposta",
    "risposta",
    "antwoord",
    "odpowiedź",
    "odpověď",
    "svar",
    "vastaus",
    "ответ",
    "תשובה",
];
const QUESTIONS: [&str; 2] = ["question", "q"];
const SCORES: [&str; 19] = [
    "total",
    "score",
    "scores",
    "points",
    "point",
    "pts",
    "grade",
    "mark",
    "marks",
    "feedback",
    "correct",
    "incorrect",
    "right",
    "key",
    "note",
    "punkte",
    "bewertung",
    "calificación",
    "percent",
];
const BOOKKEEPING: [&str; 22] = [
    "timestamp",
    "time",
    "date",
    "submitted",
    "started",
    "completed",
    "duration",
    "attempt",
    "status",
    "state",
    "section",
    "group",
    "class",
    "comment",
    "comments",
    "notes",
    "remarks",
    "email",
    "mail",
    "id",
    "username",
    "horodateur",
];
const SUMMARIES: [&str; 29] = [
    "total",
    "totals",
    "subtotal",
    "sum",
    "average",
    "avg",
    "mean",
    "median",
    "count",
    "correct",
    "score",
    "points",
    "possible",
    "max",
    "maximum",
    "min",
    "minimum",
    "key",
    "solution",
    "solutions",
    "summe",
    "gesamt",
    "gesamtdurchschnitt",
    "durchschnitt",
    "mittelwert",
    "moyenne",
    "promedio",
    "média",
    "totale",
];
/// These may go with a summary's word, as in `Overall average`.
const QUALIFIERS: [&str; 15] = [
    "overall",
    "class",
    "group",
    "grand",
    "of",
    "the",
    "number",
    "n",
    "answer",
    "answers",
    "percent",
    "globale",
    "générale",
    "general",
    "geral",
];

const GIVEN_NAMES: [&str; 6] = ["firstname", "givenname", "first", "prénom", "vorname", "nombre"];
const FAMILY_NAMES: [&str; 9] = [
    "lastname",
    "surname",
    "familyname",
    "last",
    "nomdefamille",
    "nom",
    "nachname",
    "apellidos",
    "apellido",
];
const WHOLE_NAMES: [&str; 5] = ["name", "fullname", "student", "studentname", "nome"];
const IDENTIFIERS: [&str; 7] =
    ["email", "emailaddress", "username", "id", "studentid", "idnumber", "login"];

fn words(title: &str) -> Vec<String> {
    let words = title.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn has_any(title: &str, known: &[&str]) -> bool {
    words(title).iter().any(|word| known.contains(&word.as_str()))
}

/// A title such as `Q3`, `Response 3`, `3. What…` or `3`.
pub struct NumberedTitle {
    /// The words before the number, which the other columns of its series have too.
    pub series: String,
    pub number: usize,
}

impl NumberedTitle {
    pub fn of(title: &str) -> Option<NumberedTitle> {
        let title = after_canvas_id(title).unwrap_or(title);
        let (before, rest) = title.split_at(title.find(|c: char| c.is_ascii_digit())?);
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let number = rest[..rest.len() - after.len()].parse().ok()?;
        let series = words(before).join(" ");
        let is_a_label =
            !series.is_empty() || after.is_empty() || after.starts_with(['.', ')', ':']);
        (is_a_label && !is_a_number(title.trim_start_matches(|c: char| c.is_ascii_digit())))
            .then_some(NumberedTitle { series, number })
    }
}

pub fn is_a_response(series: &str) -> bool {
    RESPONSES.contains(&series)
}

pub fn is_a_question(series: &str) -> bool {
    QUESTIONS.contains(&series)
}

/// Canvas heads a question's answers with its own number for it, and then its text.
pub fn after_canvas_id(title: &str) -> Option<&str> {
    let (id, text) = title.split_once(": ")?;
    (id.len() > 2 && id.bytes().all(|it| it.is_ascii_digit())).then_some(text)
}

pub fn is_a_number(text: &str) -> bool {
    text.contains(|c: char| c.is_ascii_digit())
        && text.chars().all(|c| c.is_ascii_digit() || ".,%/ ".contains(c))
}

/// Moodle's `Q. 1 /1.00`.
pub fn has_a_maximum(title: &str) -> bool {
    title.rsplit_once('/').is_some_and(|(_, most)| is_a_number(most) && most.contains(['.', ',']))
}

/// Canvas heads a question's points with how many there are.
pub fn is_about_a_score(title: &str) -> bool {
    has_any(title, &SCORES) || has_a_maximum(title) || is_a_number(title) && title.contains('.')
}

pub fn is_bookkeeping(title: &str) -> bool {
    has_any(title, &BOOKKEEPING)
}

pub fn is_a_summary(name: &str) -> bool {
    let is_known = |word: &String| SUMMARIES.iter().chain(&QUALIFIERS).any(|it| it == word);
    has_any(name, &SUMMARIES) && words(name).iter().all(is_known)
}

pub fn may_be_a_person(summary: &str) -> bool {
    words(summary).iter().all(|word| ["max", "min", "sum", "key"].contains(&word.as_str()))
}

/// How well a column says who a student is, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum NameColumnRank {
    Given,
    Family,
    Whole,
    /// As in `What is your name?`.
    Asked,
    Identifier,
}

impl NameColumnRank {
    pub fn of(title: &str) -> Option<NameColumnRank> {
        let squeezed = words(title).concat();
        let is_among = |titles: &[&str]| titles.contains(&squeezed.as_str());
        let asks_a_name = has_any(title, &["name"]) && has_any(title, &["your", "full", "student"]);
        let ranks = [
            (is_among(&GIVEN_NAMES), Self::Given),
            (is_among(&FAMILY_NAMES), Self::Family),
            (is_among(&WHOLE_NAMES), Self::Whole),
            (is_among(&IDENTIFIERS), Self::Identifier),
            (asks_a_name && !is_about_a_score(title), Self::Asked),
        ];
        let is_numbered = title.contains(|c: char| c.is_ascii_digit());
        ranks.into_iter().find_map(|(fits, rank)| (fits && !is_numbered).then_some(rank))
    }
}
