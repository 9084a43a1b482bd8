//! Rows and features in one form: flat, with only the cells that are filled, and only if they are near.
//!
//! What a name means is decided when all are known, since in GeoJSON any feature may bring a new one.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::area::Area;
use super::literal;
use crate::import::error::Origin;
use crate::import::limits::{self, MAX_CELLS};
use crate::import::table::{clean, is_absent};
use crate::network::Point;

/// Records under these names hold OpenStreetMap's tags or a feature's properties, which need no prefix.
const WRAPPERS: [&str; 4] = ["tags", "other_tags", "all_tags", "properties"];
/// In these, `[Closed]` is text and not a list.
const NEVER_LISTS: [&str; 3] = ["name", "id", "opening_hours"];
/// How many far places are kept all the same, for the user to be told of by name.
const FAR_EXAMPLES: usize = 5;

pub enum Cell {
    Text(String),
    /// Not empty.
    List(Vec<String>),
}

impl Cell {
    /// With semicolons between the items of a list, as in OpenStreetMap.
    pub fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => text.into(),
            Self::List(items) => items.join(";").into(),
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Self::Text(text) => text.len(),
                Self::List(items) => items.iter().map(|item| size_of::<String>() + item.len()).sum(),
            }
    }
}

pub struct Record {
    pub origin: Origin,
    /// Counted from 1, among all in the file.
    pub number: usize,
    pub point: Option<Point>,
    /// Each with the index of its name.
    pub cells: Vec<(usize, Cell)>,
}

impl Record {
    pub fn text(&self, name: Option<usize>) -> Option<Cow<'_, str>> {
        let name = name?;
        self.cells.iter().find(|(own, _)| *own == name).map(|(_, cell)| cell.text())
    }
}

/// The names of columns and properties. A nested one is such as `names.primary`.
#[derive(Default)]
pub struct Names {
    all: Vec<String>,
    indexes: FxHashMap<String, usize>,
    /// For each name, how many records fill it.
    pub fills: Vec<usize>,
    is_parent: Vec<bool>,
}

impl Names {
    pub fn index(&mut self, name: &str) -> usize {
        if let Some(&index) = self.indexes.get(name) {
            return index;
        }
        self.indexes.insert(name.to_owned(), self.all.len());
        self.all.push(name.to_owned());
        self.fills.push(0);
        self.is_parent.push(false);
        self.all.len() - 1
    }

    /// A name that only ever held others is blank in it.
    pub fn header(&self) -> Vec<String> {
        let is_hollow = |index: usize| self.is_parent[index] && self.fills[index] == 0;
        let name = |index| if is_hollow(index) { String::new() } else { self.all[index].clone() };
        (0..self.all.len()).map(name).collect()
    }
}

pub struct Records<'a> {
    pub area: &'a Area,
    pub names: Names,
    pub list: Vec<Record>,
    /// How many were not kept, because they are outside the area.
    pub far: usize,
    /// What the reader chose, for the summary.
    pub choices: Vec<String>,
    far_examples: usize,
    owned: limits::Owned,
}

impl<'a> Records<'a> {
    pub fn new(area: &'a Area) -> Self {
        Self {
            area,
            names: Names::default(),
            list: Vec::new(),
            far: 0,
            choices: Vec::new(),
            far_examples: 0,
            owned: limits::Owned::default(),
        }
    }

    /// Counts a place as far, unless it is to be added. One that fits with latitude and longitude swapped
    /// is, so that the mistake is found.
    pub fn skips(&mut self, point: Point) -> bool {
        let swapped = Point::from_degrees(point.lon(), point.lat());
        if self.area.contains(point) || swapped.is_some_and(|swapped| self.area.contains(swapped)) {
            return false;
        }
        if self.far_examples < FAR_EXAMPLES {
            self.far_examples += 1;
            return false;
        }
        self.far += 1;
        true
    }

