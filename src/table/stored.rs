//! The values of one name, kept in a file so that memory does not grow with their number.

use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::sync::{Mutex, PoisonError};

/// Values that are read back at a time: one page.
const BLOCK: usize = 512;

trait Storage: Read + Seek + Send {}
impl<S: Read + Seek + Send> Storage for S {}

/// The file, the block that was read last, and its number.
type Buffered = (Box<dyn Storage>, Vec<u8>, Option<usize>);

/// A column of a file of points. All such columns of a grid vary together.
pub struct Stored {
    pub(super) len: usize,
    /// The places of the least and the greatest.
    pub(super) extremes: [usize; 2],
    file: Mutex<Buffered>,
}

impl std::fmt::Debug for Stored {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} stored values", self.len)
    }
}

impl Stored {
    /// Gives values by their places, and keeps other threads waiting until it is dropped. What the
    /// disk fails to give back is NaN, which every command refuses.
    pub(super) fn reader(&self) -> impl FnMut(usize) -> f64 {
        let mut guard = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        move |index| {
            let ((file, bytes, held), block) = (&mut *guard, index / BLOCK);
            if *held != Some(block) {
                bytes.resize(8 * BLOCK.min(self.len - block * BLOCK), 0);
                let found = file.seek(SeekFrom::Start((8 * BLOCK * block) as u64));
                *held = found
                    .and_then(|_| file.read_exact(bytes))
                    .ok()
                    .and(Some(block));
            }
            held.map_or(f64::NAN, |_| {
                f64::from_ne_bytes(bytes.as_chunks().0[index % BLOCK])
            })
        }
    }
}

/// Writes what becomes a [`Stored`].
pub struct Storing<F: Write> {
    file: BufWriter<F>,
    len: usize,
    extremes: [(usize, f64); 2],
}

impl<F: Read + Write + Seek + Send + 'static> Storing<F> {
    pub fn new(file: F) -> Self {
        Storing {
            file: BufWriter::new(file),
            len: 0,
            extremes: [(0, f64::INFINITY), (0, f64::NEG_INFINITY)],
        }
    }

    pub fn push(&mut self, value: f64) -> io::Result<()> {
        for (extreme, sign) in self.extremes.iter_mut().zip([-1.0, 1.0]) {
            if sign * value > sign * extreme.1 {
                *extreme = (self.len, value);
            }
        }
        self.len += 1;
        self.file.write_all(&value.to_ne_bytes())
    }

    pub fn finish(self) -> io::Result<Stored> {
        let file = self.file.into_inner().map_err(|e| e.into_error())?;
        Ok(Stored {
            len: self.len,
            extremes: self.extremes.map(|(place, _)| place),
            file: Mutex::new((Box::new(file), Vec::new(), None)),
        })
    }
}
