//! The solve that `docs/blossom.md` follows. Its pictures and tables must be what the solver does.
//!
//! To draw the pictures again, run this with `REDRAW=1`.

use std::path::Path;

use super::picture::{State, name};
use super::trace::Step;
use crate::exact::blossom::{Arcs, CostEdge, MAX_CEILING, Solver};

/// Six points whose solve needs every operation, and has no negative dual.
const POINTS: [[i64; 2]; 6] = [[420, 80], [40, 240], [180, 60], [0, 20], [260, 280], [260, 160]];
const LEN: u32 = POINTS.len() as u32;
const VIEW: [i64; 4] = [-160, -135, 760, 540];
/// The steps that have a picture.
const PICTURED: [usize; 10] = [0, 2, 4, 5, 7, 8, 9, 10, 11, 13];
/// The real solver starts with more, and would then have every pair of so few points.
const NEIGHBORS: usize = 2;

/// The distance, rounded down to an even number.
fn cost(u: u32, v: u32) -> i64 {
    let [[x1, y1], [x2, y2]] = [u, v].map(|end| POINTS[end as usize]);
    ((x1 - x2).pow(2) + (y1 - y2).pow(2)).isqrt() & !1
}

fn all_pairs() -> impl Iterator<Item = CostEdge> {
    (0..LEN).flat_map(|u| (u + 1..LEN).map(move |v| (u, v, cost(u, v))))
}

struct Frame {
    what: String,
    state: State,
    edges: Vec<CostEdge>,
    violated: Vec<CostEdge>,
}

/// What the duals demand of a pair: those of its ends, and of the blossoms that it leaves.
fn demand(state: &State, u: u32, v: u32) -> i64 {
    let left = state.blossoms.iter().filter(|it| it.0.contains(&u) != it.0.contains(&v));
    state.duals[u as usize] + state.duals[v as usize] + left.map(|it| it.1).sum::<i64>()
}

fn bound(state: &State) -> i64 {
    state.duals.iter().chain(state.blossoms.iter().map(|it| &it.1)).sum()
}

fn pairs(state: &State) -> impl Iterator<Item = (u32, u32)> {
    state.pairs.iter().map(|it| (it.from.min(it.to).0, it.from.max(it.to).0))
}

fn names(vertices: &[u32]) -> String {
    vertices.iter().copied().map(name).collect()
}

fn describe(step: Step) -> String {
    match step {
        Step::Grow(v) => format!("grow into {}", name(v)),
        Step::Shrink(u, v) => format!("shrink along {}{}", name(u), name(v)),
        Step::Expand => "expand".into(),
        Step::Shortcut => "take a shortcut".into(),
        Step::Augment(u, v) => format!("augment along {}{}", name(u), name(v)),
        Step::Retire(v) => format!("retire {}", name(v)),
    }
}

/// Solves, prices and repairs until no pair is violated.
fn frames() -> Vec<Frame> {
    let len = POINTS.len();
    let costs_from = |u: u32| {
        let others = (0..LEN).filter(|&v| v != u);
        let mut costs: Vec<i64> = others.map(|v| cost(u, v)).collect();
        costs.sort();
        costs
    };
    let is_near =
        |&(u, v, cost): &CostEdge| [u, v].iter().any(|&it| cost <= costs_from(it)[NEIGHBORS - 1]);
    let mut edges: Vec<CostEdge> = all_pairs().filter(is_near).collect();
    let start: Vec<i64> = (0..LEN).map(|u| costs_from(u)[0] / 2).collect();
    let mut solver =
        Solver::new(Arcs::from_edges(len, edges.iter().copied()), &start, MAX_CEILING, false);
    let at_rest = |solver: &mut Solver, what: &str, edges: &[CostEdge]| {
        let state = State::read(&solver.nesting.regions([len].into_iter())[0], 0);
        let is_violated = |&(u, v, cost): &CostEdge| demand(&state, u, v) > cost;
        let violated = all_pairs().filter(is_violated).collect();
        Frame { what: what.into(), edges: edges.to_vec(), violated, state }
    };
    let mut frames = vec![at_rest(&mut solver, "start", &edges)];
    loop {
        while let Some(&root) = solver.unpaired.first() {
            solver.watch_turn(root.0, |step, time, region| {
                let what = format!("root {}, time {time}: {}", name(root.0), describe(step));
                let state = State::read(region, time);
                frames.push(Frame { what, state, edges: edges.clone(), violated: Vec::new() });
            });
        }
        frames.push(at_rest(&mut solver, "price", &edges));
        let violated = frames[frames.len() - 1].violated.clone();
        if violated.is_empty() {
            return frames;
        }
        solver.add_edges(&violated, &violated);
        edges.extend(violated);
        frames.push(at_rest(&mut solver, "repair", &edges));
    }
}

/// The page's table of steps, with the bound and the pairs after each.
fn table_of_steps(frames: &[Frame]) -> String {
    let row = |(number, frame): (usize, &Frame)| {
        let (what, state) = (&frame.what, &frame.state);
        let duals: Vec<String> = state.duals.iter().map(i64::to_string).collect();
        let blossom = |(members, dual): &(Vec<u32>, i64)| format!("{} {dual}", names(members));
        let blossoms: Vec<String> = state.blossoms.iter().map(blossom).collect();
        let mut pairs: Vec<String> = pairs(state).map(|(u, v)| names(&[u, v])).collect();
        pairs.sort();
        let (duals, blossoms, pairs) = (duals.join(" | "), blossoms.join(", "), pairs.join(" "));
        format!("| {number} | {what} | {duals} | {blossoms} | {} | {pairs} |\n", bound(state))
    };
    frames.iter().enumerate().map(row).collect()
}

/// The page's last table: each pair's cost against what the duals demand of it.
fn table_of_slacks(state: &State) -> String {
    let row = |u: u32| {
        let cell = |v: u32| match u < v {
            true => format!(" {} ≥ {} |", cost(u, v), demand(state, u, v)),
            false => " |".into(),
        };
        format!("| {} |{}\n", name(u), (1..LEN).map(cell).collect::<String>())
    };
    (0..LEN - 1).map(row).collect()
}

#[test]
fn the_walkthrough_shows_what_the_solver_does() {
    let (frames, docs) = (frames(), Path::new(env!("CARGO_MANIFEST_DIR")).join("docs"));
    let last = &frames[frames.len() - 1].state;
    let total: i64 = pairs(last).map(|(u, v)| cost(u, v)).sum();
    assert_eq!((pairs(last).count(), total), (POINTS.len() / 2, bound(last)));

    let (tables, redraws) =
        ([table_of_steps(&frames), table_of_slacks(last)], std::env::var_os("REDRAW").is_some());
    let read = |path: &Path| std::fs::read_to_string(path).unwrap().replace('\r', "");
    for number in PICTURED {
        let Frame { state, edges, violated, .. } = &frames[number];
        let picture = state.draw((&POINTS, VIEW), edges, violated).unwrap();
        let path = docs.join(format!("blossom/step-{number}.svg"));
        if redraws {
            std::fs::write(&path, &picture).unwrap();
        }
        assert_eq!(read(&path), picture, "step {number}");
    }
    let page = read(&docs.join("blossom.md"));
    assert!(tables.iter().all(|it| page.contains(it)), "the page lacks\n{}", tables.join("\n"));
}
