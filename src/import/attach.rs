//! Joins places to the network.

use super::places::PlaceFile;
use super::{ImportError, Summary};
use crate::network::Network;

pub fn to_edge_list(
    network: &mut Network,
    file: PlaceFile,
    _: f64,
    summary: &mut Summary,
) -> Result<(), ImportError> {
    if let Some(entry) = file.entries.iter().find(|entry| !entry.has_vertex) {
        return Err(file.text.error_at(entry.offset, "the place has no vertex"));
    }
    summary.keep("places", file.entries.len());
    network.places.extend(file.entries.into_iter().map(|entry| entry.place));
    Ok(())
}
