//! Places from the rows of a table.

use rustc_hash::FxHashSet;
use serde_json::Value;

use super::records::{Records, unwrapped};
use crate::import::error::{ImportError, Origin, quoted};
use crate::import::geometry::{self, middle_of, parse_point};
use crate::import::summary::Summary;
use crate::import::table::{Column, Dialect, Row, Table, is_absent, only_one};
use crate::network::Point;

/// `wanted` are the columns that the table was opened with.
pub fn read(
    mut table: Table,
    wanted: &[Column],
    dialect: &Dialect,
    records: &mut Records,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    let names = table.names().to_vec();
    let mut distinct = FxHashSet::default();
    if let Some(name) = names.iter().find(|name| !name.is_empty() && !distinct.insert(*name)) {
        return Err(table.header_error(format!("two columns are named {}; rename one", quoted(name))));
    }
    let location = Location::find(wanted, dialect, &names).map_err(|problem| table.header_error(problem))?;
    let mut vertex = None;
    for &column in wanted {
        // A row may not end before these. A name that is missing may yet turn up within a cell.
        for index in dialect.candidates(column, wanted, &names).unwrap_or_default() {
            table.take(&column.label(), index);
            vertex = vertex.or(Some(index).filter(|_| column == Column::Vertex));
        }
    }
    if location.is_absent() && vertex.is_none() {
        let column = if wanted.contains(&Column::Vertex) { Column::Vertex } else { Column::Lat };
        let problem = format!("{}, or one of WKT with --column geometry=NAME", column.missing_from(&names));
        return Err(table.header_error(problem));
    }
    // pandas and R put the number of the row under no name.
    let is_cell = |&index: &usize| {
        !names[index].is_empty() && !names[index].starts_with("Unnamed: ") && !location.takes(index)
    };
    let with_name = |index: usize| {
        let name = names[index].as_str();
        let is_chosen = wanted.iter().any(|&column| dialect.has_chosen(column, name));
        (index, if is_chosen { name } else { unwrapped(name) })
    };
    let others: Vec<(usize, &str)> = (0..names.len()).filter(is_cell).map(with_name).collect();
    for (_, name) in &others {
        records.names.index(name);
    }

    let path = table.path.clone();
    table.for_each_row(|row| {
        let point = location.read(row)?;
        let has_vertex = vertex.is_some_and(|vertex| !is_absent(&row.text(vertex)));
        if !has_vertex && location.is_absent() {
            return Err("the place has neither a vertex nor coordinates; fill them in or remove it".into());
        }
        if !has_vertex && point.is_some_and(|point| records.skips(point)) {
            return Ok(());
        }
        let cells = others.iter().take_while(|&&(index, _)| index < row.width());
        let filled = cells.map(|&(index, name)| (name, row.text(index))).filter(|(_, text)| !text.is_empty());
        let origin = Origin { path: path.clone(), line: row.line };
        records.add(origin, point, filled.map(|(name, text)| (name, Value::from(text))))
    })?;
    records.choices = table.report_source(summary);
    records.choices.extend(location.choices(&names));
    Ok(())
}

/// The columns that say where a place is.
pub struct Location {
    pub geometry: Option<usize>,
    /// Latitude and longitude.
    pub degrees: Option<(usize, usize)>,
}

impl Location {
    pub fn find(wanted: &[Column], dialect: &Dialect, names: &[String]) -> Result<Self, String> {
        let geometry = dialect.locate(Column::Geometry, wanted, names)?;
        let candidates = |column| dialect.candidates(column, wanted, names);
        let (lats, lons) = (candidates(Column::Lat)?, candidates(Column::Lon)?);
        if let ([lat], [lon]) = (&lats[..], &lons[..]) {
            let is_chosen = dialect.has_chosen(Column::Lat, &names[*lat]);
            return Ok(Self { geometry: geometry.filter(|_| !is_chosen), degrees: Some((*lat, *lon)) });
        }
        if geometry.is_some() || (lats.is_empty() && lons.is_empty()) {
            return Ok(Self { geometry, degrees: None });
        }
        only_one(Column::Lat, &lats, names)?;
        only_one(Column::Lon, &lons, names)?;
        Err(if lats.is_empty() { Column::Lat } else { Column::Lon }.missing_from(names))
    }

    pub fn is_absent(&self) -> bool {
        self.geometry.is_none() && self.degrees.is_none()
    }

    pub fn takes(&self, column: usize) -> bool {
        self.geometry == Some(column) || self.degrees.is_some_and(|(lat, lon)| lat == column || lon == column)
    }

    pub fn choices(&self, names: &[String]) -> Vec<String> {
        let degrees =
            self.degrees.into_iter().flat_map(|(lat, lon)| [(Column::Lat, lat), (Column::Lon, lon)]);
        let all = self.geometry.map(|index| (Column::Geometry, index)).into_iter().chain(degrees);
        all.map(|(column, index)| column.taken_from(&names[index])).collect()
    }

    /// Latitude and longitude stand in for a geometry that is missing or cannot be used.
    fn read(&self, row: &Row) -> Result<Option<Point>, String> {
        let outline = self.geometry.map_or(Ok(Vec::new()), |column| geometry::parse(&row.text(column)));
        let degrees = self.degrees.map(|(lat, lon)| (row.text(lat), row.text(lon)));
        let degrees = degrees.filter(|(lat, lon)| !is_absent(lat) || !is_absent(lon));
        match (outline.map(|points| middle_of(&points)), degrees) {
            (Ok(None) | Err(_), Some((lat, lon))) => parse_point(&lat, &lon).map(Some),
            (middle, _) => Ok(middle?),
        }
    }
}
