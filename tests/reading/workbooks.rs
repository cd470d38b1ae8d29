//! Excel and OpenDocument workbooks.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::harness::{assert_refused, plain, read, read_with};

/// Fills a sheet from cell B3 on, with numbers as numbers. A leading `'` keeps a text, as in Excel.
fn fill(sheet: &mut Worksheet, rows: &str) {
    for (row, line) in (2..).zip(rows.lines()) {
        for (column, cell) in (1..).zip(line.split('|')) {
            let date = ExcelDateTime::parse_from_str(cell).ok().filter(|_| cell.len() == 10);
            match (cell.parse::<f64>(), date) {
                (Ok(number), _) => sheet.write(row, column, number),
                (_, Some(date)) => sheet.write_with_format(
                    row,
                    column,
                    &date,
                    &Format::new().set_num_format("dd/mm/yy"),
                ),
                _ => sheet.write(row, column, cell.trim_start_matches('\'')),
            }
            .unwrap();
        }
    }
}

fn excel(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut book = Workbook::new();
    for (name, rows) in sheets {
        fill(book.add_worksheet().set_name(*name).unwrap(), rows);
    }
    book.save_to_buffer().unwrap()
}

fn archive(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(content).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_sheet_is_read_like_any_table() {
    let rows = "Visits, by \"site\"\n\nid|seen|x|y\n'007|2020-01-02|0.5|0\n# 2, b|2021-03-04|3.5|4\nTotal||4|4";
    read(excel(&[("Empty", ""), ("Data", rows)]))
        .clearly_has(2, 5.0)
        .names("007,# 2, b")
        .notes("line 3");
    read(excel(&[("D", "|a|b|c\na|0|1|2\nb|1|0|3\nc|2|3|0")])).clearly_has(3, 1.0).names("a,b,c");
    read(excel(&[("E", "from|to|km\na|b|2.5")])).clearly_has(2, 2.5);
    assert_refused(excel(&[("S", "x|y\n1|2\n3|oops")]), &plain(), "line 5, column y: \"oops\"");
    read_with(excel(&[("S", "x|y\n1|2\n3|oops\n1|5")]), &plain().skip_lines(5..=5))
        .clearly_has(2, 3.0);
}

#[test]
fn typed_numbers_keep_their_value_beside_numbers_stored_as_text() {
    read(excel(&[("S", "x\n1.234\n2.234\n'10,5\n12.125")])).clearly_has(4, 2.625);
    read(excel(&[("S", "x\n1.2\n950")])).clearly_has(2, 948.8);
    assert_refused(excel(&[("S", "x\n1.5\n'1,234")]), &plain(), "decimals or thousands");
}

#[test]
fn the_sheet_is_chosen_or_the_choice_is_a_warning() {
    let book = excel(&[("First", "x\n1\n2"), ("Second", "x\n1\n4")]);
    read(&book).has(2, 1.0).warns("`sheet`");
    for name in ["Second", "second", "2"] {
        read_with(&book, &plain().sheet(name)).clearly_has(2, 3.0);
    }
    read(excel(&[("Notes", "Read me"), ("Data", "x\n1\n2")])).has(2, 1.0).warns("not Notes");
    assert_refused(&book, &plain().sheet("Third"), "the sheets are First, Second");
    assert_refused("1\n2\n", &plain().sheet("1"), "only to a workbook");
}

#[test]
fn an_open_document_is_read_too() {
    let cell = |text: &str| match text.parse::<f64>() {
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        Err(_) => format!(
            r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#
        ),
    };
    let row = |line: &str| {
        format!(
            "<table:table-row>{}</table:table-row>",
            line.split(',').map(cell).collect::<String>()
        )
    };
    let rows: String = ["name,x,y", "A,0.5,0", "B,3.5,4"].map(row).concat();
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    let book = archive(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ]);
    read(book).clearly_has(2, 5.0).names("A,B");
}

#[test]
fn a_damaged_or_oversized_workbook_is_refused() {
    let book = excel(&[("S", "x\n1\n2")]);
    assert_refused(&book[..book.len() / 2], &plain(), "cannot be read");
    assert_refused(archive(&[("a.npy", b"")]), &plain(), "no .xlsx or .ods workbook");
    let mut sparse = Workbook::new();
    let sheet = sparse.add_worksheet();
    (0..7000).for_each(|row| _ = sheet.write(row, if row == 0 { 16_000 } else { 0 }, 1).unwrap());
    assert_refused(sparse.save_to_buffer().unwrap(), &plain(), "100000000 cells in a worksheet");
}
