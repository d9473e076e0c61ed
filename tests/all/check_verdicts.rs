//! The verdicts of `check` on variants of the example interpreter: wrong ones fail, and right ones pass.
#![cfg(unix)]

use rayon::prelude::*;
use serde_json::{Value, json};

use crate::support::Variant;

/// The test that must fail, and Python that makes its form or built-in give a wrong value.
#[rustfmt::skip]
const BREAKAGES: &[(&str, &str)] = &[
    ("lambda", "FORMS['lambda'] = lambda env, ps, *body: Closure(ps, [0], env)"),
    ("if", "FORMS['if'] = lambda env, test, yes, no=None: Tail((no if holds(test, env) else yes, env))"),
    ("if", "FORMS['if'] = lambda env, test, yes, no=None: Tail((yes, env))"),
    ("#t #f", "respell('#f', '#t')"),
    ("non-boolean-tests", "it.holds = lambda test, env: evaluate(test, env) not in (False, 0)"),
    ("no-parameters", "wrap('lambda', lambda old, env, ps, *body: old(env, ps, *(body if ps else [0])))"),
    ("several-parameters", "wrap('lambda', lambda old, env, ps, *body: old(env, ps if '.' in ps else ps[::-1], *body))"),
    ("several-body-forms", "wrap('lambda', lambda old, env, ps, *body: old(env, ps, *[t for t in body[:-1] if type(t) is list and t[0] == 'define'], body[-1]))"),
    ("begin", "FORMS['begin'] = lambda env, *body: Tail((body[0], env))"),
    ("begin", "FORMS['begin'] = lambda env, *body: Tail((body[-1], env))"),
    ("define", "wrap('define', lambda old, env, name, *body: old(env, name, *([0] if type(body[0]) is int else body)))"),
    ("define-shorthand", "wrap('define', lambda old, env, name, *body: old(env, name, *([0] if type(name) is list else body)))"),
    ("redefinition", "wrap('define', lambda old, env, name, *body: None if name == 'x' and 'x' in env and not env.parent else old(env, name, *body))"),
    ("redefining-built-ins", "wrap('define', lambda old, env, name, *body: None if name == 'abs' else old(env, name, *body))"),
    ("inner-define", "wrap('define', lambda old, env, name, *body: old(env, name, *([0] if env.parent else body)))"),
    ("define-after-expression", "wrap('lambda', lambda old, env, ps, *body: old(env, ps, *([0] if len(body) > 2 and body[0] == 0 and str(body[1]).startswith(\"['define\") else body)))"),
    ("let", "wrap('let', lambda old, env, bs, *body: (old if type(bs) is str else let_star)(env, bs, *body))"),
    ("let", "wrap('let', lambda old, env, bs, *body: old(env, bs if type(bs) is str else bs[:1], *body))"),
    ("named-let", "wrap('let', lambda old, env, bs, *body: 0 if type(bs) is str else old(env, bs, *body))"),
    ("named-let", "wrap('let', lambda old, env, f, *rest: letrec(env, [[f, ['lambda', [x for x, _ in rest[0]], *rest[1:]]]], [f, *[e for _, e in rest[0]]]) if type(f) is str else old(env, f, *rest))"),
    ("negative-literals", "respell('-7', '7')"),
    ("or", "FORMS['or'] = lambda env, a, *b: let(env, [['tmp', a]], ['if', 'tmp', 'tmp', ['or', *b]]) if b else Tail((a, env))"),
    ("list length null?", "BUILTINS['null?'] = lambda x: not x"),
    ("quote", "wrap('quote', lambda old, env, term: object() if type(term) is str else old(env, term))"),
    ("let*", "FORMS['let*'] = let"),
    ("letrec", "FORMS['letrec'] = let"),
    ("letrec*", "wrap('letrec*', lambda old, env, bs, *body: old(env, bs[::-1], *body))"),
    ("rec", "FORMS['rec'] = lambda env, name, init: Tail((init, env))"),
    ("set!", "FORMS['set!'] = lambda env, name, term: evaluate(term, env)"),
    ("set!", "FORMS['set!'] = define"),
    ("and", "FORMS['and'] = disjunction"),
    ("and", "wrap('and', lambda old, env, *terms: finish(old(env, *terms)) is not False)"),
    ("or", "FORMS['or'] = conjunction"),
    ("or", "wrap('or', lambda old, env, *terms: finish(old(env, *terms)) is not False)"),
    ("cond", "FORMS['cond'] = lambda env, *clauses: cond(env, *clauses[-2::-1], clauses[-1])"),
    ("when", "FORMS['when'] = lambda env, test, *body: sequence(env, *body)"),
    ("quote", "FORMS['quote'] = lambda env, term: quoted(term[::-1])"),
    ("rest-parameters", "old_call = call; it.call = lambda f, xs: old_call(f, xs[:1] + xs[:0:-1] if type(f) is Closure and '.' in f.parameters else xs)"),
    ("+ -", "BUILTINS['+'] = BUILTINS['*']"),
    ("+ -", "BUILTINS['-'] = BUILTINS['+']"),
    ("*", "BUILTINS['*'] = BUILTINS['+']"),
    ("<", "BUILTINS['<'] = lambda *xs: all(x <= y for x, y in zip(numbers(*xs), xs[1:]))"),
    ("=", "BUILTINS['='] = lambda *xs: numbers(*xs)[0] >= max(xs)"),
    ("variadic-arithmetic", "wrap('-', lambda old, *xs: old(*numbers(*xs)[:2]))"),
    ("variadic-arithmetic", "wrap('<', lambda old, *xs: old(*numbers(*xs)[:2]))"),
    ("abs", "BUILTINS['abs'] = lambda x: numbers(x)[0]"),
    ("not", "BUILTINS['not'] = lambda x: x is False or x == 0"),
    ("not", "BUILTINS['not'] = lambda x: x is not False"),
    ("eq?", "BUILTINS['eq?'] = lambda x, y: x is y or type(x) is Pair is type(y)"),
    ("eq?", "BUILTINS['eq?'] = lambda x, y: False"),
    ("cons car cdr", "BUILTINS['cons'] = lambda x, y: Pair(y, x)"),
    ("cons car cdr", "BUILTINS['car'] = BUILTINS['cdr']"),
    ("cons car cdr", "BUILTINS['cdr'] = BUILTINS['car']"),
    ("cons car cdr", "BUILTINS['cdr'] = lambda pair: pair"),
    ("list length null?", "BUILTINS['list'] = lambda *xs: to_list(xs[::-1])"),
    ("list length null?", "wrap('length', lambda old, xs: old(xs) + 1)"),
    ("list length null?", "BUILTINS['null?'] = lambda x: False"),
    ("map", "wrap('map', lambda old, *xs: to_list(items_of(old(*xs))[::-1]))"),
    ("apply", "wrap('apply', lambda old, f, *xs: old(f, *xs[:-1], to_list(items_of(xs[-1])[::-1])))"),
    ("set-car!", "BUILTINS['set-car!'] = lambda pair, x: pair.car"),
    ("vector vector-ref", "BUILTINS['vector'] = lambda *xs: list(xs[::-1])"),
    ("vector vector-ref", "wrap('vector-ref', lambda old, vector, k: old(vector[::-1], k))"),
    ("vector-set!", "wrap('vector-set!', lambda old, vector, k, x: old(vector, 0, x))"),
    ("display", "BUILTINS['display'] = lambda x: None"),
    ("display", "BUILTINS['display'] = lambda x: print(x, x)"),
    ("built-ins-as-values", "old_call = call; it.call = lambda f, xs: old_call(f, [BUILTINS['*'] if x is BUILTINS['+'] else x for x in xs])"),
    ("unbound-names-in-dead-code", "wrap('if', lambda old, env, test, yes, no=None: 0 if (test, no) == (True, 'z') else old(env, test, yes, no))"),
];

