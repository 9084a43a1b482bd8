//! Dense numbers for the things in an index, each a type of its own.

use zerocopy::{FromBytes, Immutable, IntoBytes, KnownLayout};

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(FromBytes, IntoBytes, Immutable, KnownLayout)]
        #[repr(transparent)]
        pub struct $name(pub u32);

        impl $name {
            /// The id of the item at this position of its table.
            pub fn at(index: usize) -> Self {
                Self(u32::try_from(index).expect("tables hold fewer than 2^32 items"))
            }

            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id!(
    /// A vertex of the labelled graph. In an index, each shard owns one range of them.
    VertexId
);
id!(
    /// A place, by its position in [`Network::places`](super::Network::places).
    PlaceId
);
id!(
    /// A keyword, by its position in the [`Vocabulary`](super::Vocabulary).
    KeywordId
);
id!(
    /// A partition of an index.
    ShardId
);
