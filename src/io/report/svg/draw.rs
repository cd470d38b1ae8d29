//! Writes a figure as SVG, with marks that shrink as the items grow in number.

use std::fmt::{self, Display};
use std::io::{self, Write};

use super::figure::{Figure, Outline};
use super::ink::{
    FAINT, GRID, INK, PAIR, SETS, UNPAIRED, WIDTH, begin, escaped, headings, paths, stroke,
};
use super::map::Map;
use super::spot::Spot;
use crate::data::message::{counted, excerpt};
use crate::graph::Pair;

const MARGIN: f64 = 40.0;
const TOP: f64 = 72.0;
const MOST_LABELLED: usize = 120;
/// The lines of a transport come in so many widths, up to this many times the usual one.
const WIDTH_CLASSES: usize = 24;
const WIDEST_LINE: f64 = 2.0;

/// What is drawn on a figure, by item.
pub(super) struct Marks<'a> {
    pub(super) pairs: Vec<Pair>,
    /// What each pair carries, if masses move.
    pub(super) amounts: &'a [f64],
    pub(super) unmatched: Vec<usize>,
    /// Whether each item is of the first of two sets, and their names.
    pub(super) sets: Option<(Vec<bool>, &'a [String; 2])>,
    pub(super) label: &'a dyn Fn(usize) -> String,
}

/// The map from the figure's plane to the page.
pub(super) struct Page {
    middle: Spot,
    /// The length in the plane that fills `size`, along each axis.
    span: Spot,
    size: Spot,
}

impl Page {
    pub(super) fn fitting(figure: &Figure) -> Self {
        let (mut low, mut high) = ([f64::INFINITY; 2], [f64::NEG_INFINITY; 2]);
        let mut cover = |spot: Spot, reach: f64| {
            low = [0, 1].map(|axis| low[axis].min(spot[axis] - reach));
            high = [0, 1].map(|axis| high[axis].max(spot[axis] + reach));
        };
        figure.spots.iter().for_each(|&spot| cover(spot, 0.0));
        for (&spot, outline) in figure.spots.iter().zip(&figure.outlines) {
            match outline {
                Outline::Circle { radius } => cover(spot, *radius),
                Outline::Polygon(corners) => corners.iter().for_each(|&it| cover(it, 0.0)),
            }
        }
        if let Some((map @ Map::World, _)) = figure.map {
            map.graticule(0.0).1.concat().into_iter().for_each(|spot| cover(spot, 0.0));
        }
        if low[0] > high[0] {
            (low, high) = ([0.0; 2], [0.0; 2]);
        }
        let [wide, tall] = [0, 1].map(|axis| (high[axis] - low[axis]).max(f64::MIN_POSITIVE));
        let shape = if figure.is_stretched { 0.7 } else { (tall / wide).clamp(0.2, 1.0) };
        let across = if figure.is_stretched { wide } else { wide.max(tall / shape) };
        Self {
            middle: [0, 1].map(|axis| f64::midpoint(low[axis], high[axis])),
            span: [across, if figure.is_stretched { tall } else { across * shape }],
            size: [1.0, shape].map(|side| side * (WIDTH - 2.0 * MARGIN)),
        }
    }

    pub(super) fn height(&self) -> f64 {
        (TOP + self.size[1] + 2.0 * MARGIN).round()
    }

    pub(super) fn place(&self, spot: Spot) -> At {
        let [x, y] = [0, 1].map(|it| (spot[it] - self.middle[it]) / self.span[it] * self.size[it]);
        // Grid lines may run far off the page.
        let [x, y] = [x, y].map(|it| if it.is_nan() { 0.0 } else { it.clamp(-1e5, 1e5) });
        At(WIDTH / 2.0 + x, TOP + MARGIN + self.size[1] / 2.0 - y)
    }

    pub(super) fn polyline(&self, spots: &[Spot]) -> String {
        let places: Vec<String> = spots.iter().map(|&spot| self.place(spot).to_string()).collect();
        format!("M{}", places.join(" "))
    }
}

/// A place on the page.
#[derive(Clone, Copy)]
pub(super) struct At(f64, f64);

impl Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2} {:.2}", self.0, self.1)
    }
}

