//! What each column or property of a file of places means.

use super::attributes;
use super::closed::Sign;
use super::records::{Cell, Names, Record};
use crate::import::table::{Column, Dialect, only_one};
use crate::import::tagging;

/// Overture spreads a place's categories over these, from the most telling on.
const OVERTURE_CATEGORIES: [&str; 7] = [
    "categories.primary",
    "categories.main",
    "taxonomy.primary",
    "basic_category",
    "categories.alternate",
    "taxonomy.alternates",
    "taxonomy.hierarchy",
];
/// Where Overpass, osmium, osmnx and QuickOSM say whether an object is a node, a way or a relation. A
/// table that was made from GeoJSON says "Feature" there, which is no keyword either.
const ELEMENT_TYPES: [&str; 5] = ["@type", "element", "element_type", "osm_type", "type"];

/// What one name stands for, beyond the columns that [`Schema`] lists.
pub struct Meaning {
    /// The name as a tag has it.
    pub key: String,
    pub attribute: Option<String>,
    pub closure: Option<Sign>,
}

pub enum Keywords {
    Columns(Vec<usize>),
    /// The names are OpenStreetMap's keys, and its rules apply.
    Tags,
}

pub struct Schema {
    pub id: Option<usize>,
    pub name: Option<usize>,
    pub vertex: Option<usize>,
    pub lat: Option<usize>,
    pub lon: Option<usize>,
    pub element_type: Option<usize>,
    /// The `@id` of Overpass and osmium.
    pub element_id: Option<usize>,
    /// Whether the ids are those of `osmium export -u type_id`, in which an area has a number of its own.
    pub has_area_ids: bool,
    pub keywords: Keywords,
    /// For each name.
    pub meanings: Vec<Meaning>,
    /// For the summary.
    pub choices: Vec<String>,
}

impl Schema {
    pub fn of(
        names: &Names,
        records: &[Record],
        wanted: &[Column],
        dialect: &Dialect,
    ) -> Result<Self, String> {
        let mut header = names.header();
        let keys: Vec<String> = header.iter().map(|name| name.to_lowercase()).collect();
        let position = |key: &str| keys.iter().position(|own| own == key);
        let typed = ELEMENT_TYPES.into_iter().filter_map(position);
        let typed: Vec<usize> = typed.filter(|&name| holds_element_types(name, names, records)).collect();
        typed.iter().for_each(|&name| header[name].clear());
        let element_type = typed.first().copied();

        let keywords = find_keywords(&header, &keys, names, records, wanted, dialect)?;
        let locate = |column| match wanted.contains(&column) {
            true => dialect.locate(column, wanted, &header),
            false => Ok(None),
        };
        let (id, name, vertex) = (locate(Column::PlaceId)?, locate(Column::Name)?, locate(Column::Vertex)?);
        // Beside a geometry, they are mere copies of it, and which is the best one does not matter.
        let is_needed = records.iter().any(|record| record.point.is_none());
        let degrees =
            |column| locate(column).or_else(|problem| if is_needed { Err(problem) } else { Ok(None) });
        let (lat, lon) = match (degrees(Column::Lat)?, degrees(Column::Lon)?) {
            (Some(lat), Some(lon)) => (Some(lat), Some(lon)),
            _ => (None, None),
        };

        let mut taken = vec![(Column::PlaceId, id), (Column::Name, name), (Column::Vertex, vertex)];
        taken.extend([(Column::Lat, lat), (Column::Lon, lon)]);
        let mut choices: Vec<String> =
            taken.iter().filter_map(|&(column, index)| Some(column.taken_from(&header[index?]))).collect();
        let sources: Vec<usize> = match &keywords {
            Keywords::Columns(columns) => columns.clone(),
            Keywords::Tags => kind_keys(&keys).collect(),
        };
        choices.extend(sources.iter().map(|&index| Column::Keywords.taken_from(&header[index])));
        if matches!(keywords, Keywords::Tags) {
            choices.push("by the rules for OpenStreetMap's tags".into());
        }

        let is_published = ["names.primary", "fsq_place_id"].into_iter().any(|key| position(key).is_some());
        let mut meanings: Vec<Meaning> = (keys.iter())
            .map(|key| Meaning {
                key: key.clone(),
                attribute: attributes::name_for(key, is_published),
                closure: Sign::of(key, is_published),
            })
            .collect();
        // Foursquare's paths stay, since a keyword is only one step of them.
        let spent = sources.iter().copied().filter(|&index| keys[index] != "fsq_category_labels");
        for index in taken.iter().filter_map(|&(_, index)| index).chain(typed).chain(spent) {
            meanings[index].attribute = None;
        }
        let element_id = position("@id").filter(|_| dialect.choices(Column::PlaceId).next().is_none());
        let has_area_ids = matches!(keywords, Keywords::Tags) && holds_osmium_ids(id, records);
        Ok(Self {
            id,
            name,
            vertex,
            lat,
            lon,
            element_type,
            element_id,
            has_area_ids,
            keywords,
            meanings,
            choices,
        })
    }
}

