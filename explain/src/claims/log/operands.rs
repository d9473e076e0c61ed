//! Counting how often a run evaluates each operand and right-hand side.

use evaldiff_runtime::trace::MachineView;
use evaldiff_syntax::{Expr, Keyword, Kind, Span};

use super::{Logger, OperandEvaluations, PendingOperand};

impl Logger<'_> {
    pub(super) fn operand(&mut self, span: Span) -> &mut OperandEvaluations {
        self.clock += 1;
        &mut self.operands.entry(span).or_insert((OperandEvaluations::default(), self.clock)).0
    }

    pub(super) fn begin(&mut self, expr: &Expr, depth: usize, view: &dyn MachineView) {
        // These nodes borrow the span of another expression.
        let is_made_up = match expr.kind {
            // `expand` fills a named `let` by an assignment.
            Kind::Set(_) => self.outline.assigned_at(expr.span).is_none(),
            Kind::If(_) => expr.is_from(Keyword::Or),
            _ => false,
        };
        if is_made_up || self.outline.operand(expr.span).is_none() {
            return;
        }
        // A derived form expands to several nodes with its span, and only the outermost counts. The
        // others are in tail position, or are operands of a built-in that the expansion calls.
        let nesting =
            usize::from(expr.as_named_call().is_some_and(|it| it.0.unreserved().is_some()));
        let is_inner = self.evaluating.last().is_some_and(|outer| {
            outer.span == expr.span && depth <= outer.depth as usize + nesting
        });
        self.inner_nodes.extend(parts_at_its_place(expr).map(std::ptr::from_ref));
        if !is_inner && self.inner_nodes.contains(&std::ptr::from_ref(expr)) {
            return;
        }
        let (form, output) = (view.runtime().form, view.runtime().output().len());
        if !is_inner {
            let evaluations = self.operand(expr.span);
            evaluations.count += 1;
            evaluations.first.get_or_insert((form, output));
        }
        if self.evaluating.last().is_none_or(|outer| !is_inner || (outer.depth as usize) < depth) {
            let (depth, output) = (depth as u32, output as u32);
            self.evaluating.push(PendingOperand { span: expr.span, depth, output });
        }
    }

    pub(super) fn end_evaluations(&mut self, depth: usize, view: &dyn MachineView) {
        while let Some(ended) = self.evaluating.pop_if(|open| open.depth as usize >= depth) {
            if view.runtime().output().len() > ended.output as usize {
                self.operand(ended.span).prints = true;
            }
        }
    }
}

fn parts_at_its_place(form: &Expr) -> impl Iterator<Item = &Expr> {
    form.children().filter(|part| part.span == form.span && !part.is_leaf())
}
