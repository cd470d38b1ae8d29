//! A picture of streets, with a route over them or paths between stops.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Write};

use super::draw::{Marks, Page};
use super::figure::Figure;
use super::flatten::scale_distances;
use super::ink::{INK, PAIR, UNPAIRED, begin, escaped, headings, paths, stroke};
use super::spot::Spot;
use crate::data::dataset::{Dataset, Street, Streets};
use crate::data::message::counted;
use crate::data::table::Rows;
use crate::graph::{Bump, nearest_sources};
use crate::routes::Route;

const UNUSED: &str = "#b9c3cc";
const MOST_LABELLED: usize = 80;

/// A class of streets or vertices, as the legend names it.
struct Layer<'a> {
    colour: &'a str,
    /// As a share of the usual width.
    width: f64,
    label: &'a str,
    members: Vec<usize>,
}

pub(crate) fn draw_route(
    streets: &Streets,
    route: &Route,
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut times = vec![0; streets.streets.len()];
    route.steps().iter().for_each(|it| times[it.edge] += 1);
    let walked = |count: usize| (0..times.len()).filter(|&it| times[it].min(2) == count).collect();
    let lines =
        [(UNUSED, 0.6, "not walked"), (PAIR, 1.0, "walked once"), (UNPAIRED, 2.2, "walked again")];
    let lines = [0, 1, 2].map(|at| Layer {
        colour: lines[at].0,
        width: lines[at].1,
        label: lines[at].2,
        members: walked(at),
    });
    let ends = route.walks().flat_map(|it| [it[0].from, it[it.len() - 1].to]).collect();
    let label = |vertex| streets.name(vertex).into_owned();
    draw(
        streets,
        &lines,
        &[Layer { colour: INK, width: 5.0, label: "start and end", members: ends }],
        &label,
        title,
        out,
    )
}

/// `paths` has the edges of each pair of the dataset's stops.
pub(crate) fn draw_paths(
    dataset: &Dataset,
    streets: &Streets,
    (pairs, paths): (&[(usize, usize)], &[Vec<usize>]),
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let stops = streets.stops.as_deref().unwrap_or_default();
    let mut is_paired = vec![false; stops.len()];
    pairs.iter().for_each(|&(a, b)| (is_paired[a], is_paired[b]) = (true, true));
    let vertices = |wanted: bool| {
        (0..stops.len()).filter(|&it| is_paired[it] == wanted).map(|it| stops[it]).collect()
    };
    let lines = [
        Layer {
            colour: UNUSED,
            width: 0.6,
            label: "streets",
            members: (0..streets.streets.len()).collect(),
        },
        Layer { colour: PAIR, width: 2.0, label: "paths", members: paths.concat() },
    ];
    let dots =
        [(INK, "stops", true), (UNPAIRED, "unpaired", false)].map(|(colour, label, is_paired)| {
            Layer { colour, width: 4.0, label, members: vertices(is_paired) }
        });
    let label = |vertex| {
        stops
            .iter()
            .position(|&it| it == vertex)
            .map_or_else(String::new, |it| dataset.name(it).into())
    };
    draw(streets, &lines, &dots, &label, title, out)
}

