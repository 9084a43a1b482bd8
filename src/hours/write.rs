//! Works out every place's hours, and writes them to the index.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::Expression;
use super::options::Options;
use super::records::{FILE, ServiceRecord};
use super::regions::{self, Region};
use super::report::Report;
use super::tables::{Hours, Tables};
use super::tags::{self, Service};
use super::typical::{Kind, Survey};
use super::week::Week;
use crate::index::{IndexError, IndexWriter};
use crate::network::{KeywordId, Network, Place, PlaceId, Point, Vocabulary, normalize_keyword};

/// Places within a tenth of a degree share their sun, which is then off by well under a minute.
const SUN_CELL_E7: i32 = 1_000_000;

/// Writes nothing if no time zone is given or can be found.
pub fn write(
    index: &IndexWriter,
    network: &Network,
    vocabulary: &Vocabulary,
    options: &Options,
) -> Result<Report, IndexError> {
    let Some(regions) = regions::locate(network, options) else { return Ok(Report::default()) };
    let keywords: Vec<String> = vocabulary.spellings.iter().map(|word| normalize_keyword(word)).collect();
    let subjects = network.places.iter().zip(&regions.of_place).zip(&vocabulary.of_place);
    let (mut places, mut services) = (Vec::new(), Vec::new());
    for (number, ((place, &region), own_keywords)) in subjects.enumerate() {
        let whole = Subject::place(
            network,
            place,
            region,
            own_keywords.first().map_or("", |id| &keywords[id.index()]),
        );
        if !network.from_edge_list && tags::is_tagged(place) {
            let service =
                |&id: &KeywordId| Some((PlaceId::at(number), id, whole.service(&keywords[id.index()])?));
            services.extend(own_keywords.iter().filter_map(service));
        }
        places.push(whole);
    }
    services.sort_by_key(|&(place, keyword, _)| (place, keyword));

    let all = || places.iter().chain(services.iter().map(|(.., service)| service));
    let values = read_values(all());
    let mut report = Report::new(regions.main, &regions.of_place);
    for subject in &places {
        subject.count(&values, &mut report);
    }
    for (.., service) in
        services.iter().filter(|(.., service)| service.value.is_some_and(|value| !value.is_lower_bound))
    {
        service.count(&values, &mut report);
    }

    let mut profiler = Profiler::new(regions.main, &values, &places);
    let place_profiles: Vec<u32> = places.iter().map(|place| profiler.profile(place)).collect();
    let record = |(place, keyword, service): &_| ServiceRecord {
        place: *place,
        keyword: *keyword,
        profile: profiler.profile(service),
    };
    let service_records: Vec<ServiceRecord> = services.iter().map(record).collect();
    index.file(FILE, |file| {
        file.array("places", &place_profiles)?;
        file.array("services", &service_records)?;
        profiler.tables.write(file, options.holidays.as_deref())
    })?;
    Ok(report)
}

/// A place as a whole, or one of its services.
#[derive(Clone, Copy)]
struct Subject<'a> {
    place: &'a Place,
    region: Region<'a>,
    point: Option<Point>,
    kind: Kind<'a>,
    value: Option<Value<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Value<'a> {
    text: &'a str,
    /// The text gives the hours of a service's host.
    is_lower_bound: bool,
}

/// The values that could be read.
type Values<'a> = FxHashMap<Value<'a>, Hours<'a>>;

impl<'a> Subject<'a> {
    fn place(network: &Network, place: &'a Place, region: Region<'a>, first_keyword: &'a str) -> Self {
        let mut kind = Kind { country: region.country, keyword: first_keyword };
        if kind.has_no_door() && tags::is_indoors(place) {
            kind.keyword = "mall";
        }
        let value = tags::hours_of(place).map(|text| Value { text, is_lower_bound: false });
        Self { place, region, point: regions::position(network, place), kind, value }
    }

    /// `None` if the keyword has the hours of the place.
    fn service(&self, keyword: &'a str) -> Option<Self> {
        let value = match tags::service_of(self.place, keyword, self.kind.keyword)? {
            Service::Own(text) => Some(Value { text, is_lower_bound: false }),
            Service::Detached => self.value.map(|host| Value { is_lower_bound: true, ..host }),
        };
        Some(Self { kind: Kind { keyword, ..self.kind }, value, ..*self })
    }

    fn count(&self, values: &Values, report: &mut Report) {
        match self.value {
            None => report.count_missing(),
            Some(value) if values.contains_key(&value) => report.count_read(),
            Some(value) => report.count_unreadable(&self.place.id, value.text),
        }
    }
}

fn read_values<'a: 'b, 'b>(subjects: impl Iterator<Item = &'b Subject<'a>>) -> Values<'a> {
    let distinct: FxHashSet<Value> = subjects.filter_map(|subject| subject.value).collect();
    let read = |value: Value<'a>| {
        let expression = Expression::parse(value.text).filter(|expression| !expression.says_nothing())?;
        let expression = if value.is_lower_bound { expression.at_least() } else { expression };
        Some((value, Hours::new(value.text, expression)))
    };
    distinct.into_par_iter().filter_map(read).collect()
}

/// Gives each subject its profile, and remembers those that many share.
struct Profiler<'a, 'v> {
    values: &'v Values<'a>,
    survey: Survey<'a>,
    typical: FxHashMap<Kind<'a>, Week>,
    known: FxHashMap<ProfileKey<'a>, u32>,
    tables: Tables<'a>,
}

/// All that a profile depends on.
#[derive(PartialEq, Eq, Hash)]
struct ProfileKey<'a> {
    region: Region<'a>,
    value: Option<Value<'a>>,
    kind: Option<Kind<'a>>,
    sun: Option<Point>,
}

impl<'a, 'v> Profiler<'a, 'v> {
    fn new(main: Region<'a>, values: &'v Values<'a>, places: &[Subject<'a>]) -> Self {
        let mut survey = Survey::default();
        for place in places {
            if let Some(Hours { weekly: Some(week), expression, .. }) =
                place.value.and_then(|value| values.get(&value))
            {
                survey.add(place.kind, week, expression.names_public_holidays());
            }
        }
        Self {
            values,
            survey,
            typical: FxHashMap::default(),
            known: FxHashMap::default(),
            tables: Tables::new(main),
        }
    }

    fn profile(&mut self, subject: &Subject<'a>) -> u32 {
        let hours = subject.value.and_then(|value| self.values.get(&value));
        let cell_middle = |units: i32| (units + units.signum() * SUN_CELL_E7 / 2) / SUN_CELL_E7 * SUN_CELL_E7;
        let sun = (subject.point)
            .filter(|_| hours.is_some_and(|hours| hours.expression.follows_the_sun()))
            .map(|point| Point { lat_e7: cell_middle(point.lat_e7), lon_e7: cell_middle(point.lon_e7) });
        let kind = hours.is_none_or(|hours| hours.expression.has_unknowns()).then_some(subject.kind);
        let key = ProfileKey { region: subject.region, value: hours.and(subject.value), kind, sun };
        *self.known.entry(key).or_insert_with(|| {
            let typical =
                self.typical.entry(subject.kind).or_insert_with(|| self.survey.typical(subject.kind));
            self.tables.profile(subject.region, hours, typical, sun)
        })
    }
}
