//! How far above or below the ground an object is.

use super::tags::{Tags, parts};
use crate::network::snap::{Feature, Setting};

/// The storey of a way or a place, and whether it is on a bridge.
pub fn setting(tags: &Tags) -> Setting {
    let is = |key| tags.get(key).is_some_and(|value| value != "no");
    let layer = tags.get("layer").and_then(|layer| layer.parse::<i8>().ok()).unwrap_or(0);
    let is_tunnel = is("tunnel") && !matches!(tags.get("tunnel"), Some("building_passage" | "passage"));
    // By itself a layer only says which of two things passes over the other.
    let is_sunken = layer < 0 && (is("indoor") || tags.get("highway") == Some("corridor"));
    let is_underground = is_tunnel || is_sunken || tags.get("location") == Some("underground");
    let is_raised = is("bridge") || (layer > 0 && !is("highway") && !is("building"));
    let implied = if is_underground { layer.min(-1) } else { 0 };
    let level = tags.get("level").and_then(nearest_to_ground).unwrap_or(implied);
    Setting::on_level(level).with_if(Feature::Bridge, is_raised)
}

/// Of levels such as `2`, `-1;0` or `-3--1`.
fn nearest_to_ground(levels: &str) -> Option<i8> {
    let number = |text: &str| text.trim().parse::<f32>().ok();
    let level = |part: &str| match part.match_indices('-').find(|&(at, _)| at > 0) {
        Some((at, _)) => {
            let (first, last) = (number(&part[..at])?, number(&part[at + 1..])?);
            Some(first.min(last).max(0.0).min(first.max(last)))
        }
        None => number(part),
    };
    parts(levels).filter_map(level).map(|level| level as i8).min_by_key(|level| level.unsigned_abs())
}
