//! `wasm-bindgen --target web`, at the version that `Cargo.lock` gives the crate. The two must match.

mod order;

use std::path::Path;

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [module, folder] = &arguments[..] else { bail!("usage: evaldiff-bindgen MODULE FOLDER") };
    Bindgen::new()
        .input_path(module)
        .out_name("evaldiff")
        .web(true)?
        .typescript(true)
        .omit_default_module_path(true)
        .generate(folder)?;
    let written = Path::new(folder).join("evaldiff_bg.wasm");
    Ok(std::fs::write(&written, order::by_name(&std::fs::read(&written)?)?)?)
}
