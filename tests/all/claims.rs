//! Every claim is confirmed by its checker, and every checker refuses a false claim.

use std::path::PathBuf;

use evaldiff_models::{End, Limits, Problem, Resource};
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::claims::*;
use evaldiff_oracle::hunt::{Programs, Source};
use evaldiff_oracle::{Cause, Model, Severity, Verify, compare, generate, properties};
use evaldiff_syntax::{Notation, Program};
use rayon::prelude::*;

use crate::support::{corpus_files, parse};

/// `EVALDIFF_CLAIMS=1000000` makes it the long run.
fn holds_for_each_index(property: impl Fn(u64) -> Result<(), String> + Sync) {
    let count = std::env::var("EVALDIFF_CLAIMS").map_or(2000, |count| count.parse().unwrap());
    let falsehoods: Vec<String> =
        (0..count).into_par_iter().filter_map(|index| property(index).err()).take_any(5).collect();
    assert!(falsehoods.is_empty(), "{}", falsehoods.join("\n\n"));
}

#[test]
fn every_claim_about_a_generated_program_is_true() {
    holds_for_each_index(|index| {
        properties::claims_are_true(&generate::from_seed(2026, index, Default::default()))
    });
}

#[test]
fn every_claim_of_a_hunt_under_the_students_models_is_true() {
    let sets = [Model::students()];
    holds_for_each_index(|index| properties::claims_are_true_under(&classroom_hunt(index), &sets));
}

#[test]
fn so_is_every_claim_about_two_beliefs_together() {
    let standard = Model::standard();
    let pairs = standard.with_each_belief().into_iter().flat_map(Model::with_each_belief);
    let pairs: Vec<Model> = pairs.collect();
    holds_for_each_index(|index| {
        let believer = pairs[index as usize % pairs.len()];
        let sets = [Model::in_table_order(vec![standard, believer])];
        properties::claims_are_true_under(&classroom_hunt(index), &sets)
    });
}

fn classroom_hunt(index: u64) -> Program {
    Programs::new(Source::Classroom { seed: 1 }).get(index).unwrap()
}

const LIMITS: Limits = Limits { steps: 2000, ..Limits::RUN };

/// Generated programs have neither derived forms nor ML.
const WRITTEN: [(&str, Notation); 10] = [
    ("(let loop ((i 0) (s (display 1))) (if (< i 2) (loop (+ i 1) s) i))", Notation::Scheme),
    ("(define k 0) (do ((i k (+ i 1))) ((= i 2) k) (set! i (+ i 1)))", Notation::Scheme),
    ("(define (f) (or (g) 1)) (define (g) (case 1 ((1) #f))) (f)", Notation::Scheme),
    ("(define s (cons-stream 1 s)) (stream-car (stream-cdr s))", Notation::Scheme),
    ("(define x 1) (define p (delay x)) (define x 2) `(,(force p) ,@(list x))", Notation::Scheme),
    ("(define (f . r) (map g r)) (define ((h a) b) a) (define g (h 1)) (f 1 2)", Notation::Scheme),
    ("(let* ((x 1) (f (lambda () x)) (x 2)) (cond ((f) => list) (else 0)))", Notation::Scheme),
    ("rec x -> x + 1", Notation::Ml),
    ("let r = ref 0 ;; let f x = r := !r + 1; x ;; f (print_int 1); !r", Notation::Ml),
    ("let x = 1 in let rec f n = x and y = f in let x = 2 in y == f && y 0 = 1", Notation::Ml),
];

#[test]
fn every_claim_about_a_written_program_is_true_under_every_pair_of_models() {
    let read = |file: &PathBuf| {
        let is_ml = file.extension().unwrap() == "ml";
        (
            std::fs::read_to_string(file).unwrap(),
            if is_ml { Notation::Ml } else { Notation::Scheme },
        )
    };
    let mut sources: Vec<(String, Notation)> = corpus_files().iter().map(read).collect();
    sources.extend(WRITTEN.map(|(source, notation)| (source.to_owned(), notation)));
    let all = Model::all();
    let mut sets = vec![all.clone(), Model::students()];
    for (position, &first) in all.iter().enumerate() {
        sets.extend(all[position + 1..].iter().map(|&second| vec![first, second]));
    }
    sources.par_iter().for_each(|(source, notation)| {
        let program = parse(source, *notation);
        let outline = Outline::of(&program);
        let checker = Checker::new(&outline, LIMITS);
        for models in &sets {
            let confirmed = properties::confirm_claims(&outline, models, &checker, LIMITS);
            assert_eq!(confirmed, Ok(()), "{source}\nunder {models:?}");
        }
    });
}

