//! Putting a module's functions in the order of their names.
//!
//! The copies of one generic function then stand together, where gzip, which looks back only 32 KB, can see that they are alike.

use std::collections::HashMap;
use std::convert::Infallible;

use anyhow::Result;
use wasm_encoder::reencode::{Error, Reencode};
use wasm_encoder::{CodeSection, FunctionSection, Module};
use wasmparser::{
    CodeSectionReader, CustomSectionReader, FunctionSectionReader, KnownCustom, Name, Parser,
    Payload, TypeRef,
};

struct Reordering {
    /// The imported functions keep their numbers, and come first.
    imported: u32,
    /// The positions that the module's own functions have had, in their new order.
    order: Vec<u32>,
    new_numbers: HashMap<u32, u32>,
}

/// The result has no custom sections, and so no names.
pub fn by_name(original: &[u8]) -> Result<Vec<u8>> {
    let (mut imported, mut defined, mut names) = (0, 0, HashMap::new());
    for payload in Parser::new(0).parse_all(original) {
        match payload? {
            Payload::ImportSection(section) => {
                for import in section.into_imports() {
                    imported += u32::from(matches!(import?.ty, TypeRef::Func(_)));
                }
            }
            Payload::FunctionSection(section) => defined = section.count(),
            Payload::CustomSection(section)
                if let KnownCustom::Name(parts) = section.as_known() =>
            {
                for part in parts {
                    let Name::Function(functions) = part? else { continue };
                    for naming in functions {
                        names.extend([naming.map(|it| (it.index, it.name))?]);
                    }
                }
            }
            _ => {}
        }
    }
    // Copies differ only in a hash at the end. Without that, they stay in the order of their sizes.
    let name_of = |position: &u32| {
        let name = names.get(&(imported + position)).copied().unwrap_or_default();
        name.rsplit_once("::h").map_or(name, |(path, _)| path)
    };
    let mut order = Vec::from_iter(0..defined);
    order.sort_by_key(name_of);
    let new_numbers =
        order.iter().zip(imported..).map(|(old, new)| (imported + old, new)).collect();
    let mut module = Module::new();
    Reordering { imported, order, new_numbers }.parse_core_module(
        &mut module,
        Parser::new(0),
        original,
    )?;
    Ok(module.finish())
}

impl Reencode for Reordering {
    type Error = Infallible;

    fn function_index(&mut self, old: u32) -> Result<u32, Error> {
        Ok(if old < self.imported { old } else { self.new_numbers[&old] })
    }

    fn parse_function_section(
        &mut self,
        out: &mut FunctionSection,
        section: FunctionSectionReader<'_>,
    ) -> Result<(), Error> {
        let types: Vec<u32> = section.into_iter().collect::<Result<_, _>>()?;
        self.order.iter().for_each(|&old| _ = out.function(types[old as usize]));
        Ok(())
    }

    fn parse_code_section(
        &mut self,
        out: &mut CodeSection,
        section: CodeSectionReader<'_>,
    ) -> Result<(), Error> {
        let bodies: Vec<_> = section.into_iter().collect::<Result<_, _>>()?;
        self.order
            .clone()
            .into_iter()
            .try_for_each(|old| self.parse_function_body(out, bodies[old as usize].clone()))
    }

    fn parse_custom_section(
        &mut self,
        _: &mut Module,
        _: CustomSectionReader<'_>,
    ) -> Result<(), Error> {
        Ok(())
    }
}
