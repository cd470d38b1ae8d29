//! `route`: the shortest walk over every street.

use std::path::PathBuf;
use std::time::Instant;

use clap::Args;

use super::console::{Console, as_flag};
use super::failure::{Failure, Result};
use super::input::announce;
use super::outputs::OutputOptions;
use super::progress::Spinner;
use super::reading::{FileFlags, choice};
use crate::data::{Format, Listed, MetricName, ReadOptions, Symmetrize};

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
    pub fn run(self, console: Console) -> Result<()> {
        let inputs = [self.file.as_path()];
        let outputs = self
            .output
            .open(&inputs, self.certificate.as_deref())?
            .with_extra(self.gpx.as_deref(), &inputs)?;
        let Self { required, columns, listed, symmetrize, metric, .. } = self;
        let options =
            ReadOptions { required, columns, listed, symmetrize, metric, ..self.read.options() };
        let dataset = announce(crate::io::read_streets(&self.file, &options)?, console);
        let is_on_earth =
            dataset.streets().and_then(|it| it.geometry.as_ref()).is_some_and(|it| it.is_on_earth);
        if !is_on_earth && (self.gpx.is_some() || outputs.format == Format::GeoJson) {
            let format = if self.gpx.is_some() { "--gpx" } else { "GeoJSON" };
            return Err(Failure::Usage(format!(
                "{format} needs places, but the streets have no latitudes and longitudes"
            )));
        }
        let (spinner, started) = (Spinner::start(console, "solving"), Instant::now());
        let tour = dataset
            .route(self.from.as_deref().map(|from| [from, self.to.as_deref().unwrap_or(from)]))?;
        let seconds = started.elapsed().as_secs_f64();
        drop(spinner);
        outputs.result.write(|out| tour.write_spelled(outputs.format, &as_flag, out))?;
        outputs.draw(|out| tour.write_svg(out))?;
        outputs.extra.iter().try_for_each(|it| it.write(|out| tour.write_gpx(out)))?;
        outputs
            .certificate
            .iter()
            .try_for_each(|it| it.write(|out| tour.write_certificate(out)))?;
        console.say(format_args!("route: {tour} ({seconds:.2} s)"));
        console.tell(tour.notices());
        Ok(())
    }
}
