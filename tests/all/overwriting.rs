//! No command that writes files loses anything of a user's.

use crate::support::{DIVERGING, Scratch};

/// A quiz of a given program need not search for one.
const QUESTION: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus/redefinition/textbook.scm");

/// Each command that writes, with one of the files that it writes.
const WRITERS: [(&[&str], &str); 8] = [
    (&["report", "-e", DIVERGING, "--out", "out"], "out/index.md"),
    (&["report", "-e", DIVERGING, "--out", "out"], "out/redefinition-1-a.svg"),
    (&["report", "-e", DIVERGING, "--format", "html", "--out", "out"], "out/index.html"),
    (&["report", "-e", DIVERGING, "--format", "latex", "--out", "out"], "out/report.tex"),
    (
        &[
            "quiz",
            "--models",
            "rec-env,box-env",
            "--questions",
            "1",
            "--from",
            QUESTION,
            "--out",
            "out",
        ],
        "out/key.md",
    ),
    (&["hunt", "--programs", "20", "--save", "out/mine.scm"], "out/mine.scm"),
    (&["hunt", "--programs", "20", "--out", "out"], "out/index.md"),
    (&["generate", "--programs", "2", "--out", "out"], "out/program-1.scm"),
];

fn backups(scratch: &Scratch) -> Vec<String> {
    scratch.names("out").into_iter().filter(|name| name.ends_with(".bak")).collect()
}

#[test]
fn a_users_file_and_a_users_edit_are_kept_and_our_own_output_is_not() {
    for (command, file) in WRITERS {
        let scratch = Scratch::new();
        scratch.write(file, "mine").evaldiff(command).exits(0).says(&format!("as {file}.bak"));
        let ours = scratch.read(file);
        assert!(!scratch.evaldiff(command).exits(0).stderr.contains(".bak"));
        assert_eq!((backups(&scratch).len(), &scratch.read(file)), (1, &ours), "{command:?}");
        for (number, edited) in [(2, format!("{ours}more")), (3, ours.replacen('e', "E", 1))] {
            let backup = format!("{file}.{number}.bak");
            scratch.write(file, &edited).evaldiff(command).exits(0).says(&backup);
            assert_eq!(scratch.read(&backup), edited);
        }
        assert_eq!(scratch.read(&format!("{file}.bak")), "mine");
    }
}

#[test]
fn our_own_output_gives_way_to_a_different_one_without_a_backup() {
    let scratch = Scratch::new();
    for seed in ["1", "2"] {
        let hunt = ["hunt", "--programs=40", "--seed", seed, "--out=out", "--save=out/hunt.json"];
        scratch.evaldiff(&hunt).exits(0);
    }
    assert!(scratch.read("out/index.md").contains("--seed 2"));
    assert_eq!(backups(&scratch), [""; 0]);
}

#[cfg(unix)]
#[test]
fn a_replaced_file_keeps_its_mode_and_a_link_is_followed() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    for (command, file) in WRITERS {
        let scratch = Scratch::new();
        scratch.write("vault/real", "secret").write("out/other", "");
        std::fs::set_permissions(scratch.path("vault/real"), PermissionsExt::from_mode(0o600))
            .unwrap();
        symlink("../vault/real", scratch.path(file)).unwrap();
        scratch.evaldiff(command).exits(0);
        scratch.evaldiff(command).exits(0);
        assert!(scratch.path(file).is_symlink() && scratch.read("vault/real") != "secret");
        assert_eq!(scratch.names("vault"), ["real", "real.bak"]);
        for name in ["vault/real", "vault/real.bak"] {
            assert_eq!(scratch.path(name).metadata().unwrap().permissions().mode() & 0o777, 0o600);
        }
    }
}

