//! Latitudes and longitudes as people write them: `52.3N`, `W 4°54'`, `52 18 30 N`.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Angle {
    pub(crate) degrees: f64,
    /// What its compass letter says, if it has one.
    pub(crate) axis: Option<Axis>,
}

const DEGREE_MARKS: [char; 4] = ['°', 'º', '˚', 'd'];
const MINUTE_MARKS: [char; 5] = ['\'', '′', '’', '´', 'm'];
const SECOND_MARKS: [char; 4] = ['"', '″', '”', 's'];

impl Angle {
    pub(crate) fn parse(cell: &str) -> Option<Self> {
        let is_plain = cell.trim().bytes().all(|it| matches!(it, b'0'..=b'9' | b'.' | b'-'));
        if let Some(Ok(degrees)) = is_plain.then(|| fast_float2::parse(cell.trim())) {
            return Some(Self { degrees, axis: None });
        }
        let (compass, text) = split_compass(cell.trim());
        let unsigned = text.strip_prefix(['-', '−']);
        // "-4.9 W" may mean either side of the meridian.
        if compass.is_some() && unsigned.is_some() {
            return None;
        }
        let degrees = sexagesimal(unsigned.unwrap_or(text).trim_start_matches('+'))?;
        let is_negative = unsigned.is_some() || matches!(compass, Some('S' | 'W'));
        let axis =
            |letter| if matches!(letter, 'N' | 'S') { Axis::Latitude } else { Axis::Longitude };
        Some(Self {
            degrees: if is_negative { -degrees } else { degrees },
            axis: compass.map(axis),
        })
    }

    /// Two angles in one cell, in the order written: `52.3, 4.9`, `(52.3 4.9)` or `52°N 4°E`.
    pub(crate) fn parse_pair(cell: &str) -> Option<[Self; 2]> {
        /// Trying every place to split takes time that grows as the square of the length.
        const LONGEST: usize = 80;
        let text = cell.trim_start_matches(['(', '[']).trim_end_matches([')', ']']).trim();
        let split_at = |(at, mark): (usize, &str)| {
            Some([Self::parse(&text[..at])?, Self::parse(&text[at + mark.len()..])?])
        };
        if text.len() > LONGEST {
            return None;
        }
        for mark in [";", ", ", ",", "/"] {
            if let [only] = text.match_indices(mark).collect::<Vec<_>>()[..] {
                return split_at(only);
            }
        }
        // Spaces also stand between degrees and minutes, so the split must be the only sound one.
        let is_sound = |[a, b]: &[Self; 2]| match (a.axis, b.axis) {
            (Some(first), Some(second)) => first != second,
            (None, None) => text.matches('.').count() == 2 || text.matches('°').count() == 2,
            _ => false,
        };
        let mut splits = text.match_indices(' ').filter_map(split_at).filter(is_sound);
        splits.next().filter(|first| splits.all(|other| other == *first))
    }
}

pub(crate) fn is_on_globe(latitude: f64, longitude: f64) -> bool {
    latitude.abs() <= 90.0 && (-180.0..=360.0).contains(&longitude)
}

fn split_compass(cell: &str) -> (Option<char>, &str) {
    // In `52d18m30s` the last letter counts seconds.
    let letters = |c: char| "NSEWnew".contains(c) || (c == 's' && !cell.contains('m'));
    let upper = |letter: Option<char>| letter.map(|it| it.to_ascii_uppercase());
    match (cell.strip_prefix(letters), cell.strip_suffix(letters)) {
        (Some(rest), _) => (upper(cell.chars().next()), rest.trim()),
        (None, Some(rest)) => (upper(cell.chars().next_back()), rest.trim()),
        (None, None) => (None, cell),
    }
}

/// Degrees, and then perhaps minutes and seconds. Only the last of them may have a fraction.
fn sexagesimal(text: &str) -> Option<f64> {
    let (mut rest, mut total, mut is_whole) = (text, 0.0, true);
    for (marks, per_degree) in
        [(&DEGREE_MARKS[..], 1.0), (&MINUTE_MARKS[..], 60.0), (&SECOND_MARKS[..], 3600.0)]
    {
        let end = rest.find(|c: char| !c.is_ascii_digit() && c != '.' && c != ',');
        let (digits, after) = rest.split_at(end.unwrap_or(rest.len()));
        let value: f64 = digits.replace(',', ".").parse().ok()?;
        if !is_whole || (per_degree > 1.0 && value >= 60.0) {
            return None;
        }
        (total, is_whole) = (total + value / per_degree, !digits.contains(['.', ',']));
        let after = after.trim_start();
        let spelled = if per_degree > 60.0 { ["''", "’’"] } else { ["deg", "min"] };
        let doubled = spelled.iter().find_map(|mark| after.strip_prefix(mark));
        let unmarked = doubled.or(after.strip_prefix(marks)).or(after.strip_prefix(':'));
        rest = unmarked.unwrap_or(after).trim_start();
        if rest.is_empty() {
            return Some(total);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_way_to_write_an_angle_gives_the_same_degrees() {
        let ways = "52.51S|S52.51|52,51 s|52.51° S|-52.51|52°30.6'S|S 52° 30′ 36″|-52°30'36''|\
                    52 30 36 S|52:30:36S|52 deg 30' 36\" S|-52d30m36s|52°30'36.0\"S";
        for cell in ways.split('|') {
            assert!((Angle::parse(cell).unwrap().degrees + 52.51).abs() < 1e-12, "{cell}");
        }
        assert_eq!(Angle::parse("-0°30'").unwrap().degrees, -0.5);
        for cell in ["-4.9W", "52°61'", "52.5°30'", "52°30\"", "N", "4.9O", "N52E", "1 2 3 4", ""]
        {
            assert_eq!(Angle::parse(cell), None, "{cell}");
        }
    }

    #[test]
    fn a_pair_splits_in_one_way_or_not_at_all() {
        let ways = "52.5, -4.5|52.5,-4.5|(52.5 -4.5)|[52.5, -4.5]|52,5; -4,5|52,5, -4,5|\
                    52°30'N 4°30'W|N 52 30 W 4 30|52 30 N 4 30 W|52°30' -4°30'";
        for cell in ways.split('|') {
            let degrees = Angle::parse_pair(cell).map(|pair| pair.map(|angle| angle.degrees));
            assert_eq!(degrees, Some([52.5, -4.5]), "{cell}");
        }
        for cell in ["1, 2, 3", "52 30", "52N 4N", "Smith, Jo", "52.5"] {
            assert_eq!(Angle::parse_pair(cell), None, "{cell}");
        }
    }
}
