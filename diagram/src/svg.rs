//! A diagram as SVG.

use std::fmt::Write;

use evaldiff_prose::html::escape;

use crate::{Diagram, Emphasis, Rectangle, Shape};

/// The colours are variables, so that a page can give its own for dark mode.
pub const STYLE: &str = include_str!("../assets/diagram.css");

impl Diagram {
    /// A file of its own, on a white ground so that it reads on any page.
    pub fn to_svg_file(&self) -> String {
        let ground = r#"<rect width="100%" height="100%" style="fill:#fff;stroke:none"/>"#;
        let prelude = format!("<style>{}</style>{ground}\n", style_without_variables());
        self.svg(&prelude, r#" xmlns="http://www.w3.org/2000/svg" xml:space="preserve""#) + "\n"
    }

    /// An element for a page that has the styles of `assets/diagram.css`.
    pub fn to_inline_svg(&self) -> String {
        self.svg("", "")
    }

    fn svg(&self, prelude: &str, namespace: &str) -> String {
        let Diagram { width, height, .. } = self;
        let mut svg = format!(
            "<svg{namespace} class=\"diagram\" role=\"img\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">"
        );
        svg += &format!("<title>{}</title>{prelude}", escape(&self.description));
        for shape in self.shapes.iter() {
            _ = write_shape(&mut svg, shape);
        }
        svg + "</svg>"
    }
}

/// Only browsers know CSS variables, so a file gets the colour that each falls back to.
fn style_without_variables() -> String {
    let fallback = |piece: &str| Some(piece.split_once(", ")?.1.replacen(')', "", 1));
    let mut pieces = STYLE.split("var(");
    pieces.next().map(str::to_owned).into_iter().chain(pieces.filter_map(fallback)).collect()
}

fn class(tone: Emphasis) -> &'static str {
    match tone {
        Emphasis::Normal => "",
        Emphasis::Current => " class=\"current\"",
        Emphasis::Found => " class=\"found\"",
        Emphasis::Failed => " class=\"failed\"",
        Emphasis::Faint => " class=\"faint\"",
    }
}

fn write_shape(svg: &mut String, shape: &Shape) -> std::fmt::Result {
    match shape {
        Shape::Frame(Rectangle { x, y, width, height }, tone)
        | Shape::Cell(Rectangle { x, y, width, height }, tone) => {
            write!(
                svg,
                "<rect{} x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>",
                class(*tone)
            )
        }
        Shape::Bubble(Rectangle { x, y, width, .. }, tone) => write!(
            svg,
            "<circle{} cx=\"{}\" cy=\"{}\" r=\"{}\"/>",
            class(*tone),
            x + width / 2,
            y + width / 2,
            width / 2
        ),
        Shape::Slash(area) => {
            write!(
                svg,
                "<polyline points=\"{},{} {},{}\"/>",
                area.x,
                area.bottom(),
                area.right(),
                area.y
            )
        }
        Shape::Mark(Rectangle { x, y, width, height }) => write!(
            svg,
            "<rect class=\"mark\" x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>\
             <polyline points=\"{x},{0} {1},{0}\"/>",
            y + height,
            x + width
        ),
        Shape::Dot((x, y)) => write!(svg, "<circle class=\"dot\" cx=\"{x}\" cy=\"{y}\" r=\"2\"/>"),
        // A fixed length keeps the text in its place, whatever font the reader has.
        Shape::Text(Rectangle { x, y, width, .. }, text, tone) => {
            write!(
                svg,
                "<text{} x=\"{x}\" y=\"{}\" textLength=\"{width}\">{}</text>",
                class(*tone),
                y + 10,
                escape(text)
            )
        }
        Shape::Arrow(points, tone) => {
            let [.., (from_x, from_y), (x, y)] = points[..] else { return Ok(()) };
            let (dx, dy) = ((x - from_x).signum(), (y - from_y).signum());
            let (base_x, base_y) = (x - 7 * dx, y - 7 * dy);
            // Dashes begin at the head, so that arrows which have joined dash in step.
            let shaft: Vec<String> = points[..points.len() - 1]
                .iter()
                .chain([&(base_x, base_y)])
                .rev()
                .map(|(x, y)| format!("{x},{y}"))
                .collect();
            write!(svg, "<polyline{} points=\"{}\"/>", class(*tone), shaft.join(" "))?;
            write!(
                svg,
                "<polygon{} points=\"{x},{y} {},{} {},{}\"/>",
                class(*tone),
                base_x + 3 * dy,
                base_y + 3 * dx,
                base_x - 3 * dy,
                base_y - 3 * dx
            )
        }
    }
}
