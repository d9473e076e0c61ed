//! The product's tests, in one binary so that they link once and run side by side.

mod check;
mod claims;
mod command_line;
mod corpus;
mod diagram_properties;
mod diagrams;
mod docs;
mod enumeration;
mod explanations;
mod files;
mod folders;
mod geometry;
mod hunts;
mod language;
mod lessons;
mod library;
mod limits;
mod ml;
mod notes;
mod overwriting;
mod properties;
mod steppers;
mod support;
mod teachable;
mod traces;
