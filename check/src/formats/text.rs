//! What `check` prints.

use evaldiff_render::terminal::{bold, paragraph, table};
use evaldiff_render::{counted, grouped, listed, thousands, visible};
use evaldiff_syntax::Program;

use super::feedback::{self, Feedback, Outcome};
use crate::answer::Answer;
use crate::report::{Bug, Report, TestId, Trouble, Verdict};
use crate::suite::{Belief, Identification, Seen, Setting};

pub fn text(report: &Report) -> String {
    let mut text = match &report.engine {
        Some((name, Some(version))) => format!("{name} {}, at its top level\n\n", visible(version)),
        Some((name, None)) => format!("{name}, at its top level\n\n"),
        None => String::new(),
    };
    if let Some(Trouble::Unusable(failure)) = &report.trouble {
        text += "Inconclusive: the interpreter fails on one of the simplest programs.\n\n";
        return text
            + &feedback::mismatch(failure)
            + "\n"
            + &paragraph(feedback::advice(failure, report), 0);
    }
    text += &language(report);
    if let Some(identification) = &report.identification {
        text += &model(identification);
    }
    text.extend(report.beliefs.iter().map(belief));
    text += &tally(report);
    text += &unrun(report, Outcome::Skipped, "Skipped (not required)");
    text += &unrun(report, Outcome::Blocked, "Blocked (could not be run)");
    for (number, bug) in (1..).zip(&report.bugs) {
        text += &mismatch(number, bug, report);
    }
    let verdict = match report.verdict() {
        Verdict::Pass => "No mismatch.".to_owned(),
        Verdict::Inconclusive => {
            "Inconclusive: there is no mismatch, but some tests are blocked.".to_owned()
        }
        Verdict::Mismatch if report.bugs.len() == 1 => "1 mismatch.".to_owned(),
        Verdict::Mismatch => format!("{} mismatches.", report.bugs.len()),
    };
    format!("{text}\n{}\n{verdict}\n", feedback::summary(report))
}

fn language(report: &Report) -> String {
    let Report { survey, leniencies, .. } = report;
    let mut has = survey.working().names();
    for test in report.tests.iter().filter(|test| matches!(test.id, TestId::Depth(_))) {
        if Feedback::of(test, report).outcome == Outcome::Passed {
            has.push(test.id.name());
        }
    }
    let lists = [
        ("Has", has),
        ("Lacks (so these are not used)", report.lacks()),
        ("Gets wrong (so these are used no further)", report.broken()),
    ];
    let mut text = String::new();
    for (heading, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
        text += &format!("{}\n{}", bold(heading), paragraph(&names.join(", "), 2));
    }
    if !leniencies.loose.is_empty() {
        let row = |(what, (_, call)): (&String, &(_, String))| vec![what.clone(), call.clone()];
        let rows: Vec<Vec<String>> = leniencies.loose.iter().map(row).collect();
        text += &format!("{}\n", bold("Loose (no error where one is due)"));
        text += &textwrap::indent(&table(&[], &rows), "  ");
    }
    if !leniencies.freedoms.is_empty() {
        text += &format!("{}\n", bold("Freedoms that the standard allows (not faults)"));
        text.extend(leniencies.freedoms.iter().map(|freedom| paragraph(freedom.description(), 2)));
    }
    text
}

fn model(Identification { settings, nearest, composed }: &Identification) -> String {
    let rows: Vec<Vec<String>> = settings.iter().map(row).collect();
    let names = bold(&listed(nearest));
    let sentence = match nearest.len() {
        0 => "No model is named, because most choices are unknown".to_owned(),
        1 => format!("Nearest model: {names}"),
        _ => format!("Nearest models, which tie: {names}"),
    };
    let exactly = match composed {
        Some(composed) if !nearest.contains(composed) => {
            format!(" (as a composed model: {composed})")
        }
        _ => String::new(),
    };
    let table = table(&["choice", "setting", "shown by"], &rows);
    format!("\n{table}\n{}", paragraph(&format!("{sentence}{exactly}"), 0))
}

