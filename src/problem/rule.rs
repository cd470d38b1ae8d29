//! The side conditions on single pairs.
//!
//! Each is defined here alone, and again in the certificate checker. No `match` on a rule has a
//! catch-all arm, so a new one must answer every question below.
#![deny(clippy::wildcard_enum_match_arm)]

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use crate::graph::Pair;
use crate::space::point::validate_value;
use crate::{Error, Result};

/// A test that every pair must pass. Labels and values are by the items' indexes.
#[derive(Clone)]
pub(crate) enum Rule<'a> {
    MaxDistance(f64),
    MinDistance(f64),
    /// Each pair has its lower index first.
    Forbidden(Arc<BTreeSet<Pair>>),
    /// The two labels must be equal.
    Groups(Arc<[u32]>),
    /// The two labels must differ.
    Apart(Arc<[u32]>),
    /// The two values must be at most the width apart.
    Caliper(Caliper),
    /// They must be at least that far apart.
    Separation(Caliper),
    /// The two periods, each from its first moment to its last, must share one.
    Concurrent(Arc<[[f64; 2]]>),
    /// It is given the lower index first.
    Filter(Arc<dyn Fn(usize, usize) -> bool + Send + Sync + 'a>),
}

/// A value for each item, and a width to hold their differences against.
#[derive(Clone)]
pub(crate) struct Caliper {
    pub(crate) values: Arc<[f64]>,
    pub(crate) width: f64,
}

impl Caliper {
    /// The values' own rounding is forgiven, so that 27.1 and 27.3 are within 0.2.
    #[inline]
    pub(crate) fn spans(&self, x: f64, y: f64) -> bool {
        (x - y).abs() <= self.width + f64::EPSILON * (x.abs() + y.abs())
    }

    /// Rounding is forgiven here too, but never so far that equal values pass for different ones.
    #[inline]
    pub(crate) fn fits_between(&self, x: f64, y: f64) -> bool {
        let rounding = if x == y { 0.0 } else { f64::EPSILON * (x.abs() + y.abs()) };
        (x - y).abs() + rounding >= self.width
    }
}

