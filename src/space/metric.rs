//! The `Metric` trait and its adapters.

use super::Embedding;
use crate::Result;

/// The distance between two items of type `T`.
///
/// [`distance`](Self::distance) is the only method to write, and any closure
/// `Fn(&T, &T) -> f64` is a metric already. It must be symmetric, finite and never negative.
/// Write out both of a closure's argument types: without them the compiler asks for annotations, or
/// says that `Fn` is "not general enough".
///
/// Searches are pruned, and guarantees proved, by the triangle inequality. Wrap a cost that may
/// break it, such as a squared distance, in [`NonMetric`].
///
/// ```
/// let ages = [31.0_f64, 64.0, 29.0, 70.0];
/// let matching = metric_matching::solve(&ages, |a: &f64, b: &f64| (a - b).abs())?;
/// assert_eq!(matching.pairs(), [(0, 2), (1, 3)]);
/// # Ok::<(), metric_matching::Error>(())
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a metric on `{T}`",
    note = "`Euclidean` and its kin need points: arrays, vectors or slices of numbers, or a type \
            that implements `Coordinates`; write `[x, y]` for `(x, y)`, and `[x]` for `x`",
    note = "a closure needs both argument types and an `f64` result: `|a: &{T}, b: &{T}| -> f64`",
    note = "pass a metric by value, or lend it as `metric_matching::space::ByRef(&metric)`"
)]
pub trait Metric<T: ?Sized>: Sync {
    /// The distance between `a` and `b`.
    ///
    /// A built-in metric gives NaN for items whose lengths do not fit: they differ, except under
    /// [`Levenshtein`](super::Levenshtein), or are not those of the rows that it was fitted to, or
    /// are not 2 under [`Haversine`](super::Haversine). So does a table for a row that it lacks.
    /// Only [`validate`](Self::validate), which every solver calls, checks the values too.
    ///
    /// ```
    /// use metric_matching::{Metric, space::Hamming};
    ///
    /// assert_eq!(Hamming.distance("abc", "abd"), 1.0);
    /// assert!(Hamming.distance("abc", "abcde").is_nan());
    /// ```
    fn distance(&self, a: &T, b: &T) -> f64;

    /// A number that the distance is at least, and that is much quicker to find. A search that has no
    /// use for a pair so far apart then never asks for its distance.
    ///
    /// It is held against every distance that is asked for, and a sample of the others. A pair that
    /// breaks it ends the run with [`Error::FalseClaim`](crate::Error::FalseClaim).
    fn lower_bound(&self, _a: &T, _b: &T) -> f64 {
        0.0
    }

    /// The distance, or `None` if it exceeds `cutoff`. Write it if a long distance shows early, as in a
    /// sum of terms. It may also return the distance whatever the cutoff, but never a part of it.
    /// Give up only where that saves much: a [costly](Self::is_costly) distance is remembered, and `None` is not.
    ///
    /// A sample of its answers is checked, as for [`lower_bound`](Self::lower_bound).
    fn distance_within(&self, a: &T, b: &T, _cutoff: f64) -> Option<f64> {
        Some(self.distance(a, b))
    }

    /// The share of itself, or of a typical distance, by which a distance may differ from that of a
    /// true metric. It is from 0 to 0.01. Searches allow for it, so the result is still optimal for
    /// the distances as they are returned.
    ///
    /// Double precision needs none, and distances that are all `f32` numbers are recognised.
    fn precision(&self) -> f64 {
        0.0
    }

    /// Whether the triangle inequality holds. If not, all pairs are examined.
    fn obeys_triangle_inequality(&self) -> bool {
        true
    }

    /// Whether a distance costs much more than a memory access. If so, distances are remembered:
    /// in full among up to 5,000 items. Among more they take two bytes each, up to 2 GB, and only
    /// once the index has proved to prune little.
    fn is_costly(&self) -> bool {
        false
    }

    /// Checks the items once, before any distance is asked for.
    ///
    /// # Errors
    ///
    /// Names the first item that this metric cannot measure.
    fn validate(&self, _items: &[T]) -> Result<()>
    where
        T: Sized,
    {
        Ok(())
    }

    /// Places validated items in an L<sub>p</sub> space, which lets a k-d tree index them.
    fn embed(&self, _items: &[T]) -> Option<Embedding>
    where
        T: Sized,
    {
        None
    }
}

impl<T: ?Sized, F: Fn(&T, &T) -> f64 + Sync> Metric<T> for F {
    fn distance(&self, a: &T, b: &T) -> f64 {
        self(a, b)
    }
}

/// Marks a symmetric cost that may break the triangle inequality.
///
/// The exact solver stays right, at the price of examining all pairs. The approximations still
/// run, with no guarantee.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct NonMetric<M>(pub M);

/// Lends a metric to a function that takes one by value: `ByRef(&metric)`.
#[derive(Debug)]
pub struct ByRef<'a, M: ?Sized>(pub &'a M);

// A derive would ask `M` to be `Copy`.
impl<M: ?Sized> Copy for ByRef<'_, M> {}

impl<M: ?Sized> Clone for ByRef<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

/// All methods but `obeys_triangle_inequality`, from the metric that `$inner` makes of `$this`.
macro_rules! forward {
    ($this:ident => $inner:expr) => {
        fn distance(&$this, a: &T, b: &T) -> f64 {
            $inner.distance(a, b)
        }

        fn lower_bound(&$this, a: &T, b: &T) -> f64 {
            $inner.lower_bound(a, b)
        }

        fn distance_within(&$this, a: &T, b: &T, cutoff: f64) -> Option<f64> {
            $inner.distance_within(a, b, cutoff)
        }

        fn precision(&$this) -> f64 {
            $inner.precision()
        }

        fn is_costly(&$this) -> bool {
            $inner.is_costly()
        }

        fn validate(&$this, items: &[T]) -> Result<()> {
            $inner.validate(items)
        }

        fn embed(&$this, items: &[T]) -> Option<Embedding> {
            $inner.embed(items)
        }
    };
}

impl<T, M: Metric<T>> Metric<T> for NonMetric<M> {
    forward!(self => self.0);

    fn obeys_triangle_inequality(&self) -> bool {
        false
    }
}

impl<T, M: Metric<T> + ?Sized> Metric<T> for ByRef<'_, M> {
    forward!(self => self.0);

    fn obeys_triangle_inequality(&self) -> bool {
        self.0.obeys_triangle_inequality()
    }
}

/// A blanket implementation for every box would overlap that for closures.
macro_rules! boxed_metric {
    ($($marker:ident)*) => {
        impl<T> Metric<T> for Box<dyn Metric<T> $(+ $marker)* + '_> {
            forward!(self => **self);

            fn obeys_triangle_inequality(&self) -> bool {
                (**self).obeys_triangle_inequality()
            }
        }
    };
}

boxed_metric!();
boxed_metric!(Sync);
boxed_metric!(Send);
boxed_metric!(Send Sync);
