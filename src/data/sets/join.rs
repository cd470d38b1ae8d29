//! Two tables as one, with their columns matched by name.

use std::sync::Arc;

use super::balance;
use super::division::{Sets, read_capacities};
use crate::data::column::Column;
use crate::data::dataset::Dataset;
use crate::data::error::{InputError, Result};
use crate::data::labels::Labels;
use crate::data::metric::MetricName;
use crate::data::names::same_name;
use crate::data::notice::Notices;
use crate::data::options::{ReadOptions, Rules};
use crate::data::origin::Origin;
use crate::data::phrases::{counted, listed};
use crate::data::points;
use crate::data::restrictions::Restricting;
use crate::data::rows::Rows;
use crate::data::selection::Selection;
use crate::data::table::Table;

/// A table, the options for it, and the name of its file.
pub(crate) struct Part {
    pub(crate) table: Table,
    pub(crate) options: ReadOptions,
    pub(crate) file: Option<String>,
}

/// A table, and what its own columns are for.
struct Half {
    part: Part,
    name: String,
    chosen: Selection,
}

pub(super) fn read(mut parts: [Part; 2], notices: &mut Notices) -> Result<Dataset> {
    let names = [0, 1].map(|at| {
        parts[at].file.clone().unwrap_or_else(|| ["the first table", "the second table"][at].into())
    });
    let lens = parts.each_ref().map(|it| it.table.len());
    let mut sets = Sets::in_turn(lens, names.clone());
    if lens == [0, 0] {
        sets.other_read_as = Some(parts[1].options.clone());
        return Ok(Dataset { sets: Some(sets), ..Dataset::empty(&parts[0].options)? });
    }
    // The ids may have another name in one of the tables.
    let has_id = parts.each_ref().map(|it| it.table.heading.find(it.options.id.as_ref()).is_ok());
    (0..2).filter(|&at| !has_id[at] && has_id[1 - at]).for_each(|at| parts[at].options.id = None);
    name_alike(&mut parts);
    let unread = parts.each_ref().map(|it| it.options.clone());
    let halves = parts
        .into_iter()
        .zip(names)
        .filter(|it| it.0.table.len() > 0)
        .map(|(part, name)| Half::new(part, name, notices));
    let mut halves: Vec<Half> = halves.collect::<Result<_>>()?;
    let table = match &mut halves[..] {
        [first, second] => joined(first, second, notices)?,
        other => other[0].part.table.clone(),
    };
    let Half { part, chosen, .. } = &halves[0];
    let mut dataset = points::read_chosen(&table, chosen, &part.options, notices)
        .map_err(|it| it.in_file(part.file.as_deref().filter(|_| halves.len() == 1)))?;
    if halves.iter().any(|it| it.chosen.id.is_some()) {
        let ids: Vec<Arc<Labels>> = halves.iter().map(Half::ids).collect();
        (dataset.ids, dataset.aliases) =
            (Some(Arc::new(Labels::joined(ids.iter().map(|it| &**it)))), None);
    }
    if lens[0] > 0 {
        let capacities =
            read_capacities(&part.table, &part.options, |row| dataset.kept.item(row).is_some());
        sets.capacities = capacities.map_err(|it| it.in_file(part.file.as_deref()))?;
    }
    sets.covariates = balance::covariates(&table, chosen);
    let ReadOptions { metric, seed, .. } = dataset.read_as;
    let mut records = halves.iter().map(Half::record);
    let [read_as, other] = [0, 1].map(|at| {
        let record = (lens[at] > 0).then(|| records.next()).flatten();
        ReadOptions {
            metric,
            seed,
            rules: Rules::Evidence,
            ..record.unwrap_or_else(|| unread[at].clone())
        }
    });
    // The rest of the reading looks at the kind of input, which a list of texts keeps to itself.
    dataset.read_as = ReadOptions { input: read_as.input.or(dataset.read_as.input), ..read_as };
    sets.other_read_as = Some(other);
    dataset.description = format!(
        "{} of {} against {} of {}; {}",
        counted(lens[0], "row"),
        sets.names[0],
        lens[1],
        sets.names[1],
        dataset.description
    );
    Ok(Dataset { sets: Some(sets), ..dataset })
}

