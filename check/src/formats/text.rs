//! What `check` prints.

use evaldiff_oracle::choices::Choice;
use evaldiff_prose::terminal::{bold, paragraph, table};
use evaldiff_prose::{counted, grouped, listed, thousands, visible};
use itertools::Itertools;

use super::feedback::{self, Feedback, TestOutcome};
use crate::Answer;
use crate::grade::{Grade, TestScore, flags_to_grade_by};
use crate::judge::Mismatch;
use crate::language::Listing;
use crate::report::{Bug, Report, SetupFailure, TestId, Verdict};
use crate::suite::{
    Belief, FittingSettings, Identification, InferredSetting, LACKING, ReentryAnswer,
    TieBreakingFeatures, UNWRITABLE,
};

const CHOICES_OF_LETREC: [Choice; 4] =
    [Choice::ClosureIdentity, Choice::LetrecInits, Choice::LetrecAssign, Choice::EarlyUse];

pub fn text(report: &Report) -> String {
    let mut text = match &report.engine {
        Some((name, Some(version))) => format!("{name} {}, at its top level\n\n", visible(version)),
        Some((name, None)) => format!("{name}, at its top level\n\n"),
        None => report.prelude.as_ref().map_or(String::new(), |name| {
            format!("the macros of {}, under standard Scheme\n", visible(name))
        }),
    };
    let score = report.grade.as_ref().map_or(String::new(), |grade| score(grade, report));
    if let Some(SetupFailure::Unusable(failure)) = &report.setup_failure {
        return text + &unusable(failure, report) + &score;
    }
    text += &language(report);
    if let Some(identification) = &report.identification {
        text += &model(identification, report);
    }
    text.extend(report.beliefs.iter().map(|it| belief(it, report)));
    text += &reentries(report);
    text += &program_counts(report);
    if report.prelude.is_none() {
        text += &tests_not_run(report, TestOutcome::Skipped, "Skipped (not required)");
    }
    text += &tests_not_run(report, TestOutcome::Blocked, "Blocked (could not be run)");
    let has_flags = report.options.against.is_some() && !report.options.required.is_empty();
    if !has_flags
        && report.engine.is_none()
        && report.prelude.is_none()
        && let Some(flags) = flags_to_grade_by(report)
    {
        let heading = bold("To grade a class by what this interpreter has right, add");
        text += &format!("\n{heading}\n  {flags}\n");
    }
    text + &mismatches(report) + &score
}

pub fn unusable(failure: &Mismatch, report: &Report) -> String {
    format!(
        "Inconclusive: the interpreter fails on one of the simplest programs.\n\n{}\n{}",
        feedback::mismatch(failure, report),
        paragraph(feedback::advice(failure, report), 0)
    )
}

fn score(grade: &Grade, report: &Report) -> String {
    let row = |it: &TestScore| {
        let mut rounds = format!("{} of {}", it.passed, it.rounds);
        if it.unreached > 0 {
            rounds += &format!(", and {} not reached", it.unreached);
        }
        let points = format!("{} of {}", it.earned().as_number(), it.possible.as_number());
        [visible(&it.id.to_string()), points, rounds]
    };
    let scores = table(&["scored test", "points", "rounds passed"], grade.scores.iter().map(row));
    let (earned, possible) = (grade.earned().as_number(), grade.possible().as_number());
    let mut total = bold(format!("Score: {earned} of {possible}."));
    if grade.scores.iter().all(|it| it.passed == it.rounds) && !report.bugs.is_empty() {
        total += " What it gets wrong is not required.";
    }
    format!("\n{scores}\n{total}\n")
}

/// Each bug once, and the verdict.
pub fn mismatches(report: &Report) -> String {
    let text = (1..).zip(&report.bugs).map(|(number, bug)| mismatch(number, bug, report)).join("");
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
    let Report { features, leniencies, .. } = report;
    let mut has = features.working().names();
    for test in report.tests.iter().filter(|test| matches!(test.id, TestId::Depth(_))) {
        if Feedback::of(test, report).outcome == TestOutcome::Passed {
            has.push(test.id.name());
        }
    }
    let mut lacks = report.lacks();
    if report.prelude.is_some() {
        // The rest of the language is evaldiff's own.
        has.clear();
        lacks.retain(|name| name.contains("rec") || name.contains("tail"));
    }
    let lists = [
        ("Has", has),
        ("Lacks (so these are not used)", lacks),
        ("Gets wrong (so these are used no further)", report.broken()),
    ];
    let mut text = String::new();
    for (heading, names) in lists.iter().filter(|(_, names)| !names.is_empty()) {
        text += &format!("{}\n{}", bold(heading), paragraph(names.join(", "), 2));
    }
    if !leniencies.loose.is_empty() {
        let spelled = |call| report.spelled(&Listing::read(call));
        let rows = leniencies.loose.iter().map(|(what, (_, call))| [what.clone(), spelled(call)]);
        text += &format!("{}\n", bold("Loose (no error where one is due)"));
        text += &textwrap::indent(&table(&[], rows), "  ");
    }
    if !leniencies.freedoms.is_empty() {
        text += &format!("{}\n", bold("Freedoms that the standard allows (not faults)"));
        text.extend(leniencies.freedoms.iter().map(|freedom| paragraph(freedom.name(), 2)));
    }
    text
}

