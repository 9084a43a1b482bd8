//! Makes a shard's labels a district at a time, and writes them out as they are made.

use std::ops::Range;

use rayon::prelude::*;

use super::sites::Sites;
use crate::index::{FileWriter, IndexError};
use crate::labels::block::{self, Block};
use crate::labels::{Hub, Labelling, Labels, Probe, Sides};
use crate::network::Cost;
use crate::progress::Task;

/// The vertices of a district. The labels just above one are made again for its neighbours, so it is
/// large enough for that not to count, and small enough for its labels to stay in the cache.
const DISTRICT: usize = 64 * block::VERTICES;
/// How many districts each thread makes before they are written.
const DISTRICTS_PER_THREAD: usize = 8;

/// What the other files need to know of the labels.
pub struct Digest {
    pub entries: u64,
    /// Each block's outer label.
    pub outer_labels: Sides<Labels>,
    /// The entries of the sites' labels. Each hub has its least cost among them, and perhaps others.
    pub site_entries: Sides<Vec<(Hub, Cost)>>,
}

impl Digest {
    pub fn new(is_symmetric: bool) -> Self {
        Self {
            entries: 0,
            outer_labels: Sides::new(is_symmetric, |_| Labels::default()),
            site_entries: Sides::new(is_symmetric, |_| Vec::new()),
        }
    }

    fn append(&mut self, later: &Self) {
        self.entries += later.entries;
        for &direction in self.outer_labels.directions() {
            later.outer_labels[direction].iter().for_each(|label| self.outer_labels[direction].push(label));
            self.site_entries[direction].extend(&later.site_entries[direction]);
        }
    }
}

struct District {
    words: Vec<u32>,
    /// Where each block ends in `words`.
    ends: Vec<usize>,
    digest: Digest,
}

pub fn write(
    file: &mut FileWriter,
    labelling: &Labelling,
    sites: &Sites,
    digest: &mut Digest,
    task: &Task,
) -> Result<(), IndexError> {
    let districts: Vec<_> = runs(&sites.vertices, DISTRICT).collect();
    let (mut starts, mut written) = (vec![0], 0);
    let mut words = file.growing_array("blocks")?;
    for batch in districts.chunks(DISTRICTS_PER_THREAD * rayon::current_num_threads()) {
        let made: Vec<_> =
            batch.par_iter().map(|vertices| District::make(labelling, sites, vertices)).collect();
        for (district, vertices) in made.iter().zip(batch) {
            words.append(&district.words)?;
            starts.extend(district.ends.iter().map(|&end| written + end as u64));
            written += district.words.len() as u64;
            digest.append(&district.digest);
            task.advance(vertices.len());
        }
    }
    drop(words);
    file.array("blocks.starts", &starts)
}

impl District {
    fn make(labelling: &Labelling, sites: &Sites, vertices: &Range<u32>) -> Self {
        let (labels, hub_count) = (labelling.labels(vertices.clone()), labelling.vertex_count());
        let label = |vertex: u32, direction| labels[direction].get((vertex - vertices.start) as usize);
        let (mut words, mut ends, mut digest) = (Vec::new(), Vec::new(), Digest::new(labels.is_symmetric()));
        for run in runs(vertices, block::VERTICES) {
            for &direction in labels.directions() {
                let (start, of_run) =
                    (words.len(), Vec::from_iter(run.clone().map(|at| label(at, direction))));
                block::pack(run.start, &of_run, hub_count, &mut words);
                ends.push(words.len());
                digest.outer_labels[direction].push(Block::new(run.start, &words[start..]).outer());
            }
        }
        for &direction in labels.directions() {
            digest.entries += labels[direction].entry_count() as u64;
            let mut merged = Probe::new(hub_count);
            sites.within(vertices).iter().for_each(|site| merged.merge(label(site.0, direction).entries()));
            digest.site_entries[direction] = merged.sorted_entries();
        }
        Self { words, ends, digest }
    }
}

fn runs(vertices: &Range<u32>, len: usize) -> impl Iterator<Item = Range<u32>> {
    vertices.clone().step_by(len).map(move |start| start..vertices.end.min(start + len as u32))
}
