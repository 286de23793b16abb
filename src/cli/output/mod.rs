//! A table on its way to CSV, JSON or NPY.

mod aligned;
mod npy;
mod text;

use std::fs::File;
use std::io::{self, ErrorKind, Seek, Write};
use std::path::Path;

use rayon::prelude::*;

use self::aligned::Aligned;
use crate::destination::{Destination, extension};
use crate::table::{Column, Kind};

/// The rows of text that one thread encodes at a time.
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
    aligned: Aligned,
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
            aligned: Aligned::default(),
            buffers: vec![Vec::new(); BUFFERS.min(BUFFERS_A_THREAD * rayon::current_num_threads())],
        })
    }

    /// Takes a column for each field, of `len` rows.
    pub(super) fn write(&mut self, columns: &[&Column], len: usize) -> io::Result<()> {
        if self.rows == 0 && len > 0 && self.spool.is_none() {
            self.write_header()?;
        }
        let record = (self.format == Format::Npy).then(|| npy::record(&self.fields));
        if let (Some(record), None) = (record, &self.spool) {
            self.destination.reserve(len * record);
        }
        let (mut start, pages) = (0, self.buffers.len() / BUFFERS_A_THREAD);
        while start < len {
            let most = record.map_or(BATCH * self.buffers.len(), |record| {
                self.aligned.room(pages).div_ceil(record)
            });
            let (end, batch) = (len.min(start + most), most.div_ceil(self.buffers.len()));
            let starts = Vec::from_iter((start..end).step_by(batch));
            let encode = |(buffer, &start): (&mut Vec<u8>, &usize)| {
                let (rows, first) = (start..end.min(start + batch), self.rows + start == 0);
                match self.format {
                    Format::Csv => text::csv_rows(buffer, columns, rows),
                    Format::Json => text::json_rows(buffer, &self.fields, columns, rows, first),
                    Format::Npy => npy::rows(buffer, &self.fields, columns, rows),
                }
            };
            self.buffers.par_iter_mut().zip(&starts).for_each(encode);
            // Nothing is held back past the last of these rows.
            let (encoded, slack) = (
                &self.buffers[..starts.len()],
                record.filter(|_| end < len).unwrap_or(0),
            );
            match &mut self.spool {
                Some(spool) => self.aligned.write(spool, encoded, slack)?,
                None => self.aligned.write(&mut self.destination, encoded, slack)?,
            }
            start = end;
        }
        self.rows += len;
        Ok(())
    }

    fn write_header(&mut self) -> io::Result<()> {
        let header = match self.format {
            Format::Csv => text::csv_header(&self.fields),
            Format::Json => b"[".to_vec(),
            Format::Npy if self.shape.is_empty() => npy::header(&self.fields, &[self.rows]),
            Format::Npy => npy::header(&self.fields, &self.shape),
        };
        self.aligned.write(&mut self.destination, &[header], 0)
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
