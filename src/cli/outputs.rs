//! The options that say where results go.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use clap::Args;

use super::reading::choice;
use crate::data::Format;
use crate::job::OutputPaths;

#[derive(Debug, Args)]
#[command(next_help_heading = "Output")]
pub struct OutputOptions {
    /// How to write the result [default: csv, or as the output file's name ends]
    #[arg(long, value_parser = choice::<Format>(["csv", "json", "geojson"]))]
    format: Option<Format>,
    /// Write the result to this file and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Also draw a picture
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

impl OutputOptions {
    pub fn paths(&self) -> OutputPaths {
        OutputPaths {
            format: self.format,
            result: self.output.clone().or(Some("-".into())),
            is_aligned: self.format.is_none()
                && self.output.is_none()
                && io::stdout().is_terminal(),
            svg: self.svg.clone(),
            ..OutputPaths::default()
        }
    }
}
