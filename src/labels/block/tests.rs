use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::labels::Labels;
use crate::network::MAX_HOP;
use crate::network::testing::seeded;

const HUBS: u32 = 120;

fn packed(first_vertex: u32, entries: &[Vec<(Hub, Cost)>]) -> (Labels, Vec<u32>) {
    let (mut labels, mut words) = (Labels::default(), Vec::new());
    entries.iter().for_each(|entries| labels.push_entries(entries));
    pack(first_vertex, &labels.iter().collect::<Vec<_>>(), HUBS as usize, &mut words);
    (labels, words)
}

/// Costs that need numbers of either width, and the boundary between them.
fn labels() -> impl Strategy<Value = Vec<Vec<(Hub, Cost)>>> {
    prop_oneof![Just(2), Just(65_535), Just(65_600), Just(MAX_HOP)].prop_flat_map(|dearest| {
        let label = |len| vec((0..HUBS, 0..=dearest), len);
        let label = prop_oneof![label(0..3), label(0..200)];
        vec(label.prop_map(|entries| BTreeMap::from_iter(entries).into_iter().collect()), 1..=VERTICES)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn every_kernel_unpacks_what_was_packed(first_vertex in 0..HUBS - VERTICES as u32, entries in labels()) {
        let (labels, words) = packed(first_vertex, &entries);
        let (block, mut room) = (Block::new(first_vertex, &words), Unpacked::default());
        for (vertex, label) in (first_vertex..).zip(labels.iter()) {
            prop_assert_eq!(block.label(vertex, &mut room), label);
            prop_assert_eq!(block.label_by(expand::Portable, vertex, &mut room), label);
        }

        let (run, mut least) = (first_vertex..first_vertex + labels.len() as u32, BTreeMap::new());
        for &(hub, cost) in entries.iter().flatten().filter(|(hub, _)| !run.contains(hub)) {
            least.entry(hub).and_modify(|least: &mut Cost| *least = cost.min(*least)).or_insert(cost);
        }
        prop_assert_eq!(block.outer().entries().collect::<BTreeMap<_, _>>(), least);
    }
}

#[test]
fn the_vertices_of_a_dead_end_share_one_pattern() {
    let label = |vertex: u32| {
        [(vertex, 0)].into_iter().chain((40..HUBS).map(|hub| (hub, hub + 7 * vertex))).collect()
    };
    let (labels, words) = packed(0, &(0..VERTICES as u32).map(label).collect::<Vec<_>>());
    assert!(size_of_val(&*words) * 15 < labels.bytes(), "{} words", words.len());
}
