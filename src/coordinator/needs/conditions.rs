//! A need's conditions: their limits, their two forms, and what to say when no place meets one.

use std::fmt::{self, Display};

use crate::api;
use crate::catalog::{Condition, MAX_CONDITIONS, MAX_VALUES, NAME};
use crate::coordinator::error::Quoted;
use crate::coordinator::{Coordinator, Error, fields};
use crate::network::PlaceId;

const MAX_ATTRIBUTE_CHARACTERS: usize = 256;
const MAX_VALUE_CHARACTERS: usize = 1_024;
const VALUES_TOLD: usize = 3;

pub fn check(conditions: &[api::Condition], need: impl Display) -> Result<(), Error> {
    fields::at_most(format_args!("{need}.conditions"), conditions.len(), MAX_CONDITIONS, "conditions")?;
    for (position, api::Condition { attribute, values, .. }) in conditions.iter().enumerate() {
        let condition = format_args!("{need}.conditions[{position}]");
        let field = format_args!("{condition}.attribute");
        if attribute.trim().is_empty() {
            return Err(Error::invalid(field, "is blank; name an attribute, such as \"wheelchair\""));
        }
        fields::at_most(field, attribute.chars().count(), MAX_ATTRIBUTE_CHARACTERS, "characters")?;
        fields::at_most(format_args!("{condition}.values"), values.len(), MAX_VALUES, "values")?;
        for (position, value) in values.iter().enumerate() {
            let field = format_args!("{condition}.values[{position}]");
            if value.trim().is_empty() {
                return Err(Error::invalid(field, "is blank; give no values if any will do"));
            }
            fields::at_most(field, value.chars().count(), MAX_VALUE_CHARACTERS, "characters")?;
        }
    }
    Ok(())
}

pub fn from_message(message: &api::Condition) -> Condition {
    let api::Condition { attribute, values, negate } = message.clone();
    Condition { attribute, values, negate }
}

pub fn message(condition: &Condition) -> api::Condition {
    let Condition { attribute, values, negate } = condition.clone();
    api::Condition { attribute, values, negate }
}

impl Coordinator {
    /// Drops the places that fail one of the conditions.
    pub(in crate::coordinator) fn keep_meeting(
        &self,
        places: &mut Vec<PlaceId>,
        conditions: &[api::Condition],
    ) {
        for condition in conditions {
            self.interpreter.finder().keep_meeting(places, &from_message(condition));
        }
    }

    /// The error for a need that its condition at this position leaves without a place.
    pub(in crate::coordinator) fn unmet(
        &self,
        need: &api::Need,
        field: impl Display,
        position: usize,
    ) -> Error {
        let condition = from_message(&need.conditions[position]);
        let field = format_args!("{field}.conditions[{position}]");
        if !self.interpreter.finder().has_attribute(&condition.attribute) {
            let closest = self.interpreter.finder().closest_attributes(&condition.attribute).into_iter();
            let closest: Vec<_> = closest.map(|key| Quoted(key).to_string()).collect();
            let attribute = Quoted(&condition.attribute);
            let problem =
                format!("no place has the attribute {attribute}; the closest are {}", closest.join(", "));
            return Error::not_found(field, problem);
        }
        let others = if position > 0 { " and meets the conditions before this one" } else { "" };
        let condition = Told(&condition);
        Error::not_found(
            field,
            format!("no place that serves the need{others} has {condition}; drop or widen it"),
        )
    }
}

/// The error for a condition from a need's text that no place meets among the keywords that were accepted.
pub fn unmet_in_text(condition: &Condition, need: &str) -> Error {
    let problem =
        format!("no place with a keyword this similar has {}; lower min_similarity", Told(condition));
    Error::not_found(format_args!("{need}.text"), problem)
}

/// What a place must have, such as `"wheelchair" = "yes" or "limited"`.
struct Told<'a>(pub &'a Condition);

impl Display for Told<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Condition { attribute, values, negate } = self.0;
        let key = Quoted(attribute);
        match (values.is_empty(), attribute == NAME, negate) {
            (true, _, false) => return write!(out, "any {key}"),
            (true, _, true) => return write!(out, "an unset {key}"),
            (false, true, false) => write!(out, "a name with ")?,
            (false, true, true) => write!(out, "a name without ")?,
            (false, false, false) => write!(out, "{key} = ")?,
            (false, false, true) => write!(out, "{key} other than ")?,
        }
        let told: Vec<_> = values.iter().take(VALUES_TOLD).map(|value| Quoted(value).to_string()).collect();
        write!(out, "{}{}", told.join(" or "), if values.len() > VALUES_TOLD { " or ..." } else { "" })
    }
}
