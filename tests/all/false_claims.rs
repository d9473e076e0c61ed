//! Every checker refuses a false claim.

use evaldiff_explain::Analysis;
use evaldiff_explain::claims::*;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model, Severity, WhenToVerify};
use evaldiff_runtime::{End, Problem, Resource};
use evaldiff_syntax::{Document, Notation, Program};

use crate::claims::{LIMITS, divergence_of};
use crate::support::parse;

/// A program under some models, with the true claims that the tests below spoil.
struct Case {
    program: Program,
    claims: Claims,
    other_differences: Vec<OtherDifference>,
}

impl Case {
    fn new(models: &str, source: &str) -> Case {
        let document = Document::parse("test", source, Notation::Scheme).unwrap();
        let models = Model::parse_list(models).unwrap();
        let analysis = Analysis::verifying(WhenToVerify::Always, &document, &models, LIMITS);
        let claims = analysis.claims().clone();
        let other_differences =
            claims.explanations.iter().flat_map(|it| analysis.other_differences(it)).collect();
        Case { program: document.program.clone(), claims, other_differences }
    }

    fn explanation(&self) -> &Explanation {
        &self.claims.explanations[0]
    }

    fn contrast(&self) -> &DifferenceAtSite {
        self.explanation().contrast().unwrap()
    }

