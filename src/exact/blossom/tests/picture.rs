//! A state of the solver as SVG: a disc for each vertex's dual, and a band for each blossom's.

use std::fmt::Write;

use crate::exact::blossom::CostEdge;
use crate::exact::blossom::ids::{Link, VertexId};
use crate::exact::blossom::nesting::{Part, Region};
use crate::exact::blossom::node::Label;

const BLOSSOM: &str = "#f3dd9b";
const VIOLATED: &str = r##"stroke="#d1242f" stroke-width="3" stroke-dasharray="8 6""##;
const PAIR: &str = r##"stroke="#1f2328" stroke-width="7""##;
const TIGHT: &str = r##"stroke="#1f2328" stroke-width="2""##;
const LOOSE: &str = r##"stroke="#8c959f" stroke-width="1.5" stroke-dasharray="2 5""##;

pub(super) fn name(v: u32) -> char {
    char::from(b'A' + v as u8)
}

/// All that a picture shows, read from the solver.
#[derive(Default)]
pub(super) struct State {
    /// Each vertex's y.
    pub(super) duals: Vec<i64>,
    labels: Vec<Label>,
    /// The members and z of each blossom, inner ones first.
    pub(super) blossoms: Vec<(Vec<u32>, i64)>,
    pub(super) pairs: Vec<Link>,
    /// The edges of the tree and of the rings.
    links: Vec<Link>,
}

impl State {
    pub(super) fn read(region: &Region<'_>, time: i64) -> Self {
        let vertices = (0..region.len() as u32).map(VertexId);
        let labels = vertices.map(|v| region[region.node_of(v)].label).collect();
        let mut state = Self { labels, duals: vec![0; region.len()], ..Self::default() };
        for node in region.nodes(0..region.len()) {
            let (part, node) = (region.part(node), &region[node]);
            state.read_part(region, part, node.base, node.label.rate() * time);
            if node.is_paired() && node.base < node.mate {
                state.pairs.push(Link { from: node.base, to: node.mate });
            }
            state.links.extend(node.label.is_odd().then(|| node.link_from_parent()));
        }
        state
    }

    /// The part's dual has `moved` so far since time 0.
    fn read_part(&mut self, region: &Region<'_>, part: Part, base: VertexId, moved: i64) {
        if part.size == 1 {
            return self.duals[part.leader.index()] = region.dual(part) + moved;
        }
        let mut ring: Vec<Part> = region.children(part).collect();
        let with_base = ring.iter().position(|&child| members(region, child).contains(&base.0));
        ring.rotate_left(with_base.unwrap());
        self.links.extend(ring.iter().map(|child| child.link));
        self.read_part(region, ring[0], base, 0);
        for couple in ring[1..].chunks(2) {
            self.pairs.push(couple[1].link);
            self.read_part(region, couple[0], couple[1].link.from, 0);
            self.read_part(region, couple[1], couple[1].link.to, 0);
        }
        self.blossoms.push((members(region, part), region.dual(part) + moved));
    }

    /// `view` is the left, top, width and height of the picture.
    pub(super) fn draw(
        &self,
        (points, view): (&[[i64; 2]], [i64; 4]),
        edges: &[CostEdge],
        violated: &[CostEdge],
    ) -> Result<String, std::fmt::Error> {
        let ([left, top, width, height], mut svg) = (view, String::new());
        writeln!(
            svg,
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="{left} {top} {width} {height}" font-family="sans-serif" font-size="19" text-anchor="middle">"#
        )?;
        writeln!(
            svg,
            r#"<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="white"/>"#
        )?;
        let disc = |svg: &mut String, v: u32, radius: i64, fill: &str| {
            let [x, y] = points[v as usize];
            writeln!(svg, r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}"/>"#)
        };
        for (depth, (members, _)) in self.blossoms.iter().enumerate().rev() {
            for &v in members {
                let within = self.blossoms[..=depth].iter().filter(|it| it.0.contains(&v));
                let radius = self.duals[v as usize] + within.map(|it| it.1).sum::<i64>();
                disc(&mut svg, v, radius, BLOSSOM)?;
            }
        }
        for (v, (label, &dual)) in (0..).zip(self.labels.iter().zip(&self.duals)) {
            let fill = match label {
                Label::Outside => "#dde1e6",
                Label::Even { .. } => "#a8d1f7",
                Label::Odd { .. } => "#f7b9b0",
            };
            disc(&mut svg, v, dual, fill)?;
        }
        let ends = |it: &Link| (it.from.0, it.to.0);
        let lines = (edges.iter().map(|it| ((it.0, it.1), LOOSE)))
            .chain(self.links.iter().map(|it| (ends(it), TIGHT)))
            .chain(self.pairs.iter().map(|it| (ends(it), PAIR)))
            .chain(violated.iter().map(|it| ((it.0, it.1), VIOLATED)));
        for ((u, v), style) in lines {
            let [[x1, y1], [x2, y2]] = [u, v].map(|end| points[end as usize]);
            writeln!(svg, r#"<path d="M{x1} {y1}L{x2} {y2}" {style}/>"#)?;
        }
        for (v, [x, y]) in (0..).zip(points) {
            disc(&mut svg, v, 14, "#1f2328")?;
            writeln!(svg, r#"<text x="{x}" y="{}" fill="white">{}</text>"#, y + 7, name(v))?;
        }
        Ok(svg + "</svg>\n")
    }
}

/// In order.
fn members(region: &Region<'_>, part: Part) -> Vec<u32> {
    let mut members: Vec<u32> = match part.size {
        1 => vec![part.leader.0],
        _ => region.children(part).flat_map(|child| members(region, child)).collect(),
    };
    members.sort();
    members
}
