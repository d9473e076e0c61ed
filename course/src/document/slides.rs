//! The two kinds of slide that reveal their parts in turn. `beamer` lays them out.

use evaldiff_diagram::Diagram;
use evaldiff_prose::Prose;

use super::Block;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SourceLine {
    /// The file's position among the program's sources.
    pub file: usize,
    pub number: usize,
}

/// A line of code, or without a number, a remark between lines.
#[derive(Clone)]
pub struct CodeRow {
    pub line: Option<SourceLine>,
    pub text: String,
}

/// A program and a question, and then the answer.
pub struct QuestionSlide {
    pub code: Vec<CodeRow>,
    /// The author's paragraphs. Unless they ask something, the slide asks what the program gives.
    pub introduction: Vec<Prose>,
    pub outcomes: Block,
    pub link: Option<Block>,
}

/// Steps of one model, or of two side by side.
pub struct StepsSlide {
    pub code: Vec<CodeRow>,
    pub models: Vec<String>,
    pub overlays: Vec<Overlay>,
    /// Whether steps are left out after the last overlay.
    pub goes_on: bool,
}

pub struct Overlay {
    pub diverges: bool,
    /// Whether steps are left out just before it.
    pub follows_a_gap: bool,
    /// For each model, its step, unless it stays where it was.
    pub steps: Vec<Option<ModelStep>>,
}

pub struct ModelStep {
    pub number: usize,
    pub line: Option<SourceLine>,
    pub caption: Prose,
    pub state: MachineState,
}

pub enum MachineState {
    Environment(Diagram),
    /// With its redex marked.
    Term(Prose),
}
