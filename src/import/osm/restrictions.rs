//! Reads turn restrictions, and finds the edges that they are about.

use super::element::{Kind, NodeId, Relation, RelationId, WayId};
use super::graph::RoadGraph;
use super::profile::Profile;
use super::steps::Step;
use super::travel::Traffic;
use super::turns::Manoeuvre;
use crate::import::tagging::parts;

/// Real ones have a handful. Each adds a copy of its way.
const MAX_VIA_WAYS: usize = 32;

pub struct Restriction {
    pub id: RelationId,
    /// Whether the manoeuvre is the only one allowed, and not a forbidden one.
    is_only: bool,
    from: Vec<WayId>,
    via: Via,
    to: Vec<WayId>,
}

enum Via {
    Node(NodeId),
    Ways(Vec<WayId>),
}

impl Restriction {
    /// `None` for other relations, and else the reason why it is left out.
    pub fn read(relation: &Relation, profile: &Profile) -> Option<Result<Self, &'static str>> {
        let tags = &relation.tags;
        let scope = tags.get("type")?.strip_prefix("restriction")?;
        profile.turn_restrictions?;
        let is_own_mode = |mode: &str| profile.modes.iter().any(|own| own == mode);
        let specific = profile.modes.iter().find_map(|mode| tags.get_sub("restriction", mode));
        let general = tags.get("restriction").filter(|_| scope.strip_prefix(':').is_none_or(is_own_mode));
        let is_excepted = tags.get("except").is_some_and(|modes| {
            parts(modes).flat_map(|part| part.split(',')).any(|mode| is_own_mode(mode.trim()))
        });
        Some(match specific.or(general) {
            None if tags.get("restriction:conditional").is_some() => Err("in force only at times"),
            Some(kind) if kind.ends_with("_on_red") => Err("in force only at times"),
            Some(kind) if !is_excepted => Self::of_kind(kind, relation).ok_or("malformed"),
            _ => Err("for other traffic"),
        })
    }

    fn of_kind(kind: &str, relation: &Relation) -> Option<Self> {
        let is_only = kind.starts_with("only_");
        let ways = |role| relation.members(Kind::Ways, &[role]);
        let (from, to) = (ways("from"), ways("to"));
        let via = match (&relation.members(Kind::Nodes, &["via"])[..], ways("via")) {
            (&[node], ways) if ways.is_empty() => Via::Node(node),
            ([], ways) if (1..=MAX_VIA_WAYS).contains(&ways.len()) => Via::Ways(ways),
            _ => return None,
        };
        let is_whole = (is_only || kind.starts_with("no_")) && !from.is_empty() && !to.is_empty();
        is_whole.then_some(Self { id: relation.id, is_only, from, via, to })
    }

    /// One manoeuvre for each pair of a `from` and a `to` way, of which `no_entry` and `no_exit` have several.
    pub fn resolve(&self, graph: &RoadGraph) -> Result<Vec<Manoeuvre>, &'static str> {
        let (mut manoeuvres, mut reason) = (Vec::new(), None);
        for (&from, &to) in self.from.iter().flat_map(|from| self.to.iter().map(move |to| (from, to))) {
            match self.path(from, to, graph) {
                Ok(steps) => manoeuvres.push(Manoeuvre { steps, is_only: self.is_only }),
                Err(cause) => reason = Some(cause),
            }
        }
        reason.filter(|_| manoeuvres.is_empty()).map_or(Ok(manoeuvres), Err)
    }

    fn path(&self, from: WayId, to: WayId, graph: &RoadGraph) -> Result<Vec<Step>, &'static str> {
        let network = &graph.network;
        let edges = |way| {
            graph
                .edges_of_way
                .get(&way)
                .cloned()
                .ok_or("a way is outside the extract or not for this profile")
        };
        let open_steps =
            |way| edges(way).map(|edges| edges.flat_map(Step::both).filter(|step| step.is_open(network)));
        let mut paths = Vec::new();
        for first in open_steps(from)? {
            let mut steps = vec![first];
            let arrives = match &self.via {
                Via::Node(node) => network.vertex_names[first.head(network).index()].parse() == Ok(*node),
                Via::Ways(ways) => {
                    let ways =
                        ways.iter().map(|&way| edges(way).map(|edges| edges.map(Step::forward).collect()));
                    follow(&mut steps, ways.collect::<Result<_, _>>()?, graph)
                }
            };
            if arrives {
                let end = steps[steps.len() - 1].head(network);
                let exits = open_steps(to)?.filter(|last| last.tail(network) == end);
                paths.extend(exits.map(|last| [&steps[..], &[last]].concat()));
            }
        }
        let is_private = |step: &Step| graph.travel[step.edge()].traffic == Traffic::Private;
        match paths.pop() {
            None => Err("its ways cannot be travelled in a row"),
            Some(_) if !paths.is_empty() => Err("ambiguous, as a way does not end at the junction"),
            Some(path) if self.is_only && !is_private(&path[0]) && path.iter().any(is_private) => {
                Err("it would force all traffic into a private road")
            }
            Some(path) => Ok(path),
        }
    }
}

/// Extends `steps` along all the ways, which may be listed in any order and drawn in either direction.
fn follow(steps: &mut Vec<Step>, mut ways: Vec<Vec<Step>>, graph: &RoadGraph) -> bool {
    let network = &graph.network;
    while !ways.is_empty() {
        let end = steps[steps.len() - 1].head(network);
        let touches =
            |way: &Vec<Step>| way[0].tail(network) == end || way[way.len() - 1].head(network) == end;
        let Some(way) = ways.iter().position(touches).map(|position| ways.remove(position)) else {
            return false;
        };
        if way[0].tail(network) == end {
            steps.extend(way);
        } else {
            steps.extend(way.into_iter().rev().map(Step::opposite));
        }
    }
    steps.windows(2).all(|pair| pair[0].head(network) == pair[1].tail(network) && pair[1].is_open(network))
}
