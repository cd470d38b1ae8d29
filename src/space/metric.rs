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

macro_rules! forward_to_inner {
    () => {
        fn distance(&self, a: &T, b: &T) -> f64 {
            self.0.distance(a, b)
        }

        fn is_costly(&self) -> bool {
            self.0.is_costly()
        }

        fn validate(&self, items: &[T]) -> Result<()> {
            self.0.validate(items)
        }

        fn embed(&self, items: &[T]) -> Option<Embedding> {
            self.0.embed(items)
        }
    };
}

impl<T, M: Metric<T>> Metric<T> for NonMetric<M> {
    forward_to_inner!();

    fn obeys_triangle_inequality(&self) -> bool {
        false
    }
}

impl<T, M: Metric<T> + ?Sized> Metric<T> for ByRef<'_, M> {
    forward_to_inner!();

    fn obeys_triangle_inequality(&self) -> bool {
        self.0.obeys_triangle_inequality()
    }
}

/// A blanket implementation for every box would overlap that for closures.
macro_rules! boxed_metric {
    ($($marker:ident)*) => {
        impl<T> Metric<T> for Box<dyn Metric<T> $(+ $marker)* + '_> {
            fn distance(&self, a: &T, b: &T) -> f64 {
                (**self).distance(a, b)
            }

            fn obeys_triangle_inequality(&self) -> bool {
                (**self).obeys_triangle_inequality()
            }

            fn is_costly(&self) -> bool {
                (**self).is_costly()
            }

            fn validate(&self, items: &[T]) -> Result<()> {
                (**self).validate(items)
            }

            fn embed(&self, items: &[T]) -> Option<Embedding> {
                (**self).embed(items)
            }
        }
    };
}

boxed_metric!();
boxed_metric!(Sync);
boxed_metric!(Send);
boxed_metric!(Send Sync);
