use proptest::collection::vec;
use proptest::prelude::*;
use prost::Message;

use super::*;
use crate::labels::Label;

fn labels() -> impl Strategy<Value = Labels> {
    vec(vec(any::<u32>(), 0..8), 0..4)
        .prop_map(|labels| labels.iter().map(|words| Label::from_words(words)).collect())
}

fn request() -> impl Strategy<Value = Request> {
    let vertex = || any::<u32>().prop_map(VertexId);
    let direction = prop_oneof![Just(Direction::Out), Just(Direction::In)];
    let needs = vec(vec(any::<u32>().prop_map(KeywordId), 0..3), 0..3);
    let cursor = any::<[u32; 3]>().prop_map(|[need, from, count]| Cursor { need, from, count });
    prop_oneof![
        vec((vertex(), direction), 0..4).prop_map(Request::Labels),
        (labels(), needs, vec(cursor, 0..3), any::<(u32, Option<u32>, bool)>()).prop_map(
            |(ends, needs, cursors, (below, labels_below, is_backward))| {
                let (ends, needs) = (ends.into(), needs.into());
                Request::Places(PlaceQuery { ends, needs, cursors, below, labels_below, is_backward })
            }
        ),
        (labels(), vec(vertex(), 0..4))
            .prop_map(|(sources, targets)| Request::Distances { sources: sources.into(), targets }),
    ]
}

fn reply() -> impl Strategy<Value = Reply> {
    let site = any::<[u32; 3]>().prop_map(|[at, from_origin, to_destination]| Site {
        vertex: VertexId(at),
        from_origin,
        to_destination,
    });
    let offer = any::<(u32, u32, u16)>().prop_map(|(place, site, needs)| Offer {
        place: PlaceId(place),
        site,
        needs: NeedSet::from_bits(needs),
    });
    prop_oneof![
        labels().prop_map(Reply::Labels),
        (vec(any::<u32>(), 0..3), vec(site, 0..3), vec(offer, 0..3), labels()).prop_map(
            |(horizons, sites, places, labels)| Reply::Places(PlacePage { horizons, sites, places, labels })
        ),
        vec(any::<u32>(), 0..9).prop_map(Reply::Distances),
    ]
}

proptest! {
    #[test]
    fn a_request_survives_the_wire(request in request()) {
        let bytes = encode_batch(&request).encode_to_vec();
        prop_assert_eq!(decode_batch(Message::decode(&bytes[..])?), Ok(request));
    }

    #[test]
    fn a_reply_survives_the_wire(reply in reply()) {
        let bytes = encode_reply(&reply).encode_to_vec();
        prop_assert_eq!(decode_reply(Message::decode(&bytes[..])?), Ok(reply));
    }
}

#[test]
fn a_malformed_reply_is_refused_by_field() {
    let decode = |kind| decode_reply(proto::Reply { kind });
    let short_table = proto::Labels { starts: pack_words(&[0, 2]), words: pack_words(&[1, 1]) };
    let need_17 = proto::PlacePage { places: pack_words(&[0, 0, 1 << 16]), ..Default::default() };
    let half_a_word = Bytes::from_static(&[1, 2]);

    assert_eq!(decode_response(proto::AnswerResponse::default(), 1), Err(Malformed("replies")));
    assert_eq!(decode(None), Err(Malformed("kind")));
    assert_eq!(decode(Some(reply::Kind::Labels(short_table))), Err(Malformed("labels")));
    assert_eq!(decode(Some(reply::Kind::Places(need_17))), Err(Malformed("places")));
    assert_eq!(decode(Some(reply::Kind::Distances(half_a_word))), Err(Malformed("distances")));
}
