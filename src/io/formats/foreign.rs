//! Formats that are not read: what each is called, and how to convert it.

use crate::data::message::{InputError, Result};

const POINTS: &str =
    "convert it in Python: numpy.save('points.npy', open3d.io.read_point_cloud(path).points)";
const MAP: &str =
    "convert it in Python: geopandas.read_file(path).to_crs(4326).to_file('map.geojson')";
const R: &str = "in R, load it and write.csv(table, 'data.csv', row.names = FALSE)";
const SAS: &str = "convert it in Python: pandas.read_sas(path, encoding='latin1').to_csv('data.csv', index=False)";
const STATA: &str = "convert it in Python: pandas.read_stata(path).to_csv('data.csv', index=False)";
const UNPACK: &str = "unpack it first";

/// The first bytes, with `?` for any.
const BINARY: [(&[u8], &str, &str); 24] = [
    (b"PK\x03\x04", "a zip archive", UNPACK),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook", "save the sheet as CSV or .xlsx"),
    (b"\x1f\x8b", "compressed", UNPACK),
    (b"BZh?1AY&SY", "compressed by bzip2", UNPACK),
    (b"\xfd7zXZ\0", "compressed by xz", UNPACK),
    (b"\x28\xb5\x2f\xfd", "compressed by zstd", UNPACK),
    (b"PAR1\x15", "a Parquet file", "build with the feature parquet, which is on by default"),
    (
        b"ARROW1\0",
        "an Arrow or Feather file",
        "convert it in Python: pandas.read_feather(path).to_parquet('data.parquet')",
    ),
    (b"%PDF-", "a PDF", "export the table as CSV"),
    (b"\xff\xfe\0\0", "UTF-32", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32", "save it as UTF-8"),
    (b"<stata_dta>", "a Stata file", STATA),
    (b"\0\0\0\0\0\0\0\0\0\0\0\0\xc2\xea\x81\x60", "a SAS file", SAS),
    (b"HEADER RECORD*******", "a SAS transport file", SAS),
    (
        b"$FL?@(#)",
        "an SPSS file",
        "convert it in Python: pandas.read_spss(path).to_csv('data.csv', index=False)",
    ),
    (b"RDX?\nX\n", "an RData file", R),
    (b"X\n\0\0\0", "an RDS file", "in R: write.csv(readRDS(path), 'data.csv', row.names = FALSE)"),
    (b"SQLite format 3\0", "a GeoPackage or another SQLite database", MAP),
    (b"\0\0\x27\x0a", "a shapefile", MAP),
    (
        b"\0\0\0?\x0a\x09OSMHeader",
        "an OSM extract",
        "convert it by ogr2ogr streets.geojson FILE lines",
    ),
    (b"ply\nformat binary", "a PLY file", POINTS),
    (b"LASF", "a LAS file", "convert it in Python: numpy.save('points.npy', laspy.read(path).xyz)"),
    (b"\x89HDF\r\n", "an HDF5 file", "save the array as .npy"),
    (
        b"MATLAB ?.? MAT-file",
        "a MATLAB file",
        "in MATLAB, load it and writematrix(table, 'data.csv')",
    ),
];

/// What a text starts with, past any declaration of XML.
const TEXTS: [(&str, &str, &str); 10] = [
    ("ply\nformat ", "a PLY file", POINTS),
    ("# .PCD", "a PCD file", POINTS),
    ("VERSION .7\nFIELDS", "a PCD file", POINTS),
    ("VERSION 0.7\nFIELDS", "a PCD file", POINTS),
    (
        "<graphml",
        "GraphML",
        "convert it in Python: networkx.to_pandas_edgelist(networkx.read_graphml(path)).to_csv('edges.csv', index=False)",
    ),
    (
        "<osm ",
        "an OSM file",
        "convert it in Python: geopandas.read_file(path, layer='lines').to_file('streets.geojson')",
    ),
    (
        "<gpx",
        "a GPX file",
        "convert it in Python: geopandas.read_file(path, layer='waypoints').to_file('map.geojson'), or with layer='tracks'",
    ),
    ("<kml", "a KML file", MAP),
    (
        "<html",
        "HTML",
        "convert it in Python: pandas.read_html(path)[0].to_csv('data.csv', index=False)",
    ),
    (
        "<!DOCTYPE html",
        "HTML",
        "convert it in Python: pandas.read_html(path)[0].to_csv('data.csv', index=False)",
    ),
];

fn refusal(name: &str, way_out: &str) -> InputError {
    InputError::new(format!("this is {name}, which is not read")).advise(way_out)
}

pub(super) fn refuse_binary(bytes: &[u8]) -> Result<()> {
    let starts = |magic: &[u8]| {
        bytes.len() >= magic.len() && magic.iter().zip(bytes).all(|(a, b)| a == b || *a == b'?')
    };
    match (BINARY.iter().find(|it| starts(it.0)), bytes) {
        (Some((_, name, way_out)), _) => Err(refusal(name, way_out)),
        // Before version 13, only a number of the format and a byte order come first.
        (None, [104..=115, 1 | 2, 1, 0, ..]) => Err(refusal("a Stata file", STATA)),
        // A version, a date, and after three counts two reserved bytes.
        (None, [3 | 0x30 | 0x83, _, 1..=12, 1..=31, _, _, _, 0, _, _, _, _, 0, 0, ..]) => {
            Err(refusal("a dBASE table, as a shapefile has", MAP))
        }
        (None, _) => Ok(()),
    }
}

pub(crate) fn refuse_text(text: &str) -> Result<()> {
    /// Comments may stand between the declaration and the first element.
    const PROLOGUE_BYTES: usize = 4096;
    let head = &text.as_bytes()[..text.len().min(PROLOGUE_BYTES)];
    let is_xml = head.trim_ascii_start().starts_with(b"<?xml");
    let is_found = |mark: &str| {
        head.starts_with(mark.as_bytes())
            || (is_xml && memchr::memmem::find(head, mark.as_bytes()).is_some())
    };
    match TEXTS.iter().find(|it| is_found(it.0)) {
        Some((_, name, way_out)) => Err(refusal(name, way_out)),
        None if is_xml => Err(refusal(
            "XML",
            "convert it in Python: pandas.read_xml(path, parser='etree').to_csv('data.csv', index=False)",
        )),
        None => Ok(()),
    }
}

/// For a zip archive that is no workbook, by the names of its parts.
pub(super) fn of_archive<'n>(mut parts: impl Iterator<Item = &'n str>) -> InputError {
    match parts.any(|name| name.ends_with(".shp")) {
        true => refusal("a zipped shapefile", MAP),
        false => InputError::new("this is a zip archive, but no .xlsx or .ods workbook")
            .advise("unpack it, save the sheet as CSV, or save the array as .npy"),
    }
}
