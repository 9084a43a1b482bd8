use proptest::prelude::*;

use super::*;
use crate::index::{Contents, IndexWriter};
use crate::network::testing::seeded;
use crate::network::{CostScale, Network, Place, Vocabulary};

const VERTICES: u32 = 6;

/// The catalog and the size of its file.
pub fn stored(network: &Network) -> (Catalog, u64) {
    let folder = tempfile::tempdir().unwrap();
    let writer = IndexWriter::create(&folder.path().join("index")).unwrap();
    write(&writer, network, &Vocabulary::of(&network.places)).unwrap();
    write_entrances(&writer, network, CostScale { decimals: 0 }).unwrap();
    let contents = Contents {
        vertex_count: network.vertex_count(),
        edge_count: 0,
        place_count: network.places.len(),
        keyword_count: 0,
        label_entries: 0,
        symmetric: true,
        cost_scale: CostScale { decimals: 0 },
        cost_unit: String::new(),
        attribution: String::new(),
        profile: String::new(),
        time_zone: String::new(),
        shard_ends: Vec::new(),
    };
    let index = writer.commit(contents).unwrap();
    (Catalog::open(&index).unwrap(), index.manifest.files[FILE].bytes)
}

fn places() -> impl Strategy<Value = Vec<Place>> {
    let keywords = prop::sample::subsequence(vec!["atm", "café", "post box"], 0..=3).prop_shuffle();
    let attributes = prop::collection::vec(("[a-c]", "[a-cé]{0,2}"), 0..3);
    let details = ("[aé ]{0,3}", 0..VERTICES, prop::option::of(-9..9), keywords, attributes);
    let by_id = prop::collection::btree_map("[a-cß]{1,3}", details, 0..12);
    let places = by_id.prop_map(|by_id| {
        Vec::from_iter(by_id.into_iter().map(|(id, (name, vertex, lat_e7, keywords, attributes))| Place {
            id,
            name,
            vertex: VertexId(vertex),
            point: lat_e7.map(|lat_e7| Point { lat_e7, lon_e7: -1 }),
            keywords: keywords.into_iter().map(String::from).collect(),
            attributes: attributes.into_iter().collect(),
            entrances: Vec::new(),
        }))
    });
    places.prop_shuffle()
}

proptest! {
    #![proptest_config(seeded(32))]

    #[test]
    fn tells_back_what_was_written(places in places(), has_coordinates: bool) {
        let count = if has_coordinates { VERTICES as i32 } else { 0 };
        let points = (0..count).map(|lat_e7| Point { lat_e7, lon_e7: 7 }).collect();
        let network = Network { places, points, ..Network::default() };
        let (catalog, _) = stored(&network);

        prop_assert_eq!(catalog.find("absent"), None);
        for (number, place) in network.places.iter().enumerate() {
            let found = catalog.find(&place.id).unwrap();
            let told = Place {
                id: catalog.id(found).into(),
                name: catalog.name(found).into(),
                vertex: catalog.vertex(found),
                point: catalog.point(found),
                keywords: catalog.keywords(found).iter().map(|&id| catalog.spelling(id).into()).collect(),
                attributes: catalog.attributes(found).collect(),
                entrances: Vec::new(),
            };
            let point = place.point.or(network.points.get(place.vertex.index()).copied());
            prop_assert_eq!((found.index(), told), (number, Place { point, ..place.clone() }));
            for (&keyword, spelling) in catalog.keywords(found).iter().zip(&place.keywords) {
                let offering = network.places.iter().filter(|other| other.keywords.contains(spelling));
                prop_assert_eq!(catalog.place_count(keyword) as usize, offering.count());
            }
        }
        for vertex in (0..=VERTICES).map(VertexId) {
            let all = (0..network.places.len()).map(PlaceId::at);
            let here: Vec<_> = all.filter(|place| network.places[place.index()].vertex == vertex).collect();
            prop_assert_eq!(catalog.places_at(vertex), here);
        }
    }
}

#[test]
fn sixty_thousand_places_take_under_four_megabytes() {
    let place = |number: u32| Place {
        id: format!("p{number}"),
        vertex: VertexId(number),
        point: Some(Point::default()),
        keywords: vec![format!("service {}", number % 200)],
        attributes: [("wheelchair", "yes")].into_iter().collect(),
        ..Place::default()
    };
    let (_, bytes) = stored(&Network { places: (0..60_000).map(place).collect(), ..Network::default() });
    assert!(bytes < 4_000_000, "{bytes} bytes");
}
