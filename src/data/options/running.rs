//! The options that say what to do with an input, and where the results go.

use std::ffi::OsStr;
use std::path::PathBuf;
use std::time::Duration;

use super::Command::{Assign, Compare, Generate, Overlap, Route, Solve, Transport, Verify};
use super::Declaration;
use super::choices::{Format, Goal, Spare};
use super::declaration::{Command, Options, Type};
use super::field::{Field, Item, parsed};
use super::reading::{EXACT, PAIR};
use crate::approx::{Algorithm, NodeReduction};
use crate::intersection::Solver;
use crate::study::Estimand;

const COUNT_PAIRS: &[Command] = &[Solve, Assign];
const TUNE: &[Command] = &[Solve, Compare];
const WRITE: &[Command] = &[Solve, Assign, Transport, Route, Overlap, Compare, Verify, Generate];

const APPROXIMATIONS: Option<&str> = Some("Approximations");
const BLOCKS: Option<&str> = Some("Blocks and rounds");
const OUTPUT: Option<&str> = Some("Output");

const ANY_COUNT: Type = Type::Count(0, usize::MAX as u64);

const ALGORITHMS: Type = Type::OneOf(&[
    ("exact", &[], "The optimum, with a proof"),
    ("node-reduction", &[], "Hougardy and Tammemaa's iterated node reduction"),
    ("hypergreedy", &[], "Imielinska and Kalantari's hypergreedy: within 2t + 1"),
    ("vaidya", &[], "Vaidya's algorithm: within 1 + epsilon"),
    ("vaidya-hypergreedy", &[], "Hypergreedy on Vaidya's sparse graph"),
    ("even-forest", &[], "Rao and Smith's even forest"),
    ("nearest-neighbor", &["nearest-neighbour"], "Vaidya's nearest-neighbour upper bound"),
]);

