//! Where a road runs and whom it serves, which decides how gladly a point is snapped to it.
//!
//! A handicap is how many metres nearer than an ordinary street a road must be to be chosen. Those of a
//! traveller are finite, so that someone with no street near still finds a road.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

/// Within this of a road's middle, a point is on the road and not beside it.
const ON_THE_ROAD_METERS: f64 = 10.0;

/// The default is an ordinary street on the ground.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, FromBytes, IntoBytes, Immutable, KnownLayout)]
#[repr(C)]
pub struct Setting {
    /// The storey: 0 on the ground, and negative below it, as in a tunnel.
    level: i8,
    /// A bit for each [`Feature`].
    features: u8,
}

#[derive(Clone, Copy, Debug)]
pub enum Feature {
    Bridge,
    Ferry,
    /// Nobody gets in or out here, as on a motorway.
    NoStopping,
    /// Only for trips that begin or end on it.
    Private,
    /// One of the two copies of a private road, of which one only leads in and the other only out.
    Doubled,
}

impl Setting {
    pub fn on_level(level: i8) -> Self {
        Self { level, features: 0 }
    }

    pub fn with(self, feature: Feature) -> Self {
        self.with_if(feature, true)
    }

    pub fn with_if(self, feature: Feature, condition: bool) -> Self {
        Self { features: self.features | u8::from(condition) << feature as u8, ..self }
    }

    pub fn has(self, feature: Feature) -> bool {
        self.features >> feature as u8 & 1 == 1
    }
}

/// What is being snapped.
#[derive(Clone, Copy, Debug)]
pub enum Seeker {
    /// The start or the end of a trip, which is taken to be on the ground.
    Traveller,
    /// A place, with its own level.
    Place(Setting),
}

impl Seeker {
    /// For a road that is `meters` away. It is never less for a road that is further away.
    pub fn handicap_meters(self, road: Setting, meters: f64) -> f64 {
        if road == Setting::default() && matches!(self, Self::Traveller) {
            return 0.0;
        }
        let when = |feature, handicap: f64| if road.has(feature) { handicap } else { 0.0 };
        match self {
            Self::Traveller => {
                let (bridge, no_stopping) =
                    if meters <= ON_THE_ROAD_METERS { (10.0, 0.0) } else { (100.0, 250.0) };
                let out_of_reach = level_handicap(0, road.level)
                    .max(when(Feature::Bridge, bridge))
                    .max(when(Feature::NoStopping, no_stopping))
                    .max(when(Feature::Ferry, 400.0));
                out_of_reach + when(Feature::Private, 15.0)
            }
            // A place is one vertex, which would join the two copies of a doubled road into a way through.
            Self::Place(_)
                if [Feature::Ferry, Feature::NoStopping, Feature::Doubled].iter().any(|&it| road.has(it)) =>
            {
                f64::INFINITY
            }
            Self::Place(own) => {
                let bridge = if own.has(Feature::Bridge) { 0.0 } else { when(Feature::Bridge, 100.0) };
                level_handicap(own.level, road.level).max(bridge) + when(Feature::Private, 50.0)
            }
        }
    }
}

fn level_handicap(own: i8, road: i8) -> f64 {
    match (own, road) {
        _ if own == road => 0.0,
        // Every storey has stairs to the street, mapped or not.
        (_, 0) => 25.0,
        (..0, ..0) | (1.., 1..) => 40.0,
        (0, 1..) => 100.0,
        _ => 300.0,
    }
}
