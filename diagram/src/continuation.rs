//! A continuation as a diagram shows it: the work that it has pending, as code with a hole.

use evaldiff_runtime::control::Continuation;
use evaldiff_runtime::trace::{MachineView, Operation, PendingWork};
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{Binding, DatumKind, Expr, Form, Kind, LetrecKind, Notation, Symbol};
use itertools::Itertools;

use crate::code::{COLUMNS, fitted};
use crate::frame_name;

/// Of a continuation's operations, only the newest are shown.
const MAX_OPERATIONS: usize = 12;
const MAX_LINES_IN_ONE_FRAME: usize = 5;

/// The frames in which it has work pending, newest first.
pub(super) fn frames_of(view: &dyn MachineView, value: Value) -> Vec<Id> {
    view.pending_work(value, MAX_OPERATIONS).iter().map(|work| work.frame).dedup().collect()
}

/// The work in each frame is one expression, whose value goes into the hole of the next.
pub(super) fn lines(view: &dyn MachineView, value: Value) -> Vec<String> {
    let pending = view.pending_work(value, MAX_OPERATIONS + 1);
    let mut lines = vec!["continuation".to_owned()];
    let shown = &pending[..pending.len().min(MAX_OPERATIONS)];
    for (number, works) in shown.chunk_by(|a, b| a.frame == b.frame).enumerate() {
        let code = works.iter().fold(verbatim("□"), |inner, work| around(view, work, inner));
        lines.push(format!(
            "{}in {}:",
            if number == 0 { "" } else { "then " },
            frame_name(works[0].frame)
        ));
        let code = fitted(&code.indented(Notation::Scheme, COLUMNS), MAX_LINES_IN_ONE_FRAME);
        lines.extend(code.into_iter().map(|line| format!("  {line}")));
    }
    let runtime = view.runtime();
    let form = Continuation::of(&runtime.heap, value)
        .map(|it| &runtime.program().forms[it.destination.form]);
    lines.push(match form.and_then(Form::definition) {
        _ if pending.len() > shown.len() => "then more, not shown".to_owned(),
        Some(binding) => format!("then define {}", crate::code::short_name(binding.name)),
        None => "then show the value".to_owned(),
    });
    lines
}

fn verbatim(text: &str) -> Expr {
    Expr::literal(DatumKind::Verbatim(text.into()))
}

/// An operation with `inner` for the part that it waits for, and with values for the parts that have run.
fn around(view: &dyn MachineView, work: &PendingWork<'_>, inner: Expr) -> Expr {
    let mut values = work.operands.iter().map(|&value| match value {
        Value::Builtin(builtin) => Expr::var(Symbol::new(builtin.name())),
        _ => verbatim(&view.runtime().quoted(value)),
    });
    let rest = || verbatim("...");
    match work.operation {
        Operation::Part(whole, done) | Operation::PartFromRight(whole, done) => {
            let mut whole = whole.clone();
            let mut parts = whole.children_mut().collect_vec();
            if let Operation::PartFromRight(..) = work.operation {
                parts.reverse();
            }
            // An operand that is passed unevaluated has no value, and stays as it is written.
            let is_known = work.operands.iter().map(|&it| it != Value::Void);
            parts
                .iter_mut()
                .zip(values)
                .zip(is_known)
                .filter(|it| it.1)
                .for_each(|((part, value), _)| **part = value);
            *parts[done] = inner;
            whole
        }
        Operation::Sequence(later) => {
            Expr::sequence([inner].into_iter().chain(later.iter().cloned()).collect())
        }
        Operation::Body(forms) => {
            let mut forms = forms.to_vec();
            *forms[0].expr_mut() = inner;
            Expr::let_in(Vec::new(), forms)
        }
        Operation::Letrec(block, running) => {
            let at =
                block.bindings.iter().position(|it| it.name == running.name).unwrap_or_default();
            let earlier = block.bindings[..at]
                .iter()
                .map(|it| Binding::new(it.name, values.next().unwrap_or_else(rest)));
            let bindings = earlier
                .chain([Binding::new(running.name, inner)])
                .chain(block.bindings[at + 1..].iter().cloned());
            Expr::letrec(LetrecKind::Plain, bindings.collect(), block.body.clone())
        }
        Operation::Assignment(target) => Expr::set(target.name, inner),
        Operation::Inside(Expr { kind: Kind::Call(parts), .. }) => {
            Expr::call(parts[0].clone(), [rest(), inner, rest()])
        }
        Operation::Inside(_) => inner,
    }
}
