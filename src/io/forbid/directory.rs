//! Finds the rows that a list of pairs names, and keeps count of the names that it cannot find.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::sync::Arc;

use foldhash::fast::RandomState;

use crate::Metric;
use crate::data::dataset::Dataset;
use crate::data::message::{Code, InputError, Notices, Result, counted, listed, quoted};
use crate::data::table::{CellKind, Labels, Numbering, comparable, folded};
use crate::graph::Pair;
use crate::space::Levenshtein;

type Index<'d> = HashMap<Cow<'d, str>, Vec<usize>, RandomState>;

/// Finds rows by id, or by number from 0 if there are no ids.
pub(super) struct Directory<'d> {
    pub(super) dataset: &'d Dataset,
    exact: Index<'d>,
    loose: OnceCell<Index<'d>>,
    pairs: Vec<Pair>,
    /// The names that no row has.
    strangers: Numbering,
    /// How many pairs had a stranger in them, and whether any name at all was found.
    passed_over: usize,
    has_found_any: bool,
    byes: usize,
    /// A name that was found only in another spelling, and that spelling.
    respelled: Option<(String, usize)>,
    /// A name of several rows that a result no longer tells apart.
    namesake: Option<String>,
}

/// An id less what a spreadsheet or a typist changes: letter case, spaces and leading zeros.
fn loose(id: &str) -> Cow<'_, str> {
    let id = comparable(id);
    let id =
        if id.bytes().all(|byte| byte.is_ascii_digit()) { id.trim_start_matches('0') } else { &id };
    folded(id).split_whitespace().collect::<String>().into()
}

impl<'d> Directory<'d> {
    pub(super) fn new(dataset: &'d Dataset) -> Self {
        Self {
            dataset,
            exact: index(dataset, comparable),
            loose: OnceCell::new(),
            pairs: Vec::new(),
            strangers: Numbering::default(),
            passed_over: 0,
            has_found_any: false,
            byes: 0,
            respelled: None,
            namesake: None,
        }
    }

    /// The row with this number at the first or the second end of a pair.
    fn row_numbered(&self, name: &str, end: usize) -> Option<usize> {
        let (offset, len) = (self.dataset.offset(), self.dataset.len());
        let row = comparable(name).parse::<usize>().ok()?.checked_add(end * offset)?;
        (row < if end == 0 && offset > 0 { offset } else { len }).then_some(row)
    }

    /// Two tables may use the same ids. A pair then names the first table's row first.
    fn across(&self, mut rows: [Vec<usize>; 2]) -> [Vec<usize>; 2] {
        let offset = self.dataset.offset();
        let is_turned =
            rows[0].iter().all(|&it| it >= offset) && rows[1].iter().all(|&it| it < offset);
        if offset > 0 && !is_turned {
            rows[0].retain(|&it| it < offset);
            rows[1].retain(|&it| it >= offset);
        }
        rows
    }

    /// The rows that a name may mean, and whether it is spelled just as they are.
    fn look_up(&self, name: &str) -> (Cow<'_, [usize]>, bool) {
        if self.dataset.ids.is_none() {
            let mut rows: Vec<usize> =
                (0..2).filter_map(|end| self.row_numbered(name, end)).collect();
            rows.dedup();
            return (rows.into(), true);
        }
        // The CSV writer puts an apostrophe before an id that looks like a formula.
        let find = |name| self.exact.get(&*comparable(name));
        if let Some(rows) = find(name).or_else(|| find(name.strip_prefix('\'')?)) {
            return (rows.into(), true);
        }
        let rows = self.loose.get_or_init(|| index(self.dataset, loose)).get(&*loose(name));
        (rows.filter(|it| it.len() == 1 && !name.is_empty()).map_or(&[][..], |it| it).into(), false)
    }

    pub(super) fn knows(&self, name: &str) -> bool {
        !name.is_empty() && !self.look_up(name).0.is_empty()
    }

    fn is_bye(&self, name: &str) -> bool {
        let is_word = ["bye", "(bye)", "free", "spielfrei", "nan"]
            .iter()
            .any(|it| name.eq_ignore_ascii_case(it));
        (is_word || CellKind::of(name) == CellKind::Missing) && !self.knows(name)
    }

    fn rows(&mut self, name: &str) -> Vec<usize> {
        let (rows, is_exact) = self.look_up(name);
        let rows = rows.into_owned();
        match rows.first() {
            None => _ = self.strangers.number(name),
            Some(&row) if !is_exact => _ = self.respelled.get_or_insert_with(|| (name.into(), row)),
            Some(_) => {}
        }
        self.has_found_any |= !rows.is_empty();
        rows
    }

    fn forbid(&mut self, [these, those]: [Vec<usize>; 2]) {
        self.passed_over += usize::from(these.is_empty() || those.is_empty());
        let pairs = these.iter().flat_map(|&a| those.iter().map(move |&b| (a.min(b), a.max(b))));
        self.pairs.extend(pairs.filter(|(a, b)| a != b));
    }

