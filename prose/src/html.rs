//! Text for HTML and SVG.

use crate::{Face, Prose};

pub fn prose(prose: &Prose) -> String {
    let piece = |face: Face, text: &str| match face {
        Face::Plain => escape(text),
        Face::Strong => format!("<strong>{}</strong>", escape(text)),
        Face::Code => format!("<code>{}</code>", escape(text)),
        Face::Marked => format!("<mark><code>{}</code></mark>", escape(text)),
    };
    prose.pieces().map(|(face, text)| piece(face, &text)).collect()
}

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