/// A program under some models, with the true claims that the tests below spoil.
struct Case {
    program: Program,
    account: Account,
    asides: Vec<Aside>,
}

impl Case {
    fn new(models: &str, source: &str) -> Case {
        let (program, models) =
            (parse(source, Notation::Scheme), Model::parse_list(models).unwrap());
        let comparison = compare(&program, &models, LIMITS, Verify::Always);
        let outline = Outline::of(&program);
        let inquiry = Inquiry::new(&outline, &models, &comparison, LIMITS);
        let account = inquiry.account();
        let asides = account.explanations.iter().flat_map(|it| inquiry.asides(it)).collect();
        Case { program, account, asides }
    }

    fn explanation(&self) -> &Explanation {
        &self.account.explanations[0]
    }

    fn contrast(&self) -> &Contrast {
        self.explanation().contrast().unwrap()
    }

    /// The claim is confirmed as it is, and once spoiled, is refused for the given reason.
    #[track_caller]
    fn refuses<C: Claim + Clone>(&self, claim: &C, reason: &str, spoil: impl FnOnce(&mut C)) {
        let outline = Outline::of(&self.program);
        let checker = Checker::new(&outline, LIMITS);
        assert_eq!(claim.check(&checker), Ok(()));
        let mut spoiled = claim.clone();
        spoil(&mut spoiled);
        assert_eq!(spoiled.check(&checker).map_err(|falsehood| falsehood.expected), Err(reason));
    }
}

fn model(name: &str) -> Model {
    name.parse().unwrap()
}

const REDEFINITION: &str = "(define x 1) (define (f) x) (define x 2) (f)";
const NEVER_NEEDED: &str = "(define (spin) (spin)) (define (first a b) a) (first 1 (spin))";
const NOISY: &str = "(define (noisy) (display 1) 1)";
const REBUILT: &str = "(define (f) 0) (eq? f f) (define x f) (eq? x x)";

#[test]
fn a_wrong_read_is_refused() {
    let case = Case::new("rec-env,box-env", REDEFINITION);
    let (read, site) = (&case.contrast().sides[0], case.contrast().site);
    let Situation::Redefined { after, .. } = case.contrast().situation else { panic!() };
    let Course::Does { occasion, deed, route } = read.course.clone() else { panic!() };
    let Deed::Reads { found, shared, reading } = deed.clone() else { panic!() };
    let does = |occasion, deed, route| Course::Does { occasion, deed, route };
    let at = |occasion| does(occasion, deed.clone(), route);
    let other_binding = Deed::Reads { found: Found::Binder(after), shared, reading };
    let other_value = Deed::Reads { found, shared, reading: Reading::Placeholder };
    let arrival = Arrival { nth: 2, ..occasion.arrival };
    for (reason, course) in [
        ("the run does this there", does(occasion, other_binding, route)),
        ("the run does this there", does(occasion, other_value, route)),
        ("the run does this there", at(Occasion { arrival, ..occasion })),
        ("that says which time it is", at(Occasion { during: Some(site.span), ..occasion })),
        ("that says which time it is", at(Occasion { within: Some(after.name), ..occasion })),
        ("the rule leads to the binding", does(occasion, deed.clone(), Route::Global)),
        ("the rule leads to the binding", does(occasion, deed.clone(), Route::Callers)),
        ("the run delays it", Course::Skips(after.name)),
        ("the run never does it", Course::Never(None)),
    ] {
        case.refuses(read, reason, |read| read.course = course);
    }
    case.refuses(read, "the run does this there", |read| read.model = model("box-env"));
}

#[test]
fn a_read_that_does_not_say_which_time_is_refused() {
    let case = Case::new("rec-env,box-env", "(define x 1) (define (f) x) (f) (define x 2) (f)");
    case.refuses(&case.contrast().sides[1], "that says which time it is", |it| {
        let Course::Does { occasion, .. } = &mut it.course else { panic!() };
        occasion.during = None;
    });
}

