//! Distances, paths and the build, against the contraction hierarchies of `fast_paths`.

use std::hint::black_box;

use anyhow::{Result, ensure};
use korsp::internals::import::{Tables, read_tables};
use korsp::internals::labels::{Direction, distance};
use korsp::internals::network::{Cost, Edge, UNREACHABLE, VertexId};
use korsp::internals::shard::{LabelCache, LocalShards, Lookup, ShardMap};
use korsp::internals::streets::Streets;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::data::{Built, Recipe};
use crate::support::Launch;
use crate::timing::{TRIES, best_of, timed};

/// The labels of this many are far more than the caches hold.
const DISTANCES: usize = 1 << 20;
const DISTANCES_IN_A_BATCH: usize = 256;
const PATHS: usize = 5_000;

pub fn run(tables: &Tables) -> Result<()> {
    // The peer has no use for coordinates or places, and one thread.
    let roads = Tables { edges: tables.edges.clone(), directed: tables.directed, ..Tables::default() };
    let built = Recipe::tables(&roads).on_one_thread().build(1)?;
    let (network, contents) = (read_tables(&roads)?.0, &built.index.manifest.contents);
    let streets = Streets::open(&built.index)?;
    let number =
        |name: &String| streets.position_of_name(name).expect("it was indexed").anchors(Direction::Out)[0].0;
    let in_index: Vec<VertexId> = network.vertex_names.iter().map(number).collect();

    let mut graph = fast_paths::InputGraph::new();
    for (tail, head, cost) in network.edges.iter().flat_map(Edge::arcs).filter(|arc| arc.0 != arc.1) {
        graph.add_edge(tail.index(), head.index(), contents.cost_scale.to_fixed(cost) as usize);
    }
    graph.freeze();
    let (hierarchy, peer_build) = timed(|| fast_paths::prepare(&graph));

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let peer_pairs: Vec<_> =
        (0..DISTANCES).map(|_| [(); 2].map(|()| random.random_range(0..in_index.len()))).collect();
    let pairs: Vec<_> = peer_pairs.iter().map(|pair| pair.map(|vertex| in_index[vertex])).collect();

    let (mut calculator, mut peer_costs) = (fast_paths::create_calculator(&hierarchy), Vec::new());
    let peer_paths = best_of(TRIES, || {
        let cost = |&[from, to]: &[usize; 2]| {
            let path = black_box(calculator.calc_path(&hierarchy, from, to));
            path.map_or(UNREACHABLE, |path| path.get_weight() as Cost)
        };
        peer_costs = peer_pairs[..PATHS].iter().map(cost).collect();
    });
    let paths = best_of(TRIES, || {
        for pair in &pairs[..PATHS] {
            let [from, to] = pair.map(|vertex| streets.position_of_vertex(vertex));
            black_box(streets.path(&from, &to, &|| false));
        }
    });

    let (shards, map, cache) =
        (LocalShards::open(&built.index)?, ShardMap::open(&built.index)?, LabelCache::new(0));
    let lookup = Lookup::new(&shards, &map, &cache);
    ensure!(costs(&lookup, &pairs[..PATHS]) == peer_costs, "the peer gives other distances");
    let [alone, batched] = [1, DISTANCES_IN_A_BATCH].map(|batch| {
        best_of(TRIES, || pairs.chunks(batch).for_each(|pairs| drop(black_box(costs(&lookup, pairs)))))
    });

    let microseconds = |seconds: f64, count: usize| seconds * 1e6 / count as f64;
    println!("\n| {} vertices, one thread | korsp | fast_paths | Ratio |", contents.vertex_count);
    println!("| --- | --- | --- | --- |");
    println!(
        "| A whole path, as its vertices | {:.1} µs | {:.1} µs | {:.2} of the time |",
        microseconds(paths, PATHS),
        microseconds(peer_paths, PATHS),
        paths / peer_paths
    );
    println!("| A distance alone | {:.2} µs | no such query | |", microseconds(alone, DISTANCES));
    println!(
        "| The same in batches of {DISTANCES_IN_A_BATCH} | {:.2} µs | | |",
        microseconds(batched, DISTANCES)
    );
    let build = built.seconds;
    println!("| Build | {build:.1} s | {peer_build:.1} s | {:.2} of the time |", build / peer_build);
    print_sizes(&built);
    Ok(())
}

/// As a coordinator finds them: it asks the shard for the labels, and merges each pair.
fn costs(lookup: &Lookup, pairs: &[[VertexId; 2]]) -> Vec<Cost> {
    let wanted: Vec<_> = pairs.iter().flat_map(|&pair| pair.into_iter().zip(Direction::BOTH)).collect();
    let labels = lookup.labels(&wanted).expect("the shard is in this process");
    (0..pairs.len()).map(|pair| distance(labels.get(2 * pair), labels.get(2 * pair + 1))).collect()
}

fn print_sizes(built: &Built) {
    let (contents, labels) = (&built.index.manifest.contents, built.megabytes("labels"));
    let entries = contents.label_entries as f64;
    println!("| Peak memory of the build | {:.0} MB | | |", built.peak_megabytes);
    println!(
        "| Labels | {labels:.1} MB: {:.1} entries a vertex, {:.1} bytes an entry | | |",
        entries / contents.vertex_count as f64,
        labels * 1e6 / entries
    );
    println!("| Hierarchy, for paths | {:.1} MB | | |", built.megabytes("hierarchy"));
    let start = timed(|| Launch::shard(&built.index.path, 0).start()).1;
    println!("| Start of a shard that holds it all, to SERVING | {:.0} ms | | |", start * 1e3);
}
