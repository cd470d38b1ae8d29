//! The options whose value is one of a few names.

use std::ffi::OsStr;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::declaration::Type;
use super::field::{Item, parsed};
use crate::data::message::{ErrorKind, InputError, Result};

/// Defines an enum that is parsed from, shown as and stored under its variants' names.
macro_rules! choice {
    ($(#[$doc:meta])* $kind:ident {
        $($(#[doc = $about:literal])* $variant:ident = $name:literal $(| $alias:literal)*,)*
    }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $kind {
            $($(#[doc = $about])* #[serde(rename = $name)] $variant,)*
        }

        impl $kind {
            pub(super) const TYPE: Type =
                Type::OneOf(&[$(($name, &[$($alias),*], concat!($($about),*).trim_ascii()),)*]);
        }

        impl Item for $kind {
            fn parse(text: &OsStr) -> Result<Self, String> {
                parsed(text)
            }

            fn text(&self) -> String {
                self.to_string()
            }
        }

        impl FromStr for $kind {
            type Err = InputError;

            fn from_str(name: &str) -> Result<Self, InputError> {
                match name {
                    $($name $(| $alias)* => Ok(Self::$variant),)*
                    _ => Err(InputError::new(format!("choose {}", [$($name),*].join(", ")))
                        .of_kind(ErrorKind::Usage)),
                }
            }
        }

        impl fmt::Display for $kind {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(match self {
                    $(Self::$variant => $name,)*
                })
            }
        }
    };
}

choice! {
    /// What an input holds.
    InputKind {
        /// One item a row.
        Table = "table" | "points",
        /// Distances: the full square, one triangle, or one pair a row.
        Matrix = "matrix",
        /// The weighted edges of a graph.
        Edges = "edges",
        /// A symmetric TSPLIB instance.
        Tsplib = "tsplib",
        /// One text a line.
        Lines = "lines",
        /// For a transport: each cell is a mass at its indexes, as in a picture.
        Grid = "grid",
    }
}

choice! {
    /// How often a table lists a two-way street.
    Listed {
        /// Each row is a street of its own.
        Once = "once",
        /// Two rows with opposite ends and one length are one street.
        Twice = "twice",
    }
}

choice! {
    /// The shape that each row of a table describes.
    ShapeKind {
        /// The centre, then the radius.
        Ball = "ball",
        /// The low corner, then the high corner.
        Box = "box",
        /// The corners of a convex polygon in order, or its well-known text.
        Polygon = "polygon",
    }
}

choice! {
    /// What separates the cells of delimited text.
    Separator {
        /// `,`
        Comma = "comma" | ",",
        /// `;`
        Semicolon = "semicolon" | ";",
        /// One tab.
        Tab = "tab" | "\t" | "\\t",
        /// `|`
        Pipe = "pipe" | "|",
        /// Any run of spaces and tabs.
        Space = "space" | " ",
    }
}

choice! {
    /// The decimal mark. The other mark may then group thousands.
    Decimal {
        /// 1,234.5
        Point = "point",
        /// 1.234,5
        Comma = "comma",
    }
}

choice! {
    /// How to make one distance of the two directions of a pair.
    Symmetrize {
        /// Their mean.
        Mean = "mean",
        /// The shorter.
        Min = "min",
        /// The longer.
        Max = "max",
    }
}

choice! {
    /// What to do with a missing value in a column that is measured or that a condition names.
    Missing {
        /// Refuse the input.
        Error = "error",
        /// Leave its row unpaired, and out of every statistic.
        Drop = "drop",
        /// Put the mean of its column in its place.
        Mean = "mean",
    }
}

choice! {
    /// How a result is written.
    Format {
        /// One pair a line.
        Csv = "csv",
        /// One object, with the bounds and the warnings.
        Json = "json",
        /// A line for each pair and a point for each unpaired row, if the rows are places.
        GeoJson = "geojson",
    }
}

choice! {
    /// What to make least.
    Goal {
        /// The sum of the pairs' distances.
        Total = "total",
        /// The longest pair, and then the sum.
        Bottleneck = "bottleneck",
    }
}

choice! {
    /// What becomes of the rows that fill no block.
    Spare {
        /// They stay out.
        Leave = "leave",
        /// They are spread over the blocks, as evenly as can be.
        Join = "join",
    }
}

impl Separator {
    pub(crate) fn byte(self) -> u8 {
        match self {
            Self::Comma => b',',
            Self::Semicolon => b';',
            Self::Tab => b'\t',
            Self::Pipe => b'|',
            Self::Space => b' ',
        }
    }
}

impl Symmetrize {
    pub(crate) fn apply(self, there: f64, back: f64) -> f64 {
        match self {
            Self::Mean => f64::midpoint(there, back),
            Self::Min => there.min(back),
            Self::Max => there.max(back),
        }
    }
}
