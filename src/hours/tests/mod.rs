//! Everything is tested through a built index, as the search sees it.

mod assumptions;
mod calendars;
mod properties;
mod values;

use std::ops::Range;

use jiff::Timestamp;
use jiff::civil::DateTime;
use tempfile::TempDir;

use super::{OpeningHours, Options, Report, UnknownHours, time_zone};
use crate::builder;
use crate::index::IndexWriter;
use crate::network::{KeywordId, Place, PlaceId, Point, Vocabulary, testing};

/// A Monday in a week with no holiday and no clock change.
const MONDAY: &str = "2027-03-01";

struct Town {
    hours: OpeningHours,
    report: Report,
    keywords: Vec<String>,
    _folder: TempDir,
}

impl Town {
    /// The places get the ids `n0`, `n1` and so on.
    fn new(places: impl IntoIterator<Item = Place>, options: Options) -> Self {
        let mut network = testing::network(1, Vec::new(), []);
        network.from_edge_list = false;
        let with_id = |(number, place): (usize, Place)| match place.id.as_str() {
            "" => Place { id: format!("n{number}"), ..place },
            _ => place,
        };
        network.places = places.into_iter().enumerate().map(with_id).collect();
        let keywords = Vocabulary::of(&network.places).spellings;
        let folder = TempDir::new_in("/dev/shm").or_else(|_| TempDir::new()).unwrap();
        let writer = IndexWriter::create(&folder.path().join("index")).unwrap();
        let built =
            builder::build(network, &builder::Options { hours: options, ..Default::default() }, writer)
                .unwrap();
        let hours = OpeningHours::open(&built.index).unwrap().unwrap();
        Self { hours, report: built.hours, keywords, _folder: folder }
    }

    fn in_germany(places: impl IntoIterator<Item = Place>) -> Self {
        Self::new(places, options("Europe/Berlin", "DE"))
    }

    fn keyword(&self, spelling: &str) -> Option<KeywordId> {
        Some(KeywordId::at(self.keywords.iter().position(|known| known == spelling).unwrap()))
    }

    fn spans(
        &self,
        place: usize,
        service: Option<KeywordId>,
        unknown: UnknownHours,
        within: Range<i64>,
    ) -> Vec<Range<i64>> {
        let mut spans = Vec::new();
        self.hours.spans(self.hours.schedule(PlaceId::at(place), service, unknown).id, within, &mut spans);
        spans
    }

    /// Such as `08:00-12:00 14:00-24:00`, on Berlin's clock.
    fn day(&self, place: usize, service: Option<KeywordId>, unknown: UnknownHours, date: &str) -> String {
        let midnight: DateTime = date.parse().unwrap();
        let day = instant(midnight)..instant(midnight.tomorrow().unwrap());
        let clock = |second: i64| match second == day.end {
            true => "24:00".to_owned(),
            false => {
                let zone = time_zone("Europe/Berlin").unwrap();
                zone.to_datetime(Timestamp::from_second(second).unwrap()).strftime("%H:%M").to_string()
            }
        };
        let spans = self.spans(place, service, unknown, day.clone());
        spans
            .iter()
            .map(|span| format!("{}-{}", clock(span.start), clock(span.end)))
            .collect::<Vec<_>>()
            .join(" ")
    }

    fn stated(&self, place: usize, date: &str) -> String {
        self.day(place, None, UnknownHours::Closed, date)
    }
}

fn options(zone: &str, country: &str) -> Options {
    Options { time_zone: time_zone(zone), country: country.parse().ok(), holidays: None }
}

/// `tags` is like `atm=yes|opening_hours=24/7`.
fn place(keywords: &str, tags: &str) -> Place {
    let tag = |tag: &str| tag.split_once('=').map(|(key, value)| (key.to_owned(), value.to_owned()));
    Place {
        keywords: keywords.split(';').map(str::to_owned).collect(),
        attributes: tags.split('|').filter_map(tag).collect(),
        ..Place::default()
    }
}

fn shop(hours: &str) -> Place {
    Place { attributes: [("opening_hours", hours)].into_iter().collect(), ..place("shop", "") }
}

fn at(lat: f64, lon: f64, place: Place) -> Place {
    Place { point: Point::from_degrees(lat, lon), ..place }
}

/// Of a time on Berlin's clock.
fn instant(time: DateTime) -> i64 {
    time_zone("Europe/Berlin").unwrap().to_timestamp(time).unwrap().as_second()
}

fn utc(time: &str) -> i64 {
    format!("{time}Z").parse::<Timestamp>().unwrap().as_second()
}
