//! The columns that korsp reads, and the names that people and tools give them.

use encoding_rs::Encoding;
use unicode_normalization::UnicodeNormalization;

use super::number::DecimalMark;
use crate::import::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Column {
    From,
    To,
    Cost,
    ReverseCost,
    Oneway,
    Directed,
    Geometry,
    NodeId,
    PlaceId,
    Vertex,
    Lat,
    Lon,
    Name,
    Keywords,
    Keyword,
    Description,
    Before,
    After,
}

impl Column {
    /// Names as [`simplified`] gives them. A rank counts only if the header has no name of an earlier one.
    fn ranked_names(self) -> &'static [&'static [&'static str]] {
        match self {
            Self::From => &[
                &["from"],
                &["source", "src", "u", "fromid", "fromnode", "fromnodeid", "sourceid", "startnode", "node1"],
                &["start", "tail", "origin"],
            ],
            Self::To => &[
                &["to"],
                &["target", "dst", "v", "toid", "tonode", "tonodeid", "targetid", "endnode", "node2"],
                &["end", "head", "destination", "dest"],
            ],
            Self::Cost => &[
                &["cost"],
                &["weight"],
                &[
                    "length",
                    "distance",
                    "dist",
                    "time",
                    "traveltime",
                    "duration",
                    "seconds",
                    "minutes",
                    "meters",
                    "metres",
                    "w",
                ],
                &["costs", "lengthm", "times", "km", "d", "costforward", "forwardcost"],
            ],
            Self::ReverseCost => &[&["reversecost"]],
            Self::Oneway => &[&["oneway"]],
            Self::Directed => &[&["directed"]],
            Self::Geometry => &[
                &["geometry"],
                &["wkt", "geom", "thegeom", "geomway", "wkbgeometry", "wktgeom", "geometrywkt", "geomwkt"],
                &["geog", "wkb", "stastext", "stasewkt", "stasgeojson", "geomvertex", "geometrycoordinates"],
            ],
            Self::NodeId => &[&["id"], &["node", "nodeid", "vertex", "vertexid"], &["osmid"], &["name"]],
            Self::PlaceId => {
                &[&["id"], &["placeid", "poiid", "storeid", "shopid", "fsqplaceid"], &["fullid"], &["osmid"]]
            }
            Self::Vertex => &[&["vertex"], &["vertexid", "node", "nodeid"]],
            Self::Lat => &[&["lat"], &["latitude"], &["y"], &["ycoord", "centerlat"]],
            Self::Lon => &[&["lon"], &["longitude", "lng", "long"], &["x"], &["xcoord", "centerlon"]],
            Self::Name => &[
                &["name"],
                &["placename", "storename", "shopname"],
                &["namesprimary", "nameprimary"],
                &["title"],
                &["label"],
                &["primaryname", "names"],
            ],
            Self::Keywords => &[
                &["keywords"],
                &["keyword", "category", "categories", "tags", "tag"],
                &["fsqcategorylabels", "categoriesprimary", "categoriesmain"],
                &["taxonomyprimary", "categoryprimary", "primarycategory", "categoriesname", "categoryname"],
                &["basiccategory"],
                &["type", "types", "kind", "services", "amenity"],
                &["fclass"],
            ],
            Self::Keyword => &[&["keyword"], &["keywords", "category", "tag"], &["name"]],
            Self::Description => &[&["description"], &["descriptions", "text", "meaning"]],
            Self::Before => &[&["before"], &["first", "earlier", "from", "higher"]],
            Self::After => &[&["after"], &["then", "second", "later", "to", "lower"]],
        }
    }

    /// How well a [`simplified`] name fits this column, 0 being best.
    pub fn rank_of(self, name: &str) -> Option<usize> {
        self.ranked_names().iter().position(|rank| rank.contains(&name))
    }

    /// How `--column` and messages spell it.
    pub fn label(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self).expect("no column is hidden");
        value.get_name().to_owned()
    }

    /// How the summary says which header was taken for this column.
    pub fn taken_from(self, name: &str) -> String {
        format!("{} = {}", self.label(), quoted(name))
    }

    /// Why a file with this header cannot be read.
    pub fn missing_from(self, header: &[String]) -> String {
        format!(
            "there is no {label} column among {}; add a header row that has one, or name it with --column {label}=NAME",
            quoted(&header.join(", ")),
            label = self.label()
        )
    }

    /// Whether several kinds of file have it, so that the user's choice may be meant for another.
    fn is_shared(self) -> bool {
        matches!(self, Self::Lat | Self::Lon | Self::Geometry)
    }
}

