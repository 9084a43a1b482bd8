//! Edges and nodes, saved in the ways that people save them.

use std::io::Write;

use bzip2::write::BzEncoder;
use flate2::Compression;
use flate2::write::GzEncoder;
use korsp::internals::import::{
    Column, DecimalMark, Dialect, ImportError, Summary, read_descriptions, read_priorities,
};
use korsp::internals::network::Network;

use crate::{Folder, assert_refused, cost, read};

const CLEAN: [&str; 3] = [
    "from,to,cost\n1,Süd,12.5\nSüd,3,7\n",
    "id,lat,lon\n1,50.125,-6.5\nSüd,50.25,-6.5\n3,50.5,-6.25\nalone,50,-6\n",
    "id,vertex,name,keywords,phone\na,Süd,\"Café \"\"Eck\"\"\",cafe,12\nb,3,,atm,\n",
];
const ARCS: &str = "c a comment\np sp 4 2\na 1 2 5\na 2 3 0\n";

pub fn gzipped(text: &str) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

pub fn bzipped(text: &str) -> Vec<u8> {
    let mut encoder = BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn edges(text: impl AsRef<[u8]>) -> Result<Network, ImportError> {
    read([text.as_ref(), b"", b""], |_| {})
}

fn costs(network: Result<Network, ImportError>) -> Vec<f64> {
    network.unwrap().edges.iter().map(|edge| edge.forward).collect()
}

#[test]
fn every_way_of_saving_gives_the_same_network() {
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<_>>();
    let by_line = |text: &str, change: &dyn Fn(&str) -> String| {
        text.lines().map(|line| change(line) + "\n").collect::<String>().into_bytes()
    };
    let header = |text: &str, change: &dyn Fn(&str) -> String| {
        let (header, rows) = text.split_once('\n').unwrap();
        format!("{}\n{rows}", change(header)).into_bytes()
    };
    type Saver<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let ways: [(&str, Saver); 25] = [
        ("gzip", &gzipped),
        ("bzip2", &bzipped),
        ("zstd", &|text| zstd::encode_all(text.as_bytes(), 1).unwrap()),
        ("line breaks in names", &|text| {
            header(text, &|line| format!("\"{}\n\"", line.replace(',', "\n\",\"")))
        }),
        ("the count of psql", &|text| format!("{text}(2 rows)\n").into()),
        ("byte-order mark", &|text| format!("\u{feff}{text}").into()),
        ("UTF-16 with tabs", &|text| {
            utf16(&format!("\u{feff}{}", text.replace(',', "\t")), u16::to_le_bytes)
        }),
        ("UTF-16 without a mark", &|text| utf16(text, u16::to_be_bytes)),
        ("Windows-1252", &|text| encoding_rs::WINDOWS_1252.encode(text).0.into()),
        ("separate accents", &|text| text.replace('ü', "u\u{308}").into()),
        ("semicolons and decimal commas", &|text| text.replace(',', ";").replace('.', ",").into()),
        ("sep line", &|text| format!("sep=|\n{}", text.replace(',', "|")).into()),
        ("CRLF", &|text| text.replace('\n', "\r\n").into()),
        ("CR", &|text| text.replace('\n', "\r").into()),
        ("blank rows", &|text| text.replace('\n', "\n\n,,\n  \n").into()),
        ("title", &|text| format!("Roads, \"as of May\nName,Export\n\n{text}").into()),
        ("code fence", &|text| format!("```csv\n{text}```\n").into()),
        ("stray spaces", &|text| text.replace(',', " , ").into()),
        ("trailing separator", &|text| text.replace('\n', ",\n").into()),
        ("reordered", &|text| by_line(text, &|line| line.rsplit(',').collect::<Vec<_>>().join(","))),
        ("whole numbers with a point", &|text| text.replace(",3,", ",3.0,").into()),
        ("exponents", &|text| text.replace(",3,", ",3.00E+00,").replace("12.5", "1.25E+01").into()),
        ("no-break spaces", &|text| text.replace(' ', "\u{a0}").into()),
        ("capitals", &|text| header(text, &str::to_uppercase)),
        ("usual names", &|text| {
            let usual = |line: &str| {
                line.replace("from,to,cost", "u,v,Length (m)")
                    .replace("lat,lon", "latitude,lng")
                    .replace("keywords", "tags")
            };
            header(text, &usual)
        }),
    ];
    let clean = read(CLEAN.map(str::as_bytes), |_| {}).unwrap();
    assert_eq!(clean.vertex_names, ["1", "Süd", "3", "alone"]);
    assert_eq!((cost(&clean, "3", "1"), clean.places[0].name.as_str()), (Some(19.5), "Café \"Eck\""));
    for (way, save) in ways {
        let files = CLEAN.map(save);
        assert_eq!(read([&files[0], &files[1], &files[2]], |_| {}).expect(way), clean, "{way}");
    }
}

#[test]
fn direction_comes_from_the_flag_or_a_column() {
    let back = |text: &str, directed| {
        cost(&read([text.as_bytes(), b"", b""], |it| it.directed = directed).unwrap(), "b", "a")
    };
    assert_eq!(back("source,target,weight\na,b,2", false), Some(2.0));
    assert_eq!(back("source,target,weight\na,b,2", true), None);
    assert_eq!(back("from,to,cost,oneway\na,b,2,True", false), None);
    assert_eq!(back("from,to,cost,oneway\na,b,2,no", false), Some(2.0));
    assert_eq!(back("source,target,cost,reverse_cost\na,b,2,3", true), Some(3.0));
    assert_eq!(back("source,target,cost,reverse_cost\na,b,2,-1", false), None);
}

#[test]
fn a_doubtful_number_is_settled_by_its_column_or_by_the_user() {
    assert_eq!(costs(edges("from,to,cost\na,b,1.234\nb,c,5")), [1.234, 5.0]);
    assert_eq!(costs(edges("from;to;cost\na;b;1.234\nb;c;0,5")), [1234.0, 0.5]);
    assert_eq!(costs(edges("from;to;cost\na;b;1,234\nb;c;0,5")), [1.234, 0.5]);
    let doubtful = "from;to;cost\na;b;7\nb;c;1.234";
    assert_refused(edges(doubtful), "edges:3", "--decimal-mark");
    assert_refused(edges("from,to,cost\na,b,\"1,234\""), "edges:2", "--decimal-mark");
    let told = read([doubtful.as_bytes(), b"", b""], |it| it.dialect.decimal_mark = Some(DecimalMark::Comma));
    assert_eq!(costs(told), [7.0, 1234.0]);
}

#[test]
fn flags_name_columns_and_encodings() {
    let text = encoding_rs::WINDOWS_1251.encode("from,to,length,время\nМосква,Тверь,160,2").0;
    assert_refused(edges(&text), "edges:1", "--encoding");
    let told = |name: &str| {
        read([&text, b"", b""], |it| {
            it.dialect.encoding = Some(encoding_rs::WINDOWS_1251);
            it.dialect.columns = vec![(Column::Cost, name.into())];
        })
    };
    assert_eq!(cost(&told("Время").unwrap(), "Москва", "Тверь"), Some(2.0));
    assert_refused(told("minutes"), "edges:1", "\"minutes\"");
}

#[test]
fn what_is_wrong_is_refused_with_its_file_line_and_cause() {
    for (rows, line, cause) in [
        ("a,b,1\n\n\nb,c,-2", 5, "negative"),
        ("\"a\nb\",b,1\r\nb,c,", 4, "empty"),
        ("a,b,NaN", 2, "not a number"),
        ("a,b,5 min", 2, "not a number"),
        ("a,b,1,5", 2, "4 cells"),
        ("a,b", 2, "2 cells"),
        ("a,,1", 2, "empty"),
        ("a,#N/A,1", 2, "missing value"),
        ("1.23457E+11,b,1", 2, "exponent"),
        ("a,\"b,1\nb,c,2", 2, "not closed"),
        ("a,\"b,1\nb,\"c\",2", 2, "not closed"),
        ("a,b,\x1b[31m", 2, "\\u{1b}"),
    ] {
        assert_refused(edges(format!("from,to,cost\n{rows}")), &format!("edges:{line}"), cause);
    }
    assert_refused(edges("1,2,3\n2,3,4"), "edges:1", "header");
    assert_refused(edges("u,v,length,travel_time\n1,2,3,4"), "edges:1", "--column cost=");
    assert_refused(edges(b"from,to,cost\nS\xc3\xbcd,a,1\nS\xfcd,b,1"), "edges:3", "UTF-8");
    let gzip = gzipped(CLEAN[0]);
    let files: [(&[u8], &str); 6] = [
        (&gzip[..gzip.len() - 9], "cut off"),
        (b"", "empty"),
        (b"from,to,cost\n", "no edges"),
        (b"<html><body>Sign in", "HTML"),
        (b"PK\x03\x04", "workbook"),
        (&[0; 100], "not a text file"),
    ];
    for (file, cause) in files {
        assert_refused(edges(file), "edges", cause);
    }
    for (nodes, location, cause) in [
        ("id\n1\nSüd", "edges:3", "unknown vertex \"3\""),
        ("id\n1\n1", "nodes:3", "repeated"),
        ("id,lat\n1,5", "nodes:1", "no lon column"),
        ("id,lat,lon\n1,,5", "nodes:2", "empty"),
        ("id,lat,lon\n1,-122,37", "nodes:2", "swapped"),
        ("id,x,y\n1,294000,5630000", "nodes:2", "WGS 84"),
    ] {
        assert_refused(read([CLEAN[0].as_bytes(), nodes.as_bytes(), b""], |_| {}), location, cause);
    }
}

#[test]
fn dimacs_arcs_are_directed_and_counted() {
    let coordinates = "p aux sp co 4\nv 1 -73500000 41000000\nv 2 0 0\nv 3 0 0\nv 4 0 0\n";
    let network = read([&gzipped(ARCS), coordinates.as_bytes(), b"vertex,keywords\n3,cafe"], |_| {}).unwrap();
    assert_eq!([cost(&network, "1", "place-1"), cost(&network, "2", "1")], [Some(5.0), None]);
    assert_eq!((network.points[0].lat(), network.points[0].lon()), (41.0, -73.5));
    assert_eq!(edges(ARCS).unwrap().vertex_count(), 4);
    for (right, wrong, line, cause) in [
        ("a 2 3 0\n", "", 2, "cut off"),
        ("a 2 3 0", "a 2 5 0", 4, "unknown vertex"),
        ("a 2 3 0", "a 2 3 -1", 4, "negative"),
        ("a 2 3 0", "a 2 3", 4, "expected"),
        ("p sp 4", "p sp 4000000000", 2, "count"),
    ] {
        assert_refused(edges(ARCS.replace(right, wrong)), &format!("edges:{line}"), cause);
    }
}

#[test]
fn descriptions_and_priorities_go_through_the_same_reader() {
    let (folder, dialect, summary) = (Folder::new(), Dialect::default(), &mut Summary::default());
    let descriptions = folder.file("descriptions", "\u{feff}Description;Keyword\r\nget cash, pay in;atm\r\n");
    assert_eq!(
        read_descriptions(&descriptions, &dialect, summary).unwrap(),
        [("atm".into(), "get cash, pay in".into())]
    );
    let diamond = "before,after\natm,cafe\natm,shop\ncafe,park\nshop,park\n";
    assert_eq!(read_priorities(&folder.file("priorities", diamond), &dialect, summary).unwrap().len(), 4);
    let cycle = read_priorities(&folder.file("priorities", format!("{diamond}Park,Shop")), &dialect, summary);
    assert_refused(
        cycle,
        "priorities:6",
        "\"Park\" before \"Shop\" (line 6), \"shop\" before \"park\" (line 5)",
    );
}

#[test]
fn nothing_changes_where_one_chunk_of_a_long_file_meets_the_next() {
    // Rows of an odd length, so that chunks end between \r and \n, and within a character.
    let rows = |name: &str| format!("a,{name},1\r\n").repeat(100_000);
    let late_accent = format!("from,to,cost\r\n{}{}", rows("b"), rows("Süd"));
    for file in [late_accent.as_bytes(), &encoding_rs::WINDOWS_1252.encode(&late_accent).0] {
        let network = edges(file).unwrap();
        assert_eq!(
            (network.edges.len(), network.vertex_names),
            (200_000, ["a", "b", "Süd"].map(String::from).into())
        );
    }
    assert_refused(edges(format!("{late_accent}a,b,x")), "edges:200002", "not a number");
    assert_refused(edges([late_accent.as_bytes(), b"S\xfcd,a,1"].concat()), "edges:200002", "UTF-8");
}

#[test]
fn input_beyond_a_limit_is_refused_by_name() {
    let rows = gzipped(&format!("{:>65000}\n", "a,b,1").repeat(16));
    let bomb = [gzipped("from,to,cost\n"), rows.repeat(4096)].concat();
    let endless = "x".repeat(1 << 20) + "\n";
    for (file, location, cause) in [
        (bomb, "edges", "300 times its size"),
        (format!("from,to,cost\na,b,\"{}", endless.repeat(33)).into(), "edges:2", "32 MiB"),
        (format!("from,to,cost\na,b,1{}", ",".repeat(20_000)).into(), "edges:2", "16384"),
    ] {
        assert_refused(edges(file), location, cause);
    }
}
