//! How an area is entered, and what belongs to it, by the rules in `areas.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::pattern::Pattern;
use super::tags::Tags;

static RULES: LazyLock<Rules> =
    LazyLock::new(|| toml::from_str(include_str!("areas.toml")).expect("the tests load it"));

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rules {
    grounds: Vec<Pattern>,
    forecourts: Vec<Pattern>,
    main_doors: Vec<Pattern>,
    doors: Vec<Pattern>,
    gates: Vec<Pattern>,
    not_for_visitors: Vec<Pattern>,
    parts: Vec<PartRule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// Or a school, a zoo, or anything else that has a front door.
    Building,
    /// Such as a park.
    Grounds,
    /// Such as a car park.
    Forecourt,
}

impl Form {
    pub fn of(tags: &Tags) -> Self {
        if tags.has_any(&RULES.forecourts) {
            Self::Forecourt
        } else if tags.has_any(&RULES.grounds) && tags.get("building").is_none() {
            Self::Grounds
        } else {
            Self::Building
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DoorKind {
    Main,
    Other,
    Gate,
}

impl DoorKind {
    /// `None` for a node that lets no visitor in.
    pub fn of(tags: &Tags) -> Option<Self> {
        let kinds =
            [(&RULES.main_doors, Self::Main), (&RULES.gates, Self::Gate), (&RULES.doors, Self::Other)];
        let (_, kind) = kinds.into_iter().find(|(patterns, _)| tags.has_any(patterns))?;
        let is_open_on_foot = matches!(tags.get("foot"), Some("yes" | "designated" | "permissive"));
        (is_open_on_foot || !tags.has_any(&RULES.not_for_visitors)).then_some(kind)
    }
}

/// When a place is only a part of another, as a cash machine is of its bank.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct PartRule {
    pub keyword: String,
    pub host: String,
    pub meters: f64,
    pub unnamed_meters: f64,
    /// The host's key for each of the part's that it takes over.
    pub attributes: BTreeMap<String, String>,
}

impl PartRule {
    pub fn all() -> &'static [Self] {
        &RULES.parts
    }
}
