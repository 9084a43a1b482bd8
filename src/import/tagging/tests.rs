use super::{Pattern, Tags, describe, is_kind_key, setting};
use crate::network::snap::{Feature, Setting};

/// From `key=value, key=value`.
fn tags(text: &str) -> Tags<'_> {
    text.split(", ").filter_map(|tag| tag.split_once('=')).collect()
}

#[track_caller]
fn assert_keywords(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        let place = describe(&tags(text)).and_then(Result::ok).unwrap_or_default();
        assert_eq!(place.keywords.join(";"), *expected, "{text}");
    }
}

#[test]
fn keywords_come_from_kinds_and_services() {
    assert_keywords(&[
        ("amenity=fast_food, cuisine=pizza; Kebab", "fast food;pizza;kebab"),
        ("shop=bakery;deli", "bakery;deli"),
        ("leisure=park", "park"),
        ("tourism=museum", "museum"),
        ("craft=shoemaker", "shoemaker"),
        ("amenity=pharmacy, healthcare=pharmacy", "pharmacy"),
        ("healthcare=physiotherapist", "physiotherapist"),
        ("amenity=bank, atm=yes", "bank;atm"),
        ("amenity=fuel, shop=yes, car_wash=yes", "fuel;convenience;car wash"),
        ("shop=kiosk, post_office=post_partner", "kiosk;post office"),
        ("shop=yes", ""),
        ("amenity=bench", ""),
    ]);
}

#[test]
fn an_object_with_endless_tags_is_left_out() {
    let reason = |text: &str| describe(&tags(text)).unwrap().unwrap_err();
    assert!(reason(&format!("amenity={}", "cafe;".repeat(300))).contains("a tag longer"));
    assert!(reason(&format!("amenity=cafe{}", ", name=x".repeat(5_000))).contains("5,000 tags"));
}

#[test]
fn stations_offices_and_landmarks_are_places() {
    assert_keywords(&[
        ("railway=halt, public_transport=station, train=yes", "train station"),
        ("railway=station, station=subway", "subway station"),
        ("railway=subway_entrance", "subway entrance"),
        ("highway=bus_stop, public_transport=platform, bus=yes", "bus stop"),
        ("public_transport=stop_position, bus=yes", ""),
        ("railway=rail", ""),
        ("office=tax_advisor", "tax advisor"),
        ("office=university", "university office"),
        ("office=yes", ""),
        ("amenity=bicycle_parking", "bicycle parking"),
        ("amenity=parcel_locker", "parcel locker"),
        ("amenity=vending_machine, vending=parcel_mail_in;parcel_pickup", "parcel locker"),
        ("emergency=defibrillator", "defibrillator"),
        ("emergency=fire_hydrant", ""),
        ("historic=city_gate", "city gate"),
        ("historic=memorial, memorial=stolperstein", ""),
    ]);
    assert!(is_kind_key("shop") && is_kind_key("railway") && !is_kind_key("name"));
}

#[test]
fn a_place_offers_what_its_tags_say_and_no_more() {
    assert_keywords(&[
        ("amenity=bank, atm=no", "bank"),
        ("amenity=vending_machine, vending=drinks; sweets", "vending machine;snack machine;drinks machine"),
        ("amenity=vending_machine, vending=parking_tickets", "vending machine;parking ticket machine"),
        ("amenity=recycling, recycling:glass=yes, recycling:batteries=no", "recycling;glass recycling"),
        ("amenity=pharmacy, healthcare=pharmacy, dispensing=no", "chemist"),
        ("amenity=hospital, emergency=yes", "hospital;emergency room"),
        ("amenity=hospital, emergency=no", "hospital"),
        ("amenity=charging_station, bicycle=yes, socket:schuko=2", "bicycle charging station"),
        (
            "amenity=charging_station, bicycle=yes, socket:type2=2",
            "charging station;bicycle charging station",
        ),
        ("amenity=charging_station, socket:chademo=1", "charging station;fast charger"),
        ("amenity=charging_station, motorcar=no", ""),
        ("amenity=cafe, toilets=yes, toilets:access=customers", "cafe"),
        ("amenity=toilets, access=customers", "customer toilets"),
        ("amenity=parking, access=customers", "customer parking"),
        ("amenity=parking, capacity=2, capacity:disabled=2", "disabled parking"),
        ("amenity=parking, capacity=20, capacity:disabled=2", "parking"),
        ("amenity=parking, access=no, disabled=designated", "disabled parking"),
        ("amenity=parking, access=private", ""),
        ("shop=supermarket, access=customers", "supermarket"),
    ]);
}

