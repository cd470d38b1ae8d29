//! Excel and OpenDocument workbooks.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet};
use zip::ZipArchive;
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
    read(open_document(&rows)).clearly_has(2, 5.0).names("A,B");
}

fn open_document(rows: &str) -> Vec<u8> {
    let content = format!(
        r#"<office:document-content><office:body><office:spreadsheet><table:table table:name="S">{rows}</table:table></office:spreadsheet></office:body></office:document-content>"#
    );
    archive(&[
        ("mimetype", b"application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", b"<manifest:manifest/>"),
        ("content.xml", content.as_bytes()),
    ])
}

/// A row of one cell with these attributes, repeated down and across.
fn repeated(attributes: &str, rows: usize, columns: usize) -> String {
    format!(
        r#"<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {attributes} table:number-columns-repeated="{columns}"/></table:table-row>"#
    )
}

#[test]
fn repeats_in_an_open_document_are_counted_before_they_are_spelled_out() {
    let (one, four) = (r#"office:value="1""#, r#"office:value="4""#);
    // LibreOffice pads a sheet with blank cells up to its very end.
    let padded = repeated(one, 3, 4) + &repeated(four, 1, 4) + &repeated("", 1 << 24, 1 << 14);
    read_with(open_document(&padded), &plain().columns(["1-4"])).has(4, 6.0);

    let long_text = format!(r#"office:string-value="{}""#, "a".repeat(2000));
    for (rows, words) in [
        (repeated("", (1 << 20) - 2, 1) + &repeated(one, 4, 1), "1048576 rows"),
        (repeated(one, 2, 20_000), "16384 columns"),
        (repeated(one, 1, 16_000).repeat(7000), "100000000 cells"),
        (repeated(&long_text, 1000, 1000), "bytes in an unpacked workbook"),
    ] {
        assert_refused(open_document(&rows), &plain(), words);
    }
}

#[test]
fn a_formula_without_a_saved_value_is_no_blank_row() {
    let cells = [r#"office:value="1""#, r#"table:formula="of:=1+1""#, r#"office:value="5""#];
    let book = open_document(&cells.map(|it| repeated(it, 1, 1)).concat());
    assert_refused(book, &plain(), "line 2, column 1: \"=formula with no saved value");
}

#[test]
fn a_shared_text_counts_for_each_cell_that_shows_it() {
    let (mut book, text) = (Workbook::new(), "a".repeat(1 << 20));
    let sheet = book.add_worksheet();
    (0..1100).for_each(|row| _ = sheet.write(row, 0, "TEXT").unwrap());
    // Excel itself would not write so long a text.
    let mut packed = ZipArchive::new(Cursor::new(book.save_to_buffer().unwrap())).unwrap();
    let parts: Vec<(String, String)> = (0..packed.len())
        .map(|at| {
            let mut part = packed.by_index(at).unwrap();
            let content = std::io::read_to_string(&mut part).unwrap();
            (part.name().unwrap().into(), content.replace("TEXT", &text))
        })
        .collect();
    let parts: Vec<_> = parts.iter().map(|it| (it.0.as_str(), it.1.as_bytes())).collect();
    assert_refused(archive(&parts), &plain(), "bytes in an unpacked workbook");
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

#[test]
fn a_merged_cell_holds_for_each_of_its_rows() {
    let mut book = Workbook::new();
    let sheet = book.add_worksheet();
    for (top, site) in [(3, "N"), (5, "S")] {
        sheet.merge_range(top, 3, top + 1, 3, site, &Format::new()).unwrap();
    }
    fill(sheet, "name|x|site\nA|0\nB|10\nC|1\nD|12");
    read_with(book.save_to_buffer().unwrap(), &plain().group("site")).clearly_has(4, 21.0);

    let number =
        |it| format!(r#"<table:table-cell office:value-type="float" office:value="{it}"/>"#);
    let site = r#"<table:table-cell office:value-type="string" table:number-rows-spanned="2"><text:p>R&amp;D</text:p></table:table-cell>"#;
    let rows = [number(1) + site, number(4) + "<table:covered-table-cell/>"];
    let book =
        open_document(&rows.map(|it| format!("<table:table-row>{it}</table:table-row>")).concat());
    read_with(book, &plain().group("2")).clearly_has(2, 3.0);
    let long = site.replace("=\"2\"", "=\"4\" table:number-columns-spanned=\"0\"");
    let rows = [number(1) + &long, number(4), number(5) + &site.replace("R&", "X&"), number(9)];
    let book =
        open_document(&rows.map(|it| format!("<table:table-row>{it}</table:table-row>")).concat());
    read_with(book, &plain().group("2")).clearly_has(4, 7.0);
}

#[test]
fn formulas_that_were_never_computed_are_no_zeros() {
    let book = |result: &str| {
        let mut book = Workbook::new();
        let sheet = book.add_worksheet();
        fill(sheet, "name|age|dose\nA|0\nB|3");
        sheet.write_formula(3, 3, "=0*1").unwrap().write_formula(4, 3, "=2*2").unwrap();
        sheet.set_formula_result(4, 3, result);
        book.save_to_buffer().unwrap()
    };
    read(book("4")).clearly_has(2, 5.0);
    read(book("0")).warns("no computed value for 2 formulas");
    assert_refused(book("0"), &plain().columns(["age", "dose"]), "line 4, column dose");
}
