//! The flags that say how to read the input.

use std::ops::RangeInclusive;

use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::values;
use crate::data::options::parse_range;
use crate::data::{Decimal, InputKind, MetricName, Missing, ReadOptions, Separator, Symmetrize};
use crate::io::text::encoding_named;

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading the input")]
pub struct ReadFlags {
    /// l2, l1, linf, lp:P, haversine, mahalanobis, gower, angular, cosine, hamming, levenshtein or random
    /// [default: l2, or haversine for places]
    #[arg(long, short)]
    metric: Option<MetricName>,
    /// The column that names the rows, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    id: Option<String>,
    /// The columns to measure: names, numbers from 1 or ranges such as 2-5
    /// [default: the numeric ones, less ids, indexes, codes and dates]
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,
    /// What the file holds [default: detected]
    #[arg(long, value_name = "KIND", value_parser = choice::<InputKind>([
        PossibleValue::new("table").alias("points").help("One item a row"),
        PossibleValue::new("matrix").help("Distances: the full square, one triangle or one pair a row"),
        PossibleValue::new("edges").help("Weighted edges, as a table, \"n m\" or DIMACS"),
        PossibleValue::new("tsplib").help("A symmetric TSPLIB instance"),
        PossibleValue::new("lines").help("One text a line"),
    ]))]
    input: Option<InputKind>,
    /// Make one distance of a pair's two directions, as for travel times
    #[arg(long, value_name = "HOW", value_parser = choice::<Symmetrize>(["mean", "min", "max"]))]
    symmetrize: Option<Symmetrize>,
    #[command(flatten)]
    file: FileFlags,
    /// Divide each measured column by its standard deviation
    #[arg(long, help_heading = MEASURING)]
    standardize: bool,
    /// Multiply the differences in these columns [default: 1]
    #[arg(long, value_name = "A=2,B=0.5", value_delimiter = ',', value_parser = values::column_and_number, help_heading = MEASURING)]
    weights: Vec<(String, f64)>,
    /// Raise each distance to this power; limits and results are in the raised distances
    #[arg(long, value_name = "P", value_parser = values::positive, allow_negative_numbers = true, help_heading = MEASURING)]
    power: Option<f64>,
    /// What to do with a missing value [default: error; gower passes over it]
    #[arg(long, value_name = "HOW", help_heading = MEASURING, value_parser = choice::<Missing>([
        PossibleValue::new("error").help("Refuse the input"),
        PossibleValue::new("drop").help("Leave its row unpaired, and out of every statistic"),
        PossibleValue::new("mean").help("Take the mean of its column"),
    ]))]
    missing: Option<Missing>,
    /// Chooses among equally good answers, and draws the pairs of --metric random
    /// [default: 0; for --metric random a new one, which is printed]
    #[arg(long, value_name = "S", help_heading = MEASURING)]
    seed: Option<u64>,
}

/// The flags on the form of a file, whatever it holds.
#[derive(Debug, Args)]
#[command(next_help_heading = "Reading the input")]
pub struct FileFlags {
    /// The sheet of a workbook, by name or by number from 1 [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The first row names the columns [default: detected]
    #[arg(long)]
    header: bool,
    /// The first row is data
    #[arg(long, conflicts_with = "header")]
    no_header: bool,
    /// What separates cells [default: detected]
    #[arg(long, value_parser = choice::<Separator>([
        PossibleValue::new("comma").alias(","),
        PossibleValue::new("semicolon").alias(";"),
        PossibleValue::new("tab").aliases(["\t", "\\t"]),
        PossibleValue::new("pipe").alias("|"),
        PossibleValue::new("space").alias(" ").help("Any run of spaces and tabs"),
    ]))]
    delimiter: Option<Separator>,
    /// The decimal mark; the other mark may then group thousands [default: detected]
    #[arg(long, value_name = "MARK", value_parser = choice::<Decimal>(["point", "comma"]))]
    decimal: Option<Decimal>,
    /// The code page, such as windows-1251 or shift_jis [default: UTF-8 or UTF-16]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<String>,
    /// Lines to pass over, counted from 1, such as 1-3,7
    #[arg(long, value_name = "LINES", value_delimiter = ',', value_parser = line_range)]
    skip_lines: Vec<RangeInclusive<usize>>,
}

impl FileFlags {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            header: self.header,
            no_header: self.no_header,
            delimiter: self.delimiter,
            decimal: self.decimal,
            encoding: self.encoding.clone(),
            skip_lines: self.skip_lines.clone(),
            sheet: self.sheet.clone(),
            ..ReadOptions::new()
        }
    }
}

const MEASURING: &str = "Measuring";

impl ReadFlags {
    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            metric: self.metric,
            id: self.id.clone(),
            columns: self.columns.clone(),
            input: self.input,
            symmetrize: self.symmetrize,
            standardize: self.standardize,
            weights: self.weights.clone(),
            power: self.power,
            missing: self.missing,
            seed: self.seed,
            ..self.file.options()
        }
    }
}

/// Parses one of the library's choices, whose names help and completions then list.
pub fn choice<T>(names: impl Into<PossibleValuesParser>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = crate::data::InputError> + Clone + Send + Sync + 'static,
{
    names.into().try_map(|name| name.parse())
}

fn encoding(name: &str) -> Result<String, crate::data::InputError> {
    encoding_named(name).map(|_| name.into())
}

fn line_range(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    parse_range(text).ok_or("give a line such as 7, or a range such as 1-3")
}
