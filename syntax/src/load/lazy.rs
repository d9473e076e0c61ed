//! The lists of `#lang lazy`, which are a module in Scheme that each such file requires.
//!
//! Being ordinary procedures, they are as lazy as the model that runs them.

use std::path::Path;

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::{Loader, SourceUnit};
use crate::scheme::{FileData, defined_name};
use crate::{Datum, DatumKind, Result, Symbol};

const PRELUDE: &str = include_str!("lazy.rkt");

impl Loader<'_> {
    pub(super) fn add_lazy_prelude(&mut self) -> Result<()> {
        let users = self.units.iter().positions(|unit| unit.dialect.is_lazy()).collect_vec();
        let Some(&first) = users.first() else { return Ok(()) };
        let (path, dialect) = (Path::new("lazy"), self.units[first].dialect);
        let FileData { mut data, .. } = self.parse(path, &PRELUDE.into(), dialect)?;
        // Only what the program uses is kept, since every definition would be in its diagrams.
        let texts = users.iter().flat_map(|&unit| &self.units[unit].data);
        let mut used = FxHashSet::from_iter(texts.flat_map(Datum::nodes).filter_map(Datum::symbol));
        for (form, helper) in [("list", "cons"), ("map", "map2")] {
            used.extend(used.contains(&Symbol::new(form)).then(|| Symbol::new(helper)));
        }
        let source = DatumKind::String("lazy".into()).at(data[0].span);
        data.reverse();
        data.retain(|datum| {
            let is_needed = defined_name(datum).is_none_or(|name| used.contains(&name));
            used.extend(datum.nodes().filter_map(Datum::symbol).filter(|_| is_needed));
            is_needed
        });
        data.reverse();
        let prelude = self.units.len();
        self.units.push(SourceUnit::new(path, None, dialect));
        self.units[prelude].is_prelude = true;
        self.splice(path, data, prelude)?;
        self.units[0].runs_before.insert(0, (0, prelude));
        for unit in users {
            self.units[unit].modules.insert(source.span, prelude);
            self.units[unit].requires.push(source.clone());
        }
        Ok(())
    }
}
