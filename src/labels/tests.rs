use std::collections::BTreeMap;

use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::network::testing::{all_pairs, edge, network, seeded, small_network};
use crate::network::{Cost, CostScale, MAX_HOP, Network, UNREACHABLE, VertexId};
use crate::progress::Progress;

const WHOLE: CostScale = CostScale { decimals: 0 };
const HUBS: u32 = 90;

fn labelling(network: &Network, core_size: usize) -> Result<Labelling, TooFar> {
    Labelling::with_core(Graph::new(network, WHOLE), core_size, &Progress::start())
}

fn entries() -> impl Strategy<Value = Vec<(Hub, Cost)>> {
    let cost = prop_oneof![0..50u32, 0..=2 * MAX_HOP];
    let entry = (0..HUBS, cost);
    prop_oneof![vec(entry.clone(), 0..4), vec(entry, 0..100)]
        .prop_map(|entries| BTreeMap::from_iter(entries).into_iter().collect())
}

fn table(all: &[Vec<(Hub, Cost)>]) -> Labels {
    let mut labels = Labels::default();
    all.iter().for_each(|entries| labels.push_entries(entries));
    labels
}

fn every_pair(a: &[(Hub, Cost)], b: &[(Hub, Cost)]) -> Cost {
    let sums = a.iter().flat_map(|x| b.iter().filter(move |y| x.0 == y.0).map(move |y| x.1 + y.1));
    sums.min().unwrap_or(UNREACHABLE)
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn labels_agree_with_dijkstra(network in small_network(40, 0), core_size in 0..45usize) {
        let labelling = labelling(&network, core_size).unwrap();
        let all = labelling.labels(0..network.vertex_count() as u32);
        for (from, row) in (0..).zip(all_pairs(&network)) {
            let alone = labelling.labels(from..from + 1);
            let out = alone[Direction::Out].get(0);
            prop_assert!(out.hubs().is_sorted_by(|a, b| a < b));
            prop_assert_eq!(out, all[Direction::Out].get(from as usize));
            prop_assert_eq!(all[Direction::In].iter().map(|to| distance(out, to)).collect::<Vec<_>>(), row);
        }
    }

    #[test]
    fn a_shortest_path_rises_and_then_falls(network in small_network(30, 0), core_size in 0..35usize) {
        let (labelling, count) = (labelling(&network, core_size).unwrap(), network.vertex_count() as u32);
        let [rising, falling] = Direction::BOTH.map(|direction| {
            let links = |vertex| labelling.upward_links(VertexId(vertex), direction).map(move |link| (vertex, link));
            let edges = (0..count).flat_map(links).map(|(vertex, link)| edge(vertex, link.to, link.cost, None));
            all_pairs(&self::network(count, edges.collect(), []))
        });
        for (up, row) in rising.iter().zip(all_pairs(&network)) {
            let over_the_top = |down: &Vec<Cost>| up.iter().zip(down).map(|(a, b)| a + b).fold(UNREACHABLE, Cost::min);
            prop_assert_eq!(falling.iter().map(over_the_top).collect::<Vec<_>>(), row);
        }
    }

    #[test]
    fn simd_and_portable_kernels_agree_with_trying_every_pair(source in entries(), others in vec(entries(), 0..40)) {
        let expected: Vec<Cost> = others.iter().map(|other| every_pair(&source, other)).collect();
        let (sources, others) = (table(&[source]), table(&others));
        let source = sources.get(0);
        let row = |cost: &dyn Fn(Label) -> Cost| others.iter().map(cost).collect::<Vec<_>>();

        prop_assert_eq!(&row(&|other| distance(source, other)), &expected);
        prop_assert_eq!(&row(&|other| intersect::portable(source, other)), &expected);

        let mut probe = Probe::new(HUBS as usize);
        probe.load(source);
        prop_assert_eq!(&row(&|other| probe.distance(other)), &expected);
        prop_assert_eq!(&row(&|other| probe.portable(other)), &expected);

        let targets = Targets::new(HUBS as usize, others.iter());
        let (mut widest, mut portable) = (vec![0; others.len()], vec![0; others.len()]);
        targets.row(source, &mut widest);
        targets.portable_row(source, &mut portable);
        prop_assert_eq!(&widest, &expected);
        prop_assert_eq!(&portable, &expected);
    }

    #[test]
    fn a_cut_label_keeps_exactly_its_cheap_entries(first in entries(), whole in entries(), below in 0..60u32) {
        let mut cut = table(std::slice::from_ref(&first));
        cut.push_below(table(std::slice::from_ref(&whole)).get(0), below);
        let mut portable = cut.parts().1[..2 * first.len()].to_vec();
        cut::portable(table(std::slice::from_ref(&whole)).get(0), below, &mut portable);
        prop_assert_eq!(cut.parts().1, portable);
        let kept = whole.into_iter().filter(|&(_, cost)| cost < below).collect();
        prop_assert_eq!(cut, table(&[first, kept]));
    }
}

#[test]
fn a_path_too_long_for_its_scale_is_reported_by_every_stage() {
    let chain = network(12, (0..11).map(|at| edge(at, at + 1, MAX_HOP / 2, None)).collect(), []);
    for core_size in [0, 4, 12] {
        assert!(labelling(&chain, core_size).is_err());
    }
}

#[test]
fn arcs_with_equal_reverses_need_one_label() {
    let arcs = |back| network(2, vec![edge(0, 1, 5, None), edge(0, 1, 9, None), edge(1, 0, back, None)], []);
    assert!(labelling(&arcs(5), 2).unwrap().is_symmetric());
    assert!(!labelling(&arcs(9), 2).unwrap().is_symmetric());
}