/// What a search for an item's partners can do about a rule.
pub(super) enum Pruning<'r> {
    /// Nothing: each group is searched by itself.
    Partition,
    /// Keep within this distance.
    Reach(f64),
    /// Test each pair. So few fail that the nearest neighbours are still good candidates.
    Rare,
    /// Test each pair, of which any share may fail.
    Blind,
    /// Pass over a node whose items all have the searcher's label.
    Labels(&'r Arc<[u32]>),
    /// Pass over a node whose values are all too far from the searcher's.
    Range(&'r Caliper),
    /// Pass over a node whose values are all too near the searcher's.
    Gap(&'r Caliper),
    /// Pass over a node whose periods all end before the searcher's, or all start after it.
    Periods(&'r Arc<[[f64; 2]]>),
}

impl<'a> Rule<'a> {
    pub(crate) fn caliper(values: Arc<[f64]>, width: f64) -> Self {
        Self::Caliper(Caliper { values, width })
    }

    pub(crate) fn separation(values: Arc<[f64]>, width: f64) -> Self {
        Self::Separation(Caliper { values, width })
    }

    /// Each item is a moment with no end, or a period that stops just before its end.
    pub(crate) fn during(times: impl IntoIterator<Item = (f64, Option<f64>)>) -> Self {
        let period = |(start, end): (f64, Option<f64>)| [start, end.map_or(start, f64::next_down)];
        Self::Concurrent(times.into_iter().map(period).collect())
    }

    #[inline]
    pub(crate) fn allows(&self, a: usize, b: usize, distance: f64) -> bool {
        match self {
            Self::MaxDistance(limit) => distance <= *limit,
            Self::MinDistance(limit) => distance >= *limit,
            Self::Forbidden(pairs) => !pairs.contains(&(a.min(b), a.max(b))),
            Self::Groups(labels) => labels[a] == labels[b],
            Self::Apart(labels) => labels[a] != labels[b],
            Self::Caliper(caliper) => caliper.spans(caliper.values[a], caliper.values[b]),
            Self::Separation(it) => it.fits_between(it.values[a], it.values[b]),
            Self::Concurrent(it) => it[a][0] <= it[b][1] && it[b][0] <= it[a][1],
            Self::Filter(allows) => allows(a.min(b), a.max(b)),
        }
    }

    pub(super) fn pruning(&self) -> Pruning<'_> {
        match self {
            Self::MaxDistance(limit) => Pruning::Reach(*limit),
            Self::Forbidden(_) => Pruning::Rare,
            Self::Groups(_) => Pruning::Partition,
            Self::Apart(labels) => Pruning::Labels(labels),
            Self::Caliper(caliper) => Pruning::Range(caliper),
            Self::Separation(caliper) => Pruning::Gap(caliper),
            Self::Concurrent(periods) => Pruning::Periods(periods),
            Self::MinDistance(_) | Self::Filter(_) => Pruning::Blind,
        }
    }

    /// Whether [`allows`](Self::allows) needs the true distance.
    pub(crate) fn reads_distance(&self) -> bool {
        match self {
            Self::MaxDistance(_) | Self::MinDistance(_) => true,
            Self::Forbidden(_)
            | Self::Groups(_)
            | Self::Apart(_)
            | Self::Caliper(_)
            | Self::Separation(_)
            | Self::Concurrent(_)
            | Self::Filter(_) => false,
        }
    }

    /// Whether the solver may try a quick pairing, which tests pairs without measuring them. It would
    /// fail under a rule that bans most pairs.
    pub(crate) fn suits_quick_pairing(&self) -> bool {
        !self.reads_distance() && !matches!(self.pruning(), Pruning::Range(_) | Pruning::Periods(_))
    }

    /// An order in which two items are equal if the rule treats them alike, if it can tell.
    pub(crate) fn order(&self, a: usize, b: usize) -> Option<Ordering> {
        match self {
            Self::MaxDistance(_) | Self::MinDistance(_) => Some(Ordering::Equal),
            Self::Concurrent(periods) => periods[a].partial_cmp(&periods[b]),
            Self::Groups(labels) | Self::Apart(labels) => Some(labels[a].cmp(&labels[b])),
            Self::Caliper(it) | Self::Separation(it) => it.values[a].partial_cmp(&it.values[b]),
            Self::Forbidden(_) | Self::Filter(_) => None,
        }
    }

    /// If it comes from a column: the option that names that, and each item's label or value.
    #[cfg(feature = "io")]
    pub(crate) fn column(&self) -> Option<(&'static str, &[u32], &[f64])> {
        match self {
            Self::MaxDistance(_) | Self::MinDistance(_) | Self::Forbidden(_) | Self::Filter(_) => {
                None
            }
            Self::Concurrent(periods) => Some(("during", &[], periods.as_flattened())),
            Self::Groups(labels) => Some(("group", labels, &[])),
            Self::Apart(labels) => Some(("apart", labels, &[])),
            Self::Caliper(caliper) => Some(("caliper", &[], &caliper.values)),
            Self::Separation(caliper) => Some(("apart", &[], &caliper.values)),
        }
    }

    /// Whether it is added to an earlier rule of its kind, and does not replace that.
    pub(super) fn is_repeatable(&self) -> bool {
        match self {
            Self::Apart(_) | Self::Caliper(_) | Self::Separation(_) | Self::Concurrent(_) => true,
            Self::MaxDistance(_)
            | Self::MinDistance(_)
            | Self::Forbidden(_)
            | Self::Groups(_)
            | Self::Filter(_) => false,
        }
    }

    /// What it asks of a solver, to follow "cannot".
    pub(crate) fn demand(&self) -> &'static str {
        match self {
            Self::MaxDistance(_) => "keep to a maximum distance",
            Self::MinDistance(_) => "keep to a minimum distance",
            Self::Concurrent(_) => "keep to periods",
            Self::Forbidden(_) => "avoid forbidden pairs",
            Self::Groups(_) => "pair within groups",
            Self::Apart(_) => "keep equal labels apart",
            Self::Caliper(_) => "keep to a caliper",
            Self::Separation(_) => "keep near values apart",
            Self::Filter(_) => "filter pairs",
        }
    }

    /// The first format of a solver's certificate that can prove a result under it.
    pub(super) fn format_version(&self) -> u32 {
        match self {
            Self::MaxDistance(_) | Self::Forbidden(_) | Self::Groups(_) => 1,
            Self::Apart(_) | Self::Caliper(_) | Self::Separation(_) | Self::Filter(_) => 2,
            Self::MinDistance(_) | Self::Concurrent(_) => 3,
        }
    }

    pub(super) fn validate(&self, len: usize) -> Result<()> {
        let one_each = |name, count: usize, noun: &str| match count == len {
            true => Ok(()),
            false => Err(Error::parameter(name, format!("{count} {noun} for {len} rows"))),
        };
        let caliper = |name, Caliper { values, width }: &Caliper| {
            if width.is_nan() || *width < 0.0 {
                return Err(Error::parameter(name, format!("the width {width} is not at least 0")));
            }
            one_each(name, values.len(), "values")?;
            let misfit = (0..len).find(|&row| validate_value(row, 0, values[row]).is_err());
            misfit.map_or(Ok(()), |row| {
                Err(Error::parameter(name, format!("row {row} has the value {:?}", values[row])))
            })
        };
        match self {
            Self::MaxDistance(limit) if limit.is_nan() => {
                Err(Error::parameter("max_distance", "it is NaN"))
            }
            Self::MinDistance(limit) if limit.is_nan() => {
                Err(Error::parameter("min_distance", "it is NaN"))
            }
            Self::MaxDistance(_) | Self::MinDistance(_) | Self::Filter(_) => Ok(()),
            Self::Concurrent(periods) => {
                one_each("during", periods.len(), "moments and periods")?;
                let misfit = periods.iter().position(|it| it.iter().any(|it| it.is_nan()));
                misfit.map_or(Ok(()), |row| {
                    Err(Error::parameter("during", format!("row {row} has NaN")))
                })
            }
            Self::Forbidden(pairs) => {
                pairs.iter().find(|it| it.1 >= len).map_or(Ok(()), |(a, b)| {
                    let reason = format!("the pair ({a}, {b}) is not among the {len} rows");
                    Err(Error::parameter("forbid", reason))
                })
            }
            Self::Groups(labels) => one_each("groups", labels.len(), "labels"),
            Self::Apart(labels) => one_each("apart", labels.len(), "labels"),
            Self::Caliper(it) => caliper("caliper", it),
            Self::Separation(it) => caliper("apart_by", it),
        }
    }

    /// [`select`](Self::select), for all the items in another order. Forbidden pairs stay a list.
    pub(crate) fn rearrange(&self, indexes: &Arc<[u32]>) -> Self {
        let Self::Forbidden(pairs) = self else { return self.select(indexes) };
        let mut places = vec![0; indexes.len()];
        indexes.iter().enumerate().for_each(|(place, &index)| places[index as usize] = place);
        Self::Forbidden(Arc::new(
            pairs
                .iter()
                .map(|&(a, b)| (places[a].min(places[b]), places[a].max(places[b])))
                .collect(),
        ))
    }

    /// The same rule for the items at these indexes, numbered from 0.
    pub(crate) fn select(&self, indexes: &Arc<[u32]>) -> Self {
        fn pick<T: Copy>(all: &[T], indexes: &[u32]) -> Arc<[T]> {
            indexes.iter().map(|&index| all[index as usize]).collect()
        }
        match self {
            Self::MaxDistance(limit) => Self::MaxDistance(*limit),
            Self::MinDistance(limit) => Self::MinDistance(*limit),
            Self::Concurrent(periods) => Self::Concurrent(pick(periods, indexes)),
            Self::Groups(labels) => Self::Groups(pick(labels, indexes)),
            Self::Apart(labels) => Self::Apart(pick(labels, indexes)),
            Self::Caliper(it) => Self::caliper(pick(&it.values, indexes), it.width),
            Self::Separation(it) => Self::separation(pick(&it.values, indexes), it.width),
            Self::Forbidden(_) | Self::Filter(_) => {
                let (rule, indexes) = (self.clone(), Arc::clone(indexes));
                let allows = move |a: usize, b: usize| {
                    rule.allows(indexes[a] as usize, indexes[b] as usize, 0.0)
                };
                Self::Filter(Arc::new(allows))
            }
        }
    }
}

impl fmt::Debug for Rule<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.demand())
    }
}
