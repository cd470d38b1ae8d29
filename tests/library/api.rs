//! Promises of the public types that a private change could break.

use metric_matching::approx::{Algorithm, Approximation, Toolkit};
use metric_matching::exact::Certificate;
use metric_matching::graph::Graph;
use metric_matching::intersection::{ConvexPolygon, MaximumMatching, Overlap};
use metric_matching::oracle::NeighborLists;
use metric_matching::oracle::spanner::Spanner;
use metric_matching::space::{DistanceMatrix, Embedding, Mahalanobis};
use metric_matching::testkit::Violation;
use metric_matching::{Error, Matcher, Matching, Space};

const fn is_shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}

// These fail at compile time.
const _: () = {
    is_shareable::<(Matcher<'_>, Overlap<'_>, Toolkit, Algorithm)>();
    is_shareable::<(Space<'_>, Graph<'_>, DistanceMatrix, Embedding, Mahalanobis, ConvexPolygon)>();
    is_shareable::<(Matching, MaximumMatching, Approximation, Certificate)>();
    is_shareable::<(NeighborLists, Spanner, Error, Violation)>();
};

#[cfg(feature = "io")]
const _: () = {
    use metric_matching::data::{Dataset, InputError, Notice, Pairing, ReadOptions, Table};
    const fn crosses_threads<T: Send + Sync>() {}
    is_shareable::<(ReadOptions, Table, InputError, Notice)>();
    crosses_threads::<(Dataset, Pairing<'_>, metric_matching::io::Verdict)>();
};
