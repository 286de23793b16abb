//! A table on its way to CSV, JSON or NPY.

mod npy;
mod text;

use std::fs::File;
use std::io::{self, ErrorKind, IoSlice, Seek, Write};
use std::path::Path;

use rayon::prelude::*;

use crate::destination::{Destination, extension};
use crate::table::{Column, Kind};

/// Rows that one thread encodes at a time.
const BATCH: usize = 1024;
/// The most batches that go to one system call, and that one thread encodes: they stay in the cache.
const BUFFERS: usize = 16;
const BUFFERS_A_THREAD: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Csv,
    Json,
    Npy,
}

/// Writes nothing before the first row, so that a run which fails early leaves no header.
pub(super) struct TableWriter {
    destination: Destination,
    format: Format,
    fields: Vec<(String, Kind)>,
    /// Empty if the number of rows is known only at the end.
    shape: Vec<usize>,
    /// Holds back the rows of an NPY file until its header can be written.
    spool: Option<File>,
    rows: usize,
    buffers: Vec<Vec<u8>>,
}

impl TableWriter {
    /// The format is the one named, or else that of the path's extension.
    pub(super) fn open(
        path: Option<&Path>,
        format: Option<String>,
        fields: Vec<(String, Kind)>,
        shape: Vec<usize>,
    ) -> io::Result<TableWriter> {
        let destination = path.map_or(Ok(Destination::Stdout), Destination::open)?;
        let is_file = matches!(destination, Destination::Staged { .. });
        let format = match format.or_else(|| extension(path?)).as_deref() {
            Some("csv") => Format::Csv,
            Some("json") => Format::Json,
            Some("npy") => Format::Npy,
            None if !is_file => Format::Csv,
            other => {
                let message = match other {
                    Some("svg" | "png" | "pdf") => {
                        "--output takes .csv, .json or .npy; for a picture use --plot"
                    }
                    _ => {
                        "unknown type of table; end the name with .csv, .json or .npy, or give --format"
                    }
                };
                return Err(io::Error::new(ErrorKind::InvalidInput, message));
            }
        };
        let spooled = format == Format::Npy && shape.is_empty();
        Ok(TableWriter {
            spool: spooled.then(|| destination.scratch_file()).transpose()?,
            destination,
            format,
            fields,
            shape,
            rows: 0,
            buffers: vec![Vec::new(); BUFFERS.min(BUFFERS_A_THREAD * rayon::current_num_threads())],
        })
    }

    /// Takes a column for each field, of `len` rows.
    pub(super) fn write(&mut self, columns: &[&Column], len: usize) -> io::Result<()> {
        if self.rows == 0 && len > 0 && self.spool.is_none() {
            self.write_header()?;
        }
        if self.format == Format::Npy && self.spool.is_none() {
            self.destination.reserve(len * npy::record(&self.fields));
        }
        let starts: Vec<usize> = (0..len).step_by(BATCH).collect();
        for starts in starts.chunks(self.buffers.len()) {
            let encode = |(buffer, &start): (&mut Vec<u8>, &usize)| {
                let (rows, first) = (start..len.min(start + BATCH), self.rows + start == 0);
                match self.format {
                    Format::Csv => text::csv_rows(buffer, columns, rows),
                    Format::Json => text::json_rows(buffer, &self.fields, columns, rows, first),
                    Format::Npy => npy::rows(buffer, &self.fields, columns, rows),
                }
            };
            self.buffers.par_iter_mut().zip(starts).for_each(encode);
            let encoded = &self.buffers[..starts.len()];
            match &mut self.spool {
                Some(spool) => write_together(spool, encoded)?,
                None => write_together(&mut self.destination, encoded)?,
            }
        }
        self.rows += len;
        Ok(())
    }

    fn write_header(&mut self) -> io::Result<()> {
        self.destination.write_all(&match self.format {
            Format::Csv => text::csv_header(&self.fields),
            Format::Json => b"[".to_vec(),
            Format::Npy if self.shape.is_empty() => npy::header(&self.fields, &[self.rows]),
            Format::Npy => npy::header(&self.fields, &self.shape),
        })
    }

    /// Ends the table and puts its file in place.
    pub(super) fn commit(mut self) -> io::Result<()> {
        if self.rows == 0 || self.spool.is_some() {
            self.write_header()?;
        }
        if let Some(spool) = &mut self.spool {
            spool.rewind()?;
            io::copy(spool, &mut self.destination)?;
        }
        if self.format == Format::Json {
            self.destination.write_all(b"\n]\n")?;
        }
        self.destination.commit()
    }
}

/// A file system takes large writes at a lower cost for each byte.
fn write_together(out: &mut impl Write, buffers: &[Vec<u8>]) -> io::Result<()> {
    let mut slices: Vec<IoSlice> = buffers.iter().map(|bytes| IoSlice::new(bytes)).collect();
    let mut left = &mut slices[..];
    while !left.is_empty() {
        match out.write_vectored(left) {
            Ok(0) => return Err(ErrorKind::WriteZero.into()),
            Ok(written) => IoSlice::advance_slices(&mut left, written),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
