//! A network from an OpenStreetMap extract.
//!
//! `objects` takes what `source` reads from the file, asking `travel`, `restrictions` and `tagging` what tags mean. `roads`
//! makes a graph of the ways, `turns` builds the restrictions into it, and the places are attached last.

mod amenities;
mod element;
mod graph;
mod junctions;
mod nodes;
mod objects;
mod profile;
mod restrictions;
mod roads;
mod sites;
mod source;
mod travel;
mod turns;

use std::path::PathBuf;

use graph::{SCALE, rounded};
use objects::Objects;
pub use profile::Profile;
use rustc_hash::FxHashSet;
use source::Source;
use turns::{Expansion, UTurns};

use super::attach::{self, Site};
use super::places::{self, Area, Entry};
use super::{Dialect, ImportError, Summary};
use crate::network::snap::Snapper;
use crate::network::{Network, Place};

const ATTRIBUTION: &str = "© OpenStreetMap contributors, ODbL (https://www.openstreetmap.org/copyright)";

#[derive(Clone, Debug)]
pub struct Extract {
    /// At least one, as PBF or XML. They are read as one map.
    pub paths: Vec<PathBuf>,
    pub profile: Profile,
    pub with_osm_places: bool,
    /// The user's own, as a table, GeoJSON or GeoParquet.
    pub places: Option<PathBuf>,
    /// A place further than this from every road is dropped.
    pub max_place_meters: f64,
    pub dialect: Dialect,
}

pub fn read_osm(extract: &Extract) -> Result<(Network, Summary), ImportError> {
    let (profile, mut summary) = (&extract.profile, Summary::default());
    // A misspelt name should not wait for the network.
    let own = extract.places.as_deref().map(places::Source::open).transpose()?;
    let mut source = Source::open(&extract.paths, &mut summary)?;
    let (objects, nodes) = Objects::read(&mut source, profile, extract.with_osm_places)?;
    summary.absorb(objects.summary);

    let _progress = crate::progress::spinner("Joining roads and places");
    let graph = roads::build(&objects.roads, &nodes, &objects.passages, profile, &mut summary);
    if graph.travel.is_empty() {
        let problem = "it has no road that this profile can use; check the area and the profile, and that the download is complete";
        return Err(ImportError::in_file(&extract.paths[0], problem));
    }
    let own = own.map(|file| {
        let area = Area::around(&graph.network.edges, &graph.network.points, extract.max_place_meters);
        file.read(&area, None, &extract.dialect, &mut summary)
    });
    let own = own.transpose()?;
    let mapped = sites::locate(objects.amenities, &objects.outlines, &nodes, &mut summary);
    drop((nodes, objects.roads, objects.outlines));

    let mut manoeuvres = Vec::new();
    for restriction in &objects.restrictions {
        match restriction.resolve(&graph) {
            Ok(found) => {
                manoeuvres.extend(found);
                summary.keep("turn restrictions", 1);
            }
            Err(reason) => summary.leave_out("turn restrictions", reason),
        }
    }
    let u_turns = profile.turn_restrictions.map_or_else(UTurns::default, |rule| UTurns {
        cost: rounded(rule.u_turn_seconds.0),
        reach_meters: rule.reach_meters.0,
    });
    let expansion = turns::expand(graph.network, &manoeuvres, u_turns);
    let allows_stopping = |road: usize| graph.travel[road].allows_stopping;
    let mut network =
        with_places(expansion, allows_stopping, mapped, own, extract.max_place_meters, &mut summary)?;
    network.cost_unit = "seconds".to_owned();
    network.attribution = ATTRIBUTION.to_owned();
    Ok((network, summary))
}

fn with_places(
    Expansion { mut network, edges }: Expansion,
    allows_stopping: impl Fn(usize) -> bool + Sync,
    mut mapped: Vec<Place>,
    own: Option<Vec<Entry>>,
    max_meters: f64,
    summary: &mut Summary,
) -> Result<Network, ImportError> {
    let usable = |edge| edges.road(edge).is_some_and(&allows_stopping);
    let snapper = Snapper::among(&network, usable);
    let find_site = |point| {
        let spot = snapper.snap(point, max_meters)?;
        Site::new(&network, spot.point, edges.for_place(&spot, usable))
    };
    let own = own
        .map(|file| attach::own_sites(file, find_site, max_meters, summary))
        .transpose()?
        .unwrap_or_default();
    let own_ids: FxHashSet<&str> = own.iter().map(|(place, _)| place.id.as_str()).collect();
    mapped
        .extract_if(.., |place| own_ids.contains(place.id.as_str()))
        .for_each(|_| summary.leave_out("places", "replaced by your own of the same id"));
    let mut sited = attach::sites(mapped, find_site, summary);
    sited.extend(own);
    attach::join(&mut network, sited, SCALE, summary);
    Ok(network)
}
