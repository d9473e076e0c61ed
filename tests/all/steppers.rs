//! The HTML steppers, driven by their keys in a real browser.

use crate::support::{Ran, Scratch, in_chromium, root};

/// Once the diagrams are unpacked, and after each of `KEYS`, it writes down what the page's first stepper shows.
const DRIVER: &str = r#"<script>
const first = document.querySelector(".stepper"), seen = [];
first.open = true;
const all = (selector) => [...first.querySelectorAll(selector)].map((it) => it.textContent).join(" / ");
new MutationObserver(() => {
  for (const key of "KEYS".split(" ")) {
    first.querySelector("summary").dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
    seen.push(`${key}: ${all(".status")}; ${first.querySelectorAll(".pair svg").length} drawn; ${all(".said")};`);
    seen.push(`at ${all(".source mark")}; pending ${all(".calls")}; output ${all(".output")}.`);
  }
  document.body.textContent = seen.join("\n").replace(/[<>&]/g, "");
}).observe(first, { attributeFilter: ["aria-busy"] });
</script>"#;

fn press(keys: &str, page: &str) -> Ran {
    in_chromium(&(page.to_owned() + &DRIVER.replace("KEYS", keys)))
}

fn stepper(source: &str, options: &[&str]) -> String {
    let arguments = [&["trace", "--format", "html", "-e", source], options].concat();
    Scratch::new().evaldiff(&arguments).exits(0).stdout
}

#[test]
#[ignore = "needs chromium"]
fn the_notes_step_two_models_side_by_side() {
    let page = std::fs::read_to_string(root().join("reports/index.html")).unwrap();
    press("ArrowLeft ArrowRight p Home", &page)
        .says("ArrowLeft: Position 1 of")
        .says("ArrowRight: Position 2 of")
        .says("they diverge here; 2 drawn; double | E3unbound")
        .says("/ double | E1= the procedure from line 2; at double / double;")
        .says("Home: Position 1 of");
}

#[test]
#[ignore = "needs chromium"]
fn a_stepper_shows_the_place_the_pending_calls_and_the_output() {
    let source = "(define (outer a) (display \"é𝄞\") (+ 1 (inner 2)))
                  (define (inner b) (display '𝄞) (car b))
                  (outer 1)";
    press("End", &stepper(source, &["--models", "frames"]))
        .says("(the end); 1 drawn;")
        .says("at (car b); pending (inner 2) binds b = 2 in E2 (outer 1) binds a = 1 in E1;")
        .says("output é𝄞𝄞.");
}

#[test]
fn a_stepper_that_leaves_steps_out_says_so() {
    let countdown = "(define (f n) (if (= n 0) 'done (f (- n 1)))) (f 50)";
    assert!(!stepper(countdown, &[]).contains("Left out here"));
    for models in ["frames", "frames,subst"] {
        let page = stepper(countdown, &["--models", models, "--lines", "9"]);
        assert!(page.contains("Left out here") && page.contains("done"), "{models}");
        let endless = stepper("(define (f) (f)) (f)", &["--models", models, "--steps", "20"]);
        assert!(endless.contains("the limit of 20 steps"), "{models}");
    }
}

#[test]
#[ignore = "is about scale: it draws 4,000 diagrams"]
fn a_stepper_of_a_recursion_500_deep_is_under_3_megabytes() {
    let count = "(define (count n) (if (= n 0) 0 (+ 1 (count (- n 1))))) (count 500)";
    let page = stepper(count, &["--models", "rec-env,box-env"]);
    assert!(page.contains("500") && page.len() < 3_000_000, "{} bytes", page.len());
}
