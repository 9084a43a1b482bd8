//! Sets of places.

use crate::network::PlaceId;

const BLOCK: usize = u64::BITS as usize;

/// A finished set of places, in whichever form is smaller.
#[derive(Clone, Debug)]
pub struct Selection {
    len: usize,
    /// The places in ascending order if they are few, and else empty.
    listed: Box<[PlaceId]>,
    /// The places if they are many, and else empty.
    marked: Marks,
}

impl Selection {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn contains(&self, place: PlaceId) -> bool {
        self.marked.contains(place) || self.listed.binary_search(&place).is_ok()
    }

    /// In ascending order.
    pub fn iter(&self) -> impl Iterator<Item = PlaceId> {
        self.listed.iter().copied().chain(self.marked.iter())
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&*self.listed) + size_of_val(&*self.marked.0)
    }
}

impl From<Marks> for Selection {
    fn from(marks: Marks) -> Self {
        let len = marks.0.iter().map(|block| block.count_ones() as usize).sum();
        if len * size_of::<PlaceId>() < size_of_val(&*marks.0) {
            Self { len, listed: marks.iter().collect(), marked: Marks::none(0) }
        } else {
            Self { len, listed: Box::default(), marked: marks }
        }
    }
}

/// A set in the making: one bit for each place of an index.
#[derive(Clone, Debug)]
pub(super) struct Marks(Box<[u64]>);

impl Marks {
    pub fn none(place_count: usize) -> Self {
        Self(vec![0; place_count.div_ceil(BLOCK)].into())
    }

    pub fn insert_all(&mut self, places: &[PlaceId]) {
        for place in places {
            self.0[place.index() / BLOCK] |= 1 << (place.index() % BLOCK);
        }
    }

    pub fn contains(&self, place: PlaceId) -> bool {
        self.0.get(place.index() / BLOCK).is_some_and(|block| block & 1 << (place.index() % BLOCK) != 0)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&block| block == 0)
    }

    pub fn keep(&mut self, others: &Self) {
        self.0.iter_mut().zip(&others.0).for_each(|(own, other)| *own &= other);
    }

    pub fn remove(&mut self, others: &Self) {
        self.0.iter_mut().zip(&others.0).for_each(|(own, other)| *own &= !other);
    }

    fn iter(&self) -> impl Iterator<Item = PlaceId> {
        self.0.iter().enumerate().flat_map(|(number, &block)| {
            let mut rest = block;
            (0..block.count_ones()).map(move |_| {
                let lowest = rest.trailing_zeros() as usize;
                rest &= rest - 1;
                PlaceId::at(number * BLOCK + lowest)
            })
        })
    }
}
