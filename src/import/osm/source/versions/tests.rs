use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::network::testing::seeded;

/// Blocks of ids that lie close together, so that some ranges overlap and some do not.
fn blocks() -> impl Strategy<Value = Vec<Vec<Stamp>>> {
    let block =
        (-20i64..40, vec((0i64..8, 0..3), 1..6), any::<bool>()).prop_map(|(base, mut entries, is_sorted)| {
            if is_sorted {
                entries.sort();
            }
            entries
                .into_iter()
                .map(|(id, version)| Stamp { id: base + id, version, is_deleted: false })
                .collect()
        });
    vec(block, 0..8)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_sweep_hides_all_but_the_last_copy_of_the_newest_version(blocks in blocks()) {
        let spans = blocks.iter().enumerate().filter_map(|(block, stamps)| Some((block, Span::of(stamps)?)));
        let (mut sweep, mut hidden) = (Sweep::default(), Vec::new());
        let mut hide = |entry: Entry| hidden.push((entry.block as usize, entry.position as usize));
        for block in contested(spans) {
            sweep.add(block, &blocks[block], &mut hide);
        }
        sweep.finish(&mut hide);
        hidden.sort();

        let mut all = Vec::new();
        for (block, stamps) in blocks.iter().enumerate() {
            all.extend(stamps.iter().enumerate().map(|(position, stamp)| (stamp.id, stamp.version, (block, position))));
        }
        let replaced = all.iter().filter(|own| all.iter().any(|other| other.0 == own.0 && other > *own));
        prop_assert_eq!(hidden, replaced.map(|own| own.2).collect::<Vec<_>>());
    }
}