    /// The claim is confirmed as it is, and once spoiled, is refused for the given reason.
    #[track_caller]
    fn refuses<C: Claim + Clone>(&self, claim: &C, reason: &str, spoil: impl FnOnce(&mut C)) {
        let outline = NameOutline::of(&self.program);
        let checker = Checker::new(&outline, LIMITS);
        assert_eq!(claim.check(&checker), Ok(()));
        let mut spoiled = claim.clone();
        spoil(&mut spoiled);
        assert_eq!(
            spoiled.check(&checker).map_err(|false_claim| false_claim.expected),
            Err(reason)
        );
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
    let MentionContext::Redefined { after, .. } = case.contrast().context else { panic!() };
    let BehaviourKind::Does { when, action, rule } = read.kind.clone() else { panic!() };
    let Action::Reads { found, shared, reading } = action.clone() else { panic!() };
    let does = |when, action, rule| BehaviourKind::Does { when, action, rule };
    let at = |when| does(when, action.clone(), rule);
    let other_binding = Action::Reads { found: FoundBinding::Binder(after), shared, reading };
    let other_value = Action::Reads { found, shared, reading: ReadResult::Placeholder };
    let number = VisitNumber { nth: 2, ..when.number };
    for (reason, kind) in [
        ("the run does this there", does(when, other_binding, rule)),
        ("the run does this there", does(when, other_value, rule)),
        ("the run does this there", at(WhichVisit { number, ..when })),
        ("that says which time it is", at(WhichVisit { during: Some(site.span), ..when })),
        ("that says which time it is", at(WhichVisit { within: Some(after.name), ..when })),
        ("the rule leads to the binding", does(when, action.clone(), LookupRule::Global)),
        ("the rule leads to the binding", does(when, action.clone(), LookupRule::Callers)),
        ("the run delays it", BehaviourKind::Skips(after.name)),
        ("the run never does it", BehaviourKind::Never(None)),
    ] {
        case.refuses(read, reason, |read| read.kind = kind);
    }
    case.refuses(read, "the run does this there", |read| read.model = model("box-env"));
}

#[test]
fn a_read_that_does_not_say_which_time_is_refused() {
    let case = Case::new("rec-env,box-env", "(define x 1) (define (f) x) (f) (define x 2) (f)");
    case.refuses(&case.contrast().sides[1], "that says which time it is", |it| {
        let BehaviourKind::Does { when, .. } = &mut it.kind else { panic!() };
        when.during = None;
    });
}

#[test]
fn a_wrong_count_of_evaluations_is_refused() {
    let case = Case::new("subst,normal", "((lambda (x) x x) (display 1))");
    let behaviour = &case.contrast().sides[1];
    let BehaviourKind::Evaluates(true_counts, end) = behaviour.kind else { panic!() };
    let wrong_counts = OperandEvaluations { count: 3, ..true_counts };
    case.refuses(behaviour, "the run evaluates it so", |it| {
        it.kind = BehaviourKind::Evaluates(wrong_counts, end)
    });
    case.refuses(behaviour, "the run ends so", |it| {
        it.kind = BehaviourKind::Evaluates(true_counts, End::Type)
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
                let contrasts = case.claims.explanations.iter().filter_map(|it| it.contrast());
                for side in contrasts.flat_map(|contrast| &contrast.sides) {
                    let BehaviourKind::Evaluates(counts, _) = side.kind else { continue };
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
    let MentionContext::Redefined { before, after } = contrast.context else { panic!() };
    for context in [
        MentionContext::Redefined { before: after, after: before },
        MentionContext::DefinedLater(before),
        MentionContext::OwnDefinition(after),
        MentionContext::LeadsBack {
            owner: before,
            definition: after,
            through: None,
            are_calls: false,
        },
        MentionContext::Sibling(after),
        MentionContext::Recursive(before),
        MentionContext::Free(EnclosingLambda::Delayed),
        MentionContext::OwnThenRedefined { own: before, after },
    ] {
        case.refuses(contrast, "the text is as described", |it| it.context = context);
    }
    case.refuses(contrast, "the first two models differ there", |it| {
        it.sides[1] = it.sides[0].clone()
    });
    case.refuses(contrast, "they are at one place", |it| it.sides[1].site.span = before.span);
}

#[test]
fn a_definition_does_not_come_after_its_own_right_hand_side() {
    let case = Case::new("box-env,option-ref", "(define x 1) (define x (+ x 1)) x");
    let MentionContext::OwnDefinition(own) = case.contrast().context else { panic!() };
    case.refuses(case.contrast(), "the text is as described", |it| {
        it.context = MentionContext::DefinedLater(own)
    });
}

#[test]
fn a_rule_that_the_model_lacks_is_refused_though_it_would_find_the_same() {
    let source = "(define (f) (define (g) y) (define y 1) (g)) (f)";
    for (models, wrong) in
        [("rec-env,box-env", LookupRule::GrownFrame), ("rec-env,frames", LookupRule::WholeBody)]
    {
        let case = Case::new(models, source);
        case.refuses(&case.contrast().sides[1], "the rule leads to the binding", |it| {
            let BehaviourKind::Does { rule, .. } = &mut it.kind else { panic!() };
            *rule = wrong;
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
        it.other_causes.push(Cause::Mutation)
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
        it.needs = Some(NeededChange { choice: Choice::Mutation, cut_short: None })
    });
    case.refuses(&case.claims, "the pair diverges so", |it| {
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
fn a_wrong_other_difference_is_refused() {
    let case = Case::new("subst,box-env,option-ref", "(letrec ((a 1) (b a)) b)");
    let aside =
        case.other_differences.iter().find(|aside| aside.choice == Choice::LetrecAssign).unwrap();
    case.refuses(aside, "they have the same rule", |it| it.choice = Choice::EarlyUse);
    case.refuses(aside, "they diverge for these causes", |it| it.causes = vec![Cause::Mutation]);
    case.refuses(aside, "the behaviour is this model's", |it| {
        it.behaviour.as_mut().unwrap().model = it.like
    });
}

#[test]
fn a_wrong_accident_is_refused() {
    let source = "(define x 1) (define (f) x) (define x 1) (f) (eq? f f)";
    let case = Case::new("subst,rec-env", source);
    let accident = &case.claims.accidents[0];
    case.refuses(accident, "they find different bindings", |it| it.sides[1] = it.sides[0].clone());
    case.refuses(accident, "they have one outcome", |it| it.sides[0].model = model("box-env"));
    case.refuses(accident, "the run does this there", |it| it.sides[0].model = model("host-rec"));
}

#[test]
fn a_wrong_claim_of_not_finishing_is_refused() {
    let case = Case::new("subst,normal", NEVER_NEEDED);
    let unfinished = &case.claims.unfinished[0];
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
fn a_wrong_failure_is_refused() {
    let case = Case::new("rec-env", "(define (f) (g)) (define (g) 1) (f)");
    let ending = case.claims.endings[0].as_ref().unwrap();
    let Some(WhyUnbound::LaterDefinition { definition, .. }) = ending.why_unbound else { panic!() };
    case.refuses(ending, "the run fails so", |it| it.model = model("box-env"));
    case.refuses(ending, "the run fails so", |it| {
        it.failure.problem = Problem::Loops(definition.name)
    });
    for why_unbound in [
        WhyUnbound::BuiltInAssigned,
        WhyUnbound::LaterDefinition { definition, built_in: Some(WhyNotBuiltIn::Replaced) },
        WhyUnbound::OwnDefinition { definition, built_in: None },
        WhyUnbound::NotRecursive(definition),
        WhyUnbound::OutOfReach(definition),
    ] {
        case.refuses(ending, "that is why the name is unbound", |it| {
            it.why_unbound = Some(why_unbound)
        });
    }
}

#[test]
fn a_wrong_belief_effect_is_refused() {
    let case = Case::new("scheme,alias-defs", "(define x 1) (define y x) (set! y 2) x");
    let Evidence::Belief(effect) = &case.explanation().evidence else { panic!() };
    let effect: &BeliefEffect = effect;
    let BeliefAction::Aliases(name, _) = effect.action else { panic!() };
    let later = effect.results.as_ref().unwrap().place;
    case.refuses(effect, "one holds the belief, and the other does not", |it| it.believer = 0);
    case.refuses(effect, "it does this there", |it| it.place = later);
    case.refuses(effect, "it does this there", |it| it.action = BeliefAction::Delays(name));
    case.refuses(effect, "the results are of the pair", |it| it.models[0] = model("frames"));
}

#[test]
fn a_wrong_trace_divergence_is_refused() {
    let case = Case::new("rec-env,box-env", REDEFINITION);
    let divergence = divergence_of(&case.program, case.explanation().models);
    case.refuses(&divergence, "the runs diverge there", |it| it.shared -= 1);
    case.refuses(&divergence, "the runs diverge there", |it| it.then = AfterSharedSteps::ToTheEnd);
    case.refuses(&divergence, "the runs diverge there", |it| it.models.reverse());
}

#[test]
fn a_wrong_derivation_or_repair_is_refused() {
    let source = "(define (f n) (if (= n 0) (0) (f 0))) (f 1)";
    let (case, document) =
        (Case::new("scheme", source), Document::parse("test", source, Notation::Scheme).unwrap());
    let own = Analysis::of(&document, &[model("scheme")], LIMITS).summary().own.unwrap();
    let (derivation, repair) = (own.derivation.unwrap(), own.repair.unwrap());
    case.refuses(&derivation, "the run takes these steps", |it| it.calls.reverse());
    case.refuses(&derivation, "the run takes these steps", |it| {
        it.step.as_mut().unwrap().branch = None
    });
    case.refuses(&repair, "the edited program has that outcome", |it| it.outcome.values.clear());
}