fn belief(Belief { cause, model, evidence }: &Belief) -> String {
    let (choice, choices) = (cause.choice(), model.choices());
    let setting = bold(&format!("{}={}", choice.name(), choices.setting(choice)));
    let sentence = format!(
        "A mistake that students make: {setting}, as in {model}, where {}.",
        choices.meaning(choice)
    );
    format!("{}  {}\n", paragraph(&sentence, 0), answered(evidence))
}

fn answered((program, answer): &(Program, Answer)) -> String {
    let said = if answer.is_error() { "an error".to_owned() } else { visible(&brief(answer)) };
    format!("{} => {said}", program.to_string().replace('\n', " "))
}

fn row(Setting { choice, seen, evidence }: &Setting) -> Vec<String> {
    let shown = evidence.iter().map(answered).collect::<Vec<_>>().join("\n");
    let (setting, shown) = match seen {
        Seen::One(setting) => (*setting, shown),
        Seen::Several(all) => ("cannot be seen", format!("these all fit: {}", all.join(", "))),
        Seen::NoneFits => ("no setting fits", shown),
    };
    vec![choice.name().to_owned(), setting.to_owned(), shown]
}

/// Without a banner, which would be repeated on every row. A probe displays only digits.
fn brief(answer: &Answer) -> String {
    match answer {
        Answer::Printed { before, value }
            if before.contains(char::is_alphabetic) && !value.is_empty() =>
        {
            Answer::printed(value).to_string()
        }
        _ => answer.to_string(),
    }
}

fn tally(report: &Report) -> String {
    let tally = report.tally;
    let standard = report.against.map_or("its own settings".to_owned(), |model| model.to_string());
    let mut sentences = vec![format!(
        "Compared {} with {standard}, and skipped {}.",
        counted(tally.compared as usize, "generated program"),
        thousands(tally.skipped)
    )];
    for (count, what) in [
        (tally.open, "of the skipped may have any answer under the standard"),
        (tally.excused, "differed in a way that the standard allows"),
        (tally.loose, "got past a loose call"),
        (tally.failed, "failed"),
    ] {
        if count > 0 {
            sentences.push(format!("{} {what}.", thousands(count)));
        }
    }
    if report.retried > 0 {
        let slow = counted(report.retried as usize, "program");
        sentences.push(format!("For {slow}, a slow run was tried again and finished."));
    }
    if report.is_out_of_time {
        sentences.push("Testing stopped early, to keep within --time.".to_owned());
    }
    paragraph(&sentences.join(" "), 0)
}

/// The tests with this outcome, grouped by the reason. What is lacking has been listed already.
fn unrun(report: &Report, outcome: Outcome, heading: &str) -> String {
    let lacks = report.lacks();
    let reasons = report.tests.iter().filter_map(|test| {
        let feedback = Feedback::of(test, report);
        let is_listed = !matches!(test.id, TestId::Choice(_)) && lacks.contains(&test.id.name());
        let is_shown = feedback.outcome == outcome && !(is_listed && outcome == Outcome::Skipped);
        is_shown.then(|| (feedback.message, test.id.name()))
    });
    let lines: String = grouped(reasons)
        .iter()
        .map(|(why, names)| paragraph(&format!("{}: {why}", names.join(", ")), 2))
        .collect();
    if lines.is_empty() { lines } else { format!("\n{}\n{lines}", bold(heading)) }
}

fn mismatch(number: usize, Bug { failure, tests }: &Bug, report: &Report) -> String {
    let names: Vec<String> = tests.iter().map(|test| format!("\"{}\"", test.name())).collect();
    let mut sentences =
        format!("{} It was found by the test {}.", feedback::headline(failure, report), names[0]);
    if names.len() > 1 {
        sentences += &format!(" It may also be why {} failed.", listed(&names[1..]));
    }
    let heading = bold(&format!("Mismatch {number}"));
    format!("\n{heading}\n{}{}", feedback::mismatch(&failure.mismatch), paragraph(&sentences, 2))
}
