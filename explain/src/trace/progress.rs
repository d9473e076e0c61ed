//! How far a run has got at one step: its place in the source, its pending calls and its output.

use std::iter::successors;
use std::rc::Rc;

use evaldiff_diagram::{frame_name, plain_name};
use evaldiff_prose::{clip, counted, visible, visible_lines};
use evaldiff_runtime::trace::MachineView;
use evaldiff_runtime::{Id, Value};
use evaldiff_syntax::{Document, Span, Symbol};
use rustc_hash::FxHashMap;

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
pub(super) struct CallStack {
    newest: Option<Rc<CallLink>>,
    /// What was pending when each continuation was made.
    captured: FxHashMap<Value, Option<Rc<CallLink>>>,
    /// The continuation that was called last.
    resumed: Option<Value>,
}

/// A call, with those that wait for it. Continuations share these.
struct CallLink {
    call: PendingCall,
    older: Option<Rc<CallLink>>,
    count: usize,
}

/// Dropping a long chain must not recurse.
impl Drop for CallLink {
    fn drop(&mut self) {
        let mut next = self.older.take();
        while let Some(mut link) = next.and_then(Rc::into_inner) {
            next = link.older.take();
        }
    }
}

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
        let call = PendingCall { span, caller, procedure, arguments, frame, pending };
        self.newest =
            Some(Rc::new(CallLink { call, count: self.count() + 1, older: self.newest.take() }));
    }

    pub fn return_to(&mut self, pending: usize) {
        while let Some(link) = self.newest.take_if(|link| link.call.pending >= pending) {
            self.newest = link.older.clone();
        }
    }

    fn count(&self) -> usize {
        self.newest.as_ref().map_or(0, |link| link.count)
    }

    pub fn capture(&mut self, continuation: Value) {
        self.captured.insert(continuation, self.newest.clone());
    }

    pub fn resume(&mut self, continuation: Value) {
        self.resumed = Some(continuation);
    }

    /// The continuation that was called last has put back this many operations.
    pub fn rewind(&mut self, pending: usize) {
        if let Some(calls) = self.resumed.and_then(|it| self.captured.get(&it)) {
            self.newest = calls.clone();
            self.return_to(pending + 1);
        }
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
        let mut calls: Vec<String> =
            successors(self.newest.as_deref(), |link| link.older.as_deref())
                .take(MAX_CALLS)
                .map(|link| describe(&link.call))
                .collect();
        if self.count() > MAX_CALLS {
            calls.push(format!("and {}", counted(self.count() - MAX_CALLS, "older call")));
        }
        let all = view.runtime().output();
        let start = all.ceil_char_boundary(all.len().saturating_sub(MAX_OUTPUT_BYTES));
        let output =
            format!("{}{}", if start > 0 { "..." } else { "" }, visible_lines(&all[start..]));
        CallsAndOutput { span, calls, output }
    }
}
