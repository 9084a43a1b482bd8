//! Tiny OpenStreetMap extracts, laid out in metres near the equator.

use korsp::internals::import::{self, Extract, ImportError, Profile, Summary};
use korsp::internals::network::Network;

use crate::Folder;
use crate::pbf::{self, Message, zigzag};

pub const METERS_PER_DEGREE: f64 = 111_195.08;

/// Tags are written as `key=value, key=value`.
#[derive(Default)]
pub struct Map {
    strings: Vec<String>,
    nodes: Message,
    ways: Message,
    relations: Message,
}

impl Map {
    pub fn node(mut self, id: i64, (east, north): (i32, i32), tags: &str) -> Self {
        let degrees = |meters: i32| zigzag((f64::from(meters) / METERS_PER_DEGREE * 1e7).round() as i64);
        let node = self.object(zigzag(id), tags).number(8, degrees(north)).number(9, degrees(east));
        Self { nodes: self.nodes.bytes(1, node.0), ..self }
    }

    /// Untagged nodes, numbered from `first`.
    pub fn nodes(self, first: i64, positions: &[(i32, i32)]) -> Self {
        (first..).zip(positions).fold(self, |map, (id, &position)| map.node(id, position, ""))
    }

    pub fn way(mut self, id: i64, nodes: &[i64], tags: &str) -> Self {
        let way = self.object(id, tags).deltas(8, nodes);
        Self { ways: self.ways.bytes(3, way.0), ..self }
    }

    /// Members are written as `from=w1 via=n2`.
    pub fn relation(mut self, id: i64, members: &str, tags: &str) -> Self {
        let members: Vec<_> = members.split(' ').map(|member| member.split_once('=').unwrap()).collect();
        let roles: Vec<_> = members.iter().map(|(role, _)| self.string(role)).collect();
        let ids: Vec<i64> = members.iter().map(|(_, member)| member[1..].parse().unwrap()).collect();
        let kinds = members.iter().map(|(_, member)| i64::from(member.starts_with('w')));
        let relation = self.object(id, tags).packed(8, roles).deltas(9, &ids).packed(10, kinds);
        Self { relations: self.relations.bytes(4, relation.0), ..self }
    }

    pub fn bytes(&self) -> Vec<u8> {
        pbf::file(&self.strings, [&self.nodes, &self.ways, &self.relations])
    }

    pub fn network(&self, profile: &str) -> Network {
        read(&self.bytes(), profile, |_| {}).unwrap().0
    }

    pub fn summary(&self, profile: &str) -> String {
        read(&self.bytes(), profile, |_| {}).unwrap().1.to_string()
    }

    fn object(&mut self, id: i64, tags: &str) -> Message {
        let tags = tags.split(", ").filter_map(|tag| tag.split_once('='));
        let (keys, values): (Vec<_>, Vec<_>) =
            tags.map(|(key, value)| (self.string(key), self.string(value))).unzip();
        Message::default().number(1, id).packed(2, keys).packed(3, values)
    }

    fn string(&mut self, text: &str) -> i64 {
        self.strings.push(text.to_owned());
        self.strings.len() as i64 - 1
    }
}

/// One residential street, from node 1 to node 2 a kilometre east.
pub fn street() -> Map {
    Map::default().nodes(1, &[(0, 0), (1000, 0)]).way(1, &[1, 2], "highway=residential")
}

pub fn read(
    bytes: &[u8],
    profile: &str,
    adjust: impl FnOnce(&mut Extract),
) -> Result<(Network, Summary), ImportError> {
    let folder = Folder::new();
    let mut extract = Extract {
        paths: vec![folder.file("map.osm.pbf", bytes)],
        profile: Profile::load(profile.as_ref())?,
        with_osm_places: true,
        places: None,
        max_place_meters: import::DEFAULT_MAX_PLACE_METERS,
        dialect: import::Dialect::default(),
    };
    adjust(&mut extract);
    import::read_osm(&extract)
}
