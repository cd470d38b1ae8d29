//! `route`: the shortest walk over every street.

use std::path::PathBuf;

use clap::Args;

use super::outputs::OutputOptions;
use super::reading::{FileFlags, choice};
use crate::data::{Listed, MetricName, ReadOptions, Symmetrize};
use crate::job::{self, Answer, FrontEnd, Input, OutputPaths, Request, Result};

const EXAMPLES: &str = "\
Examples:
  metric-matching route streets.csv --svg route.svg
  metric-matching route trails.csv --required blazed --from trailhead --to summit
  metric-matching route streets.geojson --from 52.52,13.40 --gpx run.gpx";

#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub struct Route {
    /// The streets: a table of ends and lengths, GeoJSON lines, DIMACS or "n m"; - for stdin
    file: PathBuf,
    /// Start at this vertex, or at the one nearest to LAT,LON [default: anywhere]
    #[arg(long, value_name = "V", allow_hyphen_values = true)]
    from: Option<String>,
    /// End at this one [default: the start]
    #[arg(long, value_name = "V", requires = "from", allow_hyphen_values = true)]
    to: Option<String>,
    /// The column that marks the streets that must be walked; the others may be used
    #[arg(long, value_name = "COLUMN")]
    required: Option<String>,
    /// Also write the walk as a GPX track
    #[arg(long, value_name = "FILE")]
    gpx: Option<PathBuf>,
    /// Also write a proof, which `verify` checks
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// The two ends and the length, or one column of lines [default: detected]
    #[arg(long, value_name = "A,B,LENGTH", value_delimiter = ',', help_heading = READING)]
    columns: Vec<String>,
    /// Whether a two-way street has one row, or one for each direction [default: detected]
    #[arg(long, value_name = "TIMES", value_parser = choice::<Listed>(["once", "twice"]), help_heading = READING)]
    listed: Option<Listed>,
    /// Make one street of two directions whose lengths differ
    #[arg(long, value_name = "HOW", value_parser = choice::<Symmetrize>(["mean", "min", "max"]), help_heading = READING)]
    symmetrize: Option<Symmetrize>,
    /// For lines: haversine if they are longitudes and latitudes, or l2 [default: detected]
    #[arg(long, short, help_heading = READING)]
    metric: Option<MetricName>,
    #[command(flatten)]
    read: FileFlags,
    #[command(flatten)]
    output: OutputOptions,
}

const READING: &str = "Reading the input";

impl Route {
    pub fn run(self, user: &dyn FrontEnd) -> Result<Answer> {
        let Self { required, columns, listed, symmetrize, metric, certificate, .. } = self;
        let request = Request {
            reading: ReadOptions {
                required,
                columns,
                listed,
                symmetrize,
                metric,
                ..self.read.options()
            },
            ends: [self.from, self.to],
            outputs: OutputPaths { certificate, extra: self.gpx, ..self.output.paths() },
            ..Request::new(Input::Path(self.file))
        };
        job::route(request, user)
    }
}
