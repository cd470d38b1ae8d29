//! Everything that a user can ask of a job, and the refusals that the options' declarations imply.

use std::ffi::OsStr;
use std::path::Path;

use super::failure::{Failure, Result};
use super::input::{Forbidden, Input};
use super::options::declared;
use super::outputs::Outputs;
use crate::data::message::{ErrorKind, InputError};
use crate::data::options::{
    Command, Declaration, Deviations, InputKind, Measure, MetricName, Needs, Options, ReadOptions,
    RunOptions,
};
use crate::io::formats::text::{self, is_standard_stream};

/// The inputs and options of a job.
#[derive(Debug)]
pub struct Request {
    pub(super) command: Command,
    /// What is to be paired or walked.
    pub input: Input,
    /// The second of two sets.
    pub other: Option<Input>,
    /// The streets, if the input lists stops.
    pub network: Option<Input>,
    /// Pairs that must not meet.
    pub forbid: Vec<Forbidden>,
    /// For a transport, a list for each set; or none.
    pub masses: Vec<Input>,
    /// The certificate to verify.
    pub proof: Option<Input>,
    /// What the [`Answer`](super::Answer) is to hold.
    pub wanted: Wanted,
    pub(crate) reading: ReadOptions,
    pub(crate) run: RunOptions,
}

/// What a front end asks for beside the user's options.
#[derive(Debug, Default, Clone, Copy)]
pub struct Wanted {
    /// The result in plain values.
    pub result: bool,
    /// Its proof too.
    pub certificate: bool,
    /// Figures for people to read, and not for programs.
    pub alignment: bool,
}

impl Request {
    /// No option is set.
    pub fn new(command: Command, input: Input) -> Self {
        let (reading, run, wanted) = Default::default();
        Self {
            command,
            input,
            other: None,
            network: None,
            forbid: Vec::new(),
            masses: Vec::new(),
            proof: None,
            wanted,
            reading,
            run,
        }
    }

    /// Sets the option with this [key](Declaration::key), or adds to it if it is a list.
    ///
    /// # Errors
    ///
    /// Says what to write instead.
    pub fn set(&mut self, key: &str, value: &OsStr) -> std::result::Result<(), String> {
        // Certificates store calipers in deviations by themselves.
        let (key, value) = match value.to_str().and_then(|it| it.strip_suffix(Deviations::UNIT)) {
            Some(plain) if key == "calipers" => ("sd_calipers", plain.trim_end().as_ref()),
            _ => (key, value),
        };
        self.run
            .set(key, value)
            .or_else(|| self.reading.set(key, value))
            .ok_or("there is no such option")?
    }

    /// Takes the distances from the caller, so that columns serve only as ids and in conditions.
    pub fn measure_by(&mut self, measure: Measure) {
        (self.reading.metric, self.reading.measure) = (Some(MetricName::Random), Some(measure));
    }

    pub(super) fn certifies(&self) -> bool {
        self.wanted.certificate || self.run.certificate.is_some()
    }

    /// Makes inputs of the options that name files, and refuses options that do not go together.
    pub(super) fn prepare(&mut self) -> Result<()> {
        self.network = self.network.take().or(self.run.network.take().map(Input::Path));
        self.forbid.extend(self.run.forbid.drain(..).map(|it| Forbidden::File(Input::Path(it))));
        self.masses.extend(self.run.masses.drain(..).map(Input::Path));
        if !matches!(self.masses.len(), 0 | 2) {
            return Err(Failure::usage("`masses` takes two lists, one for each set"));
        } else if self.reading.input == Some(InputKind::Grid)
            && !matches!(self.command, Command::Transport | Command::Verify)
        {
            return Err(Failure::usage("`input grid` is for a transport"));
        }
        let held = [
            ("masses", !self.masses.is_empty()),
            ("network", self.network.is_some()),
            ("forbid", !self.forbid.is_empty()),
            ("certificate", self.wanted.certificate),
        ];
        let held = held.into_iter().filter(|it| it.1).filter_map(|it| declared(self.command, it.0));
        let given: Vec<&Declaration> =
            self.run.given().into_iter().chain(self.reading.given()).chain(held).collect();
        let is_given = |name: &str| given.iter().any(|it| it.name == name);
        let runs =
            |name: &str| self.run.algorithms(self.command).iter().any(|it| it.name() == name);
        for &&Declaration { name, requires, excludes, algorithm, .. } in &given {
            let (solves, chosen) =
                (self.command == Command::Solve, self.run.algorithm.unwrap_or_default().name());
            let cause = match (
                requires.filter(|it| !is_given(it)),
                excludes.filter(|it| is_given(it)),
                algorithm,
            ) {
                (Some(other), ..) => format!("`{name}` needs `{other}`"),
                (_, Some(other), _) => format!("`{name}` cannot go with `{other}`"),
                (.., Some("exact")) if solves && !runs("exact") => {
                    format!("{chosen} cannot honour `{name}`; `algorithm exact` can")
                }
                (.., Some("exact")) if solves && is_given("network") && name != "certificate" => {
                    format!("`network` cannot go with `{name}`")
                }
                (.., Some(owner)) if owner != "exact" && !runs(owner) => {
                    format!("`{name}` needs `algorithm {owner}`")
                }
                _ => continue,
            };
            return Err(Failure::usage(cause));
        }
        let cost = ["unpaired_cost", "unpaired_cost_column"].into_iter().find(|it| is_given(it));
        if let Some(name) = cost.filter(|_| is_given("objective")) {
            return Err(Failure::usage(format!(
                "`{name}` adds to the total, so it cannot go with `objective bottleneck`"
            )));
        } else if self.command == Command::Solve && is_given("balance") && !is_given("arms") {
            return Err(Failure::usage(
                "`balance` compares the arms of one set, so it needs `arms`",
            ));
        }
        self.run
            .estimand
            .unwrap_or_default()
            .check(self.reading.has_subclasses())
            .map_err(InputError::from)?;
        let encoding = self.reading.encoding.as_deref().map(text::encoding_named).transpose();
        Ok(encoding.map(drop).map_err(|it| it.of_kind(ErrorKind::Usage))?)
    }

    /// Checks, before any work is done, that the files can be read together and no output replaces one.
    pub(super) fn open_outputs(&self) -> Result<Outputs> {
        let histories = self.forbid.iter().filter_map(Forbidden::input);
        let inputs = [&self.input]
            .into_iter()
            .chain(&self.other)
            .chain(&self.network)
            .chain(&self.proof)
            .chain(&self.masses);
        let paths: Vec<&Path> = inputs.chain(histories).filter_map(Input::path).collect();
        if paths.iter().filter(|path| is_standard_stream(path)).count() > 1 {
            return Err(Failure::usage("only one file can be standard input"));
        } else if let Some(option) =
            self.reading.those(|it| it.needs == Needs::File).first().filter(|_| paths.is_empty())
        {
            return Err(Failure::usage(format!("`{option}` applies only to a file")));
        }
        Outputs::open(&self.run, self.command, &paths)
    }
}
