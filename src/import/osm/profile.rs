//! A way of travelling, as a TOML file describes it.

use std::path::Path;

use serde::Deserialize;

use crate::import::ImportError;
use crate::import::tagging::{Condition, Pattern, TagTable};
use crate::import::text::Text;
use crate::import::unpacked::Unpacked;

const BUILT_IN: [(&str, &str); 3] = [
    ("car", include_str!("rules/car.toml")),
    ("bicycle", include_str!("rules/bicycle.toml")),
    ("foot", include_str!("rules/foot.toml")),
];

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Profile {
    /// The access keys that apply, from the most specific. `access` follows them.
    pub(super) modes: Vec<String>,
    /// Ways that are closed unless one of the modes is expressly permitted.
    #[serde(default)]
    pub(super) closed: Vec<Pattern>,
    /// Ways and nodes that cannot be passed, whatever is permitted.
    #[serde(default)]
    pub(super) impassable: Vec<Pattern>,
    /// Ways that serve the ends of a trip only, as private ones do.
    #[serde(default)]
    pub(super) ends_only: Vec<Pattern>,
    pub(super) avoided: Option<Avoided>,
    /// Ways that can be crossed anywhere if they are mapped as areas.
    #[serde(default)]
    pub(super) squares: Vec<Pattern>,
    /// Ways from which no place is reached, and on which a trip starts only if it is plainly there.
    #[serde(default)]
    pub(super) no_stopping: Vec<Pattern>,
    /// For a right-angled turn that cannot be avoided, as from the stem of a T.
    pub(super) turn_seconds: Seconds,
    /// For entering or leaving a junction by a lesser road than its greatest.
    pub(super) give_way_seconds: Seconds,
    /// The most that entering or leaving a short cut through roads for local traffic costs.
    pub(super) local_access_seconds: Seconds,
    /// For a ferry that does not say how often it sails.
    #[serde(default = "usual_ferry_wait")]
    pub(super) ferry_wait_seconds: Seconds,
    /// For those who can get off and walk, as against a one-way street.
    pub(super) pushing: Option<Pushing>,
    pub(super) one_way: OneWay,
    pub(super) barriers: Barriers,
    /// Without it, turn restrictions do not apply.
    pub(super) turn_restrictions: Option<TurnRestrictions>,
    /// Without it, a speed limit is only a cap.
    pub(super) speed_limits: Option<SpeedLimits>,
    pub(super) speeds: TagTable<Speed>,
    /// Where one of the modes is expressly permitted, these come before `speeds`.
    #[serde(default)]
    pub(super) speeds_if_permitted: TagTable<Speed>,
    /// For the ways that have no other speed, which then serve the ends of a trip only.
    #[serde(default)]
    pub(super) speeds_at_ends: TagTable<Speed>,
    #[serde(default)]
    pub(super) speed_caps: TagTable<Speed>,
    /// For passing a node.
    #[serde(default)]
    pub(super) delays: TagTable<Seconds>,
}

fn usual_ferry_wait() -> Seconds {
    Within(600.0)
}

/// Ways that are kept out of where the way round is at most `detour_seconds` longer.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Avoided {
    pub detour_seconds: Seconds,
    pub ways: Vec<Condition>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Pushing {
    /// Whatever is no faster counts as pushing.
    pub speed: Speed,
    /// For getting off, and again for getting on.
    pub dismount_seconds: Seconds,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct OneWay {
    /// From the most specific.
    pub keys: Vec<String>,
    #[serde(default)]
    pub implied_by: Vec<Pattern>,
    /// Ways that lead only against the direction in which they are drawn.
    #[serde(default)]
    pub reversed_by: Vec<Pattern>,
    /// Ways on which a plain `oneway` binds, though it is not among the `keys`.
    #[serde(default)]
    pub plain_key_on: Vec<Pattern>,
    #[serde(default)]
    pub lifted_by: Vec<Pattern>,
}

#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Barriers {
    pub stop_by_default: bool,
    pub exceptions: Vec<String>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct TurnRestrictions {
    pub u_turn_seconds: Seconds,
    /// How far from a restricted junction turning round costs that much. Elsewhere it is free.
    pub reach_meters: Within<0, 1000>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SpeedLimits {
    /// Of the limit that traffic averages.
    pub share: Within<0, 2>,
    /// The most that a limit may multiply the speed of a road's class by.
    pub most_over_class: Within<1, 100>,
}

/// In km/h.
pub(super) type Speed = Within<1, 300>;
pub(super) type Seconds = Within<0, 3600>;

/// A number whose range is checked as it is read, so that the error has its line.
#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(try_from = "f64")]
pub(super) struct Within<const MIN: u32, const MAX: u32>(pub f64);

impl<const MIN: u32, const MAX: u32> TryFrom<f64> for Within<MIN, MAX> {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let is_within = (f64::from(MIN)..=f64::from(MAX)).contains(&number);
        is_within.then_some(Self(number)).ok_or_else(|| format!("{number} is not between {MIN} and {MAX}"))
    }
}

impl<const MIN: u32, const MAX: u32> From<Within<MIN, MAX>> for f64 {
    fn from(number: Within<MIN, MAX>) -> Self {
        number.0
    }
}

impl Profile {
    /// How it travels, in a word: its most specific mode.
    pub(super) fn name(&self) -> &str {
        self.modes.first().map_or("", |mode| if mode == "motorcar" { "car" } else { mode })
    }

    /// `car`, `bicycle`, `foot`, or the path of a file like theirs.
    pub fn load(name: &Path) -> Result<Self, ImportError> {
        if let Some((_, text)) = BUILT_IN.iter().find(|(own, _)| name.as_os_str().eq_ignore_ascii_case(own)) {
            return Ok(toml::from_str(text).expect("the tests load every built-in profile"));
        }
        if !name.exists() {
            return Err(ImportError::in_file(
                name,
                "no such profile; use car, bicycle, foot, or the path of a TOML file",
            ));
        }
        let text = Text::new(Unpacked::open(name)?, None)?.into_string()?;
        toml::from_str(&text).map_err(|cause| {
            let message: Vec<&str> = cause.message().split(char::is_control).collect();
            let before = text.bytes().take(cause.span().map_or(0, |span| span.start));
            ImportError::at_line(name, 1 + before.filter(|&byte| byte == b'\n').count(), message.join(" "))
        })
    }
}