impl Figure {
    pub(super) fn draw(
        &self,
        marks: &Marks<'_>,
        title: &str,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let page = Page::fitting(self);
        let height = page.height();
        begin(height, title, out)?;
        let mut caption = self.caption.clone();
        if let Some((map, _)) = self.map {
            let (step, lines) = map.graticule(page.span[0]);
            caption += &format!(", grid every {step}°");
            let is_shown = |&spot: &Spot| {
                let At(x, y) = page.place(spot);
                (0.0..WIDTH).contains(&x) && (0.0..height).contains(&y)
            };
            let shown = lines.iter().filter(|line| line.iter().any(is_shown));
            paths(out, &stroke(GRID, 0.8), shown.map(|line| page.polyline(line)))?;
            writeln!(out, r#"<rect width="100%" height="{TOP}" fill="white"/>"#)?;
        }
        let dot = (150.0 / (self.spots.len() as f64).sqrt()).clamp(0.4, 7.0);
        self.draw_outlines(&page, &marks.unmatched, dot, out)?;
        self.draw_pairs(&page, marks, dot, out)?;
        if self.spots.len() <= MOST_LABELLED {
            self.draw_labels(&page, marks, out)?;
        }
        headings(title, &caption, out)?;
        if let Some((_, names)) = &marks.sets {
            let y = height - 14.0;
            for (set, x) in [(0, 30.0), (1, 360.0)] {
                paths(
                    out,
                    &set_style(set, 9.0, 1.0),
                    [format!("M{}h.01", At(x, y - 4.5))].into_iter(),
                )?;
                writeln!(
                    out,
                    r#"<text x="{}" y="{y}" font-size="13" fill="{INK}">{}</text>"#,
                    x + 12.0,
                    escaped(&excerpt(&names[set]))
                )?;
            }
            if !marks.unmatched.is_empty() {
                let (x, label) = (WIDTH - 24.0, counted(marks.unmatched.len(), "unpaired row"));
                writeln!(
                    out,
                    r#"<text x="{x}" y="{y}" font-size="13" text-anchor="end" fill="{FAINT}">pale: {label}</text>"#
                )?;
            }
        } else if !marks.unmatched.is_empty() {
            paths(out, &stroke(UNPAIRED, 2.0), [cross(At(WIDTH - 30.0, 51.5), 4.0)].into_iter())?;
            let (x, label) = (WIDTH - 42.0, counted(marks.unmatched.len(), "unpaired row"));
            writeln!(
                out,
                r#"<text x="{x}" y="56" font-size="13" text-anchor="end" fill="{UNPAIRED}">{label}</text>"#
            )?;
        }
        writeln!(out, "</svg>")
    }

    fn draw_outlines(
        &self,
        page: &Page,
        unmatched: &[usize],
        dot: f64,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if self.outlines.is_empty() {
            return Ok(());
        }
        let width = dot / 8.0;
        writeln!(
            out,
            r#"<g fill="{PAIR}" fill-opacity="0.1" stroke="{FAINT}" stroke-opacity="0.6" stroke-width="{width:.2}">"#
        )?;
        for (row, outline) in self.outlines.iter().enumerate() {
            let is_alone = unmatched.binary_search(&row).is_ok();
            let fill = if is_alone { format!(r#" fill="{UNPAIRED}""#) } else { String::new() };
            match outline {
                Outline::Circle { radius } => {
                    let (At(x, y), r) =
                        (page.place(self.spots[row]), radius / page.span[0] * page.size[0]);
                    writeln!(out, r#"<circle cx="{x:.2}" cy="{y:.2}" r="{r:.2}"{fill}/>"#)?;
                }
                Outline::Polygon(corners) => {
                    writeln!(out, r#"<path d="{}z"{fill}/>"#, page.polyline(corners))?
                }
            }
        }
        writeln!(out, "</g>")
    }

    fn draw_pairs(
        &self,
        page: &Page,
        marks: &Marks<'_>,
        dot: f64,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let link = |&(a, b): &(usize, usize)| {
            let crossing = self.map.as_ref().and_then(|(map, places)| {
                map.crossing(&places.values[2 * a..], &places.values[2 * b..])
            });
            let (a, b) = (self.spots[a], self.spots[b]);
            match crossing {
                Some([exit, entry]) => page.polyline(&[a, exit]) + &page.polyline(&[entry, b]),
                None => page.polyline(&[a, b]),
            }
        };
        let place = |row: usize| page.place(self.spots[row]);
        // Long pairs that cross each other, as in a projection, need thinner lines.
        let length = |(At(x, y), At(u, v))| (x - u).hypot(y - v);
        let total: f64 = marks.pairs.iter().map(|&(a, b)| length((place(a), place(b)))).sum();
        let width = (0.45 * dot).min(25_000.0 / total).max(dot.min(0.8));
        if let Some((is_first, _)) = &marks.sets {
            let draw_set = |set: usize, is_paired: bool, out: &mut _| {
                let is_drawn = |&item: &usize| {
                    is_first[item] == (set == 0)
                        && marks.unmatched.binary_search(&item).is_err() == is_paired
                };
                let dots = (0..is_first.len())
                    .filter(is_drawn)
                    .map(|item| format!("M{}h.01", place(item)));
                paths(out, &set_style(set, dot, if is_paired { 1.0 } else { 0.3 }), dots)
            };
            [1, 0].into_iter().try_for_each(|set| draw_set(set, false, out))?;
            let most = marks.amounts.iter().copied().fold(0.0, f64::max);
            let class = |at: usize| {
                marks
                    .amounts
                    .get(at)
                    .map_or(0, |it| (it / most * WIDTH_CLASSES as f64).ceil() as usize)
            };
            for own in 0..=WIDTH_CLASSES {
                let width = if own == 0 {
                    width.min(1.5)
                } else {
                    WIDEST_LINE * width * own as f64 / WIDTH_CLASSES as f64
                };
                let links = marks
                    .pairs
                    .iter()
                    .enumerate()
                    .filter(|it| class(it.0) == own)
                    .map(|it| link(it.1));
                paths(out, &stroke(FAINT, width), links)?;
            }
            return [1, 0].into_iter().try_for_each(|set| draw_set(set, true, out));
        }
        paths(out, &stroke(PAIR, width), marks.pairs.iter().map(link))?;
        let dots = (0..self.spots.len()).filter(|row| marks.unmatched.binary_search(row).is_err());
        paths(out, &stroke(INK, dot), dots.map(|row| format!("M{}h.01", place(row))))?;
        // A few unpaired rows must stand out in a crowd, but many must not hide the pairs.
        let arm = (40.0 / (marks.unmatched.len() as f64).sqrt()).clamp(0.7 * dot, 5.0);
        let crosses = marks.unmatched.iter().map(|&row| cross(place(row), arm));
        paths(out, &stroke(UNPAIRED, arm / 2.0), crosses)
    }

    /// Puts each id away from its partner, clear of other ids and items, or else leaves it out.
    pub(super) fn draw_labels(
        &self,
        page: &Page,
        marks: &Marks<'_>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        const LETTER_WIDTH: f64 = 7.0;
        let places: Vec<At> = self.spots.iter().map(|&spot| page.place(spot)).collect();
        let mut partners = places.clone();
        for &(a, b) in &marks.pairs {
            (partners[a], partners[b]) = (places[b], places[a]);
        }
        let around = |At(x, y), [wide, tall]: Spot| [x - wide, y - tall, x + wide, y + tall];
        let meets =
            |a: &[f64; 4], b: &[f64; 4]| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
        let mut taken: Vec<_> = places.iter().map(|&place| around(place, [4.0, 4.0])).collect();
        writeln!(out, r#"<g font-size="12" fill="{FAINT}">"#)?;
        for (row, &At(x, y)) in places.iter().enumerate() {
            let label = excerpt(&(marks.label)(row));
            let half = LETTER_WIDTH * label.chars().count() as f64 / 2.0;
            let across = if partners[row].0 > x { -1.0 } else { 1.0 };
            let down = if partners[row].1 > y { -1.0 } else { 1.0 };
            let sides = [(across, 0.0), (0.0, down), (-across, 0.0), (0.0, -down)];
            let extent = |(dx, dy): (f64, f64)| {
                around(At(x + dx * (half + 9.0), y + dy * 14.0), [half, 6.0])
            };
            let is_free = |it: [f64; 4]| {
                it[0] > 0.0 && it[2] < WIDTH && !taken.iter().any(|other| meets(&it, other))
            };
            if let Some((dx, dy)) = sides.into_iter().find(|&side| is_free(extent(side))) {
                let anchor = ["end", "middle", "start"][(dx + 1.0) as usize];
                let (x, y, label) = (x + 9.0 * dx, y + 14.0 * dy + 4.0, escaped(&label));
                writeln!(
                    out,
                    r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{label}</text>"#
                )?;
                taken.push(extent((dx, dy)));
            }
        }
        writeln!(out, "</g>")
    }
}

/// Round dots for the first set and squares for the second, so that colour is not all that differs.
fn set_style(set: usize, size: f64, opacity: f64) -> String {
    let (cap, size) = [("round", 1.15 * size), ("square", 0.9 * size)][set];
    format!(r#"{} stroke-linecap="{cap}" stroke-opacity="{opacity}""#, stroke(SETS[set], size))
}

fn cross(At(x, y): At, arm: f64) -> String {
    let (left, right, top, bottom) = (x - arm, x + arm, y - arm, y + arm);
    format!("M{} {}M{} {}", At(left, top), At(right, bottom), At(left, bottom), At(right, top))
}
