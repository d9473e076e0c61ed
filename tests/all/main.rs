//! The product's tests, in one binary so that they link once and run side by side.

mod check;
mod claims;
mod command_line;
mod corpus;
mod diagrams;
mod docs;
mod enumeration;
mod files;
mod hunts;
mod language;
mod library;
mod limits;
mod ml;
mod notes;
mod properties;
mod support;
mod traces;
