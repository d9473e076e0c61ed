//! The product's tests, in one binary so that they link once and run side by side.

mod answers;
mod authored_reports;
mod breakages;
mod budgets;
mod check;
mod check_json;
mod check_notations;
mod check_verdicts;
mod claims;
mod classes;
mod command_line;
mod conformance;
mod containers;
mod corpus;
mod courses;
mod diagram_properties;
mod diagrams;
mod dialects;
mod docs;
mod enumeration;
mod explanations;
mod false_claims;
mod figure_files;
mod files;
mod folders;
mod geometry;
mod guides;
mod hunts;
mod language;
mod lessons;
mod library;
mod limits;
mod listings;
mod marking;
mod ml;
mod native;
mod notes;
mod ocaml;
mod overwriting;
mod playground;
mod properties;
mod protocols;
mod quizzes;
mod scores;
mod slides;
mod steppers;
mod students;
mod support;
mod teachable;
mod textbook;
mod traces;
mod vocabulary;
mod walks;

// The properties allocate as much as a hunt does.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