    /// Adds a pair of a history, whose names must each mean one row at most.
    pub(super) fn add(&mut self, names: [&str; 2]) -> Result<()> {
        if names.iter().any(|name| self.is_bye(name)) {
            self.has_found_any |= names.iter().any(|name| self.knows(name));
            self.byes += 1;
            return Ok(());
        }
        let rows = names.map(|name| self.rows(name));
        let rows = self.across(rows);
        for (name, rows) in names.iter().zip(&rows) {
            let (shown, len) = (quoted(name), self.dataset.len());
            let cause = match rows[..] {
                [first, second, ..] => {
                    let [first, second] = [first, second].map(|row| self.dataset.origin.place(row));
                    format!("the id {shown} is repeated in the input, at {first} and {second}")
                }
                // Numbers past the end most likely count from 1, so that every pair is wrong.
                [] if self.dataset.ids.is_none() => format!(
                    "{shown} is not among the {len} rows, which have no ids and count from 0"
                ),
                _ => continue,
            };
            return Err(InputError::new(cause));
        }
        self.forbid(rows);
        Ok(())
    }

    /// Adds a pair of rows, whatever their ids.
    pub(super) fn add_rows(&mut self, rows: [i64; 2]) -> Result<()> {
        let [a, b] = [0, 1].map(|end| {
            self.row_numbered(&rows[end].to_string(), end)
                .ok_or_else(|| InputError::new(format!("{} is neither an id nor a row", rows[end])))
        });
        self.forbid([vec![a?], vec![b?]]);
        Ok(())
    }

    /// Adds a pair of a result, whose ends have a row and perhaps an id. The row counts while it
    /// still has that id; once rows have moved, the id does.
    pub(super) fn add_result(&mut self, ends: [(Option<&str>, &str); 2]) {
        let rows = [0, 1].map(|end| {
            let (id, row) = ends[end];
            let numbered = self.row_numbered(row, end);
            self.has_found_any |=
                numbered.is_some() && (id.is_none() || self.dataset.ids.is_none());
            let Some(id) = id.filter(|_| self.dataset.ids.is_some()) else {
                numbered.is_none().then(|| self.strangers.number(&format!("row {row}")));
                return numbered.into_iter().collect();
            };
            match self.rows(id) {
                rows if numbered.is_some_and(|row| rows.contains(&row)) => {
                    numbered.into_iter().collect()
                }
                rows => {
                    self.namesake = self.namesake.take().or((rows.len() > 1).then(|| id.into()));
                    rows
                }
            }
        });
        self.forbid(self.across(rows));
    }

    pub(super) fn finish(self, notices: &mut Notices) -> Result<Vec<Pair>> {
        let strangers = || self.strangers.labels.iter();
        let names = listed(strangers().map(quoted));
        if self.passed_over > 0 && !self.has_found_any {
            let error = InputError::new(format!("no row of the input has any of the ids {names}"));
            return Err(error.advise("see `id` and `forbid_columns`"));
        }
        if self.byes > 0 {
            notices.note(Code::HistoryIds, format!("passed over {}", counted(self.byes, "bye")));
        }
        if self.passed_over > 0 {
            let count = counted(self.passed_over, "pair");
            notices.add(
                Code::HistoryIds,
                self.passed_over > self.pairs.len(),
                format!("passed over {count} with ids that the input lacks: {names}"),
            );
        }
        if let Some((stranger, id)) =
            strangers().take(100).find_map(|it| Some((it, self.lookalike(it)?)))
        {
            notices.warn(
                Code::HistoryIds,
                format!("{} is not in the input, but {} is", quoted(stranger), quoted(id)),
            );
        }
        if let Some((name, row)) = &self.respelled {
            notices.note(
                Code::HistoryIds,
                format!("{} is taken for {}", quoted(name), quoted(&self.dataset.name(*row))),
            );
        }
        if let Some(name) = &self.namesake {
            notices.warn(
                Code::HistoryIds,
                format!(
                    "rows have moved, so the pairs of {} are forbidden to all of that name",
                    quoted(name)
                ),
            );
        }
        Ok(self.pairs)
    }

    /// An id that is part of a name, as in `Ada (1500)`, or differs from it by a slip of one letter.
    fn lookalike<'n>(&self, name: &'n str) -> Option<&'n str>
    where
        'd: 'n,
    {
        /// Short names and numbered ids differ so little by design.
        const FEWEST_LETTERS: usize = 4;
        const MOST_IDS: usize = 10_000;
        let mut parts = name.split([';', ',', '/', '(', '&', '+', '|']).map(str::trim);
        if let Some(part) =
            parts.find(|part| self.knows(part) && part.contains(char::is_alphabetic))
        {
            return Some(part);
        }
        let is_long = name.chars().count() >= FEWEST_LETTERS && !name.contains(char::is_numeric);
        let known = self.dataset.ids.iter().chain(&self.dataset.aliases).filter(|_| is_long);
        let mut ids = known.flat_map(|it| it.iter().take(MOST_IDS));
        ids.find(|id| id.len().abs_diff(name.len()) <= 4 && Levenshtein.distance(id, &name) <= 1.0)
    }
}

/// The rows of each id, and of each name that is no id.
fn index<'d>(dataset: &'d Dataset, key: impl Fn(&'d str) -> Cow<'d, str>) -> Index<'d> {
    let of = |labels: &'d Option<Arc<Labels>>| {
        let mut index = Index::default();
        for (row, id) in labels.iter().flat_map(|it| it.iter()).enumerate() {
            index.entry(key(id)).or_default().push(row);
        }
        index
    };
    let mut index = of(&dataset.aliases);
    index.extend(of(&dataset.ids));
    index
}
