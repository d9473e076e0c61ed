//! A diagram as a TikZ picture that needs no TikZ library.

use evaldiff_prose::latex::{MACROS, escape_code};
use itertools::Itertools;

use crate::{Diagram, Emphasis, Rectangle, Shape};

impl Diagram {
    /// Points to a unit. Seven units then hold one character of 8-point typewriter type.
    pub const TIKZ_UNIT: f64 = 0.61;

    /// A file to `\input`. The picture shrinks if it is wider than the line.
    pub fn to_tikz_file(&self) -> String {
        let width = f64::from(self.width) * Diagram::TIKZ_UNIT;
        format!("{MACROS}\\noindent\\evaldifffit{{{width:.1}pt}}{{{}}}%\n", self.to_tikz())
    }

    pub fn to_tikz(&self) -> String {
        let unit = Diagram::TIKZ_UNIT;
        let mut tikz = format!(
            "\\begin{{tikzpicture}}[x={unit}pt,y=-{unit}pt,>=latex,inner sep=0pt,font=\\ttfamily\\fontsize{{8}}{{9}}\\selectfont]\n"
        );
        tikz += &format!("\\useasboundingbox (0,0) rectangle ({},{});\n", self.width, self.height);
        for shape in self.shapes.iter() {
            tikz += &(command(shape) + ";\n");
        }
        tikz + "\\end{tikzpicture}"
    }
}

fn colour(emphasis: Emphasis) -> &'static str {
    match emphasis {
        Emphasis::Normal => "black",
        Emphasis::Current => "blue!60!black",
        Emphasis::Found => "green!45!black",
        Emphasis::Failed => "red!70!black",
        Emphasis::Faint => "black!60",
    }
}

fn pen(emphasis: Emphasis) -> String {
    match emphasis {
        Emphasis::Normal => "line width=.5pt".to_owned(),
        Emphasis::Faint => format!("line width=.5pt,{},dashed", colour(emphasis)),
        _ => format!("line width=1.4pt,{}", colour(emphasis)),
    }
}

fn command(shape: &Shape) -> String {
    match shape {
        Shape::Frame(Rectangle { x, y, width, height }, emphasis)
        | Shape::Cell(Rectangle { x, y, width, height }, emphasis) => {
            format!("\\draw[{}] ({x},{y}) rectangle ({},{})", pen(*emphasis), x + width, y + height)
        }
        Shape::Bubble(Rectangle { x, y, width, .. }, emphasis) => {
            let (x, y, radius) =
                (x + width / 2, y + width / 2, f64::from(width / 2) * Diagram::TIKZ_UNIT);
            format!("\\draw[{}] ({x},{y}) circle[radius={radius:.2}pt]", pen(*emphasis))
        }
        Shape::Slash(area) => {
            let (left, top, right, bottom) = (area.x, area.y, area.right(), area.bottom());
            format!("\\draw[{}] ({left},{bottom}) -- ({right},{top})", pen(Emphasis::Normal))
        }
        Shape::Mark(area) => {
            let (left, top, right, bottom) = (area.x, area.y, area.right(), area.bottom());
            format!(
                "\\fill[yellow!40] ({left},{top}) rectangle ({right},{bottom});\n\
                 \\draw[{}] ({left},{bottom}) -- ({right},{bottom})",
                pen(Emphasis::Normal)
            )
        }
        Shape::Dot((x, y)) => format!("\\fill ({x},{y}) circle[radius=1.3pt]"),
        Shape::Text(Rectangle { x, y, .. }, text, emphasis) => {
            let (colour, y, text) = (colour(*emphasis), y + 10, escape_code(text));
            format!("\\node[anchor=base west,text={colour}] at ({x},{y}) {{{text}}}")
        }
        Shape::Arrow(points, emphasis) => {
            let path = points.iter().rev().map(|(x, y)| format!("({x},{y})")).join(" -- ");
            format!("\\draw[<-,{}] {path}", pen(*emphasis))
        }
    }
}
