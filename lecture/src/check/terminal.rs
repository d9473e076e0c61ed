//! What `notes --check` prints.

use evaldiff_oracle::Model;
use evaldiff_prose::terminal::{bold, hanging};
use evaldiff_prose::{Prose, clip, counted, listed, prose, visible};
use itertools::Itertools;

use super::{Status, Verdict};

const CODE_COLUMNS: usize = 50;

/// With more models than this, the first ones are named and the rest are counted.
const MAX_NAMED_MODELS: usize = 5;

impl Verdict {
    /// One or two sentences, without the place or the status.
    pub fn message(&self) -> Prose {
        let code =
            |text: &String| Prose::code(clip(&text.split_whitespace().join(" "), CODE_COLUMNS));
        let claim = match (&self.code, &self.claimed) {
            (Some(form), Some(claimed)) => {
                prose!("{} is said to give {}", code(form), code(claimed))
            }
            (None, Some(claimed)) => prose!("the result {}", code(claimed)),
            _ => prose!("this block"),
        };
        let actual = self
            .model
            .as_ref()
            .zip(self.actual.as_ref())
            .map(|((_, name), actual)| prose!("{name} {actual}"))
            .unwrap_or_default();
        let message = match (&self.reason, self.status) {
            (Some(reason), _) if self.code.is_some() => prose!("{claim}, but {reason}."),
            (Some(reason), _) => prose!("{claim}, since {reason}."),
            (None, Status::False) => prose!("{claim}, but {actual}."),
            (None, _) => prose!("{claim}, and {actual}."),
        };
        let names = self.models_in_words();
        match (self.true_under.first(), self.status) {
            (None, _) => message,
            (Some(first), Status::False) => {
                prose!(
                    "{message} It is true under {}. If that is what you mean, put `evaldiff: model={first}` in a comment above the block.",
                    names
                )
            }
            (Some(_), _) => prose!("{message} It is true under {}.", names),
        }
    }

    fn models_in_words(&self) -> String {
        let others =
            Model::all().into_iter().filter(|it| !self.true_under.contains(it)).collect_vec();
        let hidden = self.true_under.len().saturating_sub(MAX_NAMED_MODELS);
        let more = (hidden > 0).then(|| counted(hidden, "other model"));
        let named = self.true_under.iter().take(MAX_NAMED_MODELS).map(ToString::to_string);
        match others.len() {
            0 => "every model".to_owned(),
            1..=3 => format!("every model but {}", listed(others)),
            _ => listed(named.chain(more)),
        }
    }

    pub fn for_a_terminal(&self, file: &str) -> String {
        let place = format!("{}:{}:", visible(file), self.line);
        let text =
            hanging(&format!("{place} {}: ", self.status.name()), &self.message().to_string(), 2);
        bold(&place) + &text[place.len()..]
    }
}

/// `3 true, 1 false, 2 skipped`, with the blocks that have no claim and cannot be run.
pub fn totals(verdicts: &[Verdict]) -> String {
    let (claims, blocks): (Vec<&Verdict>, Vec<&Verdict>) =
        verdicts.iter().partition(|it| it.claimed.is_some());
    let counts = Status::ALL.map(|status| {
        format!("{} {}", claims.iter().filter(|it| it.status == status).count(), status.name())
    });
    let blocks = if blocks.is_empty() {
        String::new()
    } else {
        format!("; {} skipped", counted(blocks.len(), "other block"))
    };
    format!("{}: {}{blocks}.", counted(claims.len(), "claim"), counts.join(", "))
}
