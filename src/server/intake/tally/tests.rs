use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use prost::Message;

use super::super::schema::Schema;
use super::*;
use crate::api::{self, Condition, FindNearestRequest, FindRoutesRequest, Location, Need};
use crate::coordinator::Counted;

/// The tally's verdict must be that of decoding the message and counting then.
fn assert_agrees<T: Message + prost::Name + Default + Counted>(message: &[u8]) {
    let schema = Schema::new(api::DESCRIPTORS);
    let tallied = count(schema.by_name(&T::full_name()).unwrap(), message, format_args!(""));
    let counted = T::decode(message).unwrap().check_counts();
    assert_eq!(
        tallied.err().map(|status| status.message().to_owned()),
        counted.err().map(|error| error.to_string())
    );
}

/// Lists of the length that each limit allows, but for number `over`, which has one more.
fn need(over: usize) -> Need {
    let length = |list, limit: usize| limit + usize::from(list == over);
    let mut conditions = vec![Condition::default(); length(0, 16)];
    conditions[7].values = vec![String::new(); length(1, 64)];
    let keywords = vec![String::new(); length(2, 256)];
    Need { keywords, conditions, at: vec![Location::point(1.0, 2.0); length(3, 1_000)], ..Default::default() }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn a_list_is_refused_as_it_would_be_once_decoded(over in 0..8usize, position in 0..16usize) {
        let length = |list, limit: usize| limit + usize::from(list == over);
        let avoid_places = vec![String::new(); length(4, 10_000)];
        let mut routes = FindRoutesRequest {
            needs: vec![Need::text("cafe"); length(5, 16)],
            precedences: vec![Default::default(); length(6, 256)],
            avoid_places: avoid_places.clone(),
            ..Default::default()
        };
        routes.needs[position] = need(over);
        prop_assert_eq!(routes.check_counts().is_ok(), over == 7);
        assert_agrees::<FindRoutesRequest>(&routes.encode_to_vec());
        let nearest = FindNearestRequest { need: Some(need(over)), avoid_places, ..Default::default() };
        assert_agrees::<FindNearestRequest>(&nearest.encode_to_vec());
    }

    #[test]
    fn any_bytes_get_a_verdict(bytes in prop::collection::vec(0..40u8, 0..200)) {
        let schema = Schema::new(api::DESCRIPTORS);
        let tallied = count(schema.by_name("korsp.v1.FindRoutesRequest").unwrap(), &bytes, format_args!(""));
        prop_assert!(tallied.is_ok() || FindRoutesRequest::decode(&bytes[..]).is_err());
    }
}

#[test]
fn the_lists_of_a_message_that_is_sent_in_parts_are_joined() {
    let part = FindNearestRequest { need: Some(Need::any_of(["a"; 100])), ..Default::default() };
    for parts in [2, 3] {
        assert_agrees::<FindNearestRequest>(&part.encode_to_vec().repeat(parts));
    }
}
