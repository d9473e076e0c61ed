//! The functions that JavaScript calls.

use std::cell::RefCell;

use wasm_bindgen::prelude::wasm_bindgen;

use crate::Session;

thread_local! {
    static SESSION: RefCell<Session> = RefCell::default();
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = globalThis, js_name = evaldiffPanicked)]
    fn panicked(message: &str);
}

/// A panic and a lack of memory end in the same trap. Only a panic says something first.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
}

#[wasm_bindgen]
pub fn reply(request: &str) -> String {
    SESSION.with_borrow_mut(|session| session.reply(request))
}
