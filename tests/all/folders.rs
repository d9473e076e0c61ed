//! Folders of other people's files: what they may reach, and what must not stop a command.

use std::process::{Command, Stdio};

use crate::support::{DIVERGING, EVALDIFF, Scratch};

fn class() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("grades.txt", "'(ada 97)")
        .write("class/helpers.txt", "(define y 1)")
        .write("class/ann/honest.scm", format!("(load \"../helpers.txt\") {DIVERGING}"))
        .write("class/nosy.scm", format!("(load \"../grades.txt\") {DIVERGING}"));
    scratch
}

#[test]
fn a_load_from_outside_is_named() {
    for command in [&["run", "class"][..], &["report", "class"], &["trace", "class/nosy.scm"]] {
        let stderr = class().evaldiff(command).says("class/nosy.scm loads").stderr;
        assert!(stderr.contains("grades.txt") && !stderr.contains("helpers.txt"), "{stderr}");
    }
}

#[cfg(unix)]
#[test]
fn confine_refuses_every_way_out_and_goes_on() {
    use std::os::unix::fs::symlink;
    let scratch = class();
    let absolute = scratch.path("grades.txt");
    scratch
        .write("class/by-absolute.scm", format!("(require {absolute:?})"))
        .write("class/by-link.scm", "(load \"link.txt\")")
        .write("class/by-linked-folder.scm", "(load \"up/grades.txt\")")
        .write("class/by-proxy.scm", "(load \"nosy.scm\")");
    symlink("../grades.txt", scratch.path("class/link.txt")).unwrap();
    symlink("..", scratch.path("class/up")).unwrap();
    symlink("../grades.txt", scratch.path("class/is-a-link.scm")).unwrap();
    let ran = scratch.evaldiff(&["run", "--confine", "class"]).exits(2);
    let ran = ran.says("class/up is a link to a folder, and is not followed");
    let ran = ran.says("7 files: 0 agree, 1 diverge, 0 inconclusive, 6 not read");
    assert_eq!(ran.stderr.matches("--confine refuses it").count(), 6);
    assert!(!ran.stdout.contains("ada 97") && !ran.stderr.contains("ada 97"));
    scratch.evaldiff(&["report", "--confine", "class", "--out", "."]).exits(2);
    let page = scratch.read("index.md");
    assert!(page.contains("honest.scm") && !page.contains("ada 97"));
    let (_, unread) = page.split_once("These inputs were not read").unwrap();
    assert_eq!(unread.matches("\n- ").count(), 6);
}

#[cfg(unix)]
#[test]
fn strays_in_a_folder_are_noted_and_passed_over() {
    let scratch = Scratch::new();
    scratch.write("in/z.scm", DIVERGING).write("in/package.json", r#"{"name": "x"}"#);
    scratch.write("in/list.json", "[1,").run("mkfifo", &["in/pipe.scm", "in/pipe.json"]).exits(0);
    std::os::unix::fs::symlink("nowhere", scratch.path("in/broken.scm")).unwrap();
    scratch
        .evaldiff(&["report", "in", "--out", "."])
        .exits(0)
        .says("in/package.json is not a saved hunt")
        .says("in/broken.scm: it is a broken link")
        .says("in/pipe.scm: it is not a regular file");
    assert!(scratch.read("index.md").contains("in/z.scm"));
    scratch.write("in/loads.scm", "(load \"pipe.scm\")");
    scratch.evaldiff(&["run", "in"]).exits(2).says("1 diverge, 0 inconclusive, 3 not read");
}

#[test]
fn a_saved_hunt_may_be_in_utf_16_and_no_encoding_is_guessed() {
    let scratch = Scratch::new();
    let saved = scratch.evaldiff(&["hunt", "--programs", "30", "--json"]).exits(0).stdout;
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let text = format!("\u{feff}{}", saved.replace('\n', "\r\n"));
        scratch.write("in/hunt.json", text.encode_utf16().flat_map(to_bytes).collect::<Vec<_>>());
        for input in ["in", "in/hunt.json"] {
            assert_eq!(scratch.evaldiff(&["report", input, "--json"]).exits(0).stdout, saved);
        }
    }
    let (before, after) = saved.split_once("(define ").unwrap();
    scratch.write("in/hunt.json", [before.as_bytes(), b"(define \xe9", after.as_bytes()].concat());
    scratch
        .evaldiff(&["report", "in"])
        .exits(2)
        .says("is damaged")
        .says("neither UTF-8 nor UTF-16");
}

#[test]
fn a_closed_pipe_leaves_the_status_true() {
    let scratch = Scratch::new();
    scratch.write("in/a.scm", "1").write("in/b.scm", DIVERGING);
    for arguments in [&["run"][..], &["run", "--json"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(EVALDIFF);
        command.args(arguments).arg(scratch.path("in")).stdout(writer).stderr(Stdio::piped());
        let output = command.output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(1), Vec::new()));
    }
}

#[test]
fn a_saved_hunt_or_a_mistyped_name_opens_no_folder_to_loads() {
    let scratch = class();
    scratch.evaldiff(&["hunt", "--programs=5", "--save=hunt.json"]).exits(0);
    for [command, other] in [["report", "hunt.json"], ["run", "typo.scm"]] {
        scratch.evaldiff(&[command, "--confine", "class", other]).says("--confine refuses it");
    }
}
