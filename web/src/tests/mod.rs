//! The requests of the page, as it sends them.

mod protocol;

use serde_json::json;

use super::*;

fn ask(request: Value) -> Value {
    serde_json::from_str(&Session::default().reply(&request.to_string())).unwrap()
}

fn job(program: &str, models: &str) -> Value {
    json!({"program": program, "syntax": "scheme", "models": [models], "steps": "5000"})
}

fn run(job: Value) -> Value {
    ask(json!({"kind": "run", "job": job, "effort": "full"}))
}

fn examples() -> Vec<(String, Value)> {
    let catalog = ask(json!({"kind": "catalog", "syntax": "scheme"}));
    let topics = catalog["done"]["topics"].as_array().unwrap().iter();
    let ids =
        topics.flat_map(|it| it["examples"].as_array().unwrap()).map(|it| it[0].as_str().unwrap());
    let example = |id: &str| {
        let mut job = ask(json!({"kind": "example", "id": id}))["done"].take();
        job["steps"] = json!("20000");
        (id.to_owned(), job)
    };
    ids.map(example).collect()
}

#[test]
fn every_entry_of_the_corpus_is_offered_with_models_that_show_its_cause() {
    let folders = std::fs::read_dir("../corpus").unwrap();
    let entries: usize =
        folders.flat_map(|it| it.unwrap().path().read_dir()).map(Iterator::count).sum();
    assert_eq!(examples().len(), entries);
    for (id, job) in examples() {
        let (folder, results) = (id.split('/').next().unwrap(), &run(job)["done"]);
        match folder {
            "agreement" => assert_ne!(results["verdict"].as_str().unwrap(), "diverge", "{id}"),
            "unfinished" => {
                assert!(results["outcomes"].to_string().contains("\"limit\""), "{id}")
            }
            _ => assert!(
                results["explanations"].as_array().unwrap().iter().any(|it| it["label"] == folder),
                "{id}: {results}"
            ),
        }
    }
}

#[test]
fn advice_names_the_page_s_controls_and_never_a_flag() {
    let mut ml = job("let rec x = x + 1", "box-env,box-env+rec-check=ocaml");
    ml["syntax"] = json!("ml");
    let mut mistaken = job("(define (f n) (* n n))", "subst");
    mistaken["syntax"] = json!("ml");
    for (job, advice) in [
        (mistaken, "For Scheme, choose that notation"),
        (job("(define (f) (f)) (f)", "subst"), "the step limit is under Options"),
        (job("let rec f x = x;; f (1", "subst"), "choose the notation ML"),
        (job("(DEFINE (f) 1)", "subst"), "choose to ignore case"),
        (job("(load \"a.scm\")", "subst"), "paste its text here"),
        (ml, "the models"),
    ] {
        let reply = run(job).to_string();
        assert!(reply.contains(advice) && !reply.contains("--"), "{reply}");
    }
    assert!(
        run(job("(error \"add --syntax ml\")", "subst")).to_string().contains("add --syntax ml")
    );
}

#[test]
#[ignore = "is about scale: it draws every row of every example twice"]
fn the_name_of_each_row_leads_back_to_it() {
    for (id, mut job) in examples() {
        job["models"] = run(job.clone())["done"]["suggested"].take();
        job["steps"] = json!("60");
        let mut session = Session::default();
        let mut step = |at: Value| {
            let request = json!({"kind": "step", "job": job, "at": at}).to_string();
            serde_json::from_str::<Value>(&session.reply(&request)).unwrap()["done"].take()
        };
        for row in 0..step(json!(0))["rows"].as_u64().unwrap_or(0) {
            let name = step(json!(row))["name"].take();
            assert_eq!(step(name.clone())["row"], row, "{id} at {name}");
        }
    }
}

#[test]
fn places_count_as_the_editor_does() {
    let reply = run(job("\"😀é\"\n(if)", "subst"));
    assert_eq!(reply["problem"]["place"], json!({"from": 6, "to": 10, "line": 2}));
}