/// The user's answers to what a file leaves open.
#[derive(Clone, Debug, Default)]
pub struct Dialect {
    /// Header names that are not among the usual ones. An empty name means that the column is not to be read.
    pub columns: Vec<(Column, String)>,
    /// Of files that are not Unicode.
    pub encoding: Option<&'static Encoding>,
    pub decimal_mark: Option<DecimalMark>,
    pub keyword_separator: Option<char>,
    /// The sheets to read of workbooks that have several.
    pub sheets: Vec<String>,
}

impl Dialect {
    pub(in crate::import) fn choices(&self, column: Column) -> impl Iterator<Item = &str> {
        self.columns.iter().filter(move |(chosen, _)| *chosen == column).map(|(_, name)| name.as_str())
    }

    pub(in crate::import) fn has_chosen(&self, column: Column, name: &str) -> bool {
        !name.is_empty() && self.choices(column).any(|choice| is_same_name(choice, name))
    }

    /// The names in `header` that fit a column best. One that the user gave to another of the `wanted`
    /// columns serves no other purpose.
    pub(in crate::import) fn candidates(
        &self,
        column: Column,
        wanted: &[Column],
        header: &[String],
    ) -> Result<Vec<usize>, String> {
        if self.choices(column).any(str::is_empty) {
            return Ok(Vec::new());
        }
        let mut chosen = Vec::new();
        for choice in self.choices(column) {
            let before = chosen.len();
            chosen.extend((0..header.len()).filter(|&index| is_same_name(choice, &header[index])));
            if chosen.len() == before && !column.is_shared() {
                let header = quoted(&header.join(", "));
                return Err(format!("--column names {}, which is not among {header}", quoted(choice)));
            }
        }
        if !chosen.is_empty() {
            chosen.dedup();
            return Ok(chosen);
        }
        let fit = |name: &String| {
            // Under that name, overpass turbo only says that a point is the centre of an area.
            let rank = column.rank_of(&simplified(name)).filter(|_| name != "@geometry")?;
            // Tools mark what they add with `@` or `_`, and a name without the mark goes first.
            let is_free = !wanted.iter().any(|&other| self.has_chosen(other, name));
            is_free.then_some((rank, name.starts_with(['@', '_'])))
        };
        let fits: Vec<_> = header.iter().map(fit).collect();
        let best = fits.iter().flatten().min();
        Ok((0..header.len()).filter(|&index| best.is_some() && fits[index].as_ref() == best).collect())
    }

    /// The one name in `header` that is this column, if any.
    pub(in crate::import) fn locate(
        &self,
        column: Column,
        wanted: &[Column],
        header: &[String],
    ) -> Result<Option<usize>, String> {
        only_one(column, &self.candidates(column, wanted, header)?, header)
    }
}

pub fn only_one(column: Column, candidates: &[usize], header: &[String]) -> Result<Option<usize>, String> {
    match *candidates {
        [] => Ok(None),
        [index] => Ok(Some(index)),
        [first, second, ..] => Err(format!(
            "both {} and {} could be the {label} column; rename one, or choose with --column {label}=NAME",
            quoted(&header[first]),
            quoted(&header[second]),
            label = column.label()
        )),
    }
}

fn is_same_name(a: &str, b: &str) -> bool {
    a.chars().flat_map(char::to_lowercase).eq(b.chars().flat_map(char::to_lowercase))
}

/// A header cell without letter case, punctuation and a unit in brackets: `Travel_Time (s)` is `traveltime`.
pub fn simplified(name: &str) -> String {
    squeezed(name.split(['(', '[', '（']).next().unwrap_or_default())
}

/// The same with its unit: `traveltimes`.
pub fn squeezed(name: &str) -> String {
    /// No usual name is nearly as long, and the cell may be data of any length.
    const MAX_CHARS: usize = 64;
    let start = name.chars().take(MAX_CHARS);
    start.nfkc().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