const ONLY_BOOLEANS: &str = "
def holds(test, env):
    return {True: True, False: False}[value] if type(value := evaluate(test, env)) is bool else 1 / 0
it.holds = holds
";

fn named<'a>(result: &'a Value, group: &str, name: &str) -> &'a Value {
    let tests = result["tests"].as_array().unwrap();
    tests.iter().find(|test| test["group"] == group && test["name"] == name).unwrap()
}

#[test]
#[ignore = "needs python3"]
fn each_form_and_built_in_that_gives_a_wrong_value_fails_its_own_test() {
    let right = Variant::new("")
        .batch(&["--json", "--against", "frames", "--require", "arity,types"])
        .exits(0)
        .json();
    for test in right["tests"].as_array().unwrap().iter().filter(|test| test["group"] == "features")
    {
        let name = test["name"].as_str().unwrap();
        let has_no_value = ["arity", "types", "tail-calls", "deep-recursion"].contains(&name);
        assert!(
            has_no_value || BREAKAGES.iter().any(|(broken, _)| *broken == name),
            "nothing breaks {name}"
        );
    }
    BREAKAGES.par_iter().for_each(|(test, breakage)| {
        let variant = Variant::new(breakage);
        let ran = variant.batch(&["--json", "--against", "frames", "--programs", "30"]);
        assert_eq!(ran.status, 1, "{breakage}\n{}{}", ran.stdout, ran.stderr);
        let result = ran.json();
        // No program can tell `if` from the booleans that it tests, so either may be blamed.
        let blamed = if *test == "#t #f" { &[*test, "if"][..] } else { &[*test] };
        assert!(
            blamed.iter().any(|it| named(&result, "features", it)["status"] == "failed"),
            "{breakage}\n{result}"
        );
        assert_eq!(
            result["mismatches"].as_array().unwrap().len(),
            1,
            "{breakage}\n{}",
            result["mismatches"]
        );
    });
}

