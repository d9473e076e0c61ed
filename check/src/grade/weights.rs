//! How an assignment's points are shared among its tests.

use std::str::FromStr;

use evaldiff_prose::listed;

use super::Points;
use crate::report::TestId;

/// Unless they are given points, the groups that have tests share them in this proportion.
const GROUPS: [(&str, u64); 5] =
    [("features", 30), ("choices", 10), ("mistakes", 10), ("programs", 50), ("own", 25)];

/// The points that an instructor gives to some tests and groups.
#[derive(Clone, Default)]
pub struct Weights(Vec<(String, Points)>);

/// `NAME=POINTS`, with commas between. A name may have commas and `=` in it, and a number may not.
impl FromStr for Weights {
    type Err = String;

    fn from_str(text: &str) -> Result<Weights, String> {
        let (mut weights, mut pending) = (Vec::new(), String::new());
        for piece in text.split(',') {
            pending =
                if pending.is_empty() { piece.to_owned() } else { format!("{pending},{piece}") };
            let Some((name, number)) = pending.rsplit_once('=') else { continue };
            let points = number.trim().parse::<f64>().ok().filter(|it| (0.0..=1e9).contains(it));
            let points = points.ok_or_else(|| format!("`{number}` is no number of points"))?;
            weights.push((name.trim().to_owned(), Points((100.0 * points).round() as u64)));
            pending.clear();
        }
        match pending.as_str() {
            "" => Ok(Weights(weights)),
            _ => Err(format!("`{pending}` has no points; write NAME=POINTS, as in letrec=10")),
        }
    }
}

impl FromIterator<Weights> for Weights {
    fn from_iter<I: IntoIterator<Item = Weights>>(all: I) -> Weights {
        Weights(all.into_iter().flat_map(|it| it.0).collect())
    }
}

/// A feature is also known by each of its words, and a program by its file's name.
fn position_of(name: &str, tests: &[TestId]) -> Result<usize, String> {
    let is_known_by = |id: TestId| match id {
        TestId::Feature(words) => words.split(' ').any(|word| word == name),
        TestId::Own(path) => path.rsplit('/').next() == Some(name),
        _ => false,
    };
    let is_meant = |&at: &usize| {
        let id = tests[at];
        id.name() == name
            || id.to_string().replacen(": ", ":", 1) == name.replacen(": ", ":", 1)
            || is_known_by(id)
    };
    let quoted = |id: &TestId| format!("`{id}`");
    match (0..tests.len()).filter(is_meant).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        [] => Err(format!(
            "--weights names `{name}`, which is no scored test or group; the tests are {}",
            listed(tests.iter().map(quoted))
        )),
        ref several => Err(format!(
            "--weights names `{name}`, which could be any of {}",
            listed(several.iter().map(|&at| quoted(&tests[at])))
        )),
    }
}

/// Whole shares in this proportion, which add up to the amount.
fn divided(amount: u64, proportions: &[u64]) -> Vec<u64> {
    let whole: u128 = proportions.iter().map(|&it| u128::from(it)).sum();
    let up_to = |end: usize| {
        (u128::from(amount) * u128::from(proportions[..end].iter().sum::<u64>()) / whole.max(1))
            as u64
    };
    (0..proportions.len()).map(|at| up_to(at + 1) - up_to(at)).collect()
}

