//! The order of a question's answers, and the options that are added so that no letter is right too often.

use evaldiff_runtime::{End, SeededRandom};
use itertools::Itertools;

use super::balance::most_alike;
use super::{AnswerOption, Question, QuizRequest};
use crate::answer::ExpectedAnswer;

pub(super) fn arrange(questions: &mut [Question], request: &QuizRequest) {
    let length = questions.len();
    let is_held_to_a_third = request.own.is_none() && length >= 3;
    let letters = if is_held_to_a_third { length.div_ceil(most_alike(length)) } else { 2 };
    let mut random = SeededRandom(request.seed);
    let mut times_right: Vec<usize> = Vec::new();
    for question in questions {
        if request.has_choices {
            add_distractors(question, letters, &mut random);
        }
        let offered = question.offered().len();
        times_right.resize(times_right.len().max(offered), 0);
        let has_room =
            |at: &usize| !request.has_choices || times_right[*at] < length.div_ceil(letters);
        let open: Vec<usize> = (0..offered).filter(has_room).collect();
        let position = open.get(random.below(open.len())).copied().unwrap_or(0);
        let right = question.answers.remove(question.right);
        random.shuffle(&mut question.answers[..offered - 1]);
        question.answers.insert(position, right);
        question.right = position;
        times_right[position] += 1;
    }
}

/// Adds options that no model gives: an answer with another of the program's numbers in it, or an error on another line.
fn add_distractors(question: &mut Question, wanted: usize, random: &mut SeededRandom) {
    let words = question.text().split(|c: char| !c.is_ascii_digit());
    let mut numbers = words.flat_map(str::parse::<i32>).map(i64::from).take(8).collect_vec();
    numbers.extend(numbers.clone().windows(2).map(|pair| pair[0] + pair[1]));
    random.shuffle(&mut numbers);
    let plain = |number: usize| ExpectedAnswer::silent(vec![number.to_string()], End::Ok);
    let finished =
        question.offered().iter().map(|it| &it.expected).find(|it| it.outcome.end == End::Ok);
    let finished = finished.cloned().unwrap_or(plain(0)).outcome;
    let with_number = |number: i64| {
        let mut outcome = finished.clone();
        let text = outcome.values.last_mut().unwrap_or(&mut outcome.output);
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        let start = text[..end].trim_end_matches(|c: char| c.is_ascii_digit()).len();
        text.replace_range(start..end, &number.to_string());
        Some(ExpectedAnswer { outcome, line: None, subject: None })
    };
    let failing_on =
        |line| ExpectedAnswer { line: Some(line), ..ExpectedAnswer::silent(Vec::new(), End::Type) };
    let lines = (1..=question.text().lines().count()).rev();
    let altered = numbers.into_iter().filter_map(with_number);
    for expected in altered.chain(lines.map(failing_on)).chain((0..=wanted).map(plain)) {
        let offered = question.offered().len();
        if offered >= wanted {
            return;
        }
        question.answers.insert(offered, AnswerOption { expected, models: Vec::new() });
        if !question.as_set(false).marker().tells_all_apart() {
            question.answers.remove(offered);
        }
    }
}