#[test]
fn a_second_trace_takes_away_only_the_first_ones_unedited_diagrams() {
    let trace = |scratch: &Scratch, model, source| {
        scratch.evaldiff(&["trace", "--models", model, "--out", "out", "-e", source]).exits(0)
    };
    let (fresh, reused) = (Scratch::new(), Scratch::new());
    trace(&fresh, "box-env", "(define x 1)");
    trace(&reused, "rec-env,box-env", "(define (f n) (if (= n 0) 0 (f (- n 1)))) (f 3)");
    let edited = reused.names("out").pop().unwrap();
    let text = reused.read(&format!("out/{edited}")).replace("GE", "global");
    reused.write(&format!("out/{edited}"), &text).write("out/box-env-999.svg", "mine");
    trace(&reused, "box-env", "(define x 1)").says("removed").says(&edited);
    let mut expected = fresh.names("out");
    expected.extend(["box-env-999.svg".to_owned(), edited]);
    expected.sort();
    assert_eq!(reused.names("out"), expected);
}

#[test]
fn a_figure_stays_while_a_users_page_shows_it() {
    let scratch = Scratch::new();
    scratch.evaldiff(&["report", "-e", DIVERGING, "--out", "out"]).exits(0);
    scratch.write("out/lecture.qmd", "![](redefinition-1-a.svg)");
    scratch.evaldiff(&["report", "-e", "1", "--out", "out"]).exits(0);
    assert_eq!(
        scratch.names("out"),
        ["index.md", "lecture.qmd", "program-1.svg", "redefinition-1-a.svg"]
    );
}

#[test]
fn inputs_of_one_name_give_distinct_programs() {
    let scratch = Scratch::new();
    scratch.write("a/crash", [1; 99]).write("b/crash", [200; 99]).write("x/a/crash", [77; 99]);
    scratch.evaldiff(&["generate", "--from", "a", "b", "x", "--out", "out"]).exits(0);
    assert_eq!(scratch.names("out"), ["a-crash-2.scm", "a-crash.scm", "b-crash.scm"]);
    assert_ne!(scratch.read("out/a-crash.scm"), scratch.read("out/b-crash.scm"));
}

#[test]
fn an_edited_quiz_keeps_its_key_and_an_edited_page_its_figures() {
    let scratch = Scratch::new();
    let quiz = |seed| {
        scratch.evaldiff(&["quiz", "--models=subst,rec-env", "--seed", seed, "--out=out"]).exits(0)
    };
    quiz("1");
    let key = scratch.write("out/quiz.md", "edited").read("out/key.md");
    quiz("2");
    assert_eq!(scratch.read("out/key.md.bak"), key);
    scratch.evaldiff(&["report", "-e", DIVERGING, "--out", "out"]).exits(0);
    let figure = scratch.write("out/index.md", "edited").read("out/redefinition-1-a.svg");
    scratch.evaldiff(&["report", "-e", &DIVERGING.replace('x', "y"), "--out", "out"]).exits(0);
    assert_eq!(scratch.read("out/redefinition-1-a.svg.bak"), figure);
}

#[test]
fn no_backup_is_made_of_new_line_ends_or_of_what_is_backed_up_already() {
    let (scratch, command) = (Scratch::new(), ["report", "-e", "1", "--out", "out"]);
    scratch.evaldiff(&["report", "-e", "2", "--out", "out"]).exits(0);
    scratch.write("out/index.md", scratch.read("out/index.md").replace('\n', "\r\n"));
    scratch.evaldiff(&command).exits(0);
    assert_eq!(backups(&scratch), [""; 0]);
    for _ in 0..2 {
        scratch.write("out/index.md", "mine").evaldiff(&command).says("as out/index.md.bak");
    }
    assert_eq!(backups(&scratch), ["index.md.bak"]);
}

#[test]
fn a_page_that_cannot_be_written_leaves_the_old_figures() {
    let scratch = Scratch::new();
    scratch.evaldiff(&["report", "-e", DIVERGING, "--out", "out"]).exits(0);
    let (names, figure) = (scratch.names("out"), scratch.read("out/redefinition-1-a.svg"));
    std::fs::remove_file(scratch.path("out/index.md")).unwrap();
    scratch.write("out/index.md/in-the-way", "");
    scratch.evaldiff(&["report", "-e", &DIVERGING.replace('x', "y"), "--out", "out"]).exits(2);
    assert_eq!((scratch.names("out"), scratch.read("out/redefinition-1-a.svg")), (names, figure));
}
