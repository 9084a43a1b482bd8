//! What the tags of a way or a node mean to a profile.

use super::profile::Profile;
use crate::import::tagging::units;
use crate::import::tagging::{Tags, parts};

/// The suffixes of keys for one direction of a way. Arrays of two are in this order.
const DIRECTIONS: [&str; 2] = ["forward", "backward"];

/// How a way is travelled.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    /// In km/h; `None` for a closed direction.
    pub speeds: [Option<f64>; 2],
    /// A timetable's seconds for the whole way, which replace the speeds.
    pub duration: Option<f64>,
    /// The speed of the way's class, which says who gives way to whom.
    pub rank: f64,
    pub is_ferry: bool,
    /// Not for through traffic.
    pub is_local: bool,
    pub allows_stopping: bool,
}

/// How a node is passed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Passage {
    pub is_blocked: bool,
    pub delays: [f64; 2],
}

/// From the least permissive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    Closed,
    Dismount,
    Local,
    Open,
}

impl Access {
    /// The most permissive of the parts. A value that means nothing here leaves it to a more general key.
    fn parse(value: &str) -> Option<Self> {
        let access = |part| match part {
            "yes" | "designated" | "permissive" | "official" | "public" => Some(Self::Open),
            "destination" | "customers" | "customer" | "visitors" | "discouraged" => Some(Self::Local),
            "dismount" => Some(Self::Dismount),
            "no" | "private" | "permit" | "residents" | "restricted" | "military" | "emergency"
            | "delivery" | "agricultural" | "forestry" | "psv" | "bus" | "taxi" | "employees"
            | "use_sidepath" => Some(Self::Closed),
            _ => None,
        };
        parts(value).filter_map(access).max()
    }
}

/// What the most specific access tag says, and whether it names one of the profile's modes.
struct Permission {
    access: Access,
    is_express: bool,
}

