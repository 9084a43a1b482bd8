//! A table of vertices, perhaps with coordinates.

use crate::import::error::ImportError;
use crate::import::geometry::{self, Fault, middle_of, parse_point};
use crate::import::summary::Summary;
use crate::import::table::{Column, Row, Table, simplified};
use crate::import::vertices::Vertices;
use crate::network::Point;

pub const COLUMNS: [Column; 4] = [Column::NodeId, Column::Lat, Column::Lon, Column::Geometry];

#[derive(Clone, Copy)]
enum Location {
    Degrees {
        lat: usize,
        lon: usize,
    },
    /// GMNS allows any coordinate system in `x_coord` and `y_coord`.
    Coordinates {
        y: usize,
        x: usize,
    },
    Geometry(usize),
}

pub fn read(mut table: Table, vertices: &mut Vertices, summary: &mut Summary) -> Result<(), ImportError> {
    let id = match table.optional(Column::NodeId)? {
        Some(id) => id,
        // The edges of sfnetworks and tidygraph give the number of a vertex's row, which R writes under no name.
        None if table.position("") == Some(0) => table.take("node-id", 0),
        None => return Err(table.header_error(Column::NodeId.missing_from(table.names()))),
    };
    let mut location = Location::find(&mut table)?;
    let path = table.path.clone();
    table.for_each_row(|row| {
        vertices.declare(&row.filled(id)?)?;
        match location.map(|location| location.read(row)).transpose()? {
            Some(Ok(point)) => vertices.points.push(point),
            Some(Err(reason)) => {
                let (path, line) = (path.display(), row.line);
                summary
                    .notes
                    .push(format!("{path}:{line}: the network has no coordinates, because {reason}"));
                (location, vertices.points) = (None, Vec::new());
            }
            None => {}
        }
        Ok(())
    })?;
    table.report(summary);
    Ok(())
}

impl Location {
    fn find(table: &mut Table) -> Result<Option<Self>, ImportError> {
        let (lat, lon) = match (table.optional(Column::Lat)?, table.optional(Column::Lon)?) {
            (None, None) => return Ok(table.optional(Column::Geometry)?.map(Self::Geometry)),
            (Some(lat), Some(lon)) => (lat, lon),
            (None, _) => return Err(table.header_error(Column::Lat.missing_from(table.names()))),
            (_, None) => return Err(table.header_error(Column::Lon.missing_from(table.names()))),
        };
        let is_gmns = simplified(&table.names()[lat]) == "ycoord";
        Ok(Some(if is_gmns { Self::Coordinates { y: lat, x: lon } } else { Self::Degrees { lat, lon } }))
    }

    /// The outer error stops the import. The inner one is why the network must do without coordinates.
    fn read(self, row: &Row) -> Result<Result<Point, String>, String> {
        match self {
            Self::Degrees { lat, lon } => parse_point(&row.filled(lat)?, &row.filled(lon)?).map(Ok),
            Self::Coordinates { y, x } => Ok(parse_point(&row.text(y), &row.text(x))),
            Self::Geometry(column) => match geometry::parse(&row.text(column)) {
                Ok(points) => Ok(middle_of(&points).ok_or_else(|| "this vertex has none".into())),
                Err(Fault::NotInDegrees(reason)) => Ok(Err(reason)),
                Err(malformed) => Err(malformed.into()),
            },
        }
    }
}
