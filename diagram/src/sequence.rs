//! One layout for many steps of a run, so that nothing jumps about as a reader steps through them.
//!
//! Each step is first measured as if it stood alone. A `floorplan` then gives each thing one place,
//! and `pinned` draws a step with its boxes at those places.

use std::collections::HashMap;

use itertools::Itertools;

use crate::canvas::{MARGIN, furthest, text_width};
use crate::floorplan::{Floorplan, Home, ORIGIN, Piece, PieceKind};
use crate::picture::{ArrowTarget, DiagramContents, Identity};
use crate::pinned::{self, Sheet};
use crate::place::{self, Footprint, Placer, least_width};
use crate::{Diagram, Point, Sketch};

/// Where everything stands in each step of a sequence.
///
/// All the diagrams have one size, and a frame or closure does not move while it is drawn. One that
/// leaves comes back to the same place, unless keeping all such places would make the diagrams more
/// than half as high again as the highest step needs.
pub struct SequenceLayout {
    steps: Vec<MeasuredStep>,
    /// For each piece, its top left corner.
    places: Vec<Point>,
    sheet: Sheet,
}

struct MeasuredStep {
    /// For each frame, the greatest width that any step gives it.
    widths: Vec<i32>,
    /// The piece that each frame, closure and first datum is.
    pieces: Vec<(ArrowTarget, usize)>,
}

/// How long one piece, and so one place, lasts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Lifetime {
    WholeSequence,
    UntilItLeaves,
}

/// The diagrams of these steps of one run, in one layout.
pub fn draw_sequence(sketches: Vec<Sketch>) -> Vec<Diagram> {
    let layout = SequenceLayout::of(&sketches);
    sketches.into_iter().enumerate().map(|(step, sketch)| layout.draw(step, sketch)).collect()
}

impl SequenceLayout {
    pub fn of(sketches: &[Sketch]) -> SequenceLayout {
        // A lone diagram has nothing to keep room for.
        let sketches = if sketches.len() > 1 { sketches } else { &[] };
        let pictures = sketches.iter().map(|sketch| &sketch.0).collect_vec();
        let widths = greatest_widths(&pictures);
        let (mut footprints, mut largest) = (Vec::new(), ORIGIN);
        for (picture, widths) in pictures.iter().zip(&widths) {
            let mut placer = Placer::new(picture, widths, &[]);
            let (right, bottom) = placer.forest();
            largest = furthest(largest, (right - MARGIN + ORIGIN.0, bottom - MARGIN + ORIGIN.1));
            footprints.push(placer.footprints);
        }

        let limit = (largest.0 + largest.0 / 8, largest.1 + largest.1 / 4);
        let plan = |lifetime: Lifetime| {
            let (pieces, numbers) = pieces_of(&pictures, &footprints, lifetime);
            (Floorplan::tidiest(&pieces, pictures.len(), limit), numbers)
        };
        let mut best = plan(Lifetime::WholeSequence);
        if best.0.corner.1 > largest.1 + largest.1 / 2 {
            best = std::cmp::min_by_key(best, plan(Lifetime::UntilItLeaves), |it| it.0.corner.1);
        }

        let (Floorplan { places, corner }, numbers) = best;
        let steps = widths.into_iter().zip(numbers);
        let steps = steps.map(|(widths, pieces)| MeasuredStep { widths, pieces }).collect();
        let footnotes = pictures.iter().map(|picture| &picture.footnotes);
        let width = footnotes.clone().flatten().map(|it| text_width(it)).max().unwrap_or(0);
        let lines = footnotes.map(Vec::len).max().unwrap_or(0);
        SequenceLayout { steps, places, sheet: Sheet::around(corner, width, lines as i32) }
    }

    /// Draws the sketch that had this position among those that the layout was made of.
    pub fn draw(&self, position: usize, Sketch(picture): Sketch) -> Diagram {
        let Some(MeasuredStep { widths, pieces }) = self.steps.get(position) else {
            return place::lay_out(picture);
        };
        let places = pieces.iter().map(|&(target, it)| (target, self.places[it])).collect_vec();
        pinned::lay_out(picture, widths, &places, self.sheet)
    }
}

/// For each frame of each step, the most that it needs in any. So its box keeps one width.
fn greatest_widths(pictures: &[&DiagramContents]) -> Vec<Vec<i32>> {
    let (mut numbers, mut widths) = (HashMap::new(), Vec::new());
    let mut steps: Vec<Vec<usize>> = Vec::new();
    for picture in pictures {
        let frames = picture.frames.iter().enumerate().map(|(at, frame)| {
            let identity = picture.identity(ArrowTarget::Frame(at));
            let number = *numbers.entry(identity).or_insert(widths.len());
            widths.resize(numbers.len(), 0);
            widths[number] = least_width(frame).max(widths[number]);
            number
        });
        steps.push(frames.collect());
    }
    steps.iter().map(|frames| frames.iter().map(|&number| widths[number]).collect()).collect()
}

/// Follows each thing through the steps. Gives the pieces, and for each step, which it draws.
fn pieces_of(
    pictures: &[&DiagramContents],
    footprints: &[Vec<Footprint>],
    lifetime: Lifetime,
) -> (Vec<Piece>, Vec<Vec<(ArrowTarget, usize)>>) {
    let mut latest: HashMap<Identity<'_>, usize> = HashMap::new();
    let (mut pieces, mut leads, mut steps) = (Vec::<Piece>::new(), Vec::new(), Vec::new());
    for (step, (picture, footprints)) in pictures.iter().zip(footprints).enumerate() {
        let mut drawn: Vec<(ArrowTarget, usize)> = Vec::new();
        for &Footprint { target, size, kind } in footprints {
            let piece_of = |frame: usize| {
                drawn.iter().find(|it| it.0 == ArrowTarget::Frame(frame)).map(|it| it.1)
            };
            let kind = match kind {
                PieceKind::Frame { parent, column, gap_below } => {
                    PieceKind::Frame { parent: parent.and_then(piece_of), column, gap_below }
                }
                PieceKind::Object(home) => {
                    PieceKind::Object(Home { frame: piece_of(home.frame).unwrap_or(0), ..home })
                }
            };
            let identity = picture.identity(target);
            let earlier = latest.get(&identity).copied();
            let goes_on = |&number: &usize| {
                lifetime == Lifetime::WholeSequence
                    || pieces[number].appearances.last().is_some_and(|it| it.0 + 1 == step)
            };
            let number = earlier.filter(goes_on).unwrap_or_else(|| {
                latest.insert(identity, pieces.len());
                pieces.push(Piece { appearances: Vec::new(), kind, earlier });
                leads.push(0);
                pieces.len() - 1
            });
            pieces[number].appearances.push((step, size));
            reconcile(&mut pieces[number].kind, &mut leads[number], kind);
            drawn.push((target, number));
        }
        steps.push(drawn);
    }
    (pieces, steps)
}

/// Adds what one more step asks for. A frame gets the most room that any step asks. An object gets
/// the home that most steps give it, by Boyer and Moore's vote, in which it is ahead by `lead`.
fn reconcile(kind: &mut PieceKind, lead: &mut usize, asked: PieceKind) {
    match (kind, asked) {
        (
            PieceKind::Frame { column, gap_below, .. },
            PieceKind::Frame { column: other_column, gap_below: other_gap, .. },
        ) => (*column, *gap_below) = furthest((*column, *gap_below), (other_column, other_gap)),
        (PieceKind::Object(home), PieceKind::Object(other)) if *lead == 0 || *home == other => {
            (*home, *lead) = (other, *lead + 1)
        }
        _ => *lead = lead.saturating_sub(1),
    }
}
