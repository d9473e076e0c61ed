//! How a file says which language it is in.

use itertools::Itertools;

use crate::{Datum, DatumKind, Dialect, Span};

pub(crate) struct Header {
    pub name: String,
    pub span: Span,
    /// The libraries that DrRacket's settings add, as `require` would name them.
    pub teachpacks: Vec<Datum>,
    /// Whether those settings make names the same in either case.
    pub folds_case: bool,
}

impl Header {
    pub(super) fn new(name: String, span: Span) -> Header {
        Header { name, span, teachpacks: Vec::new(), folds_case: false }
    }

    pub fn dialect(&self) -> &'static Dialect {
        Dialect::named(&self.name).unwrap_or(Dialect::unknown())
    }

    /// `#reader(lib "htdp-beginner-reader.ss" "lang")((modname a) (teachpacks (…)) …)`
    pub(super) fn of_drracket(language: &Datum, settings: &Datum, span: Span) -> Header {
        let path = library_name(language);
        let name = path.strip_prefix("lang/").and_then(|name| name.strip_suffix("-reader"));
        let name = name.and_then(Dialect::named).map_or(path.clone(), |it| it.name.to_owned());
        let values_of = |wanted: &'static str| {
            settings.items().iter().filter_map(move |setting| match setting.split()? {
                (key, [value]) if key == wanted => Some(value),
                _ => None,
            })
        };
        let teachpacks =
            values_of("teachpacks").next().map_or(Vec::new(), |it| it.items().to_vec());
        let folds_case =
            values_of("read-case-sensitive").any(|it| it.kind == DatumKind::Bool(false));
        Header { name, span: span.through(language.span), teachpacks, folds_case }
    }

    /// For `(module name language form …)`, the header that it amounts to, and its forms.
    pub fn of_module(datum: &Datum) -> Option<(Header, &[Datum])> {
        let ("module", [name, language, forms @ ..]) = datum.split()? else { return None };
        name.symbol()?;
        let forms = match forms {
            [only]
                if let Some(("#%plain-module-begin" | "#%module-begin", inner)) = only.split() =>
            {
                inner
            }
            _ => forms,
        };
        Some((Header::new(library_name(language), language.span), forms))
    }
}

/// One spelling for `2htdp/image` and `(lib "image.rkt" "teachpack" "2htdp")`, and for `srfi/1` and `(srfi 1)`.
pub(crate) fn library_name(library: &Datum) -> String {
    let path = match library.split() {
        Some(("lib", [file, folders @ ..])) if let Some(file) = file.string() => {
            let file = file.rsplit_once('.').map_or(file, |(stem, _)| stem);
            folders.iter().filter_map(Datum::string).chain([file]).join("/")
        }
        Some(("srfi", [number, ..])) => {
            format!("srfi/{}", number.to_string().trim_start_matches(|c: char| !c.is_ascii_digit()))
        }
        _ => library.to_string().replace("srfi-", "srfi/"),
    };
    path.strip_prefix("teachpack/").map_or(path.clone(), str::to_owned)
}
