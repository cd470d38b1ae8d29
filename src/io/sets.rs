//! Reads one or two files as two sets.

use super::file::{File, Held};
use super::tables;
use crate::data::error::Result;
use crate::data::notice::Notices;
use crate::data::sets::{self, Part};
use crate::data::{Dataset, ReadOptions};

/// Each file comes with its own options.
pub(crate) fn read(
    first: (File, &ReadOptions),
    second: Option<(File, &ReadOptions)>,
) -> Result<Dataset> {
    let is_alone = second.is_none();
    if let (Some(Held::Graph(graph)), true) = (&first.0.held, is_alone) {
        return Dataset::read_by(first.1, |notices| graph.read_sets(first.1, notices));
    }
    let read_part = |(file, options): (File, &ReadOptions)| {
        let (name, mut notices) = (file.name.clone(), Notices::default());
        let outcome =
            tables::read(file, options, &mut notices).map_err(|it| it.in_file(name.as_deref()));
        if let Some(name) = name.as_deref().filter(|_| !is_alone) {
            notices = notices.about(name);
        }
        (outcome.map(|(table, options)| Part { table, options, file: name }), notices)
    };
    Dataset::read_by(first.1, |notices| {
        let (first, second) = rayon::join(|| read_part(first), || second.map(read_part));
        let mut tell = |(part, own)| {
            notices.append(own);
            part
        };
        let (first, second) = (tell(first)?, second.map(tell).transpose()?);
        sets::read(first, second, notices)
    })
}
