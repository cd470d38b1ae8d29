//! Branch and bound on a whole list of blocks, which settles a small group exactly.

use super::columns::Partition;
use super::shape::Seating;

/// A block or a bye: its members as bits, its place among the sizes, and what it adds to the base.
#[derive(Clone, Copy)]
struct Choice {
    members: u128,
    kind: usize,
    excess: f64,
}

/// The lightest seating below `known` that `budget` steps find, and whether there can be none lighter.
/// Any values `y` will do, but the better their bound, the fewer blocks are tried.
pub(super) fn lightest(
    partition: &Partition,
    y: &[f64],
    known: f64,
    mut budget: usize,
) -> (Option<Seating>, bool) {
    let (len, sizes) = (y.len(), &partition.sizes);
    let byes = len - sizes.iter().map(|it| it.size * it.count).sum::<usize>();
    let top = y.iter().copied().fold(f64::MIN, f64::max);
    let least: Vec<f64> = sizes
        .iter()
        .map(|it| (0..it.weights.len()).map(|at| it.reduced(at, y)).fold(f64::INFINITY, f64::min))
        .collect();
    let base = y.iter().sum::<f64>() - top * byes as f64
        + sizes.iter().zip(&least).map(|(it, least)| least * it.count as f64).sum::<f64>();
    let (mut limit, mut left): (_, Vec<usize>) =
        (known - base, sizes.iter().map(|it| it.count).chain([byes]).collect());
    // Under its lowest member, which is the first to need a seat.
    let mut choices: Vec<Vec<Choice>> = (0..len)
        .map(|it| vec![Choice { members: 1 << it, kind: sizes.len(), excess: top - y[it] }])
        .collect();
    for (kind, columns) in sizes.iter().enumerate() {
        for at in 0..columns.weights.len() {
            let (members, excess) = (
                columns.block(at).iter().map(|it| 1_u128 << it).sum::<u128>(),
                columns.reduced(at, y) - least[kind],
            );
            choices[members.trailing_zeros() as usize].extend((excess < limit).then_some(Choice {
                members,
                kind,
                excess,
            }));
        }
    }
    choices.iter_mut().for_each(|it| it.sort_by(|a, b| a.excess.total_cmp(&b.excess)));
    // Each choice so far, with where to go on after it and the sum before it.
    let (mut path, mut best): (Vec<(Choice, usize, f64)>, _) = (Vec::new(), None);
    let (mut taken, mut next, mut sum) = (0_u128, 0, 0.0);
    loop {
        let rest = choices.get(taken.trailing_ones() as usize).map(|it| &it[next..]);
        if rest.is_none() {
            (limit, best) = (
                sum,
                Some(
                    path.iter()
                        .filter(|it| it.0.kind < sizes.len())
                        .map(|it| it.0.members)
                        .collect::<Vec<_>>(),
                ),
            );
        }
        let mut open = rest
            .unwrap_or_default()
            .iter()
            .take_while(|it| sum + it.excess < limit)
            .inspect(|_| budget = budget.saturating_sub(1))
            .enumerate();
        match open.find(|(_, it)| it.members & taken == 0 && left[it.kind] > 0) {
            Some((skipped, &choice)) => {
                path.push((choice, next + skipped + 1, sum));
                left[choice.kind] -= 1;
                (taken, next, sum) = (taken | choice.members, 0, sum + choice.excess);
            }
            None => {
                let Some((choice, resume, before)) = path.pop() else { break };
                left[choice.kind] += 1;
                (taken, next, sum) = (taken ^ choice.members, resume, before);
            }
        }
        if budget == 0 {
            break;
        }
    }
    let block = |members: u128| (0..len as u32).filter(|it| members >> it & 1 == 1).collect();
    (best.map(|it| it.into_iter().map(block).collect()), budget > 0)
}
