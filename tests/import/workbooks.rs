//! Tables as sheets of `.xlsx` workbooks.

use std::io::{Cursor, Write};

use korsp::internals::import::DecimalMark;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::tools::{assert_places, import, listing};
use crate::{assert_refused, read};

/// The rows of a sheet, from lines with `|` between cells. A cell that is a number is stored as one.
pub fn rows(lines: &str) -> String {
    let mut xml = String::new();
    for (row, line) in (1..).zip(lines.lines()) {
        xml += &format!("<row r='{row}'>");
        for (column, cell) in ('A'..).zip(line.split('|')).filter(|(_, cell)| !cell.is_empty()) {
            xml += &match cell.parse::<f64>() {
                Ok(_) => format!("<c r='{column}{row}'><v>{cell}</v></c>"),
                Err(_) => format!("<c r='{column}{row}' t='inlineStr'><is><t>{cell}</t></is></c>"),
            };
        }
        xml += "</row>";
    }
    xml
}

/// Of sheets by name, each with its [`rows`].
pub fn workbook(sheets: &[(&str, String)]) -> Vec<u8> {
    const RELATIONS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: &str, kind: &str, target: &str| {
        format!("<Relationship Id='{id}' Type='{RELATIONS}/{kind}' Target='{target}'/>")
    };
    let (mut parts, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    for (number, (name, rows)) in (1..).zip(sheets) {
        let target = format!("worksheets/sheet{number}.xml");
        listed += &format!("<sheet name='{name}' sheetId='{number}' r:id='s{number}'/>");
        links += &link(&format!("s{number}"), "worksheet", &target);
        parts.push((format!("xl/{target}"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
    }
    let root = link("w", "officeDocument", "xl/workbook.xml");
    parts.extend([
        ("[Content_Types].xml".into(), "<Types/>".into()),
        ("_rels/.rels".into(), format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{RELATIONS}'><sheets>{listed}</sheets></workbook>"),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
    ]);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        archive.start_file(name, SimpleFileOptions::default()).unwrap();
        archive.write_all(xml.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn one_workbook_can_hold_a_whole_network() {
    let book = workbook(&[
        ("Read me", rows("Roads of May")),
        ("Nodes", rows("id|lat|lon\n1|50|6\n2|50.01|6")),
        ("Roads", rows("Title\n\n|from|to|cost\n|1|2|1.234\n\n|2|1|0,5")),
        ("Places", rows("id|lat|lon|name|keywords\n7|50|6||cafe")),
    ]);
    for mark in [None, Some(DecimalMark::Comma)] {
        let network = read([&book, &book, &book], |it| it.dialect.decimal_mark = mark).unwrap();
        assert_eq!(network.edges.iter().map(|edge| edge.forward).collect::<Vec<_>>(), [1.234, 0.5]);
        assert_eq!(listing(&network), ["7 |  | cafe |"]);
    }
}

#[test]
fn the_user_chooses_among_sheets_that_fit() {
    let sheet = |name, keyword| (name, rows(&format!("lat|lon|keywords\n50|6|{keyword}")));
    assert_places(workbook(&[sheet("May", "tea")]), &["place-1 |  | tea |"], &["sheet \"May\""]);
    let book = workbook(&[sheet("May", "tea"), sheet("June", "jam")]);
    assert_refused(import(&book, |_| {}), "places", "--sheet");
    assert_refused(import(&book, |it| it.dialect.sheets = vec!["July".into()]), "places", "May, June");
    let chosen = import(&book, |it| it.dialect.sheets = vec!["june".into()]).unwrap().0;
    assert_eq!(listing(&chosen), ["place-1 |  | jam |"]);
}

#[test]
fn what_is_wrong_with_a_workbook_is_refused() {
    let book = workbook(&[("A", rows("lat|lon|keywords\n\nnorth|6|tea"))]);
    assert_refused(import(&book, |_| {}), "places:3", "latitude");
    assert_refused(import(&book[..book.len() - 30], |_| {}), "places", "cut off");
    assert_refused(import(workbook(&[("A", String::new())]), |_| {}), "places", "empty");
    assert_refused(import(workbook(&[("A", " ".repeat(40 << 20))]), |_| {}), "places", "300 times");
}
