//! Shrinking that keeps a program well typed.

use evaldiff_syntax::Program;

use super::{Node, Piece, TypedProgram};
use crate::shrink::ProgramSize;

impl TypedProgram {
    /// The smallest program found from this one for which `holds` is still true.
    pub fn shrunk(mut self, mut holds: impl FnMut(&Program) -> bool) -> Program {
        let mut best = self.program();
        let (mut measure, mut site, mut fruitless) = (ProgramSize::of(&best), 0, 0);
        while fruitless < self.0.nodes().len() {
            let nodes = self.0.nodes();
            site %= nodes.len();
            let better = nodes[site].replacements().into_iter().find_map(|replacement| {
                let edited = self.0.with(nodes[site], &replacement);
                let program =
                    edited.program().filter(|it| ProgramSize::of(it) < measure && holds(it))?;
                Some((edited, program))
            });
            match better {
                Some(found) => {
                    (self.0, best) = found;
                    (measure, fruitless) = (ProgramSize::of(&best), 0);
                }
                None => (site, fruitless) = (site + 1, fruitless + 1),
            }
        }
        best
    }
}

impl Node {
    /// This node and all inside it, outermost first.
    fn nodes(&self) -> Vec<&Node> {
        let inner = self.pieces.iter().flat_map(|piece| match piece {
            Piece::Node(inner) => inner.nodes(),
            Piece::Text(_) => Vec::new(),
        });
        std::iter::once(self).chain(inner).collect()
    }

    fn replacements(&self) -> Vec<Node> {
        let of_text = |text: &str| Node { of: self.of, pieces: vec![Piece::Text(text.to_owned())] };
        let Some(own) = self.of else { return vec![of_text("")] };
        let plain = own.names().iter().chain(own.leaves()).map(|text| of_text(text));
        let inner = self.nodes().into_iter().skip(1).filter(|node| node.of == self.of);
        plain.chain(inner.cloned()).collect()
    }

    fn with(&self, old: &Node, new: &Node) -> Node {
        if std::ptr::eq(self, old) {
            return new.clone();
        }
        let pieces = self.pieces.iter().map(|piece| match piece {
            Piece::Node(inner) => Piece::Node(inner.with(old, new)),
            Piece::Text(_) => piece.clone(),
        });
        Node { of: self.of, pieces: pieces.collect() }
    }
}