impl Profile {
    /// `None` for what is no road of any kind, and else the reason why it cannot be used.
    pub(super) fn travel(&self, tags: &Tags) -> Option<Result<Travel, &'static str>> {
        let is_ferry = matches!(tags.get("route"), Some("ferry" | "shuttle_train"));
        if tags.get("highway").is_none()
            && !is_ferry
            && self.speeds.matches(tags).chain(self.speeds_if_permitted.matches(tags)).next().is_none()
        {
            return None;
        }
        Some(self.travel_road(tags, is_ferry))
    }

    fn travel_road(&self, tags: &Tags, is_ferry: bool) -> Result<Travel, &'static str> {
        let permissions = DIRECTIONS.map(|direction| self.permission(tags, Some(direction)));
        let is_permitted =
            permissions.iter().flatten().any(|given| given.is_express && given.access >= Access::Local);
        let permitted_speed = self.speeds_if_permitted.matches(tags).next().filter(|_| is_permitted);
        let rank = permitted_speed
            .or_else(|| self.speeds.matches(tags).next())
            .ok_or("not a kind of way for this profile")?;
        if !is_permitted && (tags.has_any(&self.closed) || (is_ferry && self.is_ferry_for_others(tags))) {
            return Err("not a kind of way for this profile");
        }
        let access = permissions.map(|given| given.map_or(Access::Open, |given| given.access));
        let allowed = self.allowed_directions(tags);
        // One may push where walkers are welcome, but not on a ferry that sails the other way.
        let may_push = !is_ferry
            && tags.get("foot").and_then(Access::parse) != Some(Access::Closed)
            && !matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let speed = |direction: usize| {
            let riding = self.speed(tags, rank, DIRECTIONS[direction], is_ferry);
            let pushing = self.pushing.map(|pushing| riding.min(pushing.speed.0));
            match access[direction] {
                Access::Closed => None,
                _ if !allowed[direction] => pushing.filter(|_| may_push),
                Access::Dismount if !is_ferry => pushing,
                _ => Some(riding),
            }
        };
        let speeds = [speed(0), speed(1)];
        if speeds == [None, None] {
            return Err(if allowed == [false, false] {
                "the direction changes or is unclear"
            } else {
                "private or closed"
            });
        }
        Ok(Travel {
            speeds,
            duration: tags.get("duration").filter(|_| is_ferry).and_then(units::duration),
            rank,
            is_ferry,
            is_local: access.contains(&Access::Local),
            allows_stopping: !tags.has_any(&self.no_stopping),
        })
    }

    pub(super) fn passage(&self, tags: &Tags) -> Passage {
        let is_blocked = tags.get("barrier").is_some_and(|barrier| {
            let stops =
                self.barriers.stop_by_default != self.barriers.exceptions.iter().any(|kind| kind == barrier);
            match self.permission(tags, None) {
                Some(given) if given.is_express || given.access == Access::Closed => {
                    given.access == Access::Closed
                }
                given => tags.get("locked") == Some("yes") || (stops && given.is_none()),
            }
        });
        let delay = self.delays.matches(tags).fold(0.0, f64::max);
        let delays = match tags.get("traffic_signals:direction").or(tags.get("direction")) {
            Some("forward") => [delay, 0.0],
            Some("backward") => [0.0, delay],
            _ => [delay; 2],
        };
        Passage { is_blocked, delays }
    }

    fn permission(&self, tags: &Tags, direction: Option<&str>) -> Option<Permission> {
        let keys = self.modes.iter().map(|mode| (mode.as_str(), true)).chain([("access", false)]);
        let values = keys.flat_map(|(key, is_express)| {
            let directed = direction.and_then(|direction| tags.get_sub(key, direction));
            [directed, tags.get(key)].into_iter().flatten().map(move |value| (value, is_express))
        });
        values
            .into_iter()
            .find_map(|(value, is_express)| Some(Permission { access: Access::parse(value)?, is_express }))
    }

    /// A ferry that lists whom it carries, such as `foot=yes`, takes no cars unless it lists them too.
    fn is_ferry_for_others(&self, tags: &Tags) -> bool {
        let is_motorised = self.modes.iter().any(|mode| mode == "motor_vehicle");
        is_motorised
            && ["foot", "bicycle"]
                .iter()
                .any(|key| tags.get(key).and_then(Access::parse) == Some(Access::Open))
    }

    fn allowed_directions(&self, tags: &Tags) -> [bool; 2] {
        let directions = |part| match part {
            "yes" | "true" | "1" => Some([true, false]),
            "-1" | "reverse" => Some([false, true]),
            "no" | "false" | "0" | "alternating" => Some([true, true]),
            "reversible" => Some([false, false]),
            _ => None,
        };
        // Of a value such as `yes;no`, only what every part allows is safe.
        let agreed = |value| parts(value).filter_map(directions).reduce(|a, b| [a[0] && b[0], a[1] && b[1]]);
        match self.one_way.keys.iter().find_map(|key| Some((key, agreed(tags.get(key)?)?))) {
            Some((key, tagged)) if key != "oneway" => tagged,
            _ if tags.has_any(&self.one_way.lifted_by) => [true, true],
            Some((_, tagged)) => tagged,
            None => [true, !tags.has_any(&self.one_way.implied_by)],
        }
    }

    fn speed(&self, tags: &Tags, class_speed: f64, direction: &str, is_ferry: bool) -> f64 {
        let limits = [tags.get_sub("maxspeed", direction), tags.get("maxspeed"), tags.get("maxspeed:type")];
        let speed = match (limits.into_iter().flatten().find_map(units::speed_limit), self.speed_limits) {
            (Some(limit), Some(rule)) if !is_ferry => {
                (limit * rule.share.0).min(class_speed * rule.most_over_class.0)
            }
            (Some(limit), _) => limit.min(class_speed),
            (None, _) => class_speed,
        };
        self.speed_caps.matches(tags).fold(speed, f64::min).max(1.0)
    }
}
