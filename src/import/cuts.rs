//! Joins places to the network. Each entrance is an ordinary vertex, made by cutting the road beside it.

use rustc_hash::FxHashMap;

use crate::network::snap::{Line, Snapped};
use crate::network::{CostScale, Edge, Entrance, Network, Place, Point, VertexId, walking_cost};

/// Where a place meets the network.
#[derive(Clone, Debug)]
pub struct Site {
    point: Point,
    /// From there to the door.
    meters: f64,
    /// The edges to cut, with the share of each that lies before the point. There is at least one.
    on: Vec<(usize, f64)>,
}

impl Site {
    /// `on` are some of the edges at the spot.
    pub fn new(spot: &Snapped, on: Vec<(usize, f64)>) -> Option<Self> {
        (!on.is_empty()).then_some(Self { point: spot.point, meters: spot.meters, on })
    }

    /// `None` in mid-street.
    fn junction(&self, edges: &[Edge]) -> Option<VertexId> {
        let (edge, share) = self.on[0];
        match share {
            ..=0.0 => Some(edges[edge].from),
            1.0.. => Some(edges[edge].to),
            _ => None,
        }
    }
}

/// Gives places their entrances. The roads stay whole meanwhile, so that further sites can be found on them.
pub struct Cutter<'a> {
    network: &'a Network,
    /// The new vertex at a point of an edge.
    made: FxHashMap<(Point, usize), VertexId>,
    planned: Cuts,
}

/// The vertices that entrances need, which are numbered after those of the network.
pub struct Cuts {
    points: Vec<Point>,
    cuts: Vec<Cut>,
    scale: CostScale,
}

/// A new vertex on an edge.
struct Cut {
    edge: usize,
    share: f64,
    vertex: VertexId,
}

impl<'a> Cutter<'a> {
    pub fn new(network: &'a Network, scale: CostScale) -> Self {
        let planned = Cuts { points: Vec::new(), cuts: Vec::new(), scale };
        Self { network, made: FxHashMap::default(), planned }
    }

    /// Gives the place an entrance at each site. With none, it keeps its vertex.
    pub fn enter(&mut self, place: &mut Place, sites: &[Site]) {
        let (network, scale) = (self.network, self.planned.scale);
        place.entrances.reserve_exact(sites.len());
        for site in sites {
            let vertex = site.junction(&network.edges).unwrap_or_else(|| self.vertex_at(site));
            if place.entrances.iter().all(|entrance| entrance.vertex != vertex) {
                let cost = scale.to_real(scale.to_fixed(walking_cost(site.meters, &network.cost_unit)));
                place.entrances.push(Entrance { vertex, cost, meters: site.meters as f32 });
            }
        }
        place.vertex = place.entrances.first().map_or(place.vertex, |entrance| entrance.vertex);
    }

    pub fn enter_all(&mut self, sited: Vec<(Place, Vec<Site>)>) -> Vec<Place> {
        let entered = |(mut place, sites): (Place, Vec<Site>)| {
            self.enter(&mut place, &sites);
            place
        };
        sited.into_iter().map(entered).collect()
    }

    pub fn finish(self) -> Cuts {
        self.planned
    }

    fn vertex_at(&mut self, site: &Site) -> VertexId {
        let Cuts { points, cuts, .. } = &mut self.planned;
        *self.made.entry((site.point, site.on[0].0)).or_insert_with(|| {
            let vertex = VertexId::at(self.network.vertex_count() + points.len());
            points.push(site.point);
            cuts.extend(site.on.iter().map(|&(edge, share)| Cut { edge, share, vertex }));
            vertex
        })
    }
}

impl Cuts {
    /// The parts of an edge cost whole steps of the scale, and together exactly what it did.
    pub fn apply(self, network: &mut Network) {
        let Self { points, mut cuts, scale } = self;
        network.vertex_names.reserve_exact(points.len());
        network.vertex_names.resize(network.vertex_count() + points.len(), String::new());
        network.points.extend(points);

        cuts.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.share.total_cmp(&b.share)));
        network.edges.reserve_exact(cuts.len());
        for cuts in cuts.chunk_by(|a, b| a.edge == b.edge) {
            let whole = cuts[0].edge;
            let mut parts = cut_up(&network.edges[whole], cuts, &network.points, scale);
            network.edges[whole] = parts.remove(0);
            network.edges.extend(parts);
            if let Some(&setting) = network.settings.get(whole) {
                network.settings.resize(network.edges.len(), setting);
            }
        }
    }
}

fn cut_up(edge: &Edge, cuts: &[Cut], points: &[Point], scale: CostScale) -> Vec<Edge> {
    let midway = cuts.iter().map(|cut| (cut.share, cut.vertex));
    let stops: Vec<_> = [(0.0, edge.from)].into_iter().chain(midway).chain([(1.0, edge.to)]).collect();
    let steps_per_unit = 10f64.powi(scale.decimals);
    let part = |pair: &[(f64, VertexId)]| {
        let ((start, from), (end, to)) = (pair[0], pair[1]);
        let cost = |whole: f64| {
            // Rounding the running total, and not each part, keeps the errors from adding up.
            let steps_to = |share: f64| (whole * share * steps_per_unit).round();
            if whole == Edge::CLOSED { whole } else { (steps_to(end) - steps_to(start)) / steps_per_unit }
        };
        let shape = Line::of(edge, points).bends_between(start, end).into();
        Edge { from, to, forward: cost(edge.forward), backward: cost(edge.backward), shape }
    };
    stops.windows(2).map(part).collect()
}