#[test]
fn a_leftover_tag_does_not_keep_a_place_open() {
    assert_keywords(&[
        ("shop=vacant", ""),
        ("amenity=pub, disused=yes", ""),
        ("disused:amenity=bank, atm=yes", ""),
        ("disused:amenity=restaurant, cuisine=greek", ""),
        ("disused:amenity=pharmacy, healthcare=pharmacy, dispensing=yes", ""),
        ("was:amenity=doctors, healthcare=doctor", ""),
        ("disused:railway=station, public_transport=station, train=yes", ""),
        ("amenity=cafe, disused:shop=butcher", "cafe"),
        ("healthcare=physiotherapist, disused:shop=shoes", "physiotherapist"),
    ]);
}

#[test]
fn an_unnamed_place_goes_by_its_brand_or_operator() {
    let name = |text| describe(&tags(text)).unwrap().unwrap().name;
    assert_eq!(name("amenity=atm, operator=Thrift"), "Thrift");
    assert_eq!(name("amenity=fuel, operator=J. Smith, brand=Octane"), "Octane");
    assert_eq!(name("amenity=fuel, name=Hilltop, brand=Octane"), "Hilltop");
}

#[test]
fn tags_that_conditions_can_use_are_kept_as_they_are() {
    let text = "amenity=cafe, source=survey, outdoor_seating=no, diet:vegan=only, contact:phone=2, phone=1, \
                contact:website=w, brand:wikidata=Q1, addr:street=Mill Lane, atm:opening_hours=24/7";
    let attributes = describe(&tags(text)).unwrap().unwrap().attributes;
    let written: Vec<_> = attributes.iter().map(|(key, value)| format!("{key}={value}")).collect();
    assert_eq!(
        written.join(", "),
        "address=Mill Lane, addr:street=Mill Lane, atm:opening_hours=24/7, diet:vegan=only, \
         outdoor_seating=no, phone=1, website=w"
    );
}

#[test]
fn levels_in_every_spelling() {
    for (text, level) in [
        ("level=2", 2),
        ("level=-1;0", 0),
        ("level=-3--2", -2),
        ("level=-1-3", 0),
        ("level=2-4", 2),
        ("level=0.5", 0),
        ("level=roof", 0),
        ("highway=primary, tunnel=yes", -1),
        ("highway=primary, tunnel=yes, layer=-3", -3),
        ("highway=primary, layer=-1", 0),
        ("highway=corridor, layer=-1", -1),
        ("highway=service, tunnel=building_passage", 0),
    ] {
        assert_eq!(setting(&tags(text)), Setting::on_level(level), "{text}");
    }
    assert!(setting(&tags("highway=primary, bridge=viaduct")).has(Feature::Bridge));
}

#[test]
fn patterns_in_every_form() {
    for (pattern, fitting, other) in [
        ("a=b|c", "a=c", "a=b;c"),
        ("a~b|c", "a=x; c", "a=bc"),
        ("a=*", "a=x", "a=no"),
        ("a==b", "a=2, b=2", "a=2, b=3"),
        ("width<1.8", "width=150 cm", "width=narrow"),
        ("maxspeed>60", "maxspeed=40 mph", "maxspeed=60"),
    ] {
        let patterns = [Pattern::try_from(pattern.to_owned()).unwrap()];
        assert!(tags(fitting).has_any(&patterns) && !tags(other).has_any(&patterns), "{pattern}");
    }
    assert!(Pattern::try_from("width<wide".to_owned()).is_err());
}
