//! What a matched study needs before and after the matching: propensity scores, weights, balance, and
//! the cross-match test.
//!
//! ```
//! use metric_matching::study::{Estimand, Propensity, Weights};
//! use metric_matching::{Euclidean, Matcher, Space, assignment::Sides};
//!
//! // Three treated subjects, then five controls.
//! let ages = [61.0, 48.0, 70.0, 35.0, 47.0, 52.0, 66.0, 41.0];
//! let scores = Propensity::new((0..8).map(|row| row < 3)).numbers("age", ages).fit()?;
//! let logits: Vec<[f64; 1]> = scores.logits().iter().map(|&it| [it]).collect();
//! let found = Matcher::new().assign(&Sides::of_space(&Space::new(&logits, Euclidean)?, 3)?.full())?;
//!
//! let weights = Weights::new(&found, Estimand::Att)?;
//! let [before, after] = weights.balance(&ages[..3], &ages[3..])?;
//! assert!(after.difference.abs() < before.difference);
//! # Ok::<(), metric_matching::Error>(())
//! ```

mod balance;
mod cross_match;
mod logistic;
mod propensity;
mod weights;

pub use balance::Balance;
pub use cross_match::{CrossMatch, cross_match};
#[cfg(feature = "io")]
pub(crate) use logistic::probability;
pub use propensity::{Propensity, Scores};
pub use weights::{Estimand, Weights};
