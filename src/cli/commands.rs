//! What help says of each command.

use crate::data::options::Command;

pub(super) struct Help {
    pub(super) command: Command,
    pub(super) name: &'static str,
    pub(super) about: &'static str,
    /// Of its first argument.
    pub(super) input: &'static str,
    pub(super) examples: &'static str,
}

pub(super) const EXAMPLES: &str = "\
Examples:
  metric-matching solve towns.csv --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --group site --leave-out 4
  metric-matching solve towns.csv --certificate proof.json -o pairs.csv
  metric-matching verify towns.csv proof.json
  metric-matching assign study.csv --sides treated --metric mahalanobis --ratio 2
  metric-matching route streets.csv --svg route.svg
  metric-matching overlap towns.csv --within 50
  metric-matching generate uniform --count 10000 | metric-matching compare -

Results go to standard output; the summary, notes and progress go to standard error.
Exit status: 0 on success, 1 for bad input or a failed verification, 2 for wrong usage.";

pub(super) const COMMANDS: [Help; 8] = [
    Help {
        command: Command::Solve,
        name: "solve",
        about: "Pair everything at the least total distance",
        input: "A table, workbook, distance matrix, edge list, Parquet, JSON or .npy file; - for stdin",
        examples: "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --svg towns.svg
  metric-matching solve trial.csv --metric mahalanobis --id patient --group site --leave-out 4
  metric-matching solve trial.csv --metric gower --apart family --caliper age=5 --arms random
  metric-matching solve staff.csv --forbid last-round.csv -o this-round.csv
  metric-matching solve stops.csv --network streets.csv
  metric-matching solve words.txt --metric levenshtein --format json
  metric-matching solve points.npy --algorithm node-reduction --polish

Ctrl-C stops the exact algorithm and writes its best matching so far.",
    },
    Help {
        command: Command::Assign,
        name: "assign",
        about: "Pair the rows of one set with those of another, at the least total distance or cost",
        input: "The first set; or both, with --sides; or else their costs, as a table or one pair a row",
        examples: "\
Examples:
  metric-matching assign study.csv --sides treated --metric mahalanobis --balance balance.svg
  metric-matching assign study.csv --sides treated --propensity age,sex --full --matched rows.csv
  metric-matching assign cases.csv controls.csv --group sex --caliper age=2 --ratio 3
  metric-matching assign schools.csv pupils.csv --capacity places --svg map.svg
  metric-matching assign before.npy after.npy --power 2
  metric-matching assign costs.csv --maximize

Ctrl-C stops the search and writes the best pairs so far.",
    },
    Help {
        command: Command::Transport,
        name: "transport",
        about: "Move the mass of one set onto another, at the least total cost",
        input: "The first set; or else the costs between both, as a table or one pair a row",
        examples: "\
Examples:
  metric-matching transport before.csv after.csv --power 2
  metric-matching transport depots.csv shops.csv --mass tonnes --svg plan.svg
  metric-matching transport one.npy other.npy --input grid --normalize --power 2
  metric-matching transport costs.csv --masses supply.csv,demand.csv

Ctrl-C stops the search and writes the best plan so far.",
    },
    Help {
        command: Command::Route,
        name: "route",
        about: "Find the shortest walk over every street of a network",
        input: "The streets: a table of ends and lengths, GeoJSON lines, DIMACS or \"n m\"; - for stdin",
        examples: "\
Examples:
  metric-matching route streets.csv --svg route.svg
  metric-matching route trails.csv --required blazed --from trailhead --to summit
  metric-matching route streets.geojson --from 52.52,13.40 --gpx run.gpx",
    },
    Help {
        command: Command::Overlap,
        name: "overlap",
        about: "Find as many pairs as possible among things that touch or lie close",
        input: "One point or shape a row; - for standard input",
        examples: "\
Examples:
  metric-matching overlap towns.csv --within 50
  metric-matching overlap words.txt --within 1 --metric levenshtein
  metric-matching overlap disks.csv --shape ball --certificate proof.json --svg disks.svg

Shapes are closed: touching counts, and so does a distance of exactly R.",
    },
    Help {
        command: Command::Verify,
        name: "verify",
        about: "Check a certificate against its input, without solving",
        input: "The input that was solved; - for standard input",
        examples: "\
Examples:
  metric-matching solve towns.csv --max-distance 100 --certificate proof.json
  metric-matching verify towns.csv proof.json
  metric-matching verify cases.csv controls.csv proof.json

The certificate records how the input was read and every side condition.
The exit status is 0 if it proves all that it claims, and 1 if not.",
    },
    Help {
        command: Command::Compare,
        name: "compare",
        about: "Run every algorithm, and list its weight, gap, guarantee and time",
        input: "Any input that `solve` reads; - for standard input",
        examples: "\
Examples:
  metric-matching compare towns.csv --polish
  metric-matching compare points.csv --algorithm exact,vaidya --epsilon 0.25 --format json

The gap is the share by which a weight exceeds the optimum. If no run proves the optimum, it is
taken from the best lower bound. The picture shows the lightest matching.",
    },
    Help {
        command: Command::Generate,
        name: "generate",
        about: "Write random or worst-case points",
        input: "The kind of point set",
        examples: "\
Examples:
  metric-matching generate uniform --count 100000 --dimension 3 --seed 7 -o points.csv
  metric-matching generate worst-case --depth 4 --forced | metric-matching compare -",
    },
];