    pub fn add<N: AsRef<str>>(
        &mut self,
        origin: Origin,
        point: Option<Point>,
        properties: impl IntoIterator<Item = (N, Value)>,
    ) -> Result<(), String> {
        let mut cells = Vec::new();
        for (name, value) in properties {
            self.flatten(name.as_ref(), parsed(name.as_ref(), value), &mut cells);
        }
        if cells.len() > MAX_CELLS {
            return Err(format!("the place has more properties than the limit of {MAX_CELLS}; export fewer"));
        }
        cells.shrink_to_fit();
        self.owned.add(cells.iter().map(|(_, cell)| cell.bytes()).sum(), self.list.len(), "places")?;
        let record = Record { origin, number: self.list.len() + self.far + 1, point, cells };
        limits::push(&mut self.list, record, "places")
    }

    fn flatten(&mut self, name: &str, value: Value, cells: &mut Vec<(usize, Cell)>) {
        /// A longer prefix would be copied for each of its children, and is no name that anyone asks for.
        const MAX_PREFIX_BYTES: usize = 200;
        let cell = match by_field(value) {
            Value::Object(_) if name.len() > MAX_PREFIX_BYTES => None,
            Value::Object(fields) => {
                let index = self.names.index(name);
                self.names.is_parent[index] = true;
                let prefix = if is_wrapper(name) { String::new() } else { format!("{name}.") };
                for (field, value) in fields {
                    self.flatten(&format!("{prefix}{}", clean(&field).to_lowercase()), value, cells);
                }
                None
            }
            list @ Value::Array(_) => {
                let mut items = Vec::new();
                collect_items(list, &mut items);
                // An empty list says nothing of whether the others hold records.
                let index = self.names.index(name);
                self.names.is_parent[index] |= items.is_empty();
                (!items.is_empty()).then_some(Cell::List(items))
            }
            // NA is also Namibia.
            Value::String(text) if text == "NA" && name.contains("country") => Some(Cell::Text(text)),
            scalar => text_of(scalar).map(Cell::Text),
        };
        if let Some(cell) = cell {
            let index = self.names.index(name);
            self.names.fills[index] += 1;
            cells.push((index, cell));
        }
    }
}

fn is_wrapper(name: &str) -> bool {
    WRAPPERS.iter().any(|wrapper| wrapper.eq_ignore_ascii_case(name))
}

/// Of a column that another tool has flattened already, as pandas does: `tags.shop` is `shop`.
pub fn unwrapped(mut name: &str) -> &str {
    while let Some((_, inner)) = name.split_once('.').filter(|(outer, _)| is_wrapper(outer)) {
        name = inner;
    }
    name
}

/// The list or record that a text spells, if it does.
fn parsed(name: &str, value: Value) -> Value {
    let Value::String(text) = &value else { return value };
    let may_be_list = || !NEVER_LISTS.iter().any(|plain| plain.eq_ignore_ascii_case(name));
    literal::parse(text.trim()).filter(|parsed| parsed.is_object() || may_be_list()).unwrap_or(value)
}

/// A list of records becomes a record of lists.
fn by_field(value: Value) -> Value {
    match value {
        Value::Array(items) if items.iter().any(Value::is_object) => {
            let mut lists: FxHashMap<String, Vec<Value>> = FxHashMap::default();
            for item in items {
                let Value::Object(fields) = item else { continue };
                fields.into_iter().for_each(|(field, value)| lists.entry(field).or_default().push(value));
            }
            lists.into_iter().collect()
        }
        other => other,
    }
}

fn collect_items(value: Value, items: &mut Vec<String>) {
    match value {
        Value::Array(values) => values.into_iter().for_each(|value| collect_items(value, items)),
        scalar => items.extend(text_of(scalar)),
    }
}

fn text_of(scalar: Value) -> Option<String> {
    match scalar {
        Value::String(text) => Some(clean(&text)).filter(|text| !is_absent(text)).map(Cow::into_owned),
        Value::Bool(_) | Value::Number(_) => Some(scalar.to_string()),
        _ => None,
    }
}
