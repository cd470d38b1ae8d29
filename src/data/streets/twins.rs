//! Streets that are listed once in each direction, as OSMnx and DIMACS list them.

use rayon::prelude::*;

use super::listing::Listing;
use super::street::Street;
use crate::data::choices::Listed;
use crate::data::notice::Notices;
use crate::data::options::ReadOptions;
use crate::data::phrases::counted;

/// The share by which two computations of one length may differ.
const ROUNDING: f64 = 1e-6;

/// Makes one street of each two twins, records whether it did, and returns the streets that stay.
pub(super) fn merge(
    listing: &mut Listing,
    read_as: &mut ReadOptions,
    notices: &mut Notices,
) -> Vec<usize> {
    let streets = &mut listing.streets;
    let (twins, unequal) = find(streets, read_as.symmetrize.is_some());
    let two_way = streets.iter().filter(|it| !it.is_one_way && it.ends[0] != it.ends[1]).count();
    let opposed =
        twins.iter().filter(|it| streets[it[0]].ends[0] != streets[it[0]].ends[1]).count();
    let is_evident = listing.is_directed
        || read_as.symmetrize.is_some()
        || (2 * opposed == two_way && opposed > 1);
    let is_twice = read_as
        .listed
        .map_or(is_evident || (opposed > 0 && 4 * opposed >= two_way), |it| it == Listed::Twice);
    let count = counted(if is_twice { twins.len() } else { opposed }, "street");
    match (is_twice, read_as.listed.is_none()) {
        (true, true) if !twins.is_empty() => notices
            .add(!is_evident, format!("{count} listed in both directions count once"))
            .advise("`listed once` makes each row a street"),
        (false, true) if opposed > 0 => notices
            .warn(format!("{count} listed in both directions count twice"))
            .advise("pass `listed twice` if each is one street, or `listed once`"),
        _ => {}
    }
    if unequal > 0 && (is_twice || 4 * unequal >= two_way) && read_as.listed != Some(Listed::Once) {
        notices
            .warn(format!(
                "{} of opposite rows differ in length, and count as two streets each",
                counted(unequal, "pair")
            ))
            .advise("pass `symmetrize mean`, min or max if they are one");
    }
    if is_twice && listing.is_directed {
        let mut has_twin = vec![false; streets.len()];
        twins.as_flattened().iter().for_each(|&it| has_twin[it] = true);
        // Where nearly all have a way back, one that lacks it is one-way.
        let is_telling = listing.is_declared_directed || 4 * twins.len() > streets.len();
        streets.iter_mut().zip(has_twin).for_each(|(it, has_twin)| {
            it.is_one_way |= is_telling && !has_twin && it.ends[0] != it.ends[1]
        });
    }
    read_as.listed = Some(if is_twice { Listed::Twice } else { Listed::Once });
    let mut stays = vec![true; streets.len()];
    for [first, second] in twins.into_iter().filter(|_| is_twice) {
        let Street { length, is_required, .. } = streets[second];
        streets[first].length = read_as
            .symmetrize
            .map_or(streets[first].length, |how| how.apply(streets[first].length, length));
        streets[first].is_required |= is_required;
        stays[second] = false;
    }
    (0..stays.len()).filter(|&it| stays[it]).collect()
}

/// The twins, each with the earlier first, and how many more there would be if lengths did not count.
fn find(streets: &[Street], any_length: bool) -> (Vec<[usize; 2]>, usize) {
    let key = |&at: &usize| {
        (streets[at].ends[0].min(streets[at].ends[1]), streets[at].ends[0].max(streets[at].ends[1]))
    };
    let mut order: Vec<((u32, u32), usize)> =
        (0..streets.len()).filter(|&it| !streets[it].is_one_way).map(|it| (key(&it), it)).collect();
    order.par_sort_unstable();
    let (mut twins, mut unequal) = (Vec::new(), 0);
    for parallel in order.chunk_by_mut(|a, b| a.0 == b.0).filter(|it| it.len() > 1) {
        parallel.sort_by(|a, b| streets[a.1].length.total_cmp(&streets[b.1].length));
        let (is_loop, mut ways) = (parallel[0].0.0 == parallel[0].0.1, [Vec::new(), Vec::new()]);
        for (rank, &((low, _), at)) in parallel.iter().enumerate() {
            ways[if is_loop { rank % 2 } else { usize::from(streets[at].ends[0] != low) }].push(at);
        }
        let (mut alone, [there, back]) = ([0, 0], &mut ways);
        while let (Some(&a), Some(&b)) = (there.last(), back.last()) {
            let [x, y] = [a, b].map(|it| streets[it].length);
            if any_length || (x - y).abs() <= ROUNDING * x.min(y) {
                twins.push([a.min(b), a.max(b)]);
                let _ = (there.pop(), back.pop());
            } else {
                alone[usize::from(x < y)] += 1;
                if x < y {
                    back.pop()
                } else {
                    there.pop()
                };
            }
        }
        unequal += if is_loop { 0 } else { (alone[0] + there.len()).min(alone[1] + back.len()) };
    }
    (twins, unequal)
}