impl Weights {
    /// A test or a group that is named gets just its points. The other tests share what is left.
    pub(super) fn share(&self, total: Points, tests: &[TestId]) -> Result<Vec<Points>, String> {
        let group_of = |at: usize| GROUPS.iter().position(|it| it.0 == tests[at].group());
        let (mut of_tests, mut of_groups) = (vec![None; tests.len()], [None; GROUPS.len()]);
        for (name, Points(points)) in &self.0 {
            let member = (0..tests.len()).find(|&at| tests[at].group() == name);
            let (slot, meant) = match member.and_then(group_of) {
                Some(group) => (&mut of_groups[group], name.clone()),
                None => {
                    let position = position_of(name, tests)?;
                    (&mut of_tests[position], tests[position].to_string())
                }
            };
            if slot.replace(*points).is_some() {
                return Err(format!("--weights gives points to `{meant}` twice"));
            }
        }
        let members =
            |group: usize| (0..tests.len()).filter(move |&at| group_of(at) == Some(group));
        let unnamed: Vec<Vec<usize>> = (0..GROUPS.len())
            .map(|group| members(group).filter(|&at| of_tests[at].is_none()).collect())
            .collect();
        let named: Vec<u64> = (0..GROUPS.len())
            .map(|group| members(group).filter_map(|at| of_tests[at]).sum())
            .collect();
        let open = |group: usize| match of_groups[group] {
            None if !unnamed[group].is_empty() => {
                1_000 * GROUPS[group].1 * unnamed[group].len() as u64
                    / members(group).count() as u64
            }
            _ => 0,
        };
        let open: Vec<u64> = (0..GROUPS.len()).map(open).collect();
        let given = (0..GROUPS.len()).map(|group| of_groups[group].unwrap_or(named[group])).sum();
        let left = remainder(total.0, given, open.iter().any(|&it| it > 0), "--points")?;
        for (group, share) in divided(left, &open).into_iter().enumerate() {
            let whole = of_groups[group].unwrap_or(named[group] + share);
            let (takers, name) = (&unnamed[group], format!("`{}`", GROUPS[group].0));
            let left = remainder(whole, named[group], !takers.is_empty(), &name)?;
            for (&at, share) in takers.iter().zip(divided(left, &vec![1; takers.len()])) {
                of_tests[at] = Some(share);
            }
        }
        Ok(of_tests.into_iter().map(|it| Points(it.unwrap_or(0))).collect())
    }
}

fn remainder(whole: u64, given: u64, has_takers: bool, whose: &str) -> Result<u64, String> {
    whole.checked_sub(given).filter(|&left| left == 0 || has_takers).ok_or_else(|| {
        let [given, whole] = [given, whole].map(|it| Points(it).as_number());
        format!("--weights gives out {given} points, and {whose} has {whole}")
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::suite::{Mistake, ProgramClass};

    fn shares(weights: &str) -> Result<Vec<f64>, String> {
        let tests = [
            TestId::Feature("+ -"),
            TestId::Feature("="),
            TestId::Mistake(Mistake::Sharing),
            TestId::Class(ProgramClass::Errors),
            TestId::Own("tests/a.scm"),
        ];
        let shares = weights.parse::<Weights>()?.share(Points(11_500), &tests)?;
        Ok(shares.into_iter().map(Points::as_number).collect())
    }

    #[test]
    fn what_is_named_gets_just_its_points_and_the_rest_is_shared() {
        assert_eq!(shares("").unwrap(), [15.0, 15.0, 10.0, 50.0, 25.0]);
        assert_eq!(shares("==15").unwrap(), [15.0, 15.0, 10.0, 50.0, 25.0]);
        assert_eq!(shares("features=30,+=20,a.scm=55").unwrap(), [20.0, 10.0, 5.0, 25.0, 55.0]);
        assert_eq!(shares("data is shared, and variables are not=10,own=0").unwrap()[2], 10.0);
        for (weights, complaint) in [
            ("own=116", "gives out 116 points, and --points has 115"),
            ("features=5,+=6", "gives out 6 points, and `features` has 5"),
            ("features=1,mistakes=1,programs=1,own=1", "gives out 4 points"),
            ("letrec=1", "no scored test"),
            ("+=1,-=2", "`features: + -` twice"),
            ("own", "has no points"),
            ("own=-1", "no number"),
        ] {
            assert!(shares(weights).unwrap_err().contains(complaint), "{weights}");
        }
    }
}
