//! Folders of other people's files: what they may reach, and what must not stop a command.

use std::process::{Command, Stdio};

use crate::support::{DIVERGING, EVALDIFF, Scratch};

fn class() -> Scratch {
    let scratch = Scratch::new();
    scratch
        .write("grades.scm", "'(ada 97)")
        .write("class/helpers.scm", "(define y 1)")
        .write("class/ann/honest.scm", format!("(load \"../helpers.scm\") {DIVERGING}"))
        .write("class/nosy.scm", format!("(load \"../grades.scm\") {DIVERGING}"));
    scratch
}

#[test]
fn only_a_file_that_is_run_on_a_terminal_may_load_from_outside_the_folders_named() {
    for command in ["run", "trace"] {
        class().evaldiff(&[command, "class/nosy.scm"]).says("class/nosy.scm loads").says("ada 97");
    }
    for command in [
        "run class",
        "run --confine class/nosy.scm",
        "report class",
        "report class/nosy.scm",
        "trace class/nosy.scm --format=html",
        "trace class/nosy.scm --at=end",
        "trace class/nosy.scm --out=figures",
        "quiz --from class/nosy.scm",
    ] {
        let (scratch, mut command) = (class(), Vec::from_iter(command.split(' ')));
        let ran = scratch
            .evaldiff(&command)
            .exits(2)
            .says("outside the folders that you named; --allow-load");
        assert!(!ran.stdout.contains("ada 97") && !ran.stderr.contains("helpers.scm"));
        command.push("--allow-load=.");
        assert!(command[0] == "quiz" || scratch.evaldiff(&command).status < 2, "{command:?}");
    }
}

#[test]
fn a_hidden_file_or_one_that_is_no_program_is_loaded_only_if_it_is_allowed_by_name() {
    for (name, why) in [
        (".env", "hidden"),
        ("ann/.lib.scm", "hidden"),
        (".git/lib.scm", "hidden"),
        ("grades.csv", "no program's ending"),
    ] {
        let (scratch, path) = (Scratch::new(), format!("class/{name}"));
        scratch.write(&path, "'SECRET").write("class/ann/a.scm", format!("(load \"../{name}\")"));
        for command in [
            &["run", "class/ann/a.scm"][..],
            &["run", "class", "--allow-load=."],
            &["report", "class", "--confine"],
        ] {
            let ran = scratch.evaldiff(command).exits(2).says(why).says("--allow-load");
            assert!(!(ran.stdout + &ran.stderr).contains("SECRET"));
        }
        scratch.evaldiff(&["run", "class", "--allow-load", &path]).exits(0).says("SECRET");
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink(name, scratch.path("class/link.scm")).unwrap();
            scratch.evaldiff(&["run", "class/link.scm"]).exits(2).says(why);
        }
    }
}

#[cfg(unix)]
#[test]
fn a_folder_is_refused_every_way_out_and_the_command_goes_on() {
    use std::os::unix::fs::symlink;
    let scratch = class();
    let absolute = scratch.path("grades.scm");
    scratch
        .write("class/by-absolute.scm", format!("(require {absolute:?})"))
        .write("class/by-link.scm", "(load \"link.ss\")")
        .write("class/by-linked-folder.scm", "(load \"up/grades.scm\")")
        .write("class/by-proxy.scm", "(load \"nosy.scm\")");
    symlink("../grades.scm", scratch.path("class/link.ss")).unwrap();
    symlink("..", scratch.path("class/up")).unwrap();
    symlink("../grades.scm", scratch.path("class/is-a-link.scm")).unwrap();
    let ran = scratch.evaldiff(&["run", "class"]).exits(2);
    let ran = ran.says("class/up is a link to a folder, and is not followed");
    let ran = ran.says("9 files: 1 agree, 1 diverge, 0 inconclusive, 7 not read");
    assert_eq!(ran.stderr.matches("--allow-load").count(), 7);
    assert!(!ran.stdout.contains("ada 97") && !ran.stderr.contains("ada 97"));
    scratch.evaldiff(&["report", "class", "--out", "."]).exits(2);
    let page = scratch.read("index.md");
    assert!(page.contains("honest.scm") && !page.contains("ada 97"));
    let (_, unread) = page.split_once("These inputs were not read").unwrap();
    assert_eq!(unread.matches("\n- `").count(), 7);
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
    scratch.evaldiff(&["report", "in"]).exits(2).says("is damaged").says("is not valid UTF-8");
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
        scratch.evaldiff(&[command, "class", other]).says("outside the folders");
    }
}

#[cfg(unix)]
#[test]
fn a_pattern_does_not_name_a_link_that_leads_elsewhere() {
    let scratch = Scratch::new();
    scratch.write("subs/ada/main.scm", "1").write("solution/main.scm", "'secret");
    std::os::unix::fs::symlink("../solution", scratch.path("subs/bo")).unwrap();
    for inputs in [["subs/ada", "subs/bo/"], ["subs/ada/main.scm", "subs/bo/main.scm"]] {
        let report = [&["report", "--out=out"], &inputs[..]].concat();
        scratch.evaldiff(&report).exits(2).says("--allow-load");
        let page = std::fs::read_to_string(scratch.path("out/index.md")).unwrap_or_default();
        assert!(!page.contains("secret"));
        scratch.evaldiff(&[&report[..], &["--allow-load=solution"]].concat()).exits(0);
        std::fs::remove_dir_all(scratch.path("out")).unwrap();
    }
    scratch.evaldiff(&["run", "subs/bo"]).exits(0);
}
