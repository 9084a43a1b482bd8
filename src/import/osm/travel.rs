//! What the tags of a way or a node mean to a profile.

use super::profile::Profile;
use crate::import::tagging::units;
use crate::import::tagging::{self, Tags, parts};
use crate::network::snap::{Feature, Setting};

/// The suffixes of keys for one direction of a way. Arrays of two are in this order.
const DIRECTIONS: [&str; 2] = ["forward", "backward"];

/// Nobody turns up at random for a ferry that sails less often than every two hours.
const MAX_WAIT_SECONDS: f64 = 3600.0;

/// How a way is travelled.
#[derive(Clone, Copy, Debug)]
pub struct Travel {
    /// In km/h; `None` for a closed direction.
    pub speeds: [Option<f64>; 2],
    /// A timetable's seconds for the whole way, which replace the speeds.
    pub duration: Option<f64>,
    /// The speed of the way's class, which says who gives way to whom.
    pub rank: f64,
    /// The seconds spent waiting to board a ferry.
    pub wait: f32,
    pub traffic: Traffic,
    pub setting: Setting,
    /// The way is the outline of an area that can be crossed.
    pub is_square: bool,
}

impl Travel {
    pub fn is_ferry(&self) -> bool {
        self.setting.has(Feature::Ferry)
    }
}

/// Whom a way is for, from the least restricted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Traffic {
    Through,
    /// Those who have no reasonable way round.
    Avoided,
    /// Those with business there.
    Local,
    /// Those whose trip begins or ends there.
    Private,
}

/// How a node is passed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Passage {
    pub barrier: Option<Barrier>,
    pub delays: [f64; 2],
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Barrier {
    Closed,
    /// Opens for those whose trip begins or ends behind it.
    Private,
}

/// From the least permissive.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Access {
    Closed,
    Private,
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
            "private" | "permit" | "residents" | "employees" | "agricultural" | "forestry" => {
                Some(Self::Private)
            }
            "no" | "restricted" | "military" | "emergency" | "delivery" | "psv" | "bus" | "taxi"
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
        let public_speed = permitted_speed.or_else(|| self.speeds.matches(tags).next());
        let rank = public_speed
            .or_else(|| self.speeds_at_ends.matches(tags).next())
            .ok_or("not a kind of way for this profile")?;
        if tags.has_any(&self.impassable) {
            return Err("impassable");
        }
        if !is_permitted && (tags.has_any(&self.closed) || (is_ferry && self.is_ferry_for_others(tags))) {
            return Err("not a kind of way for this profile");
        }
        let access = permissions.map(|given| given.map_or(Access::Open, |given| given.access));
        // A way that is public one way is not opened the other way by being private.
        let is_private = access.iter().all(|&access| access <= Access::Private);
        let allowed = self.allowed_directions(tags);
        // One may push where walkers are welcome, but not on a ferry that sails the other way.
        let may_push = !is_ferry
            && tags.get("foot").and_then(Access::parse).is_none_or(|access| access > Access::Private)
            && !matches!(tags.get("junction"), Some("roundabout" | "circular"));
        let speed = |direction: usize| {
            let riding = self.speed(tags, rank, DIRECTIONS[direction], is_ferry);
            let pushing = self.pushing.map(|pushing| riding.min(pushing.speed.0));
            match access[direction] {
                Access::Closed => None,
                Access::Private if !is_private => None,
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
                "closed"
            });
        }
        let traffic = if is_private || public_speed.is_none() || tags.has_any(&self.ends_only) {
            Traffic::Private
        } else if access.contains(&Access::Local) {
            Traffic::Local
        } else if self.avoided.as_ref().is_some_and(|avoided| tags.meets_any(&avoided.ways)) {
            Traffic::Avoided
        } else {
            Traffic::Through
        };
        let is_area = tags.get("area") == Some("yes") || tags.get("type") == Some("multipolygon");
        Ok(Travel {
            speeds,
            duration: tags.get("duration").filter(|_| is_ferry).and_then(units::duration),
            rank,
            wait: if is_ferry { self.ferry_wait(tags) as f32 } else { 0.0 },
            traffic,
            setting: tagging::setting(tags)
                .with_if(Feature::Ferry, is_ferry)
                .with_if(Feature::NoStopping, tags.has_any(&self.no_stopping)),
            is_square: is_area && tags.has_any(&self.squares),
        })
    }

    /// On average, half the time between sailings.
    fn ferry_wait(&self, tags: &Tags) -> f64 {
        let interval = tags.get("interval").and_then(units::duration);
        interval.map_or(self.ferry_wait_seconds.0, |seconds| (seconds / 2.0).min(MAX_WAIT_SECONDS))
    }

    pub(super) fn passage(&self, tags: &Tags) -> Passage {
        let delay = self.delays.matches(tags).fold(0.0, f64::max);
        let delays = match tags.get("traffic_signals:direction").or(tags.get("direction")) {
            Some("forward") => [delay, 0.0],
            Some("backward") => [0.0, delay],
            _ => [delay; 2],
        };
        Passage { barrier: self.barrier(tags), delays }
    }

    fn barrier(&self, tags: &Tags) -> Option<Barrier> {
        if tags.has_any(&self.impassable) {
            return Some(Barrier::Closed);
        }
        let stops = match tags.get("barrier") {
            Some(kind) => {
                self.barriers.stop_by_default != self.barriers.exceptions.iter().any(|listed| listed == kind)
            }
            None if tags.get("entrance").or(tags.get("door")).is_some() => false,
            None => return None,
        };
        let is_locked = tags.get("locked") == Some("yes");
        match self.permission(tags, None) {
            Some(Permission { access: Access::Closed, .. }) => Some(Barrier::Closed),
            Some(Permission { access: Access::Private, .. }) => Some(Barrier::Private),
            Some(Permission { is_express: true, .. }) => None,
            given => (is_locked || (stops && given.is_none())).then_some(Barrier::Closed),
        }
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
        let plain_key = tags.has_any(&self.one_way.plain_key_on).then_some("oneway");
        let mut keys = self.one_way.keys.iter().map(String::as_str).chain(plain_key);
        match keys.find_map(|key| Some((key, agreed(tags.get(key)?)?))) {
            Some((key, tagged)) if key != "oneway" => tagged,
            _ if tags.has_any(&self.one_way.lifted_by) => [true, true],
            Some((_, tagged)) => tagged,
            None => [!tags.has_any(&self.one_way.reversed_by), !tags.has_any(&self.one_way.implied_by)],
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
