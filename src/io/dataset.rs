//! What a reader returns.

use metric_matching::Error;
use metric_matching::graph::Edge;
use metric_matching::space::DistanceMatrix;

use super::error::{InputError, Result, counted, quoted};
use super::labels::{Labels, Numbering};
use super::options::{InputKind, MetricName, ReadOptions, ShapeKind};
use super::tsplib::Cities;

#[derive(Debug)]
pub struct Dataset {
    pub kind: InputKind,
    pub items: Items,
    pub ids: Option<Labels>,
    /// Each row's group, numbered from 0.
    pub groups: Option<Vec<usize>>,
    /// The names of the columns behind the coordinates.
    pub columns: Vec<String>,
    pub lines: Lines,
    /// Places that the file gives for drawing alone.
    pub display: Option<Rows>,
    /// How the file was understood, for the summary.
    pub description: String,
}

#[derive(Debug)]
pub enum Items {
    Points(Rows, MetricName),
    Texts(Vec<String>, MetricName),
    Cities(Cities),
    Matrix(DistanceMatrix),
    Graph { vertices: usize, edges: Vec<Edge> },
    Balls(Rows),
    Boxes(Rows),
    Polygons(Vec<Vec<[f64; 2]>>),
}

/// Rows of numbers, one after another.
#[derive(Debug, Clone)]
pub struct Rows {
    pub values: Vec<f64>,
    /// At least 1.
    pub width: usize,
}

impl Rows {
    pub fn iter(&self) -> std::slice::ChunksExact<'_, f64> {
        self.values.chunks_exact(self.width)
    }
}

impl Items {
    pub fn len(&self) -> usize {
        match self {
            Self::Points(rows, _) | Self::Balls(rows) | Self::Boxes(rows) => rows.iter().len(),
            Self::Texts(texts, _) => texts.len(),
            Self::Cities(cities) => cities.places.len(),
            Self::Matrix(matrix) => matrix.len(),
            Self::Graph { vertices, .. } => *vertices,
            Self::Polygons(polygons) => polygons.len(),
        }
    }

    /// The name of what prices or joins a pair.
    pub fn measure(&self) -> String {
        match self {
            Self::Points(_, metric) | Self::Texts(_, metric) => metric.to_string(),
            Self::Cities(cities) => format!("tsplib:{}", cities.cost.name()),
            Self::Matrix(_) => "matrix".into(),
            Self::Graph { .. } => "edges".into(),
            Self::Balls(_) => "ball".into(),
            Self::Boxes(_) => "box".into(),
            Self::Polygons(_) => "polygon".into(),
        }
    }

    /// Rows of numbers as the shapes, or else the points, that the user says they are.
    pub fn from_rows(rows: Rows, shape: Option<ShapeKind>, metric: MetricName) -> Result<Self> {
        let (width, found) = (rows.width, counted(rows.width, "column"));
        let needed = match (shape, metric) {
            (Some(ShapeKind::Ball), _) if width >= 2 => return Ok(Self::Balls(rows)),
            (Some(ShapeKind::Box), _) if width % 2 == 0 => return Ok(Self::Boxes(rows)),
            (Some(ShapeKind::Polygon), _) if width % 2 == 0 => {
                return Ok(Self::Polygons(rows.iter().map(|it| it.as_chunks().0.into()).collect()));
            }
            (Some(ShapeKind::Ball), _) => "a ball needs a centre and then a radius",
            (Some(ShapeKind::Box), _) => "a box needs a low corner and then a high corner",
            (Some(ShapeKind::Polygon), _) => "a polygon needs an x and a y for each corner",
            (None, MetricName::Haversine) if width != 2 => {
                "haversine needs a latitude and a longitude"
            }
            (None, MetricName::Levenshtein) => "levenshtein needs text",
            (None, _) => return Ok(Self::Points(rows, metric)),
        };
        Err(InputError::new(format!("{needed}, not {found} of numbers")).advise("see --columns"))
    }
}

impl Dataset {
    pub fn new(kind: InputKind, items: Items, description: impl Into<String>) -> Self {
        Self {
            kind,
            items,
            ids: None,
            groups: None,
            columns: Vec::new(),
            lines: Lines::default(),
            display: None,
            description: description.into(),
        }
    }

    /// No items, of the kind that the options ask for.
    pub fn empty(options: &ReadOptions) -> Result<Self> {
        let items = match options.metric.unwrap_or(MetricName::L2) {
            metric if metric.compares_text() => Items::Texts(Vec::new(), metric),
            metric => {
                Items::from_rows(Rows { values: Vec::new(), width: 2 }, options.shape, metric)?
            }
        };
        Ok(Self::new(InputKind::Table, items, "an empty file"))
    }

    /// Puts rows with equal labels into one group.
    pub fn set_groups(&mut self, labels: &Labels, notes: &mut Vec<String>) {
        let mut numbering = Numbering::default();
        self.groups = Some(labels.iter().map(|label| numbering.number(label)).collect());
        if let Some((a, b)) = numbering.lookalikes() {
            notes.push(format!("{} and {} are different groups", quoted(a), quoted(b)));
        }
    }

    /// Moves the items out, and keeps what is known about them.
    pub fn take_items(&mut self) -> Items {
        std::mem::replace(&mut self.items, Items::Polygons(Vec::new()))
    }

    /// The name of the column behind a coordinate, or else its number from 1.
    pub fn column_name(&self, coordinate: usize) -> String {
        self.columns.get(coordinate).cloned().unwrap_or_else(|| (coordinate + 1).to_string())
    }

    /// A row as the user knows it: by line, or else by number.
    pub fn place(&self, row: usize) -> String {
        self.lines.of(row).map_or_else(|| format!("row {row}"), |line| format!("line {line}"))
    }

    /// Restates an error of the library with the file's own lines and column names.
    pub fn locate(&self, error: Error) -> InputError {
        let at = |row: usize, cause: String| match self.lines.of(row) {
            Some(line) => InputError::at(line, cause),
            None => InputError::new(format!("row {row}: {cause}")),
        };
        match error {
            Error::InvalidCoordinate { row, column, value, expected, .. } => {
                at(row, format!("{value:?} is not {expected}")).in_column(self.column_name(column))
            }
            Error::DimensionMismatch { row, expected, found, .. } => {
                at(row, format!("its length is {found}, but that of the first item is {expected}"))
            }
            Error::InvalidItem { row, reason, .. } => at(row, reason),
            other => other.into(),
        }
    }
}

/// The line on which each row starts. Only the jumps are kept.
#[derive(Debug, Default)]
pub struct Lines {
    /// Rows that do not directly follow the row before, with their lines.
    jumps: Vec<(usize, usize)>,
    rows: usize,
}

impl Lines {
    #[inline]
    pub fn push(&mut self, line: usize) {
        if self.jumps.last().is_none_or(|&(row, start)| start + (self.rows - row) != line) {
            self.jumps.push((self.rows, line));
        }
        self.rows += 1;
    }

    /// Adds rows whose lines were counted from 0 at `first_line`.
    pub fn append(&mut self, later: &Self, first_line: usize) {
        let rows = self.rows;
        self.jumps.extend(later.jumps.iter().map(|(row, line)| (row + rows, line + first_line)));
        self.rows += later.rows;
    }

    pub fn len(&self) -> usize {
        self.rows
    }

    pub fn of(&self, row: usize) -> Option<usize> {
        let jump = self.jumps.partition_point(|jump| jump.0 <= row).checked_sub(1)?;
        let (first, line) = self.jumps[jump];
        Some(line + (row - first))
    }
}
