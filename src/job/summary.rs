//! The lines that sum up a pairing.

use super::front_end::FrontEnd;
use crate::data::message::{counted, listed, readable};
use crate::data::solve::{Counts, Pairing};

pub(super) fn report(pairing: &Pairing<'_>, seconds: f64, user: &dyn FrontEnd) {
    user.say(&format!("{}: {pairing} ({seconds:.2} s)", pairing.algorithm));
    if let Some(figures) = pairing.figures().filter(|it| !it.is_optimal) {
        let factor = figures.guarantee.map_or("no factor is guaranteed".into(), |factor| {
            format!("guaranteed within {} times the optimum", readable(factor))
        });
        let (side, bound) = if figures.conditions.maximize {
            ("upper", figures.upper_bound)
        } else {
            ("lower", figures.lower_bound)
        };
        user.say(&format!("{side} bound {}; {factor}", readable(bound)));
    }
    if let Some(levels) = pairing.matching().map(|it| it.levels()).filter(|it| !it.is_empty()) {
        let sizes = levels.iter().map(|level| match (level.is_exact, level.rounds) {
            (true, _) => format!("{} exactly", level.size),
            (false, 0) => level.size.to_string(),
            (false, rounds) => format!("{} in {}", level.size, counted(rounds, "round")),
        });
        user.say(&format!("levels: {}", listed(sizes)));
    }
    if let Some((seed, _)) = pairing.arms {
        user.say(&format!(
            "two arms, by a coin toss in each pair; the seed of the tosses is {seed}"
        ));
    }
    for (set, counts) in ["first", "second"].into_iter().zip(pairing.counts().into_iter().flatten())
    {
        let Counts { matched, unmatched, dropped, effective_size } = counts;
        user.say(&format!("{set} set: {matched} matched, {unmatched} unmatched, {dropped} dropped; effective size {effective_size:.1}"));
    }
    if let Some(test) = pairing.cross_match() {
        let (mixed, [expected, pvalue]) =
            (counted(test.statistic, "mixed pair"), [test.expected, test.pvalue].map(readable));
        user.say(&format!(
            "cross-match test: {mixed} where {expected} are expected; p-value {pvalue}"
        ));
    }
    match pairing.transport() {
        Some(found) if found.moved() == 0.0 => user.say("no mass moves"),
        Some(found) => {
            let distance = found.wasserstein(pairing.dataset.options().power.unwrap_or(1.0));
            user.say(&format!(
                "a mass of {} moves; the Wasserstein distance is {}",
                readable(found.moved()),
                readable(distance)
            ));
        }
        None => list_unpaired(pairing, user),
    }
    user.tell_all(pairing.notices());
}

fn list_unpaired(pairing: &Pairing<'_>, user: &dyn FrontEnd) {
    let (dataset, sets) =
        (pairing.dataset, [pairing.unmatched(), pairing.unmatched_other().unwrap_or_default()]);
    for (set, rows) in sets.into_iter().enumerate().filter(|it| !it.1.is_empty()) {
        let id = |row: usize| dataset.id(row + set * dataset.offset());
        let names = listed(
            rows.iter().map(|&row| id(row).map_or_else(|| format!("row {row}"), Into::into)),
        );
        let among = dataset.sets().map_or("", |_| [" in the first set", " in the second set"][set]);
        user.say(&format!("{} unpaired{among}: {names}", rows.len()));
    }
}