#[test]
fn a_wrong_count_of_evaluations_is_refused() {
    let case = Case::new("subst,normal", "((lambda (x) x x) (display 1))");
    let conduct = &case.contrast().sides[1];
    let Course::Evaluates(true_counts, end) = conduct.course else { panic!() };
    let wrong_counts = Evaluations { count: 3, ..true_counts };
    case.refuses(conduct, "the run evaluates it so", |it| {
        it.course = Course::Evaluates(wrong_counts, end)
    });
    case.refuses(conduct, "the run ends so", |it| {
        it.course = Course::Evaluates(true_counts, End::Type)
    });
}

/// A claim and its checker count in the same way, so here the program's own output is the judge.
#[test]
fn a_count_of_evaluations_is_the_number_of_times_that_it_prints() {
    for form in [
        "(noisy)",
        "(or (noisy) 2)",
        "(or #f (noisy))",
        "(or #f #f (noisy) 2)",
        "(and 1 (noisy))",
        "(cond ((noisy)) (else 2))",
        "(cond (#f 1) ((noisy) => list))",
        "(case (noisy) ((1) 2))",
        "(when 1 (noisy))",
        "(let* ((a 1) (b (noisy))) b)",
        "(let loop ((a (noisy))) a)",
        "(do ((i 0 (+ i 1))) ((= i 2) (noisy)))",
        "`(1 ,(noisy) ,@(list 2))",
        "(cons-stream (noisy) 2)",
        "(force (delay (noisy)))",
        "(letrec ((a (lambda () 1))) (noisy))",
        "(rec f (noisy))",
    ] {
        for used in [form.to_owned(), format!("((lambda (v) v v) {form})")] {
            let source = format!("{NOISY} {used}");
            for pair in
                ["subst,normal", "box-env,box-env+arguments=name", "expand,lazy", "normal,lazy"]
            {
                let case = Case::new(pair, &source);
                let contrasts = case.account.explanations.iter().filter_map(|it| it.contrast());
                for side in contrasts.flat_map(|contrast| &contrast.sides) {
                    let Course::Evaluates(counts, _) = side.course else { continue };
                    let printed = |code: &str| {
                        let program = parse(&format!("{NOISY} {code}"), Notation::Scheme);
                        side.model.run(&program, LIMITS, None).outcome.output.len()
                    };
                    let each_time = printed(&source[side.site.span.range()]);
                    assert_eq!(
                        counts.count as usize * each_time,
                        printed(&used),
                        "{source} under {}",
                        side.model
                    );
                }
            }
        }
    }
}

#[test]
fn a_wrong_contrast_is_refused() {
    let case = Case::new("rec-env,box-env", REDEFINITION);
    let contrast = case.contrast();
    let Situation::Redefined { before, after } = contrast.situation else { panic!() };
    for situation in [
        Situation::Redefined { before: after, after: before },
        Situation::DefinedLater(before),
        Situation::OwnDefinition(after),
        Situation::LeadsBack { owner: before, definition: after, through: None, are_calls: false },
        Situation::Sibling(after),
        Situation::Recursive(before),
        Situation::Free(Enclosure::Delayed),
        Situation::OwnThenRedefined { own: before, after },
    ] {
        case.refuses(contrast, "the text is as described", |it| it.situation = situation);
    }
    case.refuses(contrast, "the first two models differ there", |it| {
        it.sides[1] = it.sides[0].clone()
    });
    case.refuses(contrast, "they are at one place", |it| it.sides[1].site.span = before.span);
}

#[test]
fn a_definition_does_not_come_after_its_own_right_side() {
    let case = Case::new("box-env,option-ref", "(define x 1) (define x (+ x 1)) x");
    let Situation::OwnDefinition(own) = case.contrast().situation else { panic!() };
    case.refuses(case.contrast(), "the text is as described", |it| {
        it.situation = Situation::DefinedLater(own)
    });
}

