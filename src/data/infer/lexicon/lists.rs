//! The lists of words that names are held against.

use crate::data::table::words;

/// Words in lower case, with spaces between them.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Words(pub(crate) &'static str);

impl Words {
    pub(crate) fn has(self, word: &str) -> bool {
        self.0.split_ascii_whitespace().any(|known| known == word)
    }

    /// Whether the list has a word of the name.
    pub(crate) fn is_in(self, name: &str) -> bool {
        words(name).iter().any(|word| self.has(word))
    }

    /// Whether it has the whole name, less what stands between its words.
    pub(crate) fn is_name(self, name: &str) -> bool {
        self.has(&words(name).concat())
    }
}

// What a column is for.

pub(super) const KEYS: Words = Words(
    "mrn ssn seqn seq serial recno caseno rownum obs record case respondent account \
                    isbn ean upc sku barcode guid pk ident",
);
/// What is commonly numbered, and so makes `…_no` an identifier.
pub(super) const NUMBERED: Words = Words(
    "subject subj patient pat participant case record serial row line \
    sample student employee emp customer cust account acct order invoice member item id person \
    ticket roll pt study trial player store shop station site plot animal node vertex point user name",
);
/// What a row may stand for, so that whole numbers under that name are ids.
pub(super) const INDIVIDUALS: Words =
    Words("subj sample plot animal student employee customer player member person");
/// Words that end like `subjid` by chance.
pub(super) const NOT_IDS: Words = Words(
    "acid lipid liquid fluid solid humid arid valid invalid grid hybrid paid \
    unpaid prepaid rapid thyroid steroid opioid centroid amyloid carotid covid medicaid bid mid aid \
    kid lid void morbid comorbid turbid madrid euclid android ellipsoid sigmoid colloid",
);
pub(super) const CODES: Words =
    Words("zip zipcode postcode postal plz phone telephone tel mobile fax fips code");
pub(super) const DATES: Words =
    Words("date datum fecha dob birthdate birthday timestamp datetime dt");
pub(super) const NAMES: Words =
    Words("name names firstname lastname surname fullname username title email address");
pub(super) const CATEGORIES: Words = Words(
    "site sex gender group team class arm type category status region country \
    state county race species treatment condition department dept cohort stratum block",
);
pub(super) const QUANTITIES: Words = Words(
    "age year years yr month day days week hour hours minute minutes second \
    seconds time income salary wage wages earnings revenue sales profit price cost amount balance \
    budget spend value score points rating elo rank level grade height weight mass bmi length width \
    depth size area volume distance dist km speed count total population pop people inhabitants \
    dose temperature temp pressure elevation altitude easting northing mileage miles duration rate \
    gdp votes visits views quantity qty capacity rent alter einkommen preis",
);
pub(super) const PLACES: Words = Words(
    "location loc coordinates coordinate coords coord latlon latlng latlong \
    lonlat lnglat longlat position pos gps geo geopoint geolocation point place geometry geom wkt",
);
/// Names of columns of text that are seldom an item themselves.
pub(crate) const NOUNS: Words = Words(
    "city town country company street place product term phrase \
    item items words string strings texts person people player student value label labels",
);
/// What `row` stands beside on a grid, where it is no index.
pub(crate) const GRID_COLUMNS: Words = Words("col column seat range plot");

// Places.

/// Under these, maps and phones write the latitude first.
pub(crate) const MAP_PLACES: Words = Words("location gps geo geolocation coordinates");
/// Beside these, x and y are a longitude and a latitude.
pub(crate) const OPEN_STREET_MAP: Words = Words("osmid streetcount");
pub(crate) const PLANE_AXES: Words = Words("easting northing");
/// Parts of the names of a latitude and a longitude, and whether they leave no doubt.
pub(crate) const LOOSE_AXES: [(&str, &str, bool); 10] = [
    ("latitud", "longitud", true),
    ("lattitude", "longitude", true),
    ("lattitude", "longtitude", true),
    ("lat", "long", true),
    ("lat", "lon", true),
    ("lat", "lng", true),
    ("breitengrad", "längengrad", true),
    ("широта", "долгота", true),
    ("纬度", "经度", true),
    ("breite", "länge", false),
];

// Edges and streets.

/// Names that mean an edge's ends whatever the cells hold, if a column is named as a weight.
pub(crate) const PLAIN_ENDS: [[&str; 2]; 5] =
    [["source", "target"], ["from", "to"], ["src", "dst"], ["node1", "node2"], ["id1", "id2"]];
