//! What the tests of tools' exports share: a street for places to stand on, and a short way to say what came.

use korsp::internals::import::{ImportError, Summary, Tables};
use korsp::internals::network::{Network, Place};

use crate::read_with_summary;

/// The places of a file, beside a street that runs north from 50, 6 for 1.1 km.
pub fn import(
    places: impl AsRef<[u8]>,
    adjust: impl FnOnce(&mut Tables),
) -> Result<(Network, Summary), ImportError> {
    read_with_summary([b"from,to,cost\na,b,4", b"id,lat,lon\na,50,6\nb,50.01,6", places.as_ref()], adjust)
}

/// Each place as `id | name | keywords | attributes`.
pub fn listing(network: &Network) -> Vec<String> {
    let line = |place: &Place| {
        let attributes: Vec<_> =
            place.attributes.iter().map(|(key, value)| format!("{key}={value}")).collect();
        format!("{} | {} | {} | {}", place.id, place.name, place.keywords.join("; "), attributes.join("; "))
    };
    network.places.iter().map(|place| line(place).trim_end().to_owned()).collect()
}

#[track_caller]
pub fn assert_tells(summary: &Summary, expected: &[&str]) {
    let told = format!("{summary}{}", summary.notes.join("\n"));
    for part in expected {
        assert!(told.contains(part), "{part} in {told}");
    }
}

/// Reads a file of places, and checks them and the summary.
#[track_caller]
pub fn assert_places(file: impl AsRef<[u8]>, places: &[&str], told: &[&str]) {
    let (network, summary) = import(file, |_| {}).unwrap();
    assert_eq!(listing(&network), places);
    assert_tells(&summary, told);
}
