//! Reads extracts as if they were one, a few blocks at a time and on all cores.
//!
//! Opening them surveys their blocks: which kinds of object each holds, and which of its objects are deleted
//! or have a newer version elsewhere. A scan then reads only the blocks of its kind, and shows each object once.

mod elements;
mod messages;
mod pbf;
mod spool;
mod stamps;
mod versions;
mod xml;

use std::path::{Path, PathBuf};

use elements::{Elements, KINDS};
use pbf::{Frame, Pbf};
use rayon::prelude::*;
use stamps::Stamps;
use versions::{Span, Sweep};

use super::element::{Element, Kind};
use crate::import::error::ImportError;
use crate::import::summary::Summary;
use crate::import::text::Text;
use crate::import::unpacked::{Format, Unpacked};
use crate::progress;

pub struct Source {
    files: Vec<Pbf>,
    /// Those of all files, in order.
    blocks: Vec<Block>,
}

struct Block {
    file: usize,
    frame: Frame,
    /// For each [`Kind`].
    contents: [Contents; 3],
    has_locations_on_ways: bool,
}

/// A block's objects of one kind.
struct Contents {
    /// `None` if there are none.
    span: Option<Span>,
    /// The positions of those that do not count, ascending.
    hidden: Vec<u32>,
}

impl Source {
    pub fn open(paths: &[PathBuf], summary: &mut Summary) -> Result<Self, ImportError> {
        let (mut files, mut frames) = (Vec::new(), Vec::new());
        for (index, path) in paths.iter().enumerate() {
            let file = open_as_pbf(path, index)?;
            frames.extend(file.frames()?.into_iter().map(|frame| (index, frame)));
            files.push(file);
        }
        let mut blocks = Vec::new();
        let survey = |&(file, frame): &(usize, Frame)| Ok(Block::new(file, frame, &files[file].read(frame)?));
        in_batches("Surveying the extract", &frames, survey, |block| blocks.push(block))?;

        let mut source = Self { files, blocks };
        for kind in KINDS {
            let outdated = source.hide_replaced(kind)?;
            summary.leave_out_many("objects", "replaced by a newer version", outdated);
        }
        Ok(source)
    }

    /// Gives `gather` what `read` makes of each batch of the objects of one kind. The locations on ways come
    /// before the nodes, which may be newer and have their tags.
    pub fn scan<T: Default + Send>(
        &mut self,
        kind: Kind,
        read: impl Fn(Element, &mut T) + Sync,
        mut gather: impl FnMut(T),
    ) -> Result<(), ImportError> {
        let located = self.blocks.iter().filter(|block| kind == Kind::Nodes && block.has_locations_on_ways);
        let holding = self.blocks.iter().filter(|block| block.contents[kind as usize].span.is_some());
        let work: Vec<_> =
            located.map(|block| (block, Kind::Ways)).chain(holding.map(|block| (block, kind))).collect();
        let decode = |&(block, stored_as): &(&Block, Kind)| {
            let (file, mut found) = (&self.files[block.file], T::default());
            let message = file.read(block.frame)?;
            let elements = Elements::new(&message, &block.contents[stored_as as usize].hidden);
            let mut visit = |element: Element| read(element, &mut found);
            let outcome = if stored_as == kind {
                elements.for_each(kind, &mut visit)
            } else {
                elements.for_each_location(&mut visit)
            };
            outcome.map(|()| found).ok_or_else(|| file.damaged(block.frame))
        };
        let task = ["Reading nodes", "Reading ways", "Reading relations"][kind as usize];
        in_batches(task, &work, decode, &mut gather)
    }

    /// Gives the number of objects that have a newer version.
    fn hide_replaced(&mut self, kind: Kind) -> Result<usize, ImportError> {
        let spans = self.blocks.iter().map(|block| block.contents[kind as usize].span);
        let contested =
            versions::contested(spans.enumerate().filter_map(|(index, span)| Some((index, span?))));
        let stamps = |&index: &usize| {
            let Block { file, frame, .. } = self.blocks[index];
            Ok((index, self.files[file].read::<Stamps>(frame)?.of(kind)))
        };
        let (mut sweep, mut replaced) = (Sweep::default(), vec![Vec::new(); self.blocks.len()]);
        let mut hide = |entry: versions::Entry| replaced[entry.block as usize].push(entry.position);
        in_batches("Comparing versions", &contested, stamps, |(index, stamps)| {
            sweep.add(index, &stamps, &mut hide)
        })?;
        sweep.finish(&mut hide);

        for (block, replaced) in self.blocks.iter_mut().zip(replaced) {
            let hidden = &mut block.contents[kind as usize].hidden;
            hidden.extend(replaced);
            hidden.sort_unstable();
            hidden.dedup();
        }
        Ok(sweep.outdated)
    }
}

impl Block {
    fn new(file: usize, frame: Frame, stamps: &Stamps) -> Self {
        let contents = KINDS.map(|kind| {
            let stamps = stamps.of(kind);
            let deleted = (0..).zip(&stamps).filter(|(_, stamp)| stamp.is_deleted);
            Contents { span: Span::of(&stamps), hidden: deleted.map(|(position, _)| position).collect() }
        });
        Self { file, frame, contents, has_locations_on_ways: stamps.has_locations_on_ways() }
    }
}

fn open_as_pbf(path: &Path, earlier_files: usize) -> Result<Pbf, ImportError> {
    let source = Unpacked::open(path)?;
    let path = source.path.clone();
    let first_sign = source.head().iter().find(|byte| byte.is_ascii_graphic());
    let file = match source.format() {
        Format::OsmPbf => source.into_file()?,
        Format::Other if first_sign == Some(&b'<') => {
            let _progress = progress::spinner("Reading XML");
            xml::convert(Text::new(source, None)?, earlier_files)?
        }
        Format::Zip => return Err(ImportError::in_file(&path, "this is a zip archive; unpack it first")),
        _ => {
            let problem = "this is neither PBF nor XML of OpenStreetMap; pass an .osm.pbf or .osm file, and places \
                           with --places";
            return Err(ImportError::in_file(&path, problem));
        }
    };
    Ok(Pbf::new(path, file))
}

/// Maps the items on all cores, and gathers the results in order. Only a few are held at a time.
fn in_batches<I: Sync, T: Send>(
    task: &str,
    items: &[I],
    map: impl Fn(&I) -> Result<T, ImportError> + Sync,
    mut gather: impl FnMut(T),
) -> Result<(), ImportError> {
    let progress = progress::bar(task, items.len());
    for batch in items.chunks(4 * rayon::current_num_threads()) {
        for result in batch.par_iter().map(&map).collect::<Vec<_>>() {
            gather(result?);
        }
        progress.inc(batch.len() as u64);
    }
    Ok(())
}
