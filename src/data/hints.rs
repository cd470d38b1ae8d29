//! Names that hint at what a column holds. Unlike a `Role`, a hint counts only where the cells
//! bear it out.

use super::names::words;

/// What a name hints at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Hint {
    /// A row number that a program added: `Unnamed: 0.1`, `level_0`, `...1`.
    Index,
    /// An identifier: `SUBJID`, `mrn`, `case_no`.
    Key,
    /// An identifier or a quantity: `ticket_number`, but also `atomic_number`.
    Number,
    /// Digits that stand for something: `zip`, `phone`, `area_code`.
    Code,
    Date,
    /// `first_name`, `title`.
    Name,
    /// A class that many rows share: `site`, `sex`.
    Category,
    /// A quantity: `age`, `income`.
    Quantity,
    /// Some variable, as a program or a formula would call it: `a`, `V1`, `2019`, or no name.
    Variable,
    /// Both coordinates of a place: `location`, `latlon`.
    Place,
    None,
}

/// Whether `word` is in a list that is separated by spaces.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known == word)
}

const KEYS: &str = "mrn ssn seqn seq serial recno caseno rownum obs record case respondent account \
                    isbn ean upc sku barcode guid pk ident";
/// What is commonly numbered, and so makes `…_no` an identifier.
pub(crate) const NUMBERED: &str = "subject subj patient pat participant case record serial row line \
    sample student employee emp customer cust account acct order invoice member item id person \
    ticket roll pt study trial player store shop station site plot animal node vertex point user name";
/// What a row may stand for, so that whole numbers under that name are ids.
const INDIVIDUALS: &str = "subj sample plot animal student employee customer player member person";
/// Words that end like `subjid` by chance.
const NOT_IDS: &str = "acid lipid liquid fluid solid humid arid valid invalid grid hybrid paid \
    unpaid prepaid rapid thyroid steroid opioid centroid amyloid carotid covid medicaid bid mid aid \
    kid lid void morbid comorbid turbid madrid euclid android ellipsoid sigmoid colloid";
const CODES: &str = "zip zipcode postcode postal plz phone telephone tel mobile fax fips code";
const DATES: &str = "date datum fecha dob birthdate birthday timestamp datetime dt";
const NAMES: &str = "name names firstname lastname surname fullname username title email address";
const CATEGORIES: &str = "site sex gender group team class arm type category status region country \
    state county race species treatment condition department dept cohort stratum block";
const QUANTITIES: &str = "age year years yr month day days week hour hours minute minutes second \
    seconds time income salary wage wages earnings revenue sales profit price cost amount balance \
    budget spend value score points rating elo rank level grade height weight mass bmi length width \
    depth size area volume distance dist km speed count total population pop people inhabitants \
    dose temperature temp pressure elevation altitude easting northing mileage miles duration rate \
    gdp votes visits views quantity qty capacity rent alter einkommen preis";
const PLACES: &str = "location loc coordinates coordinate coords coord latlon latlng latlong \
    lonlat lnglat longlat position pos gps geo geopoint geolocation point place geometry geom wkt";

impl Hint {
    pub(crate) fn of(name: &str) -> Self {
        let words = words(name);
        let words: Vec<&str> = words.iter().map(String::as_str).collect();
        let has = |list| words.iter().any(|word| is_among(word, list));
        let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
        let Some((&last, before)) = words.split_last() else { return Self::Variable };
        match words[..] {
            ["unnamed", ..]
            | ["level", "0"]
            | ["index", "level", _]
            | ["index", "0" | "1" | "2"] => Self::Index,
            [_] if name.starts_with("...") => Self::Index,
            [.., "created" | "updated" | "modified", "at" | "on"] => Self::Date,
            _ if is_among(last, DATES) || words[0] == "date" => Self::Date,
            _ if is_among(last, CODES) => Self::Code,
            _ if is_among(last, KEYS) && before.len() < 2 => Self::Key,
            _ if last.len() > 2 && last.ends_with("id") && !is_among(last, NOT_IDS) => Self::Key,
            [.., "no" | "nr" | "num" | "number" | "nummer" | "key"] => {
                let is_numbered = before.last().is_none_or(|word| is_among(word, NUMBERED));
                if is_numbered { Self::Key } else { Self::Number }
            }
            [only]
                if ["no", "num", "code"]
                    .iter()
                    .filter_map(|it| only.strip_suffix(it))
                    .any(|it| is_among(it, NUMBERED)) =>
            {
                Self::Key
            }
            ["s", "n"] => Self::Number,
            [only] if is_among(only, INDIVIDUALS) => Self::Number,
            _ if last.ends_with("nummer") || last.ends_with("nr") => Self::Number,
            _ if is_among(last, NAMES) => Self::Name,
            _ if has(PLACES) => Self::Place,
            _ if has(QUANTITIES) => Self::Quantity,
            _ if is_among(last, CATEGORIES) => Self::Category,
            [only] if only.chars().count() == 1 || is_digits(only) => Self::Variable,
            [_, number] if is_digits(number) => Self::Variable,
            _ => Self::None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_hint_by_their_words_and_not_by_their_letters() {
        let cases = [
            (Hint::Index, "Unnamed: 0.1|level_0|...1|__index_level_0__"),
            (Hint::Key, "SUBJID|USUBJID|custid|MRN|case_no|Subject Number"),
            (Hint::Number, "atomic_number"),
            (Hint::Date, "visit_date|DOB|created_at|Date of birth"),
            (Hint::Quantity, "age|days_since_visit|Income (USD)"),
            (Hint::Variable, "V1|a|2019|feature_12|"),
            (Hint::None, "uric_acid|lipid|num_children|update"),
        ];
        for (hint, names) in cases {
            names.split('|').for_each(|name| assert_eq!(Hint::of(name), hint, "{name}"));
        }
    }
}
