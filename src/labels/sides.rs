//! The two directions of travel.

use std::ops::{Index, IndexMut};

/// Which way the paths of a label run.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    /// From the label's owner to its hubs.
    Out,
    /// From the hubs to the label's owner.
    In,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Out, Self::In];

    /// Both directions, or the one that stands for both in a symmetric graph.
    pub fn distinct(symmetric: bool) -> &'static [Self] {
        if symmetric { &[Self::Out] } else { &Self::BOTH }
    }

    /// As it is spelled in the names of an index's arrays.
    pub fn name(self) -> &'static str {
        match self {
            Self::Out => "out",
            Self::In => "in",
        }
    }

    pub fn opposite(self) -> Self {
        match self {
            Self::Out => Self::In,
            Self::In => Self::Out,
        }
    }
}

/// Something kept for each direction, or just once where the graph is symmetric.
#[derive(Clone, Debug)]
pub struct Sides<T> {
    out: T,
    inward: Option<T>,
}

impl<T> Sides<T> {
    pub fn new(symmetric: bool, mut make: impl FnMut(Direction) -> T) -> Self {
        Self { out: make(Direction::Out), inward: (!symmetric).then(|| make(Direction::In)) }
    }

    pub fn try_new<E>(symmetric: bool, mut make: impl FnMut(Direction) -> Result<T, E>) -> Result<Self, E> {
        Ok(Self {
            out: make(Direction::Out)?,
            inward: (!symmetric).then(|| make(Direction::In)).transpose()?,
        })
    }

    pub fn is_symmetric(&self) -> bool {
        self.inward.is_none()
    }

    /// The directions that are kept apart.
    pub fn directions(&self) -> &'static [Direction] {
        Direction::distinct(self.is_symmetric())
    }
}

impl<T> Index<Direction> for Sides<T> {
    type Output = T;

    fn index(&self, direction: Direction) -> &T {
        match (direction, &self.inward) {
            (Direction::In, Some(inward)) => inward,
            _ => &self.out,
        }
    }
}

impl<T> IndexMut<Direction> for Sides<T> {
    fn index_mut(&mut self, direction: Direction) -> &mut T {
        match (direction, &mut self.inward) {
            (Direction::In, Some(inward)) => inward,
            _ => &mut self.out,
        }
    }
}
