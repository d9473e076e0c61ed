//! Each stage of a hunt, on the first programs of seed 1, and how reading and lookup grow.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use evaldiff_oracle::{Model, Verdict};
use evaldiff_runtime::Limits;
use evaldiff_search::generate;
use evaldiff_search::hunt::{FindingKind, Judge};
use evaldiff_syntax::{Document, Notation, Program};

const PROGRAMS: u64 = 1_000;

fn programs() -> Vec<Program> {
    (0..PROGRAMS).map(|index| generate::from_seed(1, index, generate::Options::default())).collect()
}

/// The real evaluators, and `scheme` for the reference machine.
fn machines() -> impl Iterator<Item = Model> {
    Model::all()
        .into_iter()
        .filter(|model| model.evaluator().is_some() || model.to_string() == "scheme")
}

fn stages(criterion: &mut Criterion) {
    let (all, models) = (programs(), Model::defaults());
    let mut group = criterion.benchmark_group("stages");
    group.sample_size(20).throughput(Throughput::Elements(PROGRAMS));
    group.bench_function("generate", |bencher| bencher.iter(programs));
    for model in machines() {
        group.bench_function(model.to_string(), |bencher| {
            bencher.iter(|| {
                all.iter().map(|program| model.run(program, Limits::HUNT, None).steps).sum::<u64>()
            })
        });
    }
    let diverging: Vec<(&Program, FindingKind)> = all
        .iter()
        .filter_map(|program| match models.topics(program) {
            (Some(Verdict::Diverge), topics) => Some((program, topics[0])),
            _ => None,
        })
        .collect();
    group.throughput(Throughput::Elements(diverging.len() as u64));
    group.bench_function("explain", |bencher| {
        bencher.iter(|| {
            diverging
                .iter()
                .map(|(program, _)| models.compare(program).diverging_pairs.len())
                .sum::<usize>()
        })
    });
    group.throughput(Throughput::Elements(20));
    group.bench_function("shrink", |bencher| {
        bencher.iter(|| {
            diverging[..20]
                .iter()
                .map(|&(program, topic)| models.shrink(program, topic).size())
                .sum::<usize>()
        })
    });
}

/// A file of many definitions, and then 1,000 lookups of the first from beneath the last.
fn growth(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("growth");
    for defines in [1_000, 10_000] {
        let definitions: String =
            (0..defines).map(|number| format!("(define (f{number} x) (+ x {number}))\n")).collect();
        let source =
            definitions + "(define (ask n) (if (= n 0) 0 (begin f0 (ask (- n 1))))) (ask 1000)";
        let read = || {
            Document::parse("growth", &source, Notation::Scheme)
                .expect("the file is well formed")
                .program
        };
        group
            .sample_size(20)
            .bench_function(format!("read/{defines}"), |bencher| bencher.iter(read));
        let program = read();
        for model in machines() {
            group.bench_function(format!("{model}/{defines}"), |bencher| {
                bencher.iter(|| model.run(&program, Limits::RUN, None))
            });
        }
    }
}

criterion_group!(benches, stages, growth);
criterion_main!(benches);
