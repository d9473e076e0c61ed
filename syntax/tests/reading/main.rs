//! As unit tests, these would have the whole reader compiled a second time.

mod brackets;
mod scheme;
mod walks;
