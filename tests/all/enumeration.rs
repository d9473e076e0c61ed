use std::collections::BTreeSet;

use evaldiff_search::enumerate::Enumeration;

use crate::support::evaldiff;

/// The grammar written out again, on strings, with no counting and no indices.
fn exprs(size: usize, depth: usize) -> Vec<String> {
    let local = |depth: usize| {
        ["x", "y", "z"].get(depth).map_or(format!("x{depth}"), |name| name.to_string())
    };
    let names: Vec<String> =
        ["a".to_owned(), "b".to_owned()].into_iter().chain((0..depth).map(local)).collect();
    if size == 1 {
        return ["0".to_owned(), "1".to_owned()].into_iter().chain(names).collect();
    }
    let (x, y) = (local(depth), local(depth + 1));
    let e = |more: usize| Box::new(move |size| exprs(size, depth + more)) as Part;
    let body = |more: usize| {
        Box::new(move |size| {
            let at =
                |defines: usize| Box::new(move |size| exprs(size, depth + more + defines)) as Part;
            let (x, y) = (local(depth + more), local(depth + more + 1));
            let one = fill(&format!("(define {x} _) _"), size, 1, &[at(1), at(1)]);
            let two =
                fill(&format!("(define {x} _) (define {y} _) _"), size, 2, &[at(2), at(2), at(2)]);
            [exprs(size, depth + more), one, two].concat()
        }) as Part
    };
    let mut all = [
        fill("(lambda () _)", size, 1, &[body(0)]),
        fill(&format!("(lambda ({x}) _)"), size, 1, &[body(1)]),
        fill("(_)", size, 1, &[e(0)]),
        fill("(_ _)", size, 1, &[e(0), e(0)]),
        fill("(if _ _ _)", size, 1, &[e(0), e(0), e(0)]),
        fill("(eq? _ _)", size, 2, &[e(0), e(0)]),
        fill(&format!("(let (({x} _)) _)"), size, 1, &[e(0), body(1)]),
        fill(&format!("(letrec (({x} _)) _)"), size, 1, &[e(1), body(1)]),
        fill(&format!("(letrec (({x} _) ({y} _)) _)"), size, 1, &[e(2), e(2), body(2)]),
        fill(&format!("(rec {x} _)"), size, 1, &[e(1)]),
    ]
    .concat();
    all.extend(names.iter().flat_map(|name| fill(&format!("(set! {name} _)"), size, 1, &[e(0)])));
    all
}

type Part = Box<dyn Fn(usize) -> Vec<String>>;

fn fill(template: &str, size: usize, cost: usize, parts: &[Part]) -> Vec<String> {
    let Some((first, rest)) = parts.split_first() else {
        return Vec::from_iter((size == cost).then(|| template.to_owned()));
    };
    let with_size = |own: usize| {
        first(own)
            .into_iter()
            .flat_map(move |text| fill(&template.replacen('_', &text, 1), size, cost + own, rest))
    };
    (1..=size.saturating_sub(cost + rest.len())).flat_map(with_size).collect()
}

fn programs(size: usize) -> Vec<String> {
    let forms = [("_", 0), ("(define a _)", 1), ("(define b _)", 1)].into_iter().flat_map(
        |(form, cost)| {
            let e = || Box::new(|size| exprs(size, 0)) as Part;
            [
                fill(form, size, cost, &[e()]),
                fill(&format!("{form}\n_"), size, cost, &[e(), Box::new(programs)]),
            ]
            .concat()
        },
    );
    forms.collect()
}

#[test]
fn it_gives_what_brute_force_gives_once_for_each_renaming() {
    let first_name = |text: &String| {
        text.split(|c: char| !c.is_alphanumeric())
            .find(|word| ["a", "b"].contains(word))
            .map(str::to_owned)
    };
    for size in 1..=4 {
        let expected: BTreeSet<String> = (1..=size)
            .flat_map(programs)
            .filter(|text| first_name(text).as_deref() != Some("b"))
            .collect();
        let enumeration = Enumeration::new(size);
        let actual: Vec<_> =
            (0..enumeration.indices()).filter_map(|index| enumeration.program(index)).collect();
        assert!(actual.is_sorted_by_key(|program| program.size()));
        assert_eq!(actual.len(), expected.len());
        assert_eq!(actual.iter().map(ToString::to_string).collect::<BTreeSet<_>>(), expected);
    }
}

#[test]
fn the_largest_size_can_be_numbered() {
    let enumeration = Enumeration::new(evaldiff_search::enumerate::MAX_SIZE);
    let last = (0..enumeration.indices())
        .rev()
        .step_by(1_000_000_000_007)
        .find_map(|index| enumeration.program(index))
        .unwrap();
    assert_eq!(last.size(), evaldiff_search::enumerate::MAX_SIZE);
}

#[test]
fn it_finds_the_smallest_programs() {
    let hunt = evaldiff(&["hunt", "--exhaustive", "5", "--json"]).exits(0).json();
    let least = |cause: &str| {
        hunt["findings"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|finding| finding["cause"] == cause)
            .filter_map(|finding| finding["size"].as_u64())
            .min()
    };
    assert_eq!(
        [least("early-use"), least("self-reference"), least("init-order")],
        [Some(2), Some(2), Some(4)]
    );
}