fn draw(
    streets: &Streets,
    lines: &[Layer<'_>],
    dots: &[Layer<'_>],
    label: &dyn Fn(usize) -> String,
    title: &str,
    out: &mut impl Write,
) -> io::Result<()> {
    let (mut figure, shapes) = lay_out(streets);
    // The page must hold the bends too, but only vertices are labelled.
    figure.spots.extend(shapes.iter().flatten());
    let page = Page::fitting(&figure);
    figure.spots.truncate(streets.network.len);
    let (height, width) = (page.height(), (70.0 / (shapes.len() as f64).sqrt()).clamp(0.15, 2.5));
    begin(height, title, out)?;
    let mut x = 24.0;
    for (layer, is_dot) in lines
        .iter()
        .map(|it| (it, false))
        .chain(dots.iter().map(|it| (it, true)))
        .filter(|it| !it.0.members.is_empty())
    {
        let piece = |&it: &usize| {
            if is_dot {
                format!("M{}h.01", page.place(figure.spots[it]))
            } else {
                page.polyline(&shapes[it])
            }
        };
        let least =
            if is_dot { (100.0 / (layer.members.len() as f64).sqrt()).min(8.0) } else { 0.0 };
        paths(
            out,
            &stroke(layer.colour, (layer.width * width).max(least)),
            layer.members.iter().map(piece),
        )?;
        let (y, sample) = (height - 14.0, if is_dot { "m14 0h.01" } else { "h22" });
        paths(
            out,
            &stroke(layer.colour, 2.2 * layer.width),
            [format!("M{x} {}{sample}", y - 4.5)].into_iter(),
        )?;
        writeln!(
            out,
            r#"<text x="{}" y="{y}" font-size="13" fill="{INK}">{}</text>"#,
            x + 30.0,
            escaped(layer.label)
        )?;
        x += 160.0;
    }
    if streets.network.len <= MOST_LABELLED {
        // Streets leave a junction on all sides, so its name is raised, and gets a white rim.
        writeln!(
            out,
            r#"<g transform="translate(0 -10)" stroke="white" stroke-width="3" paint-order="stroke">"#
        )?;
        figure.draw_labels(
            &page,
            &Marks { amounts: &[], pairs: Vec::new(), unmatched: Vec::new(), sets: None, label },
            out,
        )?;
        writeln!(out, "</g>")?;
    }
    headings(title, &format!("{}; {}", counted(shapes.len(), "street"), figure.caption), out)?;
    writeln!(out, "</svg>")
}

/// The vertices, and the line of each street.
fn lay_out(streets: &Streets) -> (Figure, Vec<Vec<Spot>>) {
    let (geometry, plain) = (streets.geometry.as_ref(), |spots, caption: &str| Figure {
        spots,
        caption: caption.into(),
        ..Figure::default()
    });
    let figure = match geometry {
        Some(it) if it.is_on_earth => {
            Figure::of_places(Rows::new(it.places.as_flattened().into(), 2))
        }
        Some(it) => plain(it.places.clone(), "x across, y up"),
        None => plain(
            by_path_lengths(streets),
            "placed by the lengths of shortest paths, since the file has no coordinates",
        ),
    };
    let project = |place: Spot| figure.map.as_ref().map_or(place, |it| it.0.project(&place));
    let span = |&[a, b]: &[u32; 2]| {
        [0, 1].map(|axis| figure.spots[b as usize][axis] - figure.spots[a as usize][axis])
    };
    let typical =
        streets.streets.iter().map(|it| span(&it.ends)).map(|[x, y]| x.hypot(y)).sum::<f64>()
            / streets.streets.len() as f64;
    let mut straight_ones = HashMap::new();
    let shape = |(edge, street): (usize, &Street)| {
        let ends @ [a, b] =
            [street.ends[0].min(street.ends[1]), street.ends[0].max(street.ends[1])];
        if let Some(line) =
            geometry.map(|it| it.line(&streets.streets, edge, a as usize)).filter(|it| it.len() > 2)
        {
            return line.into_iter().map(project).collect();
        }
        // Parallel streets bow to either side by turns, and a loop becomes a circle.
        let rank: i32 = *straight_ones.entry(ends).and_modify(|it| *it += 1).or_insert(0);
        let ([x, y], [dx, dy], bow) = (
            figure.spots[a as usize],
            span(&ends),
            0.6 * f64::from((rank + 1) / 2 * (1 - rank % 2 * 2)),
        );
        let radius = 0.1 * f64::from(rank + 2) * if typical > 0.0 { typical } else { 1.0 };
        let at = |share: f64| match (share * std::f64::consts::TAU).sin_cos() {
            (sin, cos) if a == b => [x + radius * sin, y + radius * (1.0 - cos)],
            _ => [
                x + share * dx - bow * share * (1.0 - share) * dy,
                y + share * dy + bow * share * (1.0 - share) * dx,
            ],
        };
        let corners = if a == b || rank > 0 { 20 } else { 1 };
        (0..=corners).map(|it| at(f64::from(it) / f64::from(corners))).collect()
    };
    let shapes = streets.streets.iter().enumerate().map(shape).collect();
    (figure, shapes)
}

fn by_path_lengths(streets: &Streets) -> Vec<Spot> {
    let (arena, network) = (Bump::new(), &streets.network);
    let Ok((graph, _)) = network.graph(&arena, |it| network.edges[it].length()) else {
        return vec![[0.0; 2]; network.len];
    };
    // Other pieces lie a little beyond the farthest vertex of a pivot's own.
    let from = |pivot: usize| {
        let lengths: Vec<f64> =
            nearest_sources(graph, |it| it == pivot).iter().map(|it| it.length).collect();
        (pivot, lengths.iter().copied().filter(|it| it.is_finite()).fold(0.0, f64::max), lengths)
    };
    let (latest, beyond) = (RefCell::new(None), RefCell::new(None));
    scale_distances(network.len, |vertex, pivot| {
        let mut latest = latest.borrow_mut();
        latest.take_if(|it: &mut (usize, f64, Vec<f64>)| it.0 != pivot);
        let (_, farthest, lengths) = latest.get_or_insert_with(|| from(pivot));
        let beyond = *beyond.borrow_mut().get_or_insert(1.5 * *farthest + f64::MIN_POSITIVE);
        if lengths[vertex].is_finite() { lengths[vertex] } else { beyond.max(*farthest) }
    })
}
