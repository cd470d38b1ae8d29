//! The labels of rows that sum up the others.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Statistic {
    Sum,
    Mean,
    Median,
    /// Such as `Max` or `SD`, which may as well name a person or a state.
    Other,
}

/// What a cell that reads like the label of a summary row says that the row holds.
pub(crate) fn statistic(cell: &str) -> Option<Statistic> {
    const LONGEST: usize = 40;
    // Most ids end in a digit, and a million of them are to be ruled out.
    if cell.len() > LONGEST || cell.ends_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let label = cell.trim_end_matches([':', '.']);
    let (first, last) = (label.split(' ').next()?, label.rsplit(' ').next()?);
    let is = |word: &str, list: &[&str]| list.iter().any(|it| word.eq_ignore_ascii_case(it));
    let totals = [
        "total",
        "totals",
        "subtotal",
        "sub-total",
        "summe",
        "gesamt",
        "insgesamt",
        "totaal",
        "totale",
    ];
    if is(first, &totals) || is(last, &totals) || is(label, &["sum", "somme", "suma"]) {
        Some(Statistic::Sum)
    } else if is(
        first,
        &["mean", "average", "avg", "overall", "mittelwert", "durchschnitt", "moyenne"],
    ) {
        Some(Statistic::Mean)
    } else if is(first, &["median"]) {
        Some(Statistic::Median)
    } else {
        let others = [
            "min", "max", "minimum", "maximum", "sd", "std", "stdev", "variance", "count", "n",
            "all",
        ];
        is(label, &others).then_some(Statistic::Other)
    }
}