/// A column that is given by its number in the first table is its namesake in the second, if there is one.
fn name_alike([first, second]: &mut [Part; 2]) {
    let (own, other) = (&first.table.heading, &second.table.heading);
    let names = |references: &[String]| {
        let names: Vec<String> =
            own.find_all(references).ok()?.into_iter().map(|it| own.name(it).into()).collect();
        names
            .iter()
            .all(|name| !name.is_empty() && other.names.iter().any(|it| same_name(it, name)))
            .then_some(names)
    };
    if first.options.rules != Rules::Recorded
        && own.names != other.names
        && first.options.columns == second.options.columns
    {
        second.options.columns =
            names(&first.options.columns).unwrap_or_else(|| first.options.columns.clone());
        second.options.id = names(first.options.id.as_slice())
            .and_then(|mut it| it.pop())
            .or(second.options.id.take());
    }
}

impl Half {
    fn new(part: Part, name: String, notices: &mut Notices) -> Result<Self> {
        let mut own = Notices::default();
        let chosen = Selection::infer(&part.table, &part.options, &mut own)
            .and_then(|it| points::check_choice(&part.table, &it).map(|()| it));
        notices.append(own.about(&name));
        Ok(Self { chosen: chosen.map_err(|it| it.in_file(Some(&name)))?, part, name })
    }

    fn ids(&self) -> Arc<Labels> {
        let numbers = || Arc::new((0..self.part.table.len()).map(|row| row.to_string()).collect());
        self.chosen.id.map_or_else(numbers, |it| self.part.table.columns[it].labels())
    }

    fn record(&self) -> ReadOptions {
        let heading = &self.part.table.heading;
        let (columns, id) = (
            heading.references(&self.chosen.measured),
            self.chosen.id.map(|it| heading.reference(it)),
        );
        ReadOptions { columns, id, ..self.part.options.clone() }
    }

    /// Its one column of the same name as `column` has in `other`.
    fn namesake(&self, other: &Self, column: usize) -> Option<usize> {
        let (name, names) = (other.part.table.heading.name(column), &self.part.table.heading.names);
        let only = |is_same: fn(&str, &str) -> bool| {
            let mut found =
                (0..names.len()).filter(|&at| !name.is_empty() && is_same(&names[at], name));
            found.next().filter(|_| found.next().is_none())
        };
        if !name.is_empty() && other.part.table.heading.names == *names {
            Some(column)
        } else {
            only(|a, b| a == b).or_else(|| only(same_name))
        }
    }

    fn labels(&self, columns: &[usize]) -> String {
        format!("{} in {}", listed(self.part.table.heading.labels(columns)), self.name)
    }
}

/// Makes the two lists of measured columns correspond.
fn align(first: &mut Half, second: &mut Half, notices: &mut Notices) -> Result<()> {
    let (these, those) = (first.chosen.measured.clone(), second.chosen.measured.clone());
    let both = format!("{} and {}", first.labels(&these), second.labels(&those));
    let is_named = [&*first, &*second].map(|it| !it.part.table.heading.names.is_empty());
    let is_stated = !first.part.options.columns.is_empty();
    let is_places = [&*first, &*second].map(|it| it.chosen.metric == Some(MetricName::Haversine));
    let namesakes: Vec<Option<usize>> =
        these.iter().map(|&it| second.namesake(first, it)).collect();
    if is_places[0] != is_places[1] && these.len() == those.len() {
        return Err(
            InputError::new(format!("of {both}, only one are places")).advise("name a `metric`")
        );
    }
    let is_settled =
        first.part.options.rules == Rules::Recorded || is_places == [true; 2] || these.is_empty();
    if is_settled || is_stated || is_named != [true; 2] {
        if these.len() != those.len() {
            return Err(InputError::new(format!("the columns {both} differ in number"))
                .advise("choose with `columns`"));
        } else if !is_settled
            && is_named.contains(&true)
            && !namesakes.iter().copied().eq(those.iter().copied().map(Some))
        {
            notices.note(format!("these columns are matched by their order: {both}"));
        }
    } else {
        let shared = these
            .iter()
            .zip(namesakes)
            .filter_map(|(&a, b)| Some((a, b.filter(|it| those.contains(it))?)));
        (first.chosen.measured, second.chosen.measured) = shared.unzip();
        if first.chosen.measured.is_empty() {
            return Err(InputError::new(format!("the columns {both} have no name in common"))
                .advise("rename them, or give their numbers with `columns`"));
        }
        for (half, mut all) in [(&*first, these), (&*second, those)] {
            all.retain(|it| !half.chosen.measured.contains(it));
            if !all.is_empty() {
                notices
                    .warn(format!(
                        "left out, as the other set has nothing to measure against: {}",
                        half.labels(&all)
                    ))
                    .advise("choose with `columns`");
            }
        }
    }
    Ok(())
}

