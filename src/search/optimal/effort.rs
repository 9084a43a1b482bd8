//! How thoroughly a tree is explored.

#[derive(Clone, Copy)]
pub struct Effort {
    /// Whether a node keeps only its cheapest order.
    pub has_one_order: bool,
    /// Whether to bound by the longest [chain](super::chain) too.
    pub follows_chain: bool,
    /// How many of each need's places to consider, least detour first.
    pub choices_per_need: usize,
    /// How many dives to make once the ranking is full, and how many if it is not.
    pub dives_when_full: usize,
    pub max_dives: usize,
    /// Once the nodes take this much, the tree turns depth first. That decides which of several tied routes
    /// is found first, so it must not depend on the server's memory limit.
    pub queue_bytes: usize,
}

impl Effort {
    pub const EXHAUSTIVE: Self = Self {
        has_one_order: false,
        follows_chain: false,
        choices_per_need: usize::MAX,
        dives_when_full: usize::MAX,
        max_dives: usize::MAX,
        queue_bytes: 32 << 20,
    };

    /// A chain's bound takes many legs to set up, so an easy query first gets the chance to do without it.
    /// In unit tests every query is easy, and that chance is cut short.
    pub const BEFORE_CHAIN: Self = Self { max_dives: if cfg!(test) { 1 } else { 200 }, ..Self::EXHAUSTIVE };
    pub const WITH_CHAIN: Self = Self { follows_chain: true, ..Self::EXHAUSTIVE };

    /// Enough for a good limit, at a small share of what proving will take. It proves nothing.
    pub fn sketch(needs: usize, k: usize, choices_per_need: usize) -> Self {
        let dives = 1 + k / 10 + needs * needs / 6;
        Self {
            has_one_order: true,
            choices_per_need,
            dives_when_full: dives,
            max_dives: 4 * (dives + k),
            ..Self::EXHAUSTIVE
        }
    }
}
