//! What every variant promises, against an enumeration of all routes.

use std::cell::Cell;
use std::collections::BTreeSet;

use super::*;
use crate::network::testing::seeded;
use crate::search::Waypoint;

/// The sets of places of all routes within the cap whose every stop serves something, spare or not.
fn all_sets(
    judge: &Judge,
    network: &Network,
    errand: &Errand,
    stops: &mut Vec<usize>,
) -> BTreeSet<BTreeSet<usize>> {
    let cap = errand.max_cost.unwrap_or(Cost::MAX);
    let served_at = judge.served_at(stops);
    let is_of_use = stops.is_empty() || served_at.contains(&Some(stops.len() - 1));
    if !is_of_use || judge.legs(stops).is_none_or(|legs| legs.iter().sum::<Cost>() > cap) {
        return BTreeSet::new();
    }
    let mut sets = BTreeSet::from_iter((!served_at.contains(&None)).then(|| stops.iter().copied().collect()));
    for place in 0..network.places.len() {
        stops.push(place);
        sets.extend(all_sets(judge, network, errand, stops));
        stops.pop();
    }
    sets
}

const VARIANTS: [Options; 4] = [PLAIN, RELAXED, REPLACING, Options { replace_stops: true, ..RELAXED }];

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn routes_are_valid_truly_priced_and_no_cheaper_than_the_optimum(
        (network, errand) in small_case(8, 4),
        shards in 1..4usize,
    ) {
        let (town, judge) = (Town::new(&network, shards), Judge::new(&network, &errand));
        let (sets, optima) = (all_sets(&judge, &network, &errand, &mut Vec::new()), judge.top_costs());
        for options in VARIANTS {
            let (routes, ending) = town.run(&errand, options);
            judge.assert_valid(&routes);
            for route in &routes {
                prop_assert!(route.cost >= optima[0] && errand.max_cost.is_none_or(|cap| route.cost <= cap));
                prop_assert!(route.stops.iter().all(|stop| !stop.serves.is_empty()) && !route.proven);
                prop_assert!(route.stops.iter().all(|stop| stop.at == Waypoint::Vertex(town.fixture.catalog.vertex(stop.place))));
            }
            prop_assert_eq!(routes.len(), errand.k.min(sets.len()), "{:?}", options);
            let outcome = if routes.len() == errand.k { Outcome::Complete } else { Outcome::Exhausted };
            prop_assert_eq!(ending.outcome, outcome);
            for need in 0..errand.needs.len() {
                prop_assert_eq!(ending.unreachable_needs.contains(need), judge.is_unreachable(need));
            }
        }
    }
}

#[test]
fn the_shards_change_neither_routes_nor_counts_and_replacing_never_costs() {
    let network = grid(13);
    let (towns, improved) = ([1, 4].map(|shards| Town::new(&network, shards)), Cell::new(0));
    proptest!(seeded(60), |(errand in any_errand(network.vertex_count()))| {
        let judge = Judge::new(&network, &errand);
        for options in [PLAIN, RELAXED] {
            let [one, four] = towns.each_ref().map(|town| {
                let (routes, ending) = town.run(&errand, options);
                judge.assert_valid(&routes);
                (routes.iter().map(places).collect::<Vec<_>>(), ending)
            });
            prop_assert_eq!(one, four);
        }
        let [plain, replaced] = [PLAIN, REPLACING].map(|options| towns[1].run(&errand, options).0.first().map(|route| route.cost));
        prop_assert!(replaced <= plain && replaced.is_some() == plain.is_some());
        improved.update(|count| count + usize::from(replaced < plain));
    });
    assert!(improved.get() > 0);
}
