//! What a build can be told about its places' clocks and holidays.

use jiff::tz::TimeZone;
use opening_hours::localization::Country;

use super::clock::time_zone;
use super::expression::Dates;

/// What is not given is found from each place's coordinates.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(skip)]
pub struct Options {
    /// The zone of all places, such as Europe/Berlin [default: by each place's coordinates]
    #[arg(long, value_name = "ZONE", value_parser = zone)]
    pub time_zone: Option<TimeZone>,
    /// The country whose public holidays all places keep, such as DE [default: by each place's coordinates]
    #[arg(long, value_name = "CODE", value_parser = country)]
    pub country: Option<Country>,
    /// Public holidays besides the national ones, such as "Nov 01,easter +60 days"
    #[arg(long, value_name = "DATES", value_parser = dates)]
    pub holidays: Option<String>,
}

fn zone(name: &str) -> Result<TimeZone, &'static str> {
    time_zone(name.trim())
        .ok_or("expected the IANA name of a time zone, such as Europe/Berlin or America/Chicago")
}

fn country(code: &str) -> Result<Country, &'static str> {
    code.trim().to_ascii_uppercase().parse().map_err(|_| {
        "expected the two-letter ISO code of a country whose holidays korsp knows, such as DE or GB; for \
         another, leave this flag out and list its holidays with --holidays"
    })
}

fn dates(text: &str) -> Result<String, &'static str> {
    let expected = "expected dates as in opening_hours, such as \"Nov 01,easter +60 days,2027 Mar 08\"";
    Dates::parse(text).map(|_| text.to_owned()).ok_or(expected)
}
