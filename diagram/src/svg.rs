//! A diagram as SVG.

use std::fmt::Write;

use evaldiff_prose::html::escape;
use itertools::Itertools;

use crate::{Diagram, Emphasis, Point, Rectangle, Shape};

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

fn class(emphasis: Emphasis) -> &'static str {
    match emphasis {
        Emphasis::Normal => "",
        Emphasis::Current => " class=\"current\"",
        Emphasis::Found => " class=\"found\"",
        Emphasis::Failed => " class=\"failed\"",
        Emphasis::Faint => " class=\"faint\"",
    }
}

fn attributes(Rectangle { x, y, width, height }: &Rectangle) -> String {
    format!(r#"x="{x}" y="{y}" width="{width}" height="{height}""#)
}

fn point_list(points: impl IntoIterator<Item = Point>) -> String {
    points.into_iter().map(|(x, y)| format!("{x},{y}")).join(" ")
}

fn write_shape(svg: &mut String, shape: &Shape) -> std::fmt::Result {
    match shape {
        Shape::Frame(area, emphasis) | Shape::Cell(area, emphasis) => {
            write!(svg, "<rect{} {}/>", class(*emphasis), attributes(area))
        }
        Shape::Bubble(Rectangle { x, y, width, .. }, emphasis) => {
            let (class, r) = (class(*emphasis), width / 2);
            write!(svg, r#"<circle{class} cx="{}" cy="{}" r="{r}"/>"#, x + r, y + r)
        }
        Shape::Slash(area @ Rectangle { x, y, .. }) => {
            write!(svg, r#"<polyline points="{x},{} {},{y}"/>"#, area.bottom(), area.right())
        }
        Shape::Mark(area) => {
            write!(svg, r#"<rect class="mark" {}/>"#, attributes(area))?;
            write!(
                svg,
                r#"<polyline points="{},{2} {},{2}"/>"#,
                area.x,
                area.right(),
                area.bottom()
            )
        }
        Shape::Dot((x, y)) => write!(svg, "<circle class=\"dot\" cx=\"{x}\" cy=\"{y}\" r=\"2\"/>"),
        // A fixed length keeps the text in its place, whatever font the reader has.
        Shape::Text(Rectangle { x, y, width, .. }, text, emphasis) => {
            let (class, y, text) = (class(*emphasis), y + 10, escape(text));
            write!(svg, r#"<text{class} x="{x}" y="{y}" textLength="{width}">{text}</text>"#)
        }
        Shape::Arrow(points, emphasis) => {
            let [.., (from_x, from_y), (x, y)] = points[..] else { return Ok(()) };
            let (dx, dy) = ((x - from_x).signum(), (y - from_y).signum());
            let (base_x, base_y) = (x - 7 * dx, y - 7 * dy);
            // Dashes begin at the head, so that arrows which have joined dash in step.
            let corners = points[..points.len() - 1].iter().copied().chain([(base_x, base_y)]);
            let head =
                [(x, y), (base_x + 3 * dy, base_y + 3 * dx), (base_x - 3 * dy, base_y - 3 * dx)];
            write!(
                svg,
                r#"<polyline{} points="{}"/>"#,
                class(*emphasis),
                point_list(corners.rev())
            )?;
            write!(svg, r#"<polygon{} points="{}"/>"#, class(*emphasis), point_list(head))
        }
    }
}
