//! Spelling Scheme's names as identifiers. Two names never get one spelling, so the translation has the program's scopes.

use evaldiff_runtime::builtins::is_builtin_in;
use evaldiff_syntax::{Program, Symbol};
use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Language;

/// Keywords, and the names that a translation itself may need.
const RESERVED_IN_JAVASCRIPT: &str = "await break case catch class const continue debugger default delete do else enum export \
    extends false finally for function if implements import in instanceof interface let new null package private protected \
    public return static super switch this throw true try typeof var void while with yield async arguments eval undefined \
    NaN Infinity console process String Math Array Error require module exports __filename __dirname";
const RESERVED_IN_PYTHON: &str = "False None True and as assert async await break class continue def del elif else except \
    finally for from global if import in is lambda nonlocal not or pass raise return try while with yield print Exception \
    __debug__ __builtins__";

/// The built-ins of Scheme whose translations need a name of Python's that programs often use too.
const NEEDED_IN_PYTHON: [(&str, &str); 6] = [
    ("length vector-length", "len"),
    ("map filter pair? list?", "list"),
    ("pair? list? number?", "isinstance"),
    ("number?", "int"),
    ("map", "map"),
    ("filter", "filter"),
];

/// The global names that begin with a small letter.
const GLOBAL_IN_JAVASCRIPT: &str = "atob btoa crypto escape fetch global globalThis isFinite isNaN navigator parseFloat \
    parseInt performance unescape constructor toString valueOf";
const GLOBAL_IN_PYTHON: &str = "abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod \
    compile complex copyright credits delattr dict dir divmod enumerate eval exec exit filter float format frozenset getattr \
    globals hasattr hash help hex id input int isinstance issubclass iter len license list locals map max memoryview min next \
    object oct open ord pow property quit range repr reversed round set setattr slice sorted staticmethod str sum super \
    tuple type vars zip";

pub struct Identifiers {
    language: Language,
    pub of_names: FxHashMap<Symbol, String>,
    pub taken: TakenNames,
}

/// Each with the number of others that have asked for it.
#[derive(Default)]
pub struct TakenNames(FxHashMap<String, usize>);

impl TakenNames {
    /// `wanted`, with a number if it is taken.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        while self.0.contains_key(&name) {
            let askers = self.0.entry(wanted.to_owned()).or_default();
            *askers += 1;
            name = format!("{wanted}{}", *askers + 1);
        }
        self.0.insert(name.clone(), 0);
        name
    }
}

impl Identifiers {
    pub fn of(program: &Program, language: Language) -> Identifiers {
        let is_python = language == Language::Python;
        let (reserved, globals) = match is_python {
            true => (RESERVED_IN_PYTHON, GLOBAL_IN_PYTHON),
            false => (RESERVED_IN_JAVASCRIPT, GLOBAL_IN_JAVASCRIPT),
        };
        let bound: FxHashSet<Symbol> = program.binders().collect();
        let early = mentioned_before_defined(program);
        let is_used = |built_in: &str| early.iter().any(|it| it.as_str() == built_in);
        let needed = NEEDED_IN_PYTHON.iter().filter(|it| is_python && it.0.split(' ').any(is_used));
        let has_rest =
            program.nodes().any(|it| it.as_lambda().is_some_and(|lambda| lambda.variadic));
        let needed = needed.map(|it| it.1).chain((is_python && has_rest).then_some("list"));
        let reserved = reserved.split(' ').chain(needed).collect_vec();
        // A name without a binding must fail, and not find something of the language's own.
        let is_off_limits = |name: Symbol, spelling: &str| {
            let is_global = globals.split(' ').contains(&spelling)
                || spelling.starts_with(|first: char| first == '_' || first.is_ascii_uppercase());
            reserved.contains(&spelling) || (is_global && early.contains(&name))
        };
        let all = program.binders().chain(program.nodes().filter_map(|node| node.mention()));
        let is_a_variable = |name: &Symbol| bound.contains(name) || !is_builtin_in(program, *name);
        let spelt =
            all.unique().filter(is_a_variable).map(|name| (name, spelling(name, is_python)));
        // The names that are identifiers already have the first claim to their spellings.
        let (kept, others): (Vec<_>, Vec<_>) =
            spelt.partition(|(name, it)| name.as_str() == it && name.unreserved().is_none());
        let (mut of_names, mut taken) = (FxHashMap::default(), TakenNames::default());
        for (name, spelling) in kept.into_iter().chain(others) {
            let suffix = if is_off_limits(name, &spelling) { "_" } else { "" };
            of_names.insert(name, taken.fresh(&(spelling + suffix)));
        }
        Identifiers { language, of_names, taken }
    }

    pub fn of_name(&self, name: Symbol) -> String {
        let known = self.of_names.get(&name).cloned();
        known.unwrap_or_else(|| spelling(name, self.language == Language::Python))
    }
}

/// The free names of the top-level forms that may be looked up before the top level has defined them.
fn mentioned_before_defined(program: &Program) -> FxHashSet<Symbol> {
    let (mut defined, mut early) = (FxHashSet::default(), FxHashSet::default());
    for form in &program.forms {
        defined.extend(form.definition().filter(|it| it.is_lambda()).map(|it| it.name));
        early.extend(form.expr().free_names().into_iter().filter(|it| !defined.contains(it)));
        defined.extend(form.definition().map(|it| it.name));
    }
    early
}

/// `list->string` becomes `listToString` or `list_to_string`, and `even?` becomes `isEven` or `is_even`.
fn spelling(name: Symbol, is_python: bool) -> String {
    let written = match name.unreserved() {
        Some(temporary) if temporary != "loop" => "value",
        _ => name.as_str(),
    };
    let mut phrase = String::new();
    let bare = written.trim_matches('*').replace("->", "-to-");
    for character in if bare.is_empty() { written } else { &bare }.chars() {
        match character {
            '+' => phrase += "-plus-",
            '*' => phrase += "-star-",
            '<' => phrase += "-less-",
            '>' => phrase += "-greater-",
            '=' => phrase += "-equal-",
            _ => phrase.push(if is_safe_in_a_name(character) { character } else { '-' }),
        }
    }
    let mut words = phrase.split('-').filter(|word| !word.is_empty()).collect_vec();
    match words.first() {
        Some(&"is" | &"has" | &"can" | &"contains") => {}
        _ if written.ends_with('?') => words.insert(0, "is"),
        Some(first) if !first.starts_with(|it: char| it.is_ascii_digit()) => {}
        _ => words.insert(0, "name"),
    }
    if is_python {
        return words.join("_");
    }
    let capitalised = words[1..].iter().map(|word| {
        let (first, rest) = word.split_at(word.ceil_char_boundary(1));
        first.to_ascii_uppercase() + rest
    });
    words[0].to_owned() + &capitalised.collect::<String>()
}

/// Python reads some other letters as these, so that `µ` and `μ` are one name. And some are allowed in no identifier.
fn is_safe_in_a_name(character: char) -> bool {
    let is_of_a_main_alphabet = matches!(character,
        '0'..='z' | 'À'..='ı' | 'Ĵ'..='ľ' | 'Ł'..='ň' | 'Ŋ'..='ž' | 'Ά'..='ώ' | 'Ѐ'..='ҁ'
        | '\u{5d0}'..='\u{5ea}' | '\u{621}'..='\u{64a}' | 'ぁ'..='ゖ' | 'ァ'..='ヺ' | '一'..='鿕' | '가'..='힣'
    );
    character == '_' || (is_of_a_main_alphabet && character.is_alphanumeric())
}
