//! The flags that put a query in time.

use anyhow::{Context, anyhow, ensure};
use jiff::Timestamp;

use super::Needs;
use super::time::{MapClock, When, Window, to_message};
use crate::api;
use crate::hours::seconds_per_cost;

#[derive(clap::Args)]
pub struct TimingArgs {
    /// Plan around opening hours, leaving now, at 17:40, "sat 10:00" or "2027-03-01 17:40" on the map's clock
    /// [default: now, if another flag of this group is given]
    #[arg(long, value_name = "WHEN")]
    leave: Option<When>,
    /// How long a visit takes, such as 20m. For a route, put the need first: groceries:20m. May be repeated
    #[arg(long, value_name = "[NEED:]DURATION")]
    duration: Vec<String>,
    /// When a visit may begin: 18:00-18:15, 18:00-, -18:15 or exactly 18:00. For a route, put the need first.
    /// May be repeated
    #[arg(long, value_name = "[NEED:]FROM-UNTIL", allow_hyphen_values = true)]
    window: Vec<String>,
    /// What to assume of a place whose opening hours are not known [default: typical]
    #[arg(long, value_name = "MODE")]
    unknown_hours: Option<UnknownHours>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum UnknownHours {
    /// Open when places of its kind usually are
    Typical,
    /// Always open
    Open,
    /// Never open
    Closed,
}

pub struct Departure {
    pub clock: MapClock,
    pub time: Timestamp,
}

impl Departure {
    /// `None` for a query that is not timed.
    pub fn of(time: Option<pbjson_types::Timestamp>, about: &api::DescribeIndexResponse) -> Option<Self> {
        Some(Self { time: super::time::from_message(time)?, clock: MapClock::of(about)? })
    }

    /// A time of the trip, with the day if that is not the departure's.
    pub fn tell(&self, time: Timestamp) -> String {
        self.clock.briefly(time, self.time)
    }
}

impl TimingArgs {
    pub fn is_given(&self) -> bool {
        self.leave.is_some()
            || self.unknown_hours.is_some()
            || !self.duration.is_empty()
            || !self.window.is_empty()
    }

    /// Also gives the needs their durations and windows.
    pub fn schedule(
        &self,
        needs: &mut Needs,
        about: &api::DescribeIndexResponse,
    ) -> anyhow::Result<Departure> {
        ensure!(
            seconds_per_cost(&about.cost_unit).is_some(),
            "--leave: this index's costs are not times; build it with a --cost-unit such as seconds"
        );
        let clock = MapClock::of(about).context(
            "--leave: this index has no time zone; build it again, with --time-zone if it has no coordinates",
        )?;
        let time = clock.departure(self.leave.unwrap_or(When::Now)).context("--leave")?;
        for text in &self.duration {
            let (addressed, written) = needs.addressed("--duration", text)?;
            let duration = humantime::parse_duration(written.trim())
                .ok()
                .filter(|duration| i64::try_from(duration.as_secs()).is_ok())
                .with_context(|| {
                    format!("--duration {text:?}: expected a length of time, such as 20m or 1h30m")
                })?;
            addressed.into_iter().for_each(|need| needs.messages[need].duration = Some(duration.into()));
        }
        for text in &self.window {
            let (addressed, written) = needs.addressed("--window", text)?;
            let window = written.parse::<Window>().map_err(|expected| anyhow!(expected));
            let ends = window
                .and_then(|window| clock.window(window, time))
                .with_context(|| format!("--window {text:?}"))?;
            for need in addressed {
                let need = &mut needs.messages[need];
                [need.earliest_start, need.latest_start] = ends.map(|end| end.map(to_message));
            }
        }
        Ok(Departure { clock, time })
    }

    pub fn unknown_hours(&self) -> i32 {
        let unknown = match self.unknown_hours {
            None => api::UnknownHours::Unspecified,
            Some(UnknownHours::Typical) => api::UnknownHours::Typical,
            Some(UnknownHours::Open) => api::UnknownHours::Open,
            Some(UnknownHours::Closed) => api::UnknownHours::Closed,
        };
        unknown.into()
    }
}
