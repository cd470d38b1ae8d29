//! The part of a plan that says how a text becomes cells.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use crate::data::options::Separator;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub(crate) enum Syntax {
    /// The input is no text, and has its columns already.
    #[default]
    Typed,
    /// A workbook's sheet is such text too. The options have the separator and the decimal mark.
    Delimited(Dialect),
    GeoJson,
    /// JSON objects, in an array or one a line.
    Records,
    /// One text a line.
    Lines,
    Tsplib,
    Counted(Counting),
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Dialect {
    pub(crate) layout: Option<Layout>,
    /// Lines to pass over once a layout has moved them.
    pub(crate) skipped: Vec<RangeInclusive<usize>>,
    pub(crate) names: Names,
    /// The cells in a row.
    pub(crate) width: usize,
    /// Whether a row may end early.
    pub(crate) is_padded: bool,
    /// Whether the mark that is not the decimal one may stand between thousands.
    pub(crate) has_thousands: bool,
}

/// Where the names of the columns are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Names {
    /// In the header, if the options say that there is one.
    #[default]
    InHeader,
    /// There, but the first column has none, as R writes it.
    OneShort,
    /// In a comment just above the rows, as NumPy writes it.
    InComment,
}

/// Text that is rewritten before it is split into cells.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Layout {
    /// A wide table, printed in blocks of columns.
    Blocks,
    /// A matrix as R prints it.
    RMatrix,
    Brackets,
    Phylip,
    /// A count, and then a square of costs that may wrap.
    OrLibrary,
    /// A count, and then a row, a column and a cost on each line.
    OrList,
    /// The edge lists of NetworkX.
    Attributes,
    /// The arcs of DIMACS, with no line of counts.
    Arcs,
    /// Well-known text without quotes.
    BareGeometry,
}

/// An edge list that states its counts first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Counting {
    /// `n m`, on one line or two, and vertices from 0.
    Plain,
    /// `p edge n m`, and vertices from 1.
    Dimacs,
    /// `n n m`, and vertices from 1.
    MatrixMarket,
}

/// How the lines of a text make a square. The options say whether there is a header.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct GridLayout {
    /// Whether each row starts with its label.
    pub(crate) is_labelled: bool,
    /// Whether a packed triangle has its diagonal.
    pub(crate) has_diagonal: bool,
    /// What stands on the diagonal, if that is a text.
    pub(crate) mark: Option<char>,
    /// Whether the ids are the labels of the columns, and not those of the rows.
    pub(crate) are_ids_above: bool,
}

impl Layout {
    /// That of the rewritten text, unless it is the file's own.
    pub(crate) fn separator(self) -> Option<Separator> {
        match self {
            Self::Blocks | Self::RMatrix | Self::OrList | Self::Attributes | Self::Arcs => {
                Some(Separator::Space)
            }
            Self::Brackets | Self::Phylip | Self::OrLibrary => Some(Separator::Tab),
            Self::BareGeometry => None,
        }
    }

    pub(crate) fn moves_lines(self) -> bool {
        self != Self::BareGeometry
    }
}
