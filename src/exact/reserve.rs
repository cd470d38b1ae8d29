//! Pricing in many dimensions, where every search has to look at all items.
//!
//! Each vertex gets an *allowance*, a little above its Y. The *reserve* lists every allowed pair
//! that is no edge and costs less than its two allowances. While no Y exceeds its allowance, only
//! those pairs can be violated. So a round scans from the few vertices that have outgrown theirs,
//! and otherwise reads the reserve.
//!
//! That leaves Z out. Where large blossoms have large duals the reserve overflows, and
//! [`pricing`](super::pricing) takes over.

use rayon::prelude::*;

use super::problem::{PriceRequest, Prices, with_leeway};
use super::range_min::RangeMin;
use super::tuning::{
    FIRST_HEADROOM, HEADROOM_SHRINKING, HEADROOM_TRIAL, LEAST_HEADROOM, MOST_HEADROOM_PAIRS,
    PAIRS_ADDED_PER_VERTEX, RESERVE_IN_ALL, RESERVE_PER_VERTEX,
};
use super::units::PROHIBITIVE;
use crate::index::{BATCH, Collector};
use crate::problem::Stratum;

/// For one stratum, by position.
pub(super) struct Reserve {
    allowances: Vec<i64>,
    /// The other end and the cost of each pair that a scan from here found.
    pairs: Vec<Vec<(u32, i64)>>,
    headroom: f64,
}

pub(super) enum Halt {
    Stopped,
    Overflowed,
}

impl Reserve {
    /// An empty reserve, if the stratum is better priced from one.
    pub(super) fn if_faster(stratum: &Stratum<'_>, request: &PriceRequest<'_>) -> Option<Self> {
        let own = &request.complete_below[stratum.first..][..stratum.len()];
        let is_plain = !request.units.is_free() && !stratum.screen.is_selective;
        (is_plain && stratum.index.scans_much()).then(|| Self {
            allowances: own.iter().map(|cost| cost / 2).collect(),
            pairs: vec![Vec::new(); stratum.len()],
            headroom: FIRST_HEADROOM,
        })
    }

    pub(super) fn price(
        &mut self,
        stratum: &Stratum<'_>,
        request: &PriceRequest<'_>,
        shared: &RangeMin<'_>,
    ) -> Result<Vec<Prices>, Halt> {
        let outgrown = self.renew_allowances(stratum, request);
        let stride = outgrown.len() / HEADROOM_TRIAL + 1;
        let trial: Vec<usize> = outgrown.iter().copied().step_by(stride).collect();
        while !self.passes_trial(&trial, outgrown.len(), stratum, request)? {
            self.headroom /= HEADROOM_SHRINKING;
            self.renew_allowances(stratum, request);
        }
        let rest = outgrown.chunks(stride).flat_map(|it| &it[1..]).copied();
        self.scan_from(&rest.collect::<Vec<_>>(), stratum, request)?;
        let read = |(number, lists): (usize, &[Vec<(u32, i64)>])| {
            let (mut prices, mut found) = (Prices::default(), Vec::new());
            for (u, list) in (stratum.first + number * BATCH..).zip(lists) {
                let (totals, ranks) = (&request.duals.totals, &request.duals.ranks);
                found.extend(list.iter().filter_map(|&(v, cost)| {
                    let slack = with_leeway(cost) - totals[u] - totals[v as usize];
                    let joint = || 2 * shared.between(ranks[u], ranks[v as usize]);
                    let slack = (slack < request.margin_of(u)).then(|| slack + joint())?;
                    (slack < request.margin_of(u) && request.is_new((u, v as usize), cost, slack))
                        .then_some((slack, v, cost))
                }));
                found.sort_unstable();
                prices.add(u as u32, found.drain(..).take(PAIRS_ADDED_PER_VERTEX));
                if self.allowances[u - stratum.first] < totals[u]
                    && request.complete_below[u] < PROHIBITIVE
                {
                    prices.is_partial = true;
                    prices.unfinished.push(u as u32);
                }
            }
            prices
        };
        let batches: Vec<Prices> = self.pairs.par_chunks(BATCH).enumerate().map(read).collect();
        // Duals that are far too high overflow it too, but come down with the next repair.
        let may_be_partial =
            !request.needs_bound && batches.iter().any(|it| !it.violated.is_empty());
        match may_be_partial || !batches.iter().any(|it| it.is_partial) {
            true => Ok(batches),
            false => Err(Halt::Overflowed),
        }
    }

