//! Where a run here may not be what the file's own system would do.

use crate::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    /// The name as the file or the command line gives it.
    pub dialect: String,
    /// What evaldiff lacks of it, or `None` if evaldiff does not know it at all.
    pub lacks: Option<&'static str>,
    pub place: Option<Span>,
}