#[test]
#[ignore = "needs python3"]
fn two_bugs_are_two_mismatches_and_no_other_test_fails() {
    let variant = Variant::new("BUILTINS['-'] = BUILTINS['+']; FORMS['let*'] = let");
    let result = variant.batch(&["--json", "--programs", "500"]).exits(1).json();
    let failing: Vec<_> =
        result["mismatches"].as_array().unwrap().iter().map(|it| &it["tests"]).collect();
    assert_eq!(failing, [&json!(["+ -"]), &json!(["let*"])]);
    assert_eq!(result["broken"], json!(["-", "let*"]));
}

#[test]
#[ignore = "needs python3"]
fn a_lack_or_a_looseness_fails_only_if_it_is_required() {
    let variant = Variant::new(
        "refuses_long_loops = False
del FORMS['let*'], BUILTINS['length']
wrap('car', lambda old, pair, *more: old(pair))
wrap('cond', lambda old, env, *clauses: old(env, *clauses) if holds(clauses[0][0], env) else finish(old(env, *clauses)))",
    );
    let check = |required| variant.batch(&["--programs", "50", "--require", required]);
    check("cond,list,+,types")
        .exits(0)
        .says("let*, length, deep-recursion")
        .says("`car` takes extra operands");
    check("let*").exits(1).says("`let*` is required, and is lacking.");
    check("length").exits(1).says("`length` is required");
    check("arity").exits(1).says("(car (cons 1 2) 3)").says("1 mismatch.");
    check("deep-recursion").exits(1).says("(f 10000)");
    variant
        .batch(&["--programs", "50", "--timeout", "60", "--require", "tail-calls"])
        .exits(1)
        .says("(else (f (- n 1)))");
    check("tail-call").exits(2).says("Did you mean `tail-calls`?");
    Variant::new("del BUILTINS['map'], BUILTINS['list'], FORMS['quote']")
        .batch(&["--programs", "50", "--require", "map"])
        .exits(1)
        .says("`map` is required, and cannot be tested without `list`.");
}

