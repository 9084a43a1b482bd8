//! A network from an OpenStreetMap extract.
//!
//! 1. `objects` keeps what matters of what `source` reads, asking `travel`, `restrictions` and `tagging`
//!    what tags mean.
//! 2. `roads` makes a graph of the ways, with those that `squares` adds.
//! 3. `turns` builds the turn restrictions into the graph, and `through` the limits on through traffic.
//! 4. `sites` decides which places there are, and `placing` joins them to the roads at their `entrances`.

mod amenities;
mod element;
mod entrances;
mod graph;
mod junctions;
mod nodes;
mod objects;
mod outline;
mod placing;
mod profile;
mod restrictions;
mod roads;
mod scenery;
mod sites;
mod source;
mod squares;
mod steps;
mod through;
mod travel;
mod turns;

use std::path::PathBuf;

use graph::{RoadGraph, rounded};
use objects::Objects;
pub use profile::Profile;
use restrictions::Restriction;
use sites::Survey;
use source::Source;
use turns::{Expansion, Lanes, UTurns};

use super::places::{self, Area};
use super::{Dialect, ImportError, Summary};
use crate::network::Network;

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
    let (mut objects, nodes) = Objects::read(&mut source, profile, extract.with_osm_places)?;
    summary.absorb(objects.summary);

    let _progress = crate::progress::spinner("Joining roads and places");
    let on_squares = squares::roads(&objects.squares, &objects.roads, &objects.outlines, &nodes);
    objects.roads.extend(on_squares);
    // A build needs the most memory here, so each part of the extract goes as soon as it has served.
    let scenery = objects.sketches.locate(&objects.outlines, &nodes);
    let survey = Survey { outlines: &objects.outlines, doors: &objects.doors, nodes: &nodes };
    let mapped = sites::locate(objects.amenities, &survey, &mut summary);
    drop((objects.outlines, objects.doors, objects.squares));
    let graph = roads::build(objects.roads, nodes, objects.passages, profile, &mut summary);
    if graph.travel.is_empty() {
        let problem = "it has no road that this profile can use; check the area and the profile, and that the download is complete";
        return Err(ImportError::in_file(&extract.paths[0], problem));
    }
    let own = own.map(|file| {
        let area = Area::around(&graph.network.edges, &graph.network.points, extract.max_place_meters);
        file.read(&area, None, &extract.dialect, &mut summary)
    });
    let own = own.transpose()?.unwrap_or_default();

    let (mut network, lanes) = restricted(graph, &objects.restrictions, profile, &mut summary);
    network.cost_unit = "seconds".to_owned();
    network.profile = profile.name().to_owned();
    network.scenery = scenery;
    network.attribution = ATTRIBUTION.to_owned();
    placing::add_places(&mut network, &lanes, mapped, own, extract.max_place_meters, &mut summary)?;
    Ok((network, summary))
}

/// The roads as they may be travelled: without forbidden turns, or short cuts that are not for everyone.
fn restricted(
    graph: RoadGraph,
    restrictions: &[Restriction],
    profile: &Profile,
    summary: &mut Summary,
) -> (Network, Lanes) {
    let mut manoeuvres = Vec::new();
    for restriction in restrictions {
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
    let Expansion { mut network, origins, lanes } = turns::expand(graph.network, &manoeuvres, u_turns);
    network.settings =
        origins.iter().map(|origin| origin.setting(|road| graph.travel[road].setting)).collect();
    // A turn is as restricted as the more restricted of its two roads.
    let traffic = origins.iter().map(|origin| {
        let [from, to] = origin.roads().map(|road| graph.travel[road].traffic);
        from.max(to)
    });
    through::keep_out(&mut network, traffic.collect(), profile);
    (network, lanes)
}