options! {
    /// All that a job takes beside the options of its reading.
    #[derive(Debug, Default)]
    pub(crate) struct RunOptions {
        /// How to find the pairs (default: exact)
        algorithm: Option<Algorithm> {
            takes: ALGORITHMS, shown: "ALGORITHM", short: Some('a'), commands: &[Solve],
        }
        /// Run only these (default: all)
        compared: Vec<Algorithm> {
            name: "algorithm", takes: ALGORITHMS, shown: "A,B", short: Some('a'), commands: &[Compare],
        }
        /// How to find the pairs; both give a maximum matching (default: combinatorial)
        solver: Option<Solver> {
            name: "algorithm", shown: "ALGORITHM", short: Some('a'), commands: &[Overlap],
            takes: Type::OneOf(&[
                ("combinatorial", &[], "Augmenting paths"),
                ("algebraic", &[], "Bonnet, Cabello and Mulzer's elimination on the Tutte matrix"),
            ]),
        }
        /// Pair points that are at most R apart
        within: Option<f64> {
            takes: Type::Number, shown: "R", commands: &[Overlap], excludes: Some("shape"),
        }
        /// Pair along these streets, by shortest path; the input then lists vertices or places
        network: Option<PathBuf> {
            takes: Type::Path, shown: "EDGES", commands: &[Solve, Verify],
            reworded: &[(Verify, "EDGES", "The streets, if stops were paired along them")],
        }
        /// The two ends and the length in the network (default: detected)
        network_columns: Vec<String> {
            takes: Type::Columns, shown: "A,B,LENGTH", commands: &[Solve], requires: Some("network"),
        }
        /// For a paired trial: toss a coin in each pair, to make two arms; or draw K arms in each block. A number is the seed of
        /// the tosses; random draws one that nobody could foresee, and prints it
        arms: Option<Arms> { takes: Type::TextOrCount, shown: "SEED|random", commands: &[Solve] }
        /// Make blocks of K, at a small sum of all distances within them; conditions hold for every two members
        size: Option<usize> {
            takes: Type::Count(2, u32::MAX as u64), shown: "K", commands: &[Solve], heading: BLOCKS,
        }
        /// What becomes of the rows that are left over (default: leave)
        spare: Option<Spare> { takes: Spare::TYPE, shown: "HOW", commands: &[Solve], heading: BLOCKS }
        /// Make N rounds, in which nobody meets twice if that can be, and byes go round
        repeat: Option<usize> {
            takes: Type::Count(1, u32::MAX as u64), shown: "N", commands: &[Solve], heading: BLOCKS,
            excludes: Some("arms"),
        }
        /// Two lists of masses, one for each set, in the order of its rows
        masses: Vec<PathBuf> {
            takes: Type::Path, shown: "FILE,OTHER", commands: &[Transport, Verify],
            reworded: &[(Verify, "FILE,OTHER", "Also check that these are the masses that the certificate lists")],
        }
        /// Scale each set's masses to a total of 1
        normalize: bool { commands: &[Transport] }
        /// Move only this much mass (default: the smaller total)
        amount: Option<f64> { takes: Type::Number, shown: "X", commands: &[Transport] }
        /// Start at this vertex, or at the one nearest to LAT,LON (default: anywhere)
        from: Option<String> { takes: Type::Text, shown: "V", commands: &[Route] }
        /// End at this one (default: the start)
        to: Option<String> {
            takes: Type::Text, shown: "V", commands: &[Route], requires: Some("from"),
        }
        /// Leave the best K rows unpaired; of two sets, make K fewer pairs
        leave_out: Option<usize> {
            takes: ANY_COUNT, shown: "K", commands: COUNT_PAIRS, heading: EXACT, algorithm: Some("exact"),
            neutral: Some("0"),
        }
        /// Allow only pairs within R: as many as possible, and of those the least total
        max_distance: Option<f64> {
            takes: Type::Number, shown: "R", commands: PAIR, heading: EXACT, algorithm: Some("exact"),
        }
        /// Allow only pairs at least R apart, or that score at least R if the total is to be greatest
        min_distance: Option<f64> {
            takes: Type::Number, shown: "R", commands: PAIR, heading: EXACT, algorithm: Some("exact"),
        }
        /// Pairs that must not meet: a history, an earlier result, or two ids a line
        /// (row numbers from 0 if there are no ids)
        forbid: Vec<PathBuf> {
            takes: Type::Path, shown: "FILE", commands: PAIR, heading: EXACT, algorithm: Some("exact"),
        }
        /// The columns of a history that hold ids (default: detected)
        forbid_columns: Vec<String> {
            takes: Type::Columns, shown: "A,B", commands: PAIR, heading: EXACT,
            requires: Some("forbid"),
        }
        /// Add C to the total for each unpaired row, instead of making the most pairs
        unpaired_cost: Option<f64> {
            takes: Type::Number, shown: "C", commands: PAIR, heading: EXACT, algorithm: Some("exact"),
            reworded: &[(Transport, "C", "Add C for each unit of mass that stays in either set, instead of moving the most")],
        }
        /// Make the objective greatest; except on an edge list, the time grows as n²
        maximize: bool { commands: PAIR, heading: EXACT, algorithm: Some("exact") }
        /// What to make least (default: total)
        objective: Option<Goal> {
            takes: Goal::TYPE, shown: "OBJECTIVE", commands: COUNT_PAIRS, heading: EXACT,
            algorithm: Some("exact"), neutral: Some("total"),
        }
        /// Stop once proved within this fraction of the optimum: 0.01 for 1%
        gap: Option<f64> {
            takes: Type::Number, shown: "FRACTION", commands: PAIR, heading: EXACT,
            algorithm: Some("exact"),
        }
        /// Stop the exact algorithm after this long, with a proved bound; improve blocks until then
        time_limit: Option<f64> {
            takes: Type::Number, shown: "SECONDS", commands: &[Solve, Assign, Transport, Compare],
            heading: EXACT, algorithm: Some("exact"),
        }
        /// Improve the result along alternating cycles; the guarantee still holds
        polish: bool { commands: TUNE, heading: APPROXIMATIONS }
        /// r, the most rounds of edges at a level (default: 1000)
        rounds: Option<usize> {
            takes: ANY_COUNT, shown: "R", commands: TUNE, heading: APPROXIMATIONS,
            algorithm: Some("node-reduction"),
        }
        /// The parameters of the paper of this year: 2024 for one round, or 2025 (default)
        preset: Option<usize> {
            takes: Type::Count(2024, 2025), shown: "YEAR", commands: TUNE, heading: APPROXIMATIONS,
            algorithm: Some("node-reduction"), excludes: Some("rounds"),
        }
        /// Match exactly once this few are left (default: as in the paper)
        cutoff: Option<usize> {
            takes: ANY_COUNT, shown: "N", commands: TUNE, heading: APPROXIMATIONS,
            algorithm: Some("node-reduction"),
        }
        /// Take edges from the 3^R nearest neighbours, for R up to 4
        neighbor_form: bool {
            commands: TUNE, heading: APPROXIMATIONS, algorithm: Some("node-reduction"),
        }
        /// t, the levels before the exact stage (default: log3 of the rows)
        levels: Option<usize> {
            takes: ANY_COUNT, shown: "T", commands: TUNE, heading: APPROXIMATIONS,
            algorithm: Some("hypergreedy"),
        }
        /// Come within 1 + E of the optimum (default: 1)
        epsilon: Option<f64> {
            takes: Type::Positive, shown: "E", commands: TUNE, heading: APPROXIMATIONS,
            algorithm: Some("vaidya"),
        }
        /// Refuse input whose graph would need more, such as 500M (default: 4G)
        memory_budget: Option<Bytes> {
            takes: Type::Size, shown: "SIZE", commands: TUNE, heading: APPROXIMATIONS,
            algorithm: Some("vaidya"),
        }
        /// How to write the result (default: csv, or as the output file's name ends)
        format: Option<Format> { takes: Format::TYPE, shown: "FORMAT", commands: WRITE, heading: OUTPUT }
        /// Write the result to this file
        output: Option<PathBuf> {
            takes: Type::Path, shown: "FILE", short: Some('o'), commands: WRITE, heading: OUTPUT,
        }
        /// Also draw a picture
        svg: Option<PathBuf> { takes: Type::Path, shown: "FILE", commands: WRITE, heading: OUTPUT }
        /// Also write a proof, which verify checks
        certificate: Option<PathBuf> {
            takes: Type::Path, shown: "FILE", commands: &[Solve, Assign, Transport, Route, Overlap],
            heading: OUTPUT, algorithm: Some("exact"),
        }
        /// Also compare the sets' columns before and after: as CSV, or as a plot if FILE ends in .svg
        balance: Option<PathBuf> {
            takes: Type::Path, shown: "FILE", commands: COUNT_PAIRS, heading: OUTPUT,
            reworded: &[(Solve, "FILE", "Also compare the arms' columns: as CSV, or as a plot if FILE ends in .svg")],
        }
        /// Also write the matched rows as CSV, with all their columns, subclass and weights
        matched: Option<PathBuf> { takes: Type::Path, shown: "FILE", commands: &[Assign], heading: OUTPUT }
        /// Whose effect the weights and the balance are for (default: att)
        estimand: Option<Estimand> {
            shown: "ESTIMAND", commands: &[Assign], heading: OUTPUT,
            takes: Type::OneOf(&[
                ("att", &[], "That of the first set, the treated"),
                ("atc", &[], "That of the second set, the controls"),
                ("ate", &[], "That of both"),
            ]),
        }
        /// Also write the walk as a GPX track
        gpx: Option<PathBuf> { takes: Type::Path, shown: "FILE", commands: &[Route], heading: OUTPUT }
    }
}