#[test]
#[ignore = "needs python3"]
fn an_excuse_covers_only_what_was_seen() {
    let loose = "BUILTINS['='] = lambda *xs: all(x is xs[0] or (type(x) is int and x == xs[0]) for x in xs)\n";
    let result = Variant::new(loose).batch(&["--json", "--programs", "500"]).exits(0).json();
    assert!(
        result["loose"]
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it.as_str().unwrap().starts_with("`=` takes"))
    );
    let swallowing = "
def let(env, bindings, *body):
    try:
        return finish(old_let(env, bindings, *body))
    except TypeError:
        return 0
old_let, FORMS['let'] = FORMS['let'], let";
    Variant::new(&format!("{loose}{swallowing}"))
        .batch(&["--programs", "50"])
        .exits(1)
        .says("an error (type)");

    let sharing = |condition: &str| {
        let patch = format!(
            "wrap('eq?', lambda old, f, g: old(f, g) or (type(f) is Closure is type(g) and {condition}))"
        );
        Variant::new(&patch).batch(&["--allow-freedoms", "--programs", "500"])
    };
    sharing("[*f.body] == [*g.body] == ['y'] == f.parameters == g.parameters")
        .exits(0)
        .says("may give the same closure");
    sharing("f.body == g.body").exits(1).says("(eq? (f");
}

#[test]
#[ignore = "needs python3"]
fn a_choice_that_differs_or_that_nothing_fits_is_a_failure() {
    let without_set = Variant::new("del FORMS['set!']");
    without_set.batch(&["--programs", "50"]).exits(0);
    without_set
        .batch(&["--programs", "50", "--against", "frames"])
        .exits(1)
        .says("`mutation` must be `yes`, and is `no`.");
    let only_rec_is_strict = Variant::new(
        "wrap('rec', lambda old, env, name, init: old(env, name, init) if init[0] == 'lambda' else 1 / 0)",
    );
    only_rec_is_strict.batch(&["--programs", "50"]).exits(1).says("letrec-inits no setting fits");
}

#[test]
#[ignore = "needs python3"]
fn capture_through_a_fresh_name_is_found() {
    for scheme in ["{}__{}", "{}.{}", "g{1}", "{0}*"] {
        let renaming = format!(
            "
def renamed(term, old, new):
    return [renamed(part, old, new) for part in term] if type(term) is list else new if term == old else term
def procedure(old, env, names, *body):
    if names == ['x'] and env.parent:
        new = '{scheme}'.format('x', 3)
        names, body = [new], renamed(list(body), 'x', new)
    return old(env, names, *body)
wrap('lambda', procedure)"
        );
        let result = Variant::new(&renaming).batch(&["--json", "--programs", "30"]).exits(1).json();
        assert_eq!(
            result["mismatches"][0]["tests"],
            json!(["no variable is captured"]),
            "{scheme}"
        );
    }
}

#[test]
#[ignore = "needs python3"]
fn right_interpreters_in_course_dialects_pass() {
    let bare = "for name in ['begin', 'let*', 'cond', 'when', 'rec', 'letrec*', 'quote']: del FORMS[name]\n";
    for dialect in [
        ONLY_BOOLEANS,
        &format!("{ONLY_BOOLEANS}{bare}"),
        &format!("{bare}respell('#', 'unbound')"),
        "wrap('let', lambda old, env, bindings, body: old(env, bindings, body) if len(bindings) == 1 else 1 / 0)",
        "wrap('cons', lambda old, x, rest: old(x, rest) if type(rest) in (Pair, tuple) else 1 / 0)",
        "for name in '+-*<=': wrap(name, lambda old, x, y: old(x, y))",
        "wrap('set!', lambda old, *parts: old(*parts) or False); wrap('display', lambda old, x: print(x) or 0)",
        "wrap('letrec', lambda old, env, bindings, *body: old(env, bindings, [['lambda', [], *body]]))",
    ] {
        let ran = Variant::new(dialect).batch(&[
            "--json",
            "--against",
            "frames",
            "--require",
            "set!,display,not,and,car,map,arity",
        ]);
        assert_eq!(ran.status, 0, "{dialect}\n{}", ran.json()["mismatches"]);
        assert_eq!(ran.json()["nearest"], "frames", "{dialect}");
    }
}

