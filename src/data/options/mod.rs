//! Every option, declared once: in `reading` if it says what the input is, and in `running` if it
//! says what to do with it.
//!
//! The flags, the keywords of Python, the refusals and what a certificate stores all come from there.

#[macro_use]
mod declaration;
mod builder;
mod choices;
mod compound;
mod field;
mod measure;
mod metric;
mod reading;
mod running;

pub(crate) use choices::{Goal, Spare};
pub(crate) use compound::{Deviations, During};
pub(crate) use declaration::{ColumnUse, Needs, Options, Relation};
pub(crate) use field::parse_range;
pub(crate) use measure::ByRow;
pub(crate) use metric::TextMetric;
pub(crate) use running::{Arms, RunOptions};

pub use choices::{Decimal, Format, InputKind, Listed, Missing, Separator, ShapeKind, Symmetrize};
pub use declaration::{Choice, Command, Declaration, Type};
pub use measure::Measure;
pub use metric::MetricName;
pub use reading::ReadOptions;
pub(crate) use reading::{SEPARATED, with_number};
