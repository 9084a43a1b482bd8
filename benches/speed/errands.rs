//! Seeded queries for a network.

use std::ops::{ControlFlow, RangeInclusive};

use korsp::Engine;
use korsp::api::find_routes_response::Event;
use korsp::api::{FindRoutesRequest, Location, Need, Precedence, Summary};
use korsp::internals::network::Network;
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::{IndexedRandom, index};
use rand::{RngExt, SeedableRng};

/// Open routes and round trips from a random place, for the ten best routes. Each need is the keyword of a
/// random place, so that common keywords are asked for more often.
pub fn errands(
    network: &Network,
    count: usize,
    needs: RangeInclusive<usize>,
    precedences: RangeInclusive<usize>,
) -> Vec<FindRoutesRequest> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let errand = |number| {
        let (wanted, mut keywords) = (random.random_range(needs.clone()), Vec::new());
        for _attempt in 0..1_000 {
            let keyword =
                network.places.choose(&mut random).and_then(|place| place.keywords.choose(&mut random));
            keywords.extend(keyword.filter(|keyword| keywords.len() < wanted && !keywords.contains(keyword)));
        }
        let precedence_count = random.random_range(precedences.clone());
        let origin = network.places.choose(&mut random).map(|place| Location::place(&place.id));
        let precedence = |_| {
            let pair = index::sample(&mut random, keywords.len(), 2);
            let (a, b) = (pair.index(0) as u32, pair.index(1) as u32);
            Precedence { before: a.min(b), after: a.max(b) }
        };
        FindRoutesRequest {
            destination: origin.clone().filter(|_| number % 2 == 1),
            origin,
            precedences: (0..precedence_count).map(precedence).collect(),
            needs: keywords.into_iter().map(|keyword| Need::any_of([keyword])).collect(),
            k: 10,
            ..Default::default()
        }
    };
    (0..count).map(errand).collect()
}

pub fn summary_of(engine: &Engine, request: &FindRoutesRequest) -> Summary {
    let mut summary = Summary::default();
    let answered = engine.find_routes(request, |response| {
        if let Some(Event::Summary(last)) = response.event {
            summary = last;
        }
        ControlFlow::Continue(())
    });
    answered.map(|()| summary).expect("the benchmark's queries are valid")
}
