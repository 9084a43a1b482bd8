//! The vectors of a glossary's phrases, on a scale that does not depend on the model.
//!
//! Raw cosines do: one model puts unrelated texts at 0.1 and another at 0.8. Moving the origin to the
//! middle of the glossary brings unrelated texts to 0, and the likeness within its entries sets the unit.

use crate::index::{Array, FileWriter, IndexError, IndexFile, Lists};
use crate::matching::vectors::{add, dot, unit};

/// Keeps a model that finds nothing alike from having its noise magnified.
const MIN_COHESION: f32 = 0.2;

pub struct Space {
    origin: Array<f32>,
    /// For each entry, the vector of each of its phrases.
    phrases: Lists<f32>,
    /// For each entry, the length of the sum of those.
    lengths: Array<f32>,
    /// The mean cosine of a phrase with the rest of its entry.
    cohesion: f32,
}

impl Space {
    /// Every entry has a vector at least.
    pub fn write(file: &mut FileWriter, entries: &[Vec<&[f32]>]) -> Result<(), IndexError> {
        let count = entries.iter().map(Vec::len).sum::<usize>();
        let mut origin = vec![0.0; entries[0][0].len()];
        entries.iter().flatten().for_each(|vector| add(&mut origin, vector, 1.0 / count as f32));
        let (mut phrases, mut lengths, mut likenesses) = (Vec::new(), Vec::new(), Vec::new());
        for entry in entries {
            let vectors: Vec<_> = entry.iter().map(|vector| direction(&origin, vector)).collect();
            let mut sum = vec![0.0; origin.len()];
            vectors.iter().for_each(|vector| add(&mut sum, vector, 1.0));
            if vectors.len() > 2 {
                likenesses.extend(vectors.iter().map(|vector| dot(vector, &direction(vector, &sum))));
            }
            lengths.push(dot(&sum, &sum).sqrt().max(f32::EPSILON));
            phrases.push(vectors.concat());
        }
        let cohesion = (likenesses.iter().sum::<f32>() / likenesses.len() as f32).max(MIN_COHESION);
        file.array("origin", &origin)?;
        file.lists("phrases", phrases)?;
        file.array("lengths", &lengths)?;
        file.json("cohesion", &cohesion)
    }

    pub fn open(file: &IndexFile, entry_count: usize) -> Result<Self, IndexError> {
        let space = Self {
            origin: file.array("origin")?,
            phrases: file.lists("phrases")?,
            lengths: file.array("lengths")?,
            cohesion: file.json("cohesion")?,
        };
        let fits = !space.origin.is_empty() && [space.phrases.len(), space.lengths.len()] == [entry_count; 2];
        if fits { Ok(space) } else { Err(file.bad("phrases")) }
    }

    /// For each entry, how close a text's vector is: 0 if unrelated, and about 1 if it could be a phrase of it.
    ///
    /// The nearest phrase finds a need that is one of an entry's many sides. The entry as a whole guards
    /// against a phrase that merely sounds alike. They count the same.
    pub fn closeness(&self, vector: &[f32]) -> impl Iterator<Item = f32> {
        let need = direction(&self.origin, vector);
        self.lengths.iter().enumerate().map(move |(entry, length)| {
            let cosines = self.phrases.get(entry).chunks_exact(need.len()).map(|phrase| dot(&need, phrase));
            let (nearest, sum) =
                cosines.fold((-1.0, 0.0), |(most, sum), cosine| (cosine.max(most), sum + cosine));
            (nearest + sum / length) / 2.0 / self.cohesion
        })
    }
}

fn direction(from: &[f32], to: &[f32]) -> Vec<f32> {
    unit(to.iter().zip(from).map(|(to, from)| to - from).collect())
}