    /// Scans from a sample of `count` vertices, and says whether the headroom will do.
    fn passes_trial(
        &mut self,
        trial: &[usize],
        count: usize,
        stratum: &Stratum<'_>,
        request: &PriceRequest<'_>,
    ) -> Result<bool, Halt> {
        let may_shrink = self.headroom > LEAST_HEADROOM;
        self.scan_from(trial, stratum, request)?;
        let totals = &request.duals.totals;
        let spare = |&at: &usize| {
            let own = totals[stratum.first + at];
            self.pairs[at].iter().filter(|it| it.1 > own + totals[it.0 as usize]).count()
        };
        if may_shrink && trial.iter().map(spare).sum::<usize>() > MOST_HEADROOM_PAIRS * trial.len()
        {
            return Ok(false);
        }
        let each = trial.iter().map(|&at| self.pairs[at].len()).sum::<usize>() / trial.len().max(1);
        let held: usize = self.pairs.iter().map(Vec::len).sum();
        if held + each * count > RESERVE_IN_ALL { Err(Halt::Overflowed) } else { Ok(true) }
    }

    /// Returns the positions whose allowance has risen. Lowering one needs no scan.
    fn renew_allowances(
        &mut self,
        stratum: &Stratum<'_>,
        request: &PriceRequest<'_>,
    ) -> Vec<usize> {
        let mut outgrown = Vec::new();
        for (position, allowance) in self.allowances.iter_mut().enumerate() {
            let v = stratum.first + position;
            let (total, complete_below) = (request.duals.totals[v], request.complete_below[v]);
            if complete_below == PROHIBITIVE {
                // All its pairs are edges.
                *allowance = total.min(0);
                continue;
            }
            let nearest = request.arcs.of(v as u32).map(|it| it.1).fold(complete_below, i64::min);
            // An outlier is about as far from all others, so the usual share would take them all in.
            let spread =
                (complete_below as f64 * request.contrast).min((complete_below - nearest) as f64);
            let ample = total + (self.headroom * spread) as i64;
            if total > *allowance {
                outgrown.push(position);
                *allowance = ample;
            }
            *allowance = ample.min(*allowance);
        }
        outgrown
    }

    fn scan_from(
        &mut self,
        origins: &[usize],
        stratum: &Stratum<'_>,
        request: &PriceRequest<'_>,
    ) -> Result<(), Halt> {
        if origins.is_empty() {
            return Ok(());
        }
        let weigh = |&allowance: &i64| request.units.weight(allowance as f64);
        let radii: Vec<f64> = self.allowances.iter().map(weigh).collect();
        let max_distance = stratum.screen.max_distance;
        let radii = stratum.index.with_radii(&radii, max_distance).ok_or(Halt::Overflowed)?;
        let allowances = &self.allowances[..];
        let scan = |origins: &[usize]| {
            if (request.should_stop)() {
                return Err(Halt::Stopped);
            }
            let start = |&origin: &usize| Partners {
                stratum,
                request,
                allowances,
                origin,
                allowance: allowances[origin],
                pairs: Vec::new(),
            };
            let mut batch: Vec<Partners<'_>> = origins.iter().map(start).collect();
            radii.search(&mut batch);
            Ok(batch.into_iter().map(|it| (it.allowance, it.pairs)).collect())
        };
        let found: Result<Vec<Vec<_>>, Halt> =
            origins.par_chunks(origins.len().div_ceil(2).min(BATCH / 2)).map(scan).collect();
        for (&origin, found) in origins.iter().zip(found?.into_iter().flatten()) {
            (self.allowances[origin], self.pairs[origin]) = found;
        }
        Ok(())
    }
}

/// The scan from one vertex.
struct Partners<'a> {
    stratum: &'a Stratum<'a>,
    request: &'a PriceRequest<'a>,
    allowances: &'a [i64],
    origin: usize,
    allowance: i64,
    pairs: Vec<(u32, i64)>,
}

impl Collector for Partners<'_> {
    fn origin(&self) -> usize {
        self.origin
    }

    fn radius(&self) -> f64 {
        // Costs are rounded down to even numbers, so a distance may be up to 2 units more.
        self.request.units.weight((self.allowance + 2) as f64)
    }

    fn visit(&mut self, position: usize, key: f64) {
        let Self { stratum, request, allowances, origin, .. } = *self;
        let distance = stratum.index.distance(origin, position, key);
        let cost = request.units.cost(distance);
        let [u, v] = [origin, position].map(|it| stratum.first + it);
        if cost >= self.allowance + allowances[position]
            || cost < request.complete_below[u].max(request.complete_below[v])
            || !stratum.screen.allows(origin, position, distance)
        {
            return;
        }
        self.pairs.push((v as u32, cost));
        if self.pairs.len() == 2 * RESERVE_PER_VERTEX {
            let needs = |&(v, cost): &(u32, i64)| cost - allowances[v as usize - stratum.first];
            self.pairs.select_nth_unstable_by_key(RESERVE_PER_VERTEX, needs);
            self.allowance = needs(&self.pairs[RESERVE_PER_VERTEX]);
            self.pairs.truncate(RESERVE_PER_VERTEX);
        }
    }
}
