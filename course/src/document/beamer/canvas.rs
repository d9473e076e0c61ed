//! The body of a frame: a picture of a fixed size, on which each part has a fixed place.
//!
//! Lengths are in points, from the top left corner. Ten points here are about 21 in PowerPoint.

pub(super) const WIDTH: f64 = 425.0;
pub(super) const HEIGHT: f64 = 214.0;
/// Between two parts.
pub(super) const GAP: f64 = 10.0;

#[derive(Clone, Copy)]
pub(super) struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub const WHOLE: Area = Area { x: 0.0, y: 0.0, width: WIDTH, height: HEIGHT };

    /// A strip of this height from the top, and what is left below `gap`.
    pub fn split_top(self, height: f64, gap: f64) -> (Area, Area) {
        let rest = Area { y: self.y + height + gap, height: self.height - height - gap, ..self };
        (Area { height, ..self }, rest)
    }

    /// A column of this width from the left, and what is left beside it.
    pub fn split_left(self, width: f64) -> (Area, Area) {
        let rest = Area { x: self.x + width + GAP, width: self.width - width - GAP, ..self };
        (Area { width, ..self }, rest)
    }

    /// Paragraphs that wrap to this width. TeX shrinks them if they turn out to be too tall.
    pub fn filled_with(self, text: &str) -> String {
        self.filled_at(1.0, text)
    }

    /// The same in type of another size than 10 points.
    pub fn filled_at(self, scale: f64, text: &str) -> String {
        let (width, height) = (self.width / scale, self.height / scale);
        self.holding(scale, &format!("\\evaldiffwithin{{{width:.1}pt}}{{{height:.1}pt}}{{{text}}}"))
    }

    /// A box, with its top left corner at this area's.
    pub fn holding(self, scale: f64, contents: &str) -> String {
        let Area { x, y, .. } = self;
        format!("\\evaldiffat{{{x:.1}}}{{{y:.1}}}{{{scale:.3}}}{{{contents}}}%\n")
    }
}

pub(super) fn body(parts: &str) -> String {
    format!("\\evaldiffcanvas{{{WIDTH}pt}}{{{HEIGHT}pt}}{{%\n{parts}}}\n")
}
