//! The columns that korsp reads, and the names that people give them.

use unicode_normalization::UnicodeNormalization;

use crate::import::error::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Column {
    From,
    To,
    Cost,
    ReverseCost,
    Oneway,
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
    fn ranked_names(self) -> &'static [&'static str] {
        match self {
            Self::From => &[
                "from",
                "source src u fromid fromnode fromnodeid sourceid startnode node1",
                "start tail origin",
            ],
            Self::To => &[
                "to",
                "target dst v toid tonode tonodeid targetid endnode node2",
                "end head destination dest",
            ],
            Self::Cost => &[
                "cost",
                "weight",
                "length distance dist time traveltime duration seconds minutes meters metres w",
            ],
            Self::ReverseCost => &["reversecost"],
            Self::Oneway => &["oneway"],
            Self::NodeId => &["id", "node nodeid vertex vertexid", "osmid"],
            Self::PlaceId => &["id", "placeid poiid storeid shopid", "osmid"],
            Self::Vertex => &["vertex", "vertexid node nodeid"],
            Self::Lat => &["lat", "latitude", "y"],
            Self::Lon => &["lon", "longitude lng long", "x"],
            Self::Name => &["name", "placename storename shopname", "title", "label"],
            Self::Keywords => {
                &["keywords", "keyword category categories tags tag", "type types kind services amenity"]
            }
            Self::Keyword => &["keyword", "keywords category tag", "name"],
            Self::Description => &["description", "descriptions text meaning"],
            Self::Before => &["before", "first earlier from higher"],
            Self::After => &["after", "then second later to lower"],
        }
    }

    /// How `--column` and messages spell it.
    pub fn label(self) -> String {
        let value = clap::ValueEnum::to_possible_value(&self).expect("no column is hidden");
        value.get_name().to_owned()
    }

    /// The columns of `header` that could be this one, by the user's choice if it is there.
    pub(super) fn candidates(self, header: &[String], chosen: &[(Self, String)]) -> Vec<usize> {
        let all = |matches: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..header.len()).filter(|&index| matches(&header[index])).collect()
        };
        let by_choice = all(&|name| {
            chosen
                .iter()
                .any(|(column, choice)| *column == self && choice.to_lowercase() == name.to_lowercase())
        });
        let by_rank = self.ranked_names().iter().map(|rank| {
            all(&|name| {
                let name = simplified(name);
                rank.split(' ').any(|usual| usual == name)
            })
        });
        [by_choice].into_iter().chain(by_rank).find(|found| !found.is_empty()).unwrap_or_default()
    }

    /// The one column of `header` that is this one, if any.
    pub fn find(self, header: &[String], chosen: &[(Self, String)]) -> Result<Option<usize>, String> {
        match self.candidates(header, chosen)[..] {
            [] => Ok(None),
            [index] => Ok(Some(index)),
            [first, second, ..] => Err(format!(
                "both {} and {} could be the {label} column; rename one, or choose with --column {label}=NAME",
                quoted(&header[first]),
                quoted(&header[second]),
                label = self.label()
            )),
        }
    }

    /// Why a file with this header cannot be read.
    pub fn missing_from(self, header: &[String]) -> String {
        format!(
            "there is no {label} column among {}; add a header row that has one, or name it with --column {label}=NAME",
            quoted(&header.join(", ")),
            label = self.label()
        )
    }
}

/// A header cell without letter case, punctuation and a unit in brackets: `Travel_Time (s)` is `traveltime`.
fn simplified(name: &str) -> String {
    let unbracketed = name.nfkc().take_while(|c| !matches!(c, '(' | '['));
    unbracketed.filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
