//! A GPX 1.1 document. Its waypoints must come before its tracks, so it is printed when it is whole.

use quick_xml::escape::escape;

use super::wording;
use crate::api;
use crate::cli::terminal::{complain, say};

#[derive(Default)]
pub struct Gpx {
    waypoints: Vec<String>,
    tracks: Vec<String>,
    lacks_coordinates: bool,
}

impl Gpx {
    pub fn waypoint(&mut self, place: &api::Place, time: Option<jiff::Timestamp>, description: &str) {
        let Some(api::Point { lat, lon }) = place.point else {
            self.lacks_coordinates = true;
            return;
        };
        let time = time.map(|time| format!("<time>{time}</time>")).unwrap_or_default();
        let (name, description) = (text(wording::place_name(place)), text(description));
        self.waypoints.push(format!(
            r#"<wpt lat="{lat}" lon="{lon}">{time}<name>{name}</name><desc>{description}</desc></wpt>"#
        ));
    }

    /// Positions are `[longitude, latitude]`.
    pub fn track(&mut self, name: &str, mut positions: Vec<[f64; 2]>) {
        positions.dedup();
        self.lacks_coordinates |= positions.is_empty();
        self.tracks.push(format!("<trk><name>{}</name><trkseg>", text(name)));
        self.tracks.extend(positions.iter().map(|[lon, lat]| format!(r#"<trkpt lat="{lat}" lon="{lon}"/>"#)));
        self.tracks.push("</trkseg></trk>".to_owned());
    }

    pub fn print(&self, about: &api::DescribeIndexResponse) -> anyhow::Result<()> {
        if self.lacks_coordinates {
            complain(
                "warning: the index has no coordinates, so the GPX has no points; build it with --nodes",
            );
        }
        say!(r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        say!(r#"<gpx version="1.1" creator="korsp" xmlns="http://www.topografix.com/GPX/1/1">"#)?;
        if !about.attribution.is_empty() {
            say!("<metadata><desc>{}</desc></metadata>", text(&about.attribution))?;
        }
        self.waypoints.iter().chain(&self.tracks).try_for_each(|line| say!("{line}"))?;
        say!("</gpx>")
    }
}

/// XML has no way to write these two characters. Printing takes care of control characters.
fn text(text: &str) -> String {
    escape(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}")
}
