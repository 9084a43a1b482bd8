use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

use super::*;
use crate::catalog::tests::stored;
use crate::network::testing::seeded;
use crate::network::{Network, Place, Vocabulary};

const KINDS: [&str; 3] = ["a", "b", "cafe"];

fn finder(mut places: Vec<Place>) -> Finder {
    places.iter_mut().enumerate().for_each(|(number, place)| place.id = number.to_string());
    Finder::new(&stored(&Network { places, ..Network::default() }).0)
}

/// The API's definition, place by place.
fn meets(place: &Place, condition: &Condition) -> bool {
    let under = |key: &str| -> Vec<String> {
        let values = place.attributes.iter().filter(|pair| pair.0 == key).flat_map(|pair| pair.1.split(';'));
        values.filter(|part| !part.trim().is_empty()).map(normalize_keyword).collect()
    };
    let words = |text: &str| text.replace('-', " ").split_whitespace().collect::<Vec<_>>().join(" ");
    let is_name = condition.attribute == "name";
    let mut held = under(&condition.attribute);
    if is_name {
        held = [under("brand"), under("operator")].concat();
        held.extend(
            Some(&place.name).filter(|name| !name.trim().is_empty()).map(|name| normalize_keyword(name)),
        );
    }
    if condition.attribute == "keywords" {
        held = place.keywords.clone();
    }
    let fits = |held: &String, wanted: String| {
        if is_name {
            !words(&wanted).is_empty()
                && format!(" {} ", words(held)).contains(&format!(" {} ", words(&wanted)))
        } else {
            *held == wanted
        }
    };
    let is_wanted = |held| {
        condition.values.is_empty()
            || condition.values.iter().any(|value| fits(held, normalize_keyword(value)))
    };
    held.iter().any(is_wanted) != condition.negate
}

fn place() -> impl Strategy<Value = Place> {
    let attribute = (select(vec!["brand", "operator", "fee"]).prop_map(String::from), "[aAbé ;-]{0,5}");
    ("[aAbé -]{0,7}", subsequence(KINDS.to_vec(), 0..=2), vec(attribute, 0..3)).prop_map(
        |(name, keywords, attributes)| Place {
            name,
            keywords: keywords.into_iter().map(String::from).collect(),
            attributes: attributes.into_iter().collect(),
            ..Place::default()
        },
    )
}

fn condition() -> impl Strategy<Value = Condition> {
    (
        select(vec!["name", "name", "brand", "fee", "keywords", "absent"]),
        vec("[aBÉ -]{1,4}", 0..3),
        any::<bool>(),
    )
        .prop_map(|(attribute, values, negate)| Condition {
            attribute: attribute.into(),
            values,
            negate,
        })
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn selects_what_a_test_of_each_place_does(
        places in vec(place(), 1..200),
        needs in vec((subsequence(KINDS.to_vec(), 1..=3), vec(condition(), 0..3)), 20),
    ) {
        let (finder, vocabulary) = (finder(places.clone()), Vocabulary::of(&places));
        // The second time round, from the cache.
        for (keywords, conditions) in needs.iter().chain(&needs) {
            let known = |keyword: &&str| vocabulary.spellings.iter().position(|known| known == keyword);
            let ids: Vec<_> = keywords.iter().filter_map(known).map(KeywordId::at).collect();
            let offers = |place: &PlaceId| vocabulary.of_place[place.index()].iter().any(|id| ids.contains(id));
            let mut expected: Vec<_> = (0..places.len()).map(PlaceId::at).filter(offers).collect();
            let mut unmet = None;
            for (position, condition) in conditions.iter().enumerate() {
                let mut kept = expected.clone();
                finder.keep_meeting(&mut kept, condition);
                expected.retain(|place| meets(&places[place.index()], condition));
                prop_assert_eq!(&kept, &expected);
                unmet = unmet.or(expected.is_empty().then_some(Unmet(position)));
            }
            let selected = finder.select(ids, conditions);
            prop_assert_eq!(selected.as_ref().err(), unmet.as_ref());
            if let Ok(selection) = selected {
                let contained = (0..places.len() + 70).map(PlaceId::at).filter(|&place| selection.contains(place));
                prop_assert_eq!(&contained.collect::<Vec<_>>(), &expected);
                prop_assert_eq!((selection.len(), selection.iter().collect()), (expected.len(), expected));
            }
        }
    }
}

#[test]
fn a_name_without_spaces_is_found_by_any_stretch_of_it() {
    let finder = finder(vec![Place { name: "新宿郵便局".into(), ..Place::default() }]);
    for (name, expected) in [("郵便局", 1), ("新宿", 1), ("新局", 0)] {
        let mut places = vec![PlaceId(0)];
        let condition = Condition { attribute: NAME.into(), values: vec![name.into()], negate: false };
        finder.keep_meeting(&mut places, &condition);
        assert_eq!(places.len(), expected, "{name}");
    }
}

#[test]
fn a_misspelt_attribute_is_close_to_the_one_that_was_meant() {
    let attributes = ["diet:vegan", "fee", "wheelchair"].into_iter().map(|key| (key, "yes")).collect();
    let finder = finder(vec![Place { attributes, ..Place::default() }]);
    assert_eq!(finder.closest_attributes("Weelchair"), ["wheelchair"]);
    assert_eq!(finder.closest_attributes("vegan")[0], "diet:vegan");
}
