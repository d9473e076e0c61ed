//! The whole term as text, for traces: the context is put back around the part in focus.

use evaldiff_runtime::trace::{Event, FrameStorage, FrameView, MachineView, MarkedTerm, Slot};
use evaldiff_runtime::{Id, Roots, Runtime, Value};
use evaldiff_syntax::{DatumKind, DefiningForm, Expr, Notation, Symbol};

use super::machine::{Focus, Redex};
use super::printer::{Printer, verbatim};
use super::state::{ContextFrame, State};
use super::term::TermKind;

/// Past this many holes around the redex, `...` stands in.
const MAX_CONTEXT: usize = 24;

/// Stands for the redex while the context is printed. No printed text can hold it.
const HOLE: &str = "\u{1}";

pub(super) struct StateView<'a, 'p>(pub &'a State<'p>, pub Redex);

impl MachineView for StateView<'_, '_> {
    fn runtime(&self) -> &Runtime<'_> {
        &self.0.terms.runtime
    }

    fn current(&self) -> Option<Id> {
        None
    }

    /// The table of top-level names is the only thing like a frame.
    fn frame(&self, _: Id) -> FrameView<'_> {
        let mut entries: Vec<_> = self.0.table.iter().collect();
        entries.sort_by_key(|&(_, &(_, order))| order);
        let slots = entries.iter().map(|&(&name, &(value, _))| (name, Slot::Value(value)));
        FrameView { enclosing: None, storage: FrameStorage::Bindings, slots: slots.collect() }
    }

    fn holder(&self, name: Symbol) -> Option<Id> {
        self.0.table.contains_key(&name).then_some(Id::FIRST)
    }

    fn top(&self) -> Id {
        Id::FIRST
    }

    fn pending(&self) -> usize {
        self.0.context.len()
    }

    /// Whatever waits is in the term.
    fn roots(&self) -> Roots {
        Roots::default()
    }

    fn live_frames(&self, _: &[Value]) -> Vec<bool> {
        vec![true]
    }

    fn is_step(&self, event: Event<'_>) -> bool {
        let kind = match self.1 {
            Redex::Focus(Focus::Term(id)) => Some(self.0.terms.arena[id].kind),
            _ => None,
        };
        match (event, kind) {
            // A procedure goes on being written by its name.
            (Event::Read(_, value), Some(TermKind::Var(name))) => match value {
                Value::Builtin(builtin) => builtin.name() != name.as_str(),
                _ => self.name_of(value) != Some(name),
            },
            (Event::Unroll(_), Some(TermKind::Copy(_))) => false,
            (Event::Builtin(builtin, ..), _) => !builtin.is_silent(),
            (Event::Start | Event::Read(..) | Event::Delay(_) | Event::Unrolled(..), _) => false,
            _ => true,
        }
    }

    fn term(&self, columns: Option<usize>) -> Option<MarkedTerm> {
        let StateView(state, redex) = *self;
        let notation = state.terms.runtime.notation();
        let mut holes =
            state.context.iter().rev().filter(|it| !matches!(it, ContextFrame::Unrolled(_)));
        let shown: Vec<&ContextFrame> = holes.by_ref().take(MAX_CONTEXT).collect();
        let mut printer = Printer::inside(state, &shown);
        let redex = match redex {
            Redex::Focus(Focus::Term(id)) => printer.term(id),
            Redex::Focus(Focus::Value(value)) => printer.value(value),
            Redex::Ready(id, ready) => printer.ready(id, ready),
            Redex::Begun(id, ready) => printer.with_operands(id, ready, None),
            Redex::Defined(value) => printer.spelled_out(value),
        };
        // A hole about as wide as the redex lets the context break where it would around the redex.
        let width = columns.map_or(1, |most| redex.show(notation).len().clamp(1, most));
        let hole = HOLE.repeat(width);
        let mut context = printer.context(&shown, verbatim(&hole));
        if holes.next().is_some() {
            context = Expr::call(verbatim("..."), [context, verbatim("...")]);
        }
        let print = |expr: &Expr, used: usize| match columns {
            Some(most) => expr.indented(notation, most.saturating_sub(used).max(most / 2)),
            None => expr.show(notation),
        };
        let text = match (state.defining(), notation) {
            (None, _) => print(&context, 0),
            (Some(name), Notation::Ml) => format!("let {name} = {}", print(&context, 0)),
            (Some(name), Notation::Scheme) => {
                let defining_form = state.form().expr().defining_form;
                // What `deffun` binds is shown as the lambda that it is.
                let is_defvar =
                    matches!(defining_form, DefiningForm::Defvar | DefiningForm::Deffun);
                let word = if is_defvar { "defvar" } else { "define" };
                print(&Expr::call(verbatim(word), [Expr::var(name), context.clone()]), 0)
            }
        };
        let (before, after) = text.split_once(&hole)?;
        let indent = before.rsplit('\n').next().unwrap_or_default().chars().count();
        let mut marked = print(&redex, indent).replace('\n', &format!("\n{}", " ".repeat(indent)));
        // In ML, it depends on the context whether the redex needs brackets.
        if notation == Notation::Ml
            && fill(&mut context, &hole, &redex)
            && print(&context, 0).contains(&format!("{before}({marked}){after}"))
        {
            marked = format!("({marked})");
        }
        Some(MarkedTerm { before: before.to_owned(), redex: marked, after: after.to_owned() })
    }

    fn value_as_term(&self, value: Value, columns: usize) -> Option<String> {
        let term = Printer::new(self.0).spelled_out(value);
        Some(term.indented(self.0.terms.runtime.notation(), columns))
    }

    fn name_of(&self, procedure: Value) -> Option<Symbol> {
        self.0.first_names.get(&procedure).copied()
    }
}

/// Puts the redex where the hole is, and says whether there was one.
fn fill(context: &mut Expr, hole: &str, redex: &Expr) -> bool {
    if context.is_literal(&DatumKind::Verbatim(hole.into())) {
        *context = redex.clone();
        return true;
    }
    context.children_mut().any(|child| fill(child, hole, redex))
}
