//! The built-in kinds of place that each keyword of an index is, in whatever vocabulary it is.

use serde::{Deserialize, Serialize};

use super::descriptions;
use super::names::{Meaning, Names, wares};
use crate::network::normalize_keyword;

/// Both lists are empty for a keyword that the user has described, since it then means something else.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Kinds {
    /// "Cafe" for "coffee shop". The keyword itself is one.
    pub same: Vec<String>,
    /// "Bar" for "wine bar".
    pub broader: Vec<String>,
}

impl Kinds {
    pub fn of_each(spellings: &[String], own_descriptions: &[(String, String)]) -> Vec<Self> {
        let described = descriptions::all(&[]);
        let names = Names::of(&described);
        let own: Vec<_> = own_descriptions.iter().map(|(keyword, _)| normalize_keyword(keyword)).collect();
        let of_keyword = |keyword: String| {
            let mut kinds = Self::default();
            if own.contains(&keyword) {
                return kinds;
            }
            let meanings = names.meanings(&keyword);
            for &meaning in &meanings {
                match meaning {
                    Meaning::Same(number) => kinds.same.push(described[number].names[0].clone()),
                    Meaning::KindOf(number) => kinds.broader.push(described[number].names[0].clone()),
                }
            }
            if meanings.is_empty() {
                kinds.same.extend(wares(&keyword));
                if let Some(cuisine) = keyword.strip_suffix(" restaurant") {
                    kinds.same.push(cuisine.to_owned());
                    kinds.broader.push("restaurant".to_owned());
                }
            }
            if !kinds.same.contains(&keyword) {
                kinds.same.push(keyword);
            }
            kinds
        };
        spellings.iter().map(|spelling| of_keyword(normalize_keyword(spelling))).collect()
    }
}
