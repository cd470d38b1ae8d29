//! The codes of notices. `docs/notices.md` says what each means, and none may ever change.

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Code { $($variant,)* }

        /// In the order of the variants.
        pub const CODES: &[&str] = &[$($name,)*];
    };
}

codes! {
    Encoding = "encoding", Layout = "layout", Sheet = "sheet", Formula = "formula",
    SkippedLine = "skipped-line", Header = "header", Notation = "notation",
    SummaryRow = "summary-row", Empty = "empty", Kind = "kind", UnusedColumn = "unused-column",
    ColumnPurpose = "column-purpose", Id = "id", Places = "places", Dates = "dates",
    Category = "category", Scale = "scale", MatchedColumns = "matched-columns", Sides = "sides",
    Missing = "missing", Rounded = "rounded", Lookalikes = "lookalikes", Diagonal = "diagonal",
    BannedPairs = "banned-pairs", ZeroDistances = "zero-distances", Directions = "directions",
    Loops = "loops", Weights = "weights", RepeatedPairs = "repeated-pairs",
    VertexName = "vertex-name", FileMetric = "file-metric", OneWay = "one-way",
    ListedTwice = "listed-twice", Snapped = "snapped", Disconnected = "disconnected",
    HistoryColumns = "history-columns", HistoryIds = "history-ids", NoEffect = "no-effect",
    Seed = "seed", TriangleInequality = "triangle-inequality", Unpaired = "unpaired",
    NoPartner = "no-partner", Slow = "slow", NotProved = "not-proved",
    ReadingChanged = "reading-changed", Propensity = "propensity", AddedColumn = "added-column",
    LeftEmpty = "left-empty", Masses = "masses", Repeats = "repeats", FileName = "file-name",
}
