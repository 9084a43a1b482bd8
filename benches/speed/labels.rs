//! The labels against a contraction hierarchy, `fast_paths`.

use std::hint::black_box;

use anyhow::{Result, ensure};
use korsp::internals::import::{Tables, read_tables};
use korsp::internals::labels::{Direction, distance};
use korsp::internals::network::{ShardId, UNREACHABLE, VertexId};
use korsp::internals::shard::Shard;
use korsp::internals::streets::Streets;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::data::Built;
use crate::support::Launch;
use crate::timing::{best_of, timed};

/// Far more than the caches hold. The peer is given the first few, being so much slower.
const PAIRS: usize = 2_000_000;
const PEER_PAIRS: usize = 10_000;

pub fn run(tables: &Tables) -> Result<()> {
    let built = Built::from_tables(tables, 1)?;
    let (network, contents) = (read_tables(tables)?.0, &built.index.manifest.contents);
    let streets = Streets::open(&built.index)?;
    let number =
        |name: &String| streets.position_of_name(name).expect("it was indexed").anchors(Direction::Out)[0].0;
    let in_index: Vec<VertexId> = network.vertex_names.iter().map(number).collect();

    let mut graph = fast_paths::InputGraph::new();
    for (tail, head, cost) in network.edges.iter().flat_map(|edge| edge.arcs()).filter(|arc| arc.0 != arc.1) {
        graph.add_edge(tail.index(), head.index(), contents.cost_scale.to_fixed(cost) as usize);
    }
    graph.freeze();
    let (hierarchy, prepare) = timed(|| fast_paths::prepare(&graph));

    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let pairs: Vec<_> =
        (0..PAIRS).map(|_| [(); 2].map(|()| random.random_range(0..in_index.len()))).collect();
    let (mut calculator, mut expected) = (fast_paths::create_calculator(&hierarchy), Vec::new());
    let peer = best_of(3, || {
        let weight = |&[from, to]: &[usize; 2]| {
            calculator.calc_path(&hierarchy, from, to).map(|path| path.get_weight() as u32)
        };
        expected = pairs[..PEER_PAIRS].iter().map(weight).collect();
    }) / PEER_PAIRS as f64;

    let shard = Shard::open(&built.index, ShardId(0))?;
    let pairs: Vec<_> = pairs.iter().map(|pair| pair.map(|vertex| in_index[vertex])).collect();
    let cost = |&[from, to]: &[VertexId; 2]| {
        distance(shard.label(from, Direction::Out), shard.label(to, Direction::In))
    };
    let agrees =
        pairs.iter().zip(expected).all(|(pair, expected)| cost(pair) == expected.unwrap_or(UNREACHABLE));
    ensure!(agrees, "the peer gives other distances");
    let ours = best_of(3, || pairs.iter().for_each(|pair| _ = black_box(cost(pair)))) / PAIRS as f64;
    // As a shard does with a batch, this asks for the labels of later pairs while it works on one.
    let batched = best_of(3, || {
        for (pair, &[from, to]) in pairs.iter().zip(pairs.iter().cycle().skip(4)) {
            shard.label(from, Direction::Out).prefetch();
            shard.label(to, Direction::In).prefetch();
            black_box(cost(pair));
        }
    }) / PAIRS as f64;
    let start = timed(|| Launch::shard(&built.index.path, 0).start()).1;

    let (labels, coordinator) = (built.megabytes("labels"), built.megabytes("coordinator/"));
    let entries = contents.label_entries as f64 / contents.vertex_count as f64;
    println!(
        "\n| {} vertices | korsp | fast_paths | Ratio |\n| --- | --- | --- | --- |",
        contents.vertex_count
    );
    for (how, ours) in [("one at a time", ours), ("in a batch", batched)] {
        let (ours, peer) = (ours * 1e6, peer * 1e6);
        println!(
            "| Random distance, one thread, {how} | {ours:.3} µs | {peer:.1} µs | {:.0}× faster |",
            peer / ours
        );
    }
    println!(
        "| Whole build | {:.1} s | {prepare:.1} s | {:.2} of the time |",
        built.seconds,
        built.seconds / prepare
    );
    println!("| Peak memory of the build | {:.0} MB | | |", built.peak_megabytes);
    println!("| Labels | {labels:.1} MB, {entries:.1} entries a vertex | | |");
    println!("| Inverted lists | {:.1} MB | | |", built.megabytes("shard-0/places"));
    println!("| Coordinator's part | {coordinator:.1} MB, {:.2} of the labels | | |", coordinator / labels);
    println!("| Start of a shard that holds it all, to SERVING | {:.0} ms | | |", start * 1e3);
    Ok(())
}