/// These do too, in a table of three columns with no fractions for vertices.
pub(crate) const LETTER_ENDS: [[&str; 2]; 3] = [["u", "v"], ["i", "j"], ["a", "b"]];
/// What tells two ends apart, and whether that alone shows ends.
pub(super) const MARKS: [(&str, &str, bool); 28] = [
    ("source", "target", true),
    ("from", "to", true),
    ("src", "dst", true),
    ("src", "dest", true),
    ("source", "destination", true),
    ("source", "dest", true),
    ("origin", "destination", true),
    ("origin", "dest", true),
    ("orig", "dest", true),
    ("von", "nach", true),
    ("ego", "alter", true),
    ("node", "neighbor", true),
    ("node", "neighbour", true),
    ("weiß", "schwarz", false),
    ("tail", "head", false),
    ("input", "target", false),
    ("in", "near", false),
    ("start", "end", false),
    ("first", "second", false),
    ("left", "right", false),
    ("white", "black", false),
    ("home", "away", false),
    ("u", "v", false),
    ("i", "j", false),
    ("a", "b", false),
    ("x", "y", false),
    ("0", "1", false),
    ("1", "2", false),
];
pub(super) const VERTICES: Words = Words(
    "id fid node vertex name city town place location \
    station stop point person player team student member partner subject patient sample item \
    site junction zone user",
);
/// The best first.
pub(crate) const PLAIN_WEIGHTS: Words = Words("weight cost distance dist length w");
pub(crate) const WEIGHTS: Words = Words(
    "weight cost distance dist length len value val time \
    duration minutes seconds km miles meters metres dissimilarity price d",
);
pub(crate) const LENGTHS: Words = Words("length len");
pub(crate) const DISTANCES: Words = Words("distance dist km miles meters metres");
/// A column that may hold both ends of an edge.
pub(crate) const EDGE_NAMES: Words = Words("pair pairs edge link dyad od");
pub(crate) const JUNCTIONS: Words = Words(
    "node nodes vertex vertices junction junctions osmid \
    intersection location stop stops",
);
pub(crate) const DIRECTIONS: Words = Words(
    "oneway isoneway directed isdirected direction dir \
    dirtravel dirflow trafdir flowdir traveldirection einbahn",
);
/// The cells there that mark one direction alone.
pub(crate) const ONE_DIRECTION: Words = Words(
    "1 -1 true yes y t f ft tf forward backward reverse \
    atob btoa ab ba fromto tofrom oneway with against",
);
pub(crate) const WAYS_BACK: Words = Words("reversecost revcost costreverse reversecosts");

// Two sets.

pub(crate) const TREATMENTS: Words = Words(
    "treat treated treatment trt tx arm exposed exposure \
    case intervention",
);
/// The values that mark the first set unasked, and those that mark the second.
pub(crate) const FIRST_SET: Words = Words("1 true yes treated treatment t y case exposed");
pub(crate) const SECOND_SET: Words = Words("0 false no control untreated f n unexposed");
pub(super) const MEMBERS: Words = Words(
    "worker agent person employee staff student pupil school \
    driver vehicle machine doctor nurse reviewer paper job task project shift slot room site \
    facility warehouse depot customer supplier treated control case row column from to source \
    target origin destination",
);
/// The stems of numbered columns that are no members of a set.
pub(crate) const VARIABLE_STEMS: Words = Words(
    "v x y z f d pc dim col column var feature feat \
    component emb q item",
);
pub(crate) const CAPACITIES: Words = Words("capacity places seats slots quota supply");

// Histories.

/// Columns whose numbers may be ids by chance.
pub(crate) const NOT_PLAYERS: Words = Words(
    "round game match board table pair pairing week \
    season result score points goals winner loser distance runde ronde brett tisch spiel",
);
/// What tells the members of a group apart.
pub(crate) const ORDINALS: Words = Words("first second third fourth fifth sixth a b c d e f");

/// What a column of masses is called.
pub(crate) const MASSES: Words = Words(
    "mass masses weight weights w count counts frequency freq probability prob density amount supply demand population",
);

/// In a history with one member a line: the column of its block, and those of the round.
pub(crate) const BLOCKS: Words =
    Words("block group table team trio pod room squad subclass gruppe tisch");
pub(crate) const OCCASIONS: Words =
    Words("round runde date day week month quarter term year session meeting");
