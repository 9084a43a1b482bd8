use std::sync::Arc;

use super::*;
use crate::network::KeywordId;
use crate::shard::{Cursor, MAX_PAGE_SITES, PlaceQuery};

#[test]
fn only_a_full_page_with_no_bound_is_large() {
    let size = |count, below| {
        let cursors = (0..16).map(|need| Cursor { need, from: 0, count }).collect();
        let needs = vec![vec![KeywordId(0)]; 16].into();
        let query = PlaceQuery {
            ends: Arc::default(),
            needs,
            cursors,
            below,
            labels_below: Some(below),
            is_backward: false,
        };
        Work::of(&Request::Places(query)).size()
    };
    assert_eq!(size(8, UNREACHABLE), Size::Small);
    assert_eq!(size(MAX_PAGE_SITES, 1000), Size::Medium);
    assert_eq!(size(MAX_PAGE_SITES, UNREACHABLE), Size::Large);
}