#[test]
#[ignore = "needs python3"]
fn a_placeholder_may_be_any_value() {
    for placeholder in ["False", "None", "()"] {
        let variant = Variant::new(&format!(
            "def letrec(env, bindings, *body, fills=list):
    env = Frame([(name, {placeholder}) for name, _ in bindings], env)
    for name, value in fills((name, evaluate(init, env)) for name, init in bindings):
        env[name] = value
    return sequence(env, *body)
it.letrec = FORMS['letrec'] = letrec"
        ));
        let result = variant.batch(&["--json"]).exits(0).json();
        assert_eq!(result["choices"]["early-use"], "placeholder");
        variant
            .batch(&["--against", "frames", "--programs", "50"])
            .exits(1)
            .says("`early-use` must be `error`");
        variant
            .batch(&["--against", "scheme", "--allow-freedoms"])
            .exits(0)
            .says("be read before it is filled");
    }
}

#[test]
#[ignore = "needs python3"]
fn an_order_of_its_own_and_constant_literals_need_the_freedoms() {
    let backwards = "wrap('let', lambda old, env, bs, *body: old(env, bs if type(bs) is str else bs[::-1], *body))
wrap('map', lambda old, f, *lists: to_list(items_of(old(f, *[to_list(items_of(xs)[::-1]) for xs in lists]))[::-1]))";
    let guarding = "wrap('set-car!', lambda old, pair, x: 1 / 0 if any(pair is it for it in LITERALS.values()) else old(pair, x))";
    for (patch, freedom) in
        [(backwards, "an order of its own"), (guarding, "refuses to change a literal")]
    {
        Variant::new(patch).batch(&[]).exits(1).says("1 mismatch.");
        Variant::new(patch).batch(&["--allow-freedoms"]).exits(0).says(freedom);
    }
}

#[test]
#[ignore = "needs python3"]
fn no_model_is_named_on_little_evidence() {
    let variant = Variant::new(
        "for name in set(FORMS) - {'lambda', 'if'}: del FORMS[name]\nBUILTINS.clear()",
    );
    variant.batch(&["--programs", "100"]).exits(0).says("No model is named");
    assert_eq!(variant.batch(&["--programs", "100", "--json"]).json()["nearest"], Value::Null);
}

#[test]
#[ignore = "needs python3"]
fn a_slow_run_is_tried_again_and_a_changing_answer_is_named() {
    let every_fiftieth_run = |deed: &str| {
        Variant::new(&format!(
            "import itertools, time\nruns = itertools.count(1)\nit.run = lambda text: run(text) if next(runs) % 50 else {deed}"
        ))
    };
    every_fiftieth_run("time.sleep(600)")
        .batch(&["--programs", "300"])
        .exits(0)
        .says("a slow run was tried again");
    let result = every_fiftieth_run("(run(text), 99)[1]").batch(&["--json"]).json();
    let kinds: Vec<_> =
        result["mismatches"].as_array().into_iter().flatten().map(|it| &it["kind"]).collect();
    assert!(kinds.contains(&&json!("nondeterminism")), "{result}");
}

#[test]
#[ignore = "needs python3"]
fn a_hang_is_shrunk() {
    let variant = Variant::new(
        "import time\nwrap('*', lambda old, *xs: time.sleep(600) if xs == (2, 2) else old(*xs))",
    );
    let result = variant.batch(&["--json", "--timeout", "2", "--programs", "400"]).exits(1).json();
    let [found] = result["mismatches"].as_array().unwrap().as_slice() else { panic!("{result}") };
    assert_eq!((&found["program"], &found["kind"]), (&json!("(* 2 2)"), &json!("hang")));
}
