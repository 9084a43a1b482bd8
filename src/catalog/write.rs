//! Lays a network's places out as the flat arrays that [`Catalog`](super::Catalog) maps.

use rustc_hash::FxHashMap;

use super::{FILE, NO_POINT};
use crate::index::{FileWriter, IndexError, IndexWriter};
use crate::network::{Network, Place, PlaceId, Vocabulary};

/// All but the entrances, whose costs must wait for the final scale.
pub fn write(index: &IndexWriter, network: &Network, vocabulary: &Vocabulary) -> Result<(), IndexError> {
    let places = &network.places;
    let point = |place: &Place| place.point.or_else(|| network.points.get(place.vertex.index()).copied());
    let points: Vec<_> = places.iter().map(|place| point(place).unwrap_or(NO_POINT)).collect();
    let vertices: Vec<_> = places.iter().map(|place| place.vertex).collect();
    let mut place_counts = vec![0u32; vocabulary.spellings.len()];
    for keyword in vocabulary.of_place.iter().flatten() {
        place_counts[keyword.index()] += 1;
    }
    index.file(FILE, |file| {
        file.lists("ids", places.iter().map(|place| place.id.as_bytes()))?;
        file.lists("names", places.iter().map(|place| place.name.as_bytes()))?;
        file.array("vertices", &vertices)?;
        file.array("points", &points)?;
        file.lists("keywords", &vocabulary.of_place)?;
        write_attributes(file, places)?;
        file.array("by_id", &sorted_by(places, |place| &place.id))?;
        file.array("by_vertex", &sorted_by(places, |place| &place.vertex))?;
        file.lists("spellings", vocabulary.spellings.iter().map(String::as_bytes))?;
        file.array("place_counts", &place_counts)
    })
}

/// Keys and most values recur, so each text is stored once.
fn write_attributes<'a>(file: &mut FileWriter, places: &'a [Place]) -> Result<(), IndexError> {
    let (mut texts, mut numbers) = (Vec::new(), FxHashMap::default());
    let mut number = |text: &'a str| {
        *numbers.entry(text).or_insert_with(|| {
            texts.push(text.as_bytes());
            texts.len() as u32 - 1
        })
    };
    let pairs = places.iter().map(|place| {
        place.attributes.iter().map(|(key, value)| [number(key), number(value)]).collect::<Vec<_>>()
    });
    file.lists("attributes", pairs)?;
    file.lists("attribute_texts", texts)
}

/// Places with equal keys stay in order of number.
fn sorted_by<Key: Ord>(places: &[Place], key: impl Fn(&Place) -> &Key) -> Vec<PlaceId> {
    let mut order: Vec<_> = (0..places.len()).map(PlaceId::at).collect();
    order.sort_by_key(|place| key(&places[place.index()]));
    order
}