#[test]
fn a_rule_that_the_model_lacks_is_refused_though_it_would_find_the_same() {
    let source = "(define (f) (define (g) y) (define y 1) (g)) (f)";
    for (models, wrong) in
        [("rec-env,box-env", Route::GrownFrame), ("rec-env,frames", Route::WholeBody)]
    {
        let case = Case::new(models, source);
        case.refuses(&case.contrast().sides[1], "the rule leads to the binding", |it| {
            let Course::Does { route, .. } = &mut it.course else { panic!() };
            *route = wrong;
        });
    }
}

#[test]
fn a_wrong_explanation_or_proof_is_refused() {
    let case = Case::new("rec-env,box-env", REDEFINITION);
    let (explanation, proof) = (case.explanation(), &case.explanation().proof);
    case.refuses(explanation, "the pair diverges so", |it| it.severity = Severity::Error);
    case.refuses(explanation, "the pair has these causes", |it| it.cause = Cause::SelfReference);
    case.refuses(explanation, "the pair has these causes", |it| {
        it.companions.push(Cause::Mutation)
    });
    case.refuses(explanation, "the proof is of these causes", |it| {
        it.proof.changed = model("box-env")
    });
    case.refuses(explanation, "the evidence is of the pair", |it| {
        let Evidence::Places(contrasts) = &mut it.evidence else { panic!() };
        contrasts[0].sides.reverse();
    });
    case.refuses(proof, "the changed model gives that outcome", |it| it.outcome.values.clear());
    case.refuses(proof, "the unchanged model does not", |it| it.model = model("subst"));
    case.refuses(proof, "the other model has the rules and outcome", |it| {
        it.like = Some(model("option-ref"))
    });
    case.refuses(proof, "the changed model stops there", |it| {
        it.stops_elsewhere = Some(case.contrast().site.span)
    });
    case.refuses(proof, "that change is needed", |it| {
        it.needs = Some(Need { choice: Choice::Mutation, cut_short: None })
    });
    case.refuses(&case.account, "the pair diverges so", |it| {
        it.explanations[0].models[1] = model("option-ref")
    });
}

#[test]
fn a_wrong_first_difference_or_rebuilding_is_refused() {
    let case = Case::new("subst,rec-env", REBUILT);
    let result = |value: &str| FormResult {
        value: Some(value.to_owned()),
        output: String::new(),
        stop: None,
    };
    let difference = FirstDifference {
        models: case.explanation().models,
        place: case.program.forms[3].expr().span,
        is_definition: false,
        results: [result("#f"), result("#t")],
    };
    let reason = "the results first differ there, and so";
    case.refuses(&difference, reason, |it| it.place = case.program.forms[1].expr().span);
    case.refuses(&difference, reason, |it| it.results.reverse());
    case.refuses(&case.explanation().rebuildings[0], "two lookups give two closures", |it| {
        it.model = model("box-env")
    });
}

#[test]
fn a_wrong_aside_is_refused() {
    let case = Case::new("subst,box-env,option-ref", "(letrec ((a 1) (b a)) b)");
    let aside = case.asides.iter().find(|aside| aside.choice == Choice::LetrecAssign).unwrap();
    case.refuses(aside, "they have the same rule", |it| it.choice = Choice::EarlyUse);
    case.refuses(aside, "they part for these causes", |it| it.causes = vec![Cause::Mutation]);
    case.refuses(aside, "the conduct is this model's", |it| {
        it.conduct.as_mut().unwrap().model = it.like
    });
}

#[test]
fn a_wrong_accident_is_refused() {
    let source = "(define x 1) (define (f) x) (define x 1) (f) (eq? f f)";
    let case = Case::new("subst,rec-env", source);
    let accident = &case.account.accidents[0];
    case.refuses(accident, "they find different bindings", |it| it.sides[1] = it.sides[0].clone());
    case.refuses(accident, "they have one outcome", |it| it.sides[0].model = model("box-env"));
    case.refuses(accident, "the run does this there", |it| it.sides[0].model = model("host-rec"));
}