/// The first table's columns, each continued by its counterpart in the second, or else by blanks.
fn joined(first: &mut Half, second: &mut Half, notices: &mut Notices) -> Result<Table> {
    align(first, second, notices)?;
    // Of several columns that could name the rows, the one that both tables have is meant.
    if first.part.options.id.is_none()
        && first.part.options.weighs_evidence()
        && first.chosen.id.is_some_and(|it| second.namesake(first, it).is_none())
    {
        let shared = second.chosen.id.and_then(|it| first.namesake(second, it));
        first.chosen.id =
            shared.filter(|it| !first.chosen.measured.contains(it)).or(first.chosen.id);
    }
    let [own, other] = [&*first, &*second].map(|it| &it.part.table);
    let is_wide = own.width() > balance::MOST_UNMEASURED;
    let mut counterparts: Vec<Option<usize>> = (0..own.width())
        .map(|it| (!is_wide).then(|| second.namesake(first, it)).flatten())
        .collect();
    let restricted =
        |it: &Restricting| it.labels().chain(it.calipers.iter().map(|it| it.0)).collect::<Vec<_>>();
    for (a, b) in restricted(&first.chosen.restricting)
        .into_iter()
        .zip(restricted(&second.chosen.restricting))
    {
        counterparts[a] = counterparts[a].or(Some(b));
    }
    for (&a, &b) in first.chosen.measured.iter().zip(&second.chosen.measured) {
        let [is_numeric, is_other] = [&own.columns[a], &other.columns[b]]
            .map(|it| (!it.is_blank()).then(|| it.as_numbers().is_some()));
        if is_numeric.zip(is_other).is_some_and(|it| it.0 != it.1)
            && !first.part.options.compares_text()
        {
            return Err(InputError::new(format!(
                "of the columns {} and {}, only one holds numbers",
                first.labels(&[a]),
                second.labels(&[b])
            )));
        }
        counterparts[a] = Some(b);
    }
    let blank = || Column::texts(std::iter::repeat_n("", own.len() + other.len()));
    let column = |(cells, counterpart): (&Column, Option<usize>)| {
        counterpart.map_or_else(blank, |it| cells.followed_by(&other.columns[it]))
    };
    let columns = match stacked_singles(first, second) {
        Some(rows) => Table::of_array(rows).columns,
        None => own.columns.iter().zip(counterparts).map(column).collect(),
    };
    let parts = [&*first, &*second].map(|it| (it.name.clone(), it.part.table.origin.clone()));
    Ok(Table {
        heading: own.heading.clone(),
        columns,
        origin: Origin::Two(Box::new(parts), own.len()),
    })
}

/// Two arrays in single precision as one, if both are measured whole. Joining them column by column
/// would widen them.
fn stacked_singles(first: &Half, second: &Half) -> Option<Rows> {
    let block = |Half { part, chosen, .. }: &Half| {
        let is_whole = part.table.is_array() && chosen.measured.len() == part.table.width();
        is_whole.then(|| points::whole_block(&part.table, &chosen.measured))?
    };
    let (above, below) = (block(first)?, block(second)?);
    let singles = [above.values.as_singles()?, below.values.as_singles()?];
    Some(Rows::of_singles(singles.concat(), above.width))
}