/// The seed of the coin that is tossed in each pair, unless one is to be drawn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Arms(pub(crate) Option<u64>);

#[derive(Debug, Clone, Copy)]
pub(crate) struct Bytes(pub(crate) u64);

impl Item for Arms {
    fn parse(text: &OsStr) -> std::result::Result<Self, String> {
        let seed = (text != "random").then(|| parsed(text)).transpose();
        Ok(Self(seed.or(Err("give a whole number as the seed, or random"))?))
    }

    fn text(&self) -> String {
        self.0.map_or("random".into(), |it| it.to_string())
    }
}

/// `500M`, `8GB` or a plain number.
impl Item for Bytes {
    fn parse(text: &OsStr) -> std::result::Result<Self, String> {
        let text = text.to_string_lossy().to_ascii_uppercase();
        let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let unit = text[digits.len()..].trim_end_matches('B');
        let thousands = ["", "K", "M", "G", "T"].iter().position(|&it| it == unit);
        let count = digits.trim().parse().ok().filter(|it: &f64| it.is_finite() && *it > 0.0);
        let size = count.zip(thousands).map(|(count, power)| count * 1e3_f64.powi(power as i32));
        Ok(Self(size.ok_or("give a size such as 500M or 8G")? as u64))
    }

    fn text(&self) -> String {
        self.0.to_string()
    }
}

