//! The lists of masses that go with two sets.

use super::formats::File;
use super::read::read_one;
use crate::data::dataset::{Dataset, Items};
use crate::data::message::{Code, InputError, Result, counted, quoted};
use crate::data::options::{InputKind, ReadOptions};

/// Those of each set, if there are two files. What is doubtful in them goes to the dataset's notices.
pub(crate) fn read(files: Vec<File>, dataset: &mut Dataset) -> Result<Option<[Vec<f64>; 2]>> {
    let Ok([first, second]) = <[File; 2]>::try_from(files) else { return Ok(None) };
    Ok(Some([read_list(first, 0, dataset)?, read_list(second, 1, dataset)?]))
}

/// One column or one row of numbers.
fn read_list(file: File, set: usize, dataset: &mut Dataset) -> Result<Vec<f64>> {
    let name = file
        .name
        .clone()
        .unwrap_or_else(|| format!("the masses of the {} set", ["first", "second"][set]));
    let refusal = |error: InputError| error.adapted(&|_| None).in_file(Some(&name));
    let mut list = read_one(file, &ReadOptions::new().input(InputKind::Table)).map_err(refusal)?;
    let masses = match list.items() {
        Some(Items::Points(rows, _)) if rows.width == 1 || rows.len() <= 1 => rows.values.to_vec(),
        _ => {
            return Err(refusal(InputError::new(format!(
                "masses are one list of numbers, not {}",
                counted(list.columns.len(), "column")
            ))));
        }
    };
    if let Some(at) = masses.iter().position(|&it| it < 0.0) {
        return Err(refusal(list.origin.fault(
            at.min(list.len() - 1),
            InputError::new(format!("the mass {} is negative", masses[at])),
        )));
    }
    // Names that the set has too must come in its order.
    let rows = [0..dataset.offset(), dataset.offset()..dataset.len()][set].clone();
    let ids =
        rows.clone().enumerate().filter_map(|(at, row)| Some((at, list.id(at)?, dataset.id(row)?)));
    if let Some((at, own, expected)) = ids.clone().find(|it| it.1 != it.2)
        && ids.clone().any(|it| it.1 == expected || it.2 == own)
    {
        let cause =
            format!("the mass of {} stands where that of {} should", quoted(own), quoted(expected));
        return Err(refusal(list.origin.fault(at, InputError::new(cause))));
    }
    list.notices.0.retain(|it| {
        ![Code::ColumnPurpose, Code::Kind]
            .iter()
            .any(|code| it.code() == crate::data::message::CODES[*code as usize])
    });
    list.notices.adapt(&|_| None);
    dataset.notices.append(list.notices.about(&name));
    Ok(masses)
}
