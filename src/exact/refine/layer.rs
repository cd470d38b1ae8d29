//! The duals of one solve, and the part of them that is put aside.

use super::Program;
use crate::exact::certificate::DualSolution;
use crate::exact::dyadic::Dyadic;
use crate::exact::range_min::RangeMin;
use crate::graph::{NONE, Pair};

/// No dual of a layer is lowered by more, so that sums of them stay within an `i64`.
const MOST_LOWERING: i128 = 1 << 60;
/// The bits that [`Layer::level`] gives to the greater of a total and the floor of one pair.
const LEVEL_BITS: i32 = 20;

pub(super) struct Layer {
    duals: DualSolution,
    /// By item, or `NONE`.
    places: Vec<u32>,
    /// Z, by two places. Without blossoms it is 0.
    shared: Option<RangeMin<'static>>,
    /// The greatest Y of each set. One set has its own twice.
    ceilings: [i64; 2],
}

/// The total that no matching undercuts, with its forfeits, if the layers together hold for all pairs.
pub(super) fn bound(layers: &[Layer], program: &Program<'_>) -> Dyadic {
    let sum = |part: &dyn Fn(&Layer) -> i128| {
        layers.iter().map(|it| Dyadic::new(part(it), it.exponent())).sum()
    };
    let worth: Dyadic = sum(&Layer::worth);
    let each = program.forfeit.map(Dyadic::of).into_iter().fold(worth, Dyadic::min);
    each * program.quota - sum(&|it| it.shortfall(program))
}

impl Layer {
    pub(super) fn new(duals: DualSolution, program: &Program<'_>) -> Self {
        let (mut places, mut greatest) = (vec![NONE; program.len], [None; 2]);
        for ((place, &row), &total) in (0..).zip(&duals.rows).zip(&duals.totals) {
            places[row as usize] = place;
            let own = &mut greatest[usize::from(row as usize >= program.first_len)];
            *own = Some(total).max(*own);
        }
        let ceilings = [greatest[0], greatest[1].or(greatest[0])].map(|it| it.unwrap_or(0));
        let shared = (!duals.blossoms.is_empty()).then(|| RangeMin::new(duals.shared()));
        Self { duals, places, shared, ceilings }
    }

    /// Half of `floor` for every item: duals that hold without any solve.
    pub(super) fn level(floor: f64, terms: &[f64], program: &Program<'_>) -> Self {
        let orders = [Dyadic::of(floor) * program.quota, Dyadic::total(terms)].map(|it| it.order());
        let exponent = orders.into_iter().flatten().max().unwrap_or(0) - LEVEL_BITS;
        let rows: Vec<u32> =
            (0..program.len as u32).filter(|&it| program.capacity(it as usize) > 0).collect();
        let totals = vec![Dyadic::of(floor).units(exponent + 1); rows.len()];
        Self::new(DualSolution::without_blossoms(exponent, rows, totals), program)
    }

    pub(super) fn into_duals(self) -> DualSolution {
        self.duals
    }

    pub(super) fn exponent(&self) -> i32 {
        self.duals.exponent
    }

    /// The weight of the Y that is farthest from 0.
    pub(super) fn greatest_magnitude(&self) -> f64 {
        self.duals
            .weight(self.duals.totals.iter().map(|it| i128::from(it.abs())).max().unwrap_or(0))
    }

    /// Y(a) + Y(b) − 2·Z(a, b), or 0 if either has no dual.
    #[inline]
    pub(super) fn demand(&self, (a, b): Pair) -> i128 {
        let (a, b) = (self.places[a], self.places[b]);
        if a.max(b) == NONE || a == b {
            return 0;
        }
        let total = |place: u32| i128::from(self.duals.totals[place as usize]);
        total(a) + total(b) - 2 * self.shared.as_ref().map_or(0, |it| i128::from(it.between(a, b)))
    }

    /// What each further pair adds to the bound.
    pub(super) fn worth(&self) -> i128 {
        self.ceilings.into_iter().map(i128::from).sum()
    }

    fn side(row: u32, program: &Program<'_>) -> usize {
        usize::from(row as usize >= program.first_len)
    }

    /// What the duals below the ceilings, and the blossoms, take off that.
    fn shortfall(&self, program: &Program<'_>) -> i128 {
        let DualSolution { rows, totals, blossoms, .. } = &self.duals;
        let of_row = |(&row, &total): (&u32, &i64)| {
            let below = i128::from(self.ceilings[Self::side(row, program)]) - i128::from(total);
            below * program.capacity(row as usize) as i128
        };
        let of_blossom =
            |&(_, size, dual): &(u32, u32, i64)| i128::from(size - 1) * i128::from(dual);
        rows.iter().zip(totals).map(of_row).chain(blossoms.iter().map(of_blossom)).sum()
    }