impl Item for Algorithm {
    fn parse(text: &OsStr) -> std::result::Result<Self, String> {
        let name = text.to_string_lossy().replace("neighbour", "neighbor");
        parsed(name.as_ref()).map_err(|it| it.replace("algorithm: ", ""))
    }

    fn text(&self) -> String {
        self.name().into()
    }
}

impl Item for Solver {
    fn parse(text: &OsStr) -> std::result::Result<Self, String> {
        let found = [Self::Combinatorial, Self::Algebraic].into_iter().find(|it| text == it.name());
        Ok(found.ok_or("choose combinatorial or algebraic")?)
    }

    fn text(&self) -> String {
        self.name().into()
    }
}

impl Estimand {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Att => "att",
            Self::Atc => "atc",
            Self::Ate => "ate",
        }
    }

    pub(crate) fn named(name: &str) -> std::result::Result<Self, String> {
        let found = [Self::Att, Self::Atc, Self::Ate]
            .into_iter()
            .find(|it| name.eq_ignore_ascii_case(it.name()));
        Ok(found.ok_or("choose att, atc or ate")?)
    }
}

impl Item for Estimand {
    fn parse(text: &OsStr) -> std::result::Result<Self, String> {
        Self::named(&text.to_string_lossy())
    }

    fn text(&self) -> String {
        self.name().into()
    }
}

impl RunOptions {
    /// Those that a command runs, each with its own options.
    pub(crate) fn algorithms(&self, command: Command) -> Vec<Algorithm> {
        let chosen = match command {
            Compare if self.compared.is_empty() => Algorithm::all().into(),
            Compare => self.compared.clone(),
            _ => vec![self.algorithm.unwrap_or_default()],
        };
        chosen.into_iter().map(|it| self.tuned(it)).collect()
    }

    fn tuned(&self, algorithm: Algorithm) -> Algorithm {
        match algorithm {
            Algorithm::NodeReduction(options) => {
                let options =
                    if self.preset == Some(2024) { NodeReduction::of_2024() } else { options };
                let options = self.rounds.map_or(options, |it| options.rounds(it));
                let options = self.cutoff.map_or(options, |it| options.cutoff(it));
                options.neighbor_form(self.neighbor_form).into()
            }
            Algorithm::Hypergreedy(options) => {
                self.levels.map_or(options, |it| options.levels(it)).into()
            }
            Algorithm::Vaidya(options) => {
                let options = self.epsilon.map_or(options, |it| options.epsilon(it));
                self.memory_budget.map_or(options, |it| options.memory_budget(it.0)).into()
            }
            untuned => untuned,
        }
    }

    pub(crate) fn time_limit(&self) -> Option<Duration> {
        self.time_limit.map(|it| Duration::try_from_secs_f64(it).unwrap_or(Duration::MAX))
    }
}
