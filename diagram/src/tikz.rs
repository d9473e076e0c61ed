//! A diagram as a TikZ picture that needs no TikZ library.

use evaldiff_prose::latex::{MACROS, escape_code};

use crate::{Area, Diagram, Shape, Tone};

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

fn pen(tone: Tone) -> &'static str {
    match tone {
        Tone::Normal => "line width=.5pt",
        Tone::Current => "line width=1.4pt,blue!60!black",
        Tone::Found => "line width=1.4pt,green!45!black",
        Tone::Failed => "line width=1.4pt,red!70!black",
        Tone::Faint => "line width=.5pt,black!60,dashed",
    }
}

fn command(shape: &Shape) -> String {
    match shape {
        Shape::Frame(Area { x, y, width, height }, tone)
        | Shape::Cell(Area { x, y, width, height }, tone) => {
            format!("\\draw[{}] ({x},{y}) rectangle ({},{})", pen(*tone), x + width, y + height)
        }
        Shape::Bubble(Area { x, y, width, .. }, tone) => {
            format!(
                "\\draw[{}] ({},{}) circle[radius={:.2}pt]",
                pen(*tone),
                x + width / 2,
                y + width / 2,
                f64::from(width / 2) * Diagram::TIKZ_UNIT
            )
        }
        Shape::Slash(area) => {
            format!(
                "\\draw[{}] ({},{}) -- ({},{})",
                pen(Tone::Normal),
                area.x,
                area.bottom(),
                area.right(),
                area.y
            )
        }
        Shape::Mark(area) => {
            let (left, top, right, bottom) = (area.x, area.y, area.right(), area.bottom());
            format!(
                "\\fill[yellow!40] ({left},{top}) rectangle ({right},{bottom});\n\
                 \\draw[{}] ({left},{bottom}) -- ({right},{bottom})",
                pen(Tone::Normal)
            )
        }
        Shape::Dot((x, y)) => format!("\\fill ({x},{y}) circle[radius=1.3pt]"),
        Shape::Text(Area { x, y, .. }, text, tone) => {
            let colour = match tone {
                Tone::Normal => "black",
                Tone::Current => "blue!60!black",
                Tone::Found => "green!45!black",
                Tone::Failed => "red!70!black",
                Tone::Faint => "black!60",
            };
            format!(
                "\\node[anchor=base west,text={colour}] at ({x},{}) {{{}}}",
                y + 10,
                escape_code(text)
            )
        }
        Shape::Arrow(points, tone) => {
            let path: Vec<String> =
                points.iter().rev().map(|(x, y)| format!("({x},{y})")).collect();
            format!("\\draw[<-,{}] {}", pen(*tone), path.join(" -- "))
        }
    }
}