    /// Leaves to the residual up to `left` of each blossom's dual and of each Y's distance from its
    /// ceiling. All Y are then lowered alike, so that no residual cost is negative.
    pub(super) fn all_but(self, left: i64, program: &Program<'_>) -> Option<Self> {
        let Self { mut duals, ceilings, .. } = self;
        let lowering = around(&duals, left).max().unwrap_or(0) + 2 * i128::from(left);
        duals.blossoms.iter_mut().for_each(|it| it.2 -= left.min(it.2));
        duals.blossoms.retain(|it| it.2 > 0);
        let lowering = (lowering <= MOST_LOWERING).then_some(lowering as i64)?;
        for (&row, total) in duals.rows.iter().zip(&mut duals.totals) {
            *total = (*total + left).min(ceilings[Self::side(row, program)]) - lowering;
        }
        Some(Self::new(duals, program))
    }

    /// The least `left` for [`steps_beyond`](Self::steps_beyond). One set's demand is a sum of two
    /// differences Y − Z. One below 0 may be dropped, and so must be small beside what the other leaves.
    pub(super) fn least_left(&self, program: &Program<'_>) -> i64 {
        let own = around(&self.duals, i64::MAX).zip(&self.duals.totals);
        let deepest = own.map(|(shared, &total)| shared - i128::from(total)).max().unwrap_or(0);
        let is_one_set = program.first_len == program.len;
        if is_one_set { (4 * deepest).clamp(0, i64::MAX.into()) as i64 } else { 0 }
    }

    /// Keeps only the steps between the duals' values, and of each only what exceeds `left`.
    ///
    /// The values are Y and Z, or for two sets the first one's Y and the second's −Y. Where a pair's
    /// values have no step between them the layer demands nothing, and where they have it leaves
    /// `left`, less a quarter for a difference below 0 and an eighth for the leeway of pricing. So a
    /// residual cost is no less than the distance, or else than half of `left`.
    pub(super) fn steps_beyond(self, left: i64, program: &Program<'_>) -> Self {
        let Self { mut duals, shared, .. } = self;
        let sign = |row: u32| if Self::side(row, program) == 0 { 1 } else { -1 };
        let within = |&(first, size, _): &(u32, u32, i64)| {
            shared.as_ref().map_or(0, |it| it.between(first, first + size - 1))
        };
        let totals = duals.rows.iter().zip(&duals.totals).map(|(&row, total)| sign(row) * total);
        // One set's duals are measured from 0, so its steps must lie alike on both sides of that.
        let is_mirrored = program.first_len == program.len;
        let folded = |value: i64| if is_mirrored { value.abs() } else { value };
        let mut values: Vec<i64> =
            totals.chain(duals.blossoms.iter().map(within)).chain([0]).map(folded).collect();
        values.sort_unstable();
        // The value at which each step ends, and the sum of the excesses up to there.
        let mut steps = vec![(values[0], 0)];
        for ends in values.windows(2).filter(|it| it[1] - it[0] > left) {
            steps.push((ends[1], steps[steps.len() - 1].1 + (ends[1] - ends[0] - left)));
        }
        let kept = |value: i64| {
            let height = steps[steps.partition_point(|it| it.0 <= folded(value)) - 1].1;
            if is_mirrored { value.signum() * height } else { height }
        };
        for (&row, total) in duals.rows.iter().zip(&mut duals.totals) {
            *total = sign(row) * kept(sign(row) * *total);
        }
        for blossom in &mut duals.blossoms {
            blossom.2 = kept(within(blossom)) - kept(within(blossom) - blossom.2);
        }
        duals.blossoms.retain(|it| it.2 > 0);
        Self::new(duals, program)
    }
}

/// For each place, the sum of the duals of the blossoms that hold it, each counted up to `most`.
fn around(duals: &DualSolution, most: i64) -> impl Iterator<Item = i128> + use<> {
    let mut steps = vec![0; duals.rows.len() + 1];
    for &(first, size, dual) in &duals.blossoms {
        steps[first as usize] += i128::from(dual.min(most));
        steps[(first + size) as usize] -= i128::from(dual.min(most));
    }
    steps.into_iter().scan(0, |sum, step| {
        *sum += step;
        Some(*sum)
    })
}
