//! How far a run has got at one step: its place in the source, its pending calls and its output.

use evaldiff_diagram::{frame_name, plain_name};
use evaldiff_prose::{clip, counted, visible, visible_lines};
use evaldiff_runtime::trace::MachineView;
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{Document, Span, Symbol};

use super::describe::parameters;

const MAX_CALLS: usize = 8;
const MAX_OUTPUT_BYTES: usize = 600;

#[derive(Clone)]
pub struct CallsAndOutput {
    pub span: Span,
    /// The newest first.
    pub calls: Vec<String>,
    /// The end of what has been printed.
    pub output: String,
}

struct PendingCall {
    span: Span,
    /// The built-in that made the call, if the program did not.
    caller: Option<Symbol>,
    procedure: Value,
    arguments: Vec<Value>,
    frame: Option<Id>,
    /// The operations that were pending when it was made.
    pending: usize,
}

/// The calls that have not returned. A tail call takes its caller's place.
#[derive(Default)]
pub(super) struct CallStack(Vec<PendingCall>);

impl CallStack {
    pub fn enter(
        &mut self,
        span: Span,
        caller: Option<Symbol>,
        procedure: Value,
        arguments: &[Value],
        view: &dyn MachineView,
    ) {
        let (pending, frame) = (view.pending(), view.current());
        self.return_to(pending);
        let arguments = arguments.iter().take(8).copied().collect();
        self.0.push(PendingCall { span, caller, procedure, arguments, frame, pending });
    }

    pub fn return_to(&mut self, pending: usize) {
        while self.0.pop_if(|call| call.pending >= pending).is_some() {}
    }

    pub fn progress(
        &self,
        document: &Document,
        span: Span,
        view: &dyn MachineView,
    ) -> CallsAndOutput {
        let describe = |call: &PendingCall| {
            let mut text = match call.caller {
                Some(built_in) => format!("a call by {}", plain_name(built_in)),
                None => clip(&document.quote(call.span), 40),
            };
            let given = parameters(call.procedure, &call.arguments, view);
            // The names in the call's own text are its caller's, and may be spelled like these.
            if !given.is_empty() {
                text += &format!(" binds {}", clip(&given.join(", "), 60));
            }
            let verb = if given.is_empty() { " runs" } else { "" };
            text.extend(call.frame.map(|frame| format!("{verb} in {}", frame_name(frame))));
            visible(&text)
        };
        let mut calls: Vec<String> = self.0.iter().rev().take(MAX_CALLS).map(describe).collect();
        if self.0.len() > MAX_CALLS {
            calls.push(format!("and {}", counted(self.0.len() - MAX_CALLS, "older call")));
        }
        let all = view.runtime().output();
        let start = all.ceil_char_boundary(all.len().saturating_sub(MAX_OUTPUT_BYTES));
        let output =
            format!("{}{}", if start > 0 { "..." } else { "" }, visible_lines(&all[start..]));
        CallsAndOutput { span, calls, output }
    }
}