fn model(identification: &Identification, report: &Report) -> String {
    let Identification { settings, nearest, fitting, distinctions, .. } = identification;
    let is_of_interest =
        |it: &&InferredSetting| report.prelude.is_none() || CHOICES_OF_LETREC.contains(&it.choice);
    let rows = settings.iter().filter(is_of_interest).map(|it| setting_row(it, report));
    let names = bold(listed(nearest));
    let mut sentence = match nearest.len() {
        0 => "No model is named, because its answers fit none".to_owned(),
        1 => format!("Nearest model: {names}"),
        _ => format!("Nearest models, which tie: {names}"),
    };
    if let Some(composed) = identification.composed.filter(|it| !nearest.contains(it)) {
        sentence += &format!(" (as a composed model: {composed})");
    }
    let choices = table(&["choice", "setting", "shown by"], rows);
    let mut text = format!("\n{choices}\n{}", paragraph(sentence, 0));
    let others: Vec<_> = fitting.iter().filter(|it| !nearest.contains(it)).collect();
    if !others.is_empty() {
        text += &paragraph(format!("But for `set!`, these fit too: {}.", listed(others)), 0);
    }
    let row = |TieBreakingFeatures { needs, groups }: &TieBreakingFeatures| {
        let groups = groups.iter().map(|group| group.iter().join(", ")).join(" | ");
        [needs.iter().map(|part| part.name()).join(", "), groups]
    };
    if !distinctions.is_empty() && report.prelude.is_none() {
        let rows = distinctions.iter().map(row);
        text += &format!("\n{}\n", table(&["if it had", "these could be told apart"], rows));
    }
    text
}

fn belief(Belief { cause, model, evidence }: &Belief, report: &Report) -> String {
    let (choice, choices) = (cause.choice(), model.choices());
    let setting = bold(format!("{}={}", choice.name(), choices.setting(choice)));
    let meaning = choices.meaning(choice);
    let sentence =
        format!("A mistake that students make: {setting}, as in {model}, where {meaning}.");
    format!("{}  {}\n", paragraph(sentence, 0), answered(evidence, report))
}

fn reentries(report: &Report) -> String {
    let row = |ReentryAnswer { cause, evidence, setting }: &ReentryAnswer| {
        let meaning = setting.map_or("as under no setting".to_owned(), |it| {
            format!("as under {}={it}", cause.choice().name())
        });
        format!("{}{}", paragraph(answered(evidence, report), 2), paragraph(meaning, 4))
    };
    let rows: String = report.reentries.iter().map(row).collect();
    if rows.is_empty() {
        rows
    } else {
        format!(
            "\n{}\n{rows}\n",
            bold("When a continuation re-enters a letrec (no answer is a fault)")
        )
    }
}

fn answered((program, answer): &(Listing, Answer), report: &Report) -> String {
    let said =
        if answer.is_error() { "an error".to_owned() } else { visible(&without_banner(answer)) };
    format!("{} => {said}", report.spelled(program).replace('\n', " "))
}

fn setting_row(setting: &InferredSetting, report: &Report) -> [String; 3] {
    let InferredSetting { choice, seen, evidence } = setting;
    let shown = evidence.iter().map(|it| answered(it, report)).join("\n");
    let (setting, shown) = match seen {
        FittingSettings::One(setting) => (*setting, shown),
        FittingSettings::Several(all) => {
            ("cannot be seen", format!("these all fit: {}", all.join(", ")))
        }
        FittingSettings::NoneFits => ("no setting fits", shown),
    };
    [choice.name().to_owned(), setting.to_owned(), shown]
}

/// Without a banner, which would be repeated on every row. A probe displays only digits.
fn without_banner(answer: &Answer) -> String {
    match answer {
        Answer::Printed { before, value }
            if before.contains(char::is_alphabetic) && !value.is_empty() =>
        {
            Answer::printed(value).to_string()
        }
        _ => answer.to_string(),
    }
}

fn program_counts(report: &Report) -> String {
    let counts = report.counts;
    let against = report.options.against.map_or("its own settings".to_owned(), |it| it.to_string());
    let compared = counted(counts.compared as usize, "generated program");
    let skipped = thousands(counts.skipped);
    let mut sentences = vec![format!("Compared {compared} with {against}, and skipped {skipped}.")];
    for (count, what) in [
        (counts.open, "of the skipped may have any answer under the standard"),
        (counts.excused, "differed in a way that the standard allows"),
        (counts.loose, "got past a loose call"),
        (counts.failed, "failed"),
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
    paragraph(sentences.join(" "), 0)
}

/// The tests with this outcome, grouped by the reason. What is lacking has been listed already.
fn tests_not_run(report: &Report, outcome: TestOutcome, heading: &str) -> String {
    let lacks = report.lacks();
    let reasons = report.tests.iter().filter_map(|test| {
        let feedback = Feedback::of(test, report);
        let is_listed = !matches!(test.id, TestId::Choice(_)) && lacks.contains(&test.id.name());
        let goes_without_saying =
            is_listed || [LACKING, UNWRITABLE].contains(&feedback.message.as_str());
        let is_shown = feedback.outcome == outcome
            && !(goes_without_saying && outcome == TestOutcome::Skipped);
        is_shown.then(|| (feedback.message, test.id.name()))
    });
    let line = |(why, names): (_, Vec<_>)| paragraph(format!("{}: {why}", names.join(", ")), 2);
    let lines: String = grouped(reasons).into_iter().map(line).collect();
    if lines.is_empty() { lines } else { format!("\n{}\n{lines}", bold(heading)) }
}

fn mismatch(number: usize, Bug { failure, tests }: &Bug, report: &Report) -> String {
    let names = tests.iter().map(|test| format!("\"{}\"", visible(test.name()))).collect_vec();
    let headline = feedback::headline(failure, report);
    let mut sentences = format!("{headline} It was found by the test {}.", names[0]);
    if names.len() > 1 {
        sentences += &format!(" It may also be why {} failed.", listed(&names[1..]));
    }
    let heading = bold(format!("Mismatch {number}"));
    let program = feedback::mismatch(&failure.mismatch, report);
    format!("\n{heading}\n{program}{}", paragraph(sentences, 2))
}
