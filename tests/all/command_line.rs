use std::process::{Command, Stdio};

use serde_json::json;

use crate::support::{EVALDIFF, evaldiff, finish};

#[test]
fn a_message_calls_a_built_in_by_the_name_that_the_program_used() {
    evaldiff(&["run", "-e", "(inc 'a)"])
        .exits(0)
        .says("error: `inc` needs a number, but is given `a` --> <expression>:1:1");
}

#[test]
fn differing_output_is_a_diff() {
    evaldiff(&["run", "--verbose", "corpus/early-use/unrolling-repeats-output.scm"])
        .exits(1)
        .says("+++ output of subst @@ -1 +1 @@ -* +**");
}

#[test]
fn json_has_the_fixed_fields() {
    let result = evaldiff(&["run", "--json", "-e", "(display 1) 2"]).exits(0).json();
    assert_eq!(
        (&result["format"], &result["verdict"], &result["causes"]),
        (&json!(1), &json!("agree"), &json!([]))
    );
    assert_eq!(result["outcomes"]["subst"], json!({"values": ["2"], "output": "1", "end": "ok"}));
    let generated = evaldiff(&["generate", "--json", "--programs", "3"]).objects();
    assert_eq!((generated.len(), &generated[2]["index"]), (3, &json!(2)));
    assert_eq!(evaldiff(&["models", "--json"]).objects()[2]["choices"]["early-use"], "placeholder");
}

#[test]
fn models_compose_and_many_are_grouped() {
    let source = "(letrec ((a b) (b 1)) a)";
    let result =
        evaldiff(&["run", "--json", "--models", "box-env+early-use=error,box-env", "-e", source])
            .exits(1)
            .json();
    assert_eq!(
        (&result["outcomes"]["box-env+early-use=error"]["end"], &result["causes"]),
        (&json!("uninitialized"), &json!(["early-use"]))
    );
    evaldiff(&["run", "--models", "all", "-e", source]).says("subst, normal, lazy 1");
}

#[test]
fn an_unknown_name_gets_a_suggestion() {
    for (given, meant) in [
        ("boxenv", "box-env"),
        ("subst+early_use=error", "early-use"),
        ("subst+scope=dinamic", "dynamic"),
    ] {
        evaldiff(&["run", "--models", given, "-e", "1"])
            .exits(2)
            .says(&format!("Did you mean `{meant}`?"));
    }
}

#[test]
fn every_command_has_examples() {
    for command in
        ["hunt", "run", "trace", "generate", "report", "quiz", "check", "models", "completions"]
    {
        evaldiff(&[command, "--help"]).exits(0).says(&format!("Examples: evaldiff {command}"));
    }
    evaldiff(&["completions", "bash"]).exits(0).says("--fold-case");
}

#[test]
fn a_users_control_characters_never_reach_the_terminal() {
    let ran = evaldiff(&["run", "-e", r#"(display "\x1b;[2J") (error "\x7;")"#]).says(r"\x1b;[2J");
    assert!(!ran.stdout.contains(['\x1b', '\x07']));
}

#[test]
fn colour_follows_the_usual_variables() {
    let has_colour = |variables: &[&str]| {
        let mut command = Command::new(EVALDIFF);
        command.arg("models").env_clear().envs(variables.iter().map(|name| (name, "1")));
        finish(&mut command, b"").stdout.contains('\x1b')
    };
    assert_eq!(
        [
            has_colour(&[]),
            has_colour(&["CLICOLOR_FORCE"]),
            has_colour(&["CLICOLOR_FORCE", "NO_COLOR"])
        ],
        [false, true, false]
    );
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let mut child = Command::new(EVALDIFF)
        .args(["generate", "--programs", "100000000"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
