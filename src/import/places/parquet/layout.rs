//! Where in a Parquet file the coordinates are, and what its statistics say of them.

use parquet::basic::LogicalType;
use parquet::file::metadata::{FileMetaData, RowGroupMetaData};
use parquet::file::statistics::Statistics;
use parquet::record::Row;
use parquet::schema::types::Type;
use serde_json::Value;

use super::fields;
use crate::import::geometry::{Fault, ensure_degrees, middle_of};
use crate::import::places::area::Bounds;
use crate::import::places::rows::Location;
use crate::import::table::{Column, Dialect};
use crate::network::Point;

pub struct Layout {
    /// The columns that give a row's point.
    pub location: Type,
    /// The others, but for those that no place keeps.
    pub cells: Type,
    /// Whether rows name their vertex, so that none is too far.
    pub has_vertices: bool,
    pub choices: Vec<String>,
    geometry: Option<String>,
    /// Latitude and longitude.
    degrees: Option<(String, String)>,
    /// Sets of leaves whose statistics bound a row group: west, south, east and north.
    coverings: Vec<[String; 4]>,
}

impl Layout {
    pub fn of(file: &FileMetaData, wanted: &[Column], dialect: &Dialect) -> Result<Self, String> {
        let columns = file.schema().get_fields();
        let names: Vec<String> = columns.iter().map(|column| column.name().to_owned()).collect();
        let geo = file.key_value_metadata().into_iter().flatten().find(|entry| entry.key == "geo");
        let geo: Value =
            geo.and_then(|entry| serde_json::from_str(entry.value.as_ref()?).ok()).unwrap_or_default();

        let mut location = Location::find(wanted, dialect, &names)?;
        let is_chosen =
            [Column::Geometry, Column::Lat].into_iter().any(|it| dialect.choices(it).next().is_some());
        if let Some(primary) =
            names.iter().position(|name| geo["primary_column"] == **name).filter(|_| !is_chosen)
        {
            location.geometry = Some(primary);
        }
        let has_vertices =
            wanted.contains(&Column::Vertex) && dialect.locate(Column::Vertex, wanted, &names)?.is_some();
        if location.is_absent() && !has_vertices {
            return Err(Column::Geometry.missing_from(&names));
        }

        let geometry = location.geometry.map(|index| names[index].clone());
        let degrees = location.degrees.map(|(lat, lon)| (names[lat].clone(), names[lon].clone()));
        let mut coverings = Vec::new();
        if let Some(index) = location.geometry {
            let (name, about) = (&names[index], &geo["columns"][&names[index]]);
            let system = system_name(&about["crs"]).or_else(|| native_system(&columns[index]));
            system.map_or(Ok(()), |system| ensure_degrees(&system)).map_err(Fault::problem)?;
            // Overture had its `bbox` before the standard had a way to name one.
            let covering = about["covering"]["bbox"]["xmin"][0].as_str().unwrap_or("bbox");
            coverings.push(["xmin", "ymin", "xmax", "ymax"].map(|side| format!("{covering}.{side}")));
            coverings.push(["x", "y", "x", "y"].map(|axis| format!("{name}.{axis}")));
        }
        coverings.extend(degrees.iter().map(|(lat, lon)| [lon, lat, lon, lat].map(String::clone)));

        let is_bulk =
            |name: &str| name == "bbox" || (name == "sources" && names.iter().any(|it| it == "names"));
        let projection = |is_taken: &dyn Fn(usize) -> bool| {
            let fields =
                (0..columns.len()).filter(|&index| is_taken(index)).map(|index| columns[index].clone());
            let projection = Type::group_type_builder(file.schema().name()).with_fields(fields.collect());
            projection.build().map_err(|cause| cause.to_string())
        };
        Ok(Self {
            location: projection(&|index| location.takes(index))?,
            cells: projection(&|index| !location.takes(index) && !is_bulk(&names[index]))?,
            has_vertices,
            choices: location.choices(&names),
            geometry,
            degrees,
            coverings,
        })
    }

    /// Of a row of the [`Self::location`] columns.
    pub fn point(&self, row: &Row) -> Result<Option<Point>, String> {
        let field =
            |name: &String| row.get_column_iter().find(|(own, _)| *own == name).map(|(_, field)| field);
        let mut outline = Vec::new();
        if let Some(geometry) = self.geometry.as_ref().and_then(field) {
            fields::collect_positions(geometry, &mut outline)?;
        }
        match (middle_of(&outline), self.degrees.as_ref().and_then(|(lat, lon)| field(lat).zip(field(lon)))) {
            (None, Some((lat, lon))) => fields::point(lat, lon),
            (middle, _) => Ok(middle),
        }
    }

    /// A box around every row of the group, if the file has one.
    pub fn bounds(&self, group: &RowGroupMetaData) -> Option<Bounds> {
        let leaf = |path: &str| group.columns().iter().find(|leaf| leaf.column_path().string() == path);
        let range = |path: &str| match leaf(path)?.statistics()? {
            Statistics::Double(values) => Some(*values.min_opt()?..=*values.max_opt()?),
            Statistics::Float(values) => Some((*values.min_opt()?).into()..=(*values.max_opt()?).into()),
            _ => None,
        };
        let covered = self.coverings.iter().find_map(|[west, south, east, north]| {
            let (west, south) = (*range(west)?.start(), *range(south)?.start());
            Some(Bounds { west, south, east: *range(east)?.end(), north: *range(north)?.end() })
        });
        let native = || {
            let own = leaf(self.geometry.as_ref()?)?.geo_statistics()?.bounding_box()?;
            Some(Bounds {
                west: own.get_xmin(),
                south: own.get_ymin(),
                east: own.get_xmax(),
                north: own.get_ymax(),
            })
        };
        // Any other box wraps round the date line, or is not in degrees, which reading a row will say.
        let is_plain = |&Bounds { west, south, east, north }: &Bounds| {
            [-180.1, west, east, 180.1].is_sorted() && [-90.1, south, north, 90.1].is_sorted()
        };
        covered.or_else(native).filter(|bounds| is_plain(bounds) && !self.has_vertices)
    }
}

/// Of a coordinate system in PROJJSON. Without one, coordinates are in degrees.
fn system_name(system: &Value) -> Option<String> {
    let code = &system["id"]["code"];
    let code = code.as_str().map(str::to_owned).or_else(|| code.as_u64().map(|code| code.to_string()))?;
    Some(format!("{}:{code}", system["id"]["authority"].as_str()?))
}

/// Of a column of Parquet's own geometry type.
fn native_system(column: &Type) -> Option<String> {
    let LogicalType::Geometry(geometry) = column.get_basic_info().logical_type_ref()? else { return None };
    let system = geometry.crs.as_ref().filter(|system| !system.starts_with("projjson:"))?;
    serde_json::from_str(system).map_or_else(|_| Some(system.clone()), |system| system_name(&system))
}
