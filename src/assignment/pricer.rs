//! Checks the askers' duals against all pairs, and adds the best offers to their candidates.

use std::borrow::Cow;

use super::arcs::{Arc, ArcRun};
use super::level::Level;
use super::network::{ASKERS, FlowNetwork, HOLDERS, UNLIMITED};
use super::offers::{Market, Offer, Wish};
use super::tuning;

pub(super) struct Pricer<'a> {
    pub(super) level: &'a Level<'a>,
    pub(super) network: &'a FlowNetwork,
    pub(super) market: Market<'a>,
    pub(super) tolerance: i64,
    /// The most that a holder's dual has risen since the last pricing.
    pub(super) rise: i64,
    /// The same since the first pricing.
    pub(super) rise_since_first: i64,
    /// Below what each asker's candidates were complete at the first pricing.
    pub(super) first_complete_below: &'a [i64],
    pub(super) breadth: usize,
    pub(super) may_drop: bool,
}

impl Pricer<'_> {
    /// Rewrites the lists of a run of askers. Returns those that an offer undercuts, with that offer.
    pub(super) fn price_run(
        &self,
        first: usize,
        run: &mut ArcRun,
        complete_below: &mut [i64],
    ) -> Vec<(u32, i64)> {
        let (askers, ceiling) = (&self.level.parts[ASKERS], self.network.ceilings[ASKERS]);
        let mut wishes = Vec::new();
        let mut places = Vec::new();
        for (place, complete_below) in complete_below.iter_mut().enumerate() {
            let asker = first + place;
            if ![UNLIMITED, i64::MIN].contains(complete_below) {
                // No offer is ever below 0.
                let still =
                    self.first_complete_below.get(asker).map_or(0, |it| it - self.rise_since_first);
                *complete_below = (*complete_below - self.rise).max(still).max(0);
            }
            if self.network.nodes[ASKERS][asker].dual > *complete_below {
                let wish = Wish::best_for(askers, asker, ceiling);
                wishes.push(Wish { count: self.count(asker, wish.group), ..wish });
                places.push(place);
            }
        }
        if wishes.is_empty() {
            return Vec::new();
        }
        let (mut rewritten, mut undercut) = (ArcRun::default(), Vec::new());
        let (mut places, mut next) = (places.into_iter(), 0);
        self.market.search_each(&wishes, |wish, offers| {
            let Some(place) = places.next() else { return };
            (next..place).for_each(|skipped| rewritten.push(run.of(skipped).iter().copied()));
            next = place + 1;
            let mut dual = self.network.nodes[ASKERS][first + place].dual;
            complete_below[place] = offers.get(wish.count - 1).map_or(ceiling, |it| it.value);
            if let Some(best) = offers.first().filter(|it| it.value < dual - self.tolerance) {
                dual = best.value;
                undercut.push(((first + place) as u32, dual));
            }
            // An offer within the tolerance is taken as tight.
            let arc = |offer: &Offer| Arc {
                head: offer.node,
                cost: offer.value.max(dual) + self.market.dual(offer.node),
            };
            let old = self.still_useful(run.of(place), wish.count);
            let is_new = |offer: &&Offer| old.iter().all(|it| { it.head } != offer.node);
            rewritten.push(old.iter().copied().chain(offers.iter().filter(is_new).map(arc)));
        });
        (next..complete_below.len())
            .for_each(|skipped| rewritten.push(run.of(skipped).iter().copied()));
        rewritten.shrink_to_fit();
        *run = rewritten;
        undercut
    }

    /// The old candidates. If they have piled up, only the tightest, since each one slows every search.
    fn still_useful<'c>(&self, old: &'c [Arc], count: usize) -> Cow<'c, [Arc]> {
        let (mut useful, kept) = (
            Cow::Borrowed(old),
            tuning::FEWEST_KEPT_CANDIDATES.max(tuning::KEPT_ROUNDS_OF_CANDIDATES * count),
        );
        if self.may_drop && old.len() > tuning::PILE_BEFORE_DROPPING * kept {
            useful.to_mut().sort_by_key(|it| it.cost - self.market.dual(it.head));
            useful.to_mut().truncate(kept);
        }
        useful
    }

    /// How many candidates an asker takes: more if it will need several holders.
    fn count(&self, asker: usize, group: usize) -> usize {
        let holders = &self.level.parts[HOLDERS];
        let nodes = &holders.shelves[group].nodes;
        let typical = holders
            .masses
            .get(nodes.start + nodes.len() / 2)
            .filter(|_| !nodes.is_empty())
            .map_or(1, |&it| it as usize);
        let partners = (self.level.parts[ASKERS].masses[asker] as usize).div_ceil(typical);
        (self.breadth + tuning::CANDIDATES_PER_PARTNER * partners - 1).min(tuning::MOST_CANDIDATES)
    }
}