fn holds_element_types(name: usize, names: &Names, records: &[Record]) -> bool {
    let is_type = |cell: &Cell| {
        matches!(&*cell.text(), "node" | "way" | "relation" | "multipolygon" | "boundary" | "Feature")
    };
    let mut cells = records.iter().flat_map(|record| &record.cells).filter(|(own, _)| *own == name);
    names.fills[name] > 0 && cells.all(|(_, cell)| is_type(cell))
}

fn holds_osmium_ids(name: Option<usize>, records: &[Record]) -> bool {
    let starts_with = |record: &Record, letters: &[char]| {
        let id = record.text(name).unwrap_or_default();
        id.strip_prefix(letters).is_some_and(|number| number.parse::<u64>().is_ok())
    };
    // One's own ids may well all be like `a1`.
    records.iter().all(|record| starts_with(record, &['n', 'w', 'a']))
        && records.iter().any(|record| starts_with(record, &['n', 'w']))
}

fn kind_keys(keys: &[String]) -> impl Iterator<Item = usize> {
    (0..keys.len()).filter(|&index| tagging::is_kind_key(&keys[index]))
}

fn find_keywords(
    header: &[String],
    keys: &[String],
    names: &Names,
    records: &[Record],
    wanted: &[Column],
    dialect: &Dialect,
) -> Result<Keywords, String> {
    let candidates = dialect.candidates(Column::Keywords, wanted, header)?;
    if dialect.choices(Column::Keywords).next().is_some() && !candidates.is_empty() {
        return Ok(Keywords::Columns(candidates));
    }
    if candidates.iter().any(|&index| OVERTURE_CATEGORIES.contains(&keys[index].as_str())) {
        let position = |name: &str| keys.iter().position(|key| key == name);
        return Ok(Keywords::Columns(OVERTURE_CATEGORIES.into_iter().filter_map(position).collect()));
    }
    // An export has `category` or `type` on the odd object, and a table of one's own may have a column
    // `shop` or `office`. How many records fill each decides, and a name that says "keywords" counts double.
    let is_kind: Vec<bool> = keys.iter().map(|key| tagging::is_kind_key(key)).collect();
    let others = candidates.iter().filter(|&&index| !is_kind[index]);
    let weight = |index: usize| if keys[index] == "type" { 1 } else { 2 };
    let most_filled = others.map(|&index| weight(index) * names.fills[index]).max();
    let tagged = records.iter().filter(|record| record.cells.iter().any(|&(name, _)| is_kind[name])).count();
    if is_kind.contains(&true) && most_filled.is_none_or(|filled| tagged > filled) {
        return Ok(Keywords::Tags);
    }
    let index = only_one(Column::Keywords, &candidates, header)?;
    index.map(|index| Keywords::Columns(vec![index])).ok_or_else(|| Column::Keywords.missing_from(header))
}