#[test]
fn a_wrong_claim_of_not_finishing_is_refused() {
    let case = Case::new("subst,normal", NEVER_NEEDED);
    let unfinished = &case.account.unfinished[0];
    case.refuses(unfinished, "these models end so", |it| it.finishers.push(model("box-env")));
    let reason = "these reach that limit then";
    case.refuses(unfinished, reason, |it| it.running[0].model = model("lazy"));
    case.refuses(unfinished, reason, |it| it.running[0].steps += 1);
    case.refuses(unfinished, reason, |it| it.running[0].resource = Resource::Depth);
    case.refuses(unfinished, "one change gives each of them that outcome", |it| {
        it.proofs[0].model = model("box-env")
    });
    case.refuses(unfinished, "the changed model gives that outcome", |it| {
        it.proofs[0].changed = model("subst+mutation=yes")
    });
}

#[test]
fn a_wrong_ending_is_refused() {
    let case = Case::new("rec-env", "(define (f) (g)) (define (g) 1) (f)");
    let ending = case.account.endings[0].as_ref().unwrap();
    let Some(Missing::LaterDefinition { definition, .. }) = ending.missing else { panic!() };
    case.refuses(ending, "the run fails so", |it| it.model = model("box-env"));
    case.refuses(ending, "the run fails so", |it| {
        it.failure.problem = Problem::Loops(definition.name)
    });
    for missing in [
        Missing::BuiltInAssigned,
        Missing::LaterDefinition { definition, built_in: Some(BuiltIn::Replaced) },
        Missing::OwnDefinition { definition, built_in: None },
        Missing::NotRecursive(definition),
        Missing::OutOfReach(definition),
    ] {
        case.refuses(ending, "that is why the name is unbound", |it| it.missing = Some(missing));
    }
}

#[test]
fn a_wrong_practice_is_refused() {
    let case = Case::new("scheme,alias-defs", "(define x 1) (define y x) (set! y 2) x");
    let Evidence::Practice(practice) = &case.explanation().evidence else { panic!() };
    let practice: &Practice = practice;
    let Practised::Aliases(name, _) = practice.deed else { panic!() };
    let later = practice.results.as_ref().unwrap().place;
    case.refuses(practice, "one holds the belief, and the other does not", |it| it.believer = 0);
    case.refuses(practice, "it does this there", |it| it.place = later);
    case.refuses(practice, "it does this there", |it| it.deed = Practised::Delays(name));
    case.refuses(practice, "the results are of the pair", |it| it.models[0] = model("frames"));
}

fn parting_of(program: &Program, models: [Model; 2]) -> Parting {
    let outline = Outline::of(program);
    let runs = models
        .map(|it| Recording::of(&outline, |observer| it.run(program, LIMITS, Some(observer))));
    Parting::of(models, &runs)
}

#[test]
fn a_wrong_parting_is_refused() {
    let case = Case::new("rec-env,box-env", REDEFINITION);
    let parting = parting_of(&case.program, case.explanation().models);
    case.refuses(&parting, "the runs part there", |it| it.shared -= 1);
    case.refuses(&parting, "the runs part there", |it| it.then = Together::ToTheEnd);
    case.refuses(&parting, "the runs part there", |it| it.models.reverse());
}

/// A step that only one model shows would pair steps from two unrelated places.
#[test]
fn two_runs_of_strict_models_part_at_one_place() {
    let models = Model::parse_list("subst,rec-env,box-env,option-ref,env,expand,frames").unwrap();
    let mut partings = 0;
    for index in 0..1500 {
        let source = generate::from_seed(7, index, Default::default()).pretty(70);
        let program = parse(&source, Notation::Scheme);
        let pair = [index % 7, index / 7 % 7].map(|position| models[position as usize]);
        if let Together::Until([Some((a, _)), Some((b, _))]) = parting_of(&program, pair).then {
            partings += 1;
            assert!(a.contains(b) || b.contains(a), "{pair:?} at {a:?} and {b:?}:\n{source}");
        }
    }
    assert!(partings > 300, "{partings}");
}

#[test]
fn every_claim_about_a_body_of_many_definitions_is_true() {
    let calls: String = (0..40).map(|n| format!("(define (f{n}) (f{}))", n + 1)).collect();
    let source = format!("(define (f40) 1) (let () {calls} (define (f40) 2) (set! f1 f39) (f0))");
    for source in [source.replace("(set! f1 f39)", ""), source] {
        assert_eq!(properties::claims_are_true(&parse(&source, Notation::Scheme)), Ok(()));
    }
}
