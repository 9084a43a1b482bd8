//! From a request's needs to the places that will do for each: those that its words match or that its `at`
//! names, less those that fail a condition or are to be avoided.

use std::fmt::Arguments;

use super::error::Quoted;
use super::needs::Comparison;
use super::places::OwnPlace;
use super::{Coordinator, Error};
use crate::api::{self, location::Kind};
use crate::network::snap::{Seeker, Setting};
use crate::network::{MAX_HOP, PlaceId, walking_cost};
use crate::search::{Atlas, Need};

pub struct Choices {
    pub needs: Vec<Need>,
    /// One for each need, as the reply tells it.
    pub matches: Vec<api::NeedMatch>,
    pub avoided: Vec<PlaceId>,
    /// The places that are the only location of some need.
    pub fixed: Vec<PlaceId>,
    /// In the order in which they were added to the atlas.
    pub own_places: Vec<OwnPlace>,
}

impl Coordinator {
    /// The needs have passed [`super::needs::check`], and each comes with the name of its field. Their
    /// points and vertices are added to the atlas as places.
    pub(super) fn choices(
        &self,
        needs: &[(&api::Need, String)],
        avoid_places: &[String],
        comparison: Comparison,
        atlas: &mut Atlas,
    ) -> Result<Choices, Error> {
        let in_words: Vec<_> = needs.iter().filter(|(need, _)| need.at.is_empty()).cloned().collect();
        let understood =
            tracing::info_span!("matching").in_scope(|| self.understand_all(&in_words, comparison))?;
        let mut understood = understood.into_iter();

        let (mut own_places, mut fixed) = (Vec::new(), Vec::new());
        let (mut resolved, mut matches) = (Vec::new(), Vec::new());
        for (need, field) in needs {
            if need.at.is_empty() {
                let understood = understood.next().expect("there is one for each need in words");
                matches.push(self.need_message(&understood));
                resolved.push(Need::matching(understood.keywords, understood.places, &self.catalog));
                continue;
            }
            let mut places = Vec::with_capacity(need.at.len());
            for (number, location) in need.at.iter().enumerate() {
                places.push(self.place_at(
                    location,
                    format_args!("{field}.at[{number}]"),
                    atlas,
                    &mut own_places,
                )?);
            }
            if let [only] = places[..] {
                fixed.push(only);
            }
            let named = Need::at(self.meeting(places, &need.conditions, field, atlas)?);
            let (conditions, place_count) = (need.conditions.clone(), named.places.len() as u32);
            matches.push(api::NeedMatch { keywords: Vec::new(), conditions, place_count });
            resolved.push(named);
        }

        let avoided = self.avoided(avoid_places, &own_places);
        for (need, told) in resolved.iter().zip(&mut matches) {
            told.place_count -= avoided.iter().filter(|&&place| need.places.contains(place)).count() as u32;
        }
        Ok(Choices { needs: resolved, matches, avoided, fixed, own_places })
    }

    fn place_at(
        &self,
        location: &api::Location,
        field: Arguments,
        atlas: &mut Atlas,
        own_places: &mut Vec<OwnPlace>,
    ) -> Result<PlaceId, Error> {
        let located = self.locate_as(Seeker::Place(Setting::default()), Some(location), field)?;
        if let Some(place) = located.end.place {
            return Ok(place);
        }
        let point = match &location.kind {
            Some(Kind::Point(point)) => Some(*point),
            _ => located.end.position.point().map(super::point_message),
        };
        let meters = located.snap.map_or(0.0, |snap| snap.distance_meters);
        let walk = walking_cost(meters, &self.index.manifest.contents.cost_unit);
        own_places.push(OwnPlace { id: field.to_string(), point, access: located.snap });
        Ok(atlas.add_place(&located.end.position, self.scale().to_fixed(walk).min(MAX_HOP)))
    }

    /// Those of the places that meet every condition. There is at least one.
    fn meeting(
        &self,
        places: Vec<PlaceId>,
        conditions: &[api::Condition],
        field: &str,
        atlas: &Atlas,
    ) -> Result<Vec<PlaceId>, Error> {
        let (mut own, mut catalogued): (Vec<_>, Vec<_>) =
            places.into_iter().partition(|&place| atlas.own_number(place).is_some());
        for (number, condition) in conditions.iter().enumerate() {
            self.keep_meeting(&mut catalogued, std::slice::from_ref(condition));
            // A point or a vertex has no attributes.
            own.retain(|_| condition.negate);
            if own.is_empty() && catalogued.is_empty() {
                let problem = format!(
                    "no location in `at` meets the condition on {}; drop the condition, or add locations",
                    Quoted(&condition.attribute)
                );
                return Err(Error::not_found(format_args!("{field}.conditions[{number}]"), problem));
            }
        }
        Ok([catalogued, own].concat())
    }

    /// Distinct and ascending.
    fn avoided(&self, ids: &[String], own_places: &[OwnPlace]) -> Vec<PlaceId> {
        let mut avoided: Vec<_> = ids.iter().filter_map(|id| self.catalog.find(id)).collect();
        if !ids.is_empty() && !own_places.is_empty() {
            let ids: rustc_hash::FxHashSet<_> = ids.iter().collect();
            let numbered = (self.catalog.size()..).map(PlaceId::at).zip(own_places);
            avoided.extend(numbered.filter(|(_, own)| ids.contains(&own.id)).map(|(place, _)| place));
        }
        avoided.sort_unstable();
        avoided.dedup();
        avoided
    }
}
