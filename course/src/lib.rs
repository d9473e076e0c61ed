//! X

pub mod answer;
pub mod diagnosis;
pub mod document;
mod hunt_summary;
pub mod notes;
pub mod playground;
pub mod quiz;
pub mod quiz_formats;
pub mod stepper;
pub mod teach;

pub use hunt_summary::hunt_summary;
