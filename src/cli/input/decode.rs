//! Bytes → lines of UTF-8, a block at a time.

use std::io::{self, Cursor, Read};

use encoding_rs::{Decoder, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BLOCK: u64 = 1 << 16;
/// No row of a table is so long, and holding a whole file as one would exhaust the memory.
const LONGEST_LINE: usize = 1 << 20;

const NOT_TEXT: &str = "the file is not plain text; export the table as CSV, in UTF-8";

/// Text whose every line ends in `\n`.
pub(super) struct Decoded {
    source: Box<dyn Read>,
    /// For UTF-16. Otherwise each line is in UTF-8 if it can be, or else in the Western code page.
    decoder: Option<Decoder>,
    /// What has been read of the lines after `ready`.
    pending: Vec<u8>,
    ready: Cursor<Vec<u8>>,
    ended: bool,
}

impl Decoded {
    pub(super) fn new(mut source: Box<dyn Read>) -> io::Result<Decoded> {
        let mut start = Vec::new();
        source.by_ref().take(BLOCK).read_to_end(&mut start)?;
        // Digits are ASCII, whose high bytes in UTF-16 are zero.
        let zeros = |offset| {
            start
                .iter()
                .skip(offset)
                .step_by(2)
                .filter(|&&b| b == 0)
                .count()
        };
        let encoding = match Encoding::for_bom(&start) {
            Some((encoding, _)) => Some(encoding).filter(|&e| e == UTF_16LE || e == UTF_16BE),
            None if 4 * zeros(1) > start.len() => Some(UTF_16LE),
            None if 4 * zeros(0) > start.len() => Some(UTF_16BE),
            None => None,
        };
        Ok(Decoded {
            source: Box::new(Cursor::new(start).chain(source)),
            decoder: encoding.map(Encoding::new_decoder_with_bom_removal),
            pending: Vec::new(),
            ready: Cursor::default(),
            ended: false,
        })
    }

    /// Reads a block, and makes the lines that it completes ready.
    fn advance(&mut self) -> io::Result<()> {
        let mut block = Vec::new();
        self.ended = self.source.by_ref().take(BLOCK).read_to_end(&mut block)? == 0;
        if let Some(decoder) = &mut self.decoder {
            let room = decoder.max_utf8_buffer_length(block.len());
            let mut text = String::with_capacity(room.expect("a block is small"));
            let _ = decoder.decode_to_string(&block, &mut text, self.ended);
            block = text.into_bytes();
        }
        if block.contains(&0) {
            return Err(io::Error::other(NOT_TEXT));
        }
        self.pending.extend(block);
        // A `\r` at the end may be half of `\r\n`.
        let settled = self.pending.strip_suffix(b"\r").unwrap_or(&self.pending);
        let end = match settled.iter().rposition(|byte| b"\r\n".contains(byte)) {
            _ if self.ended => self.pending.len(),
            None if settled.len() > LONGEST_LINE => {
                return Err(io::Error::other(
                    "a line is longer than 1 MB; give each row a line of its own",
                ));
            }
            last => last.map_or(0, |place| place + 1),
        };
        let mut text = String::with_capacity(end + 1);
        for line in self.pending[..end].split_inclusive(|&byte| byte == b'\n') {
            match std::str::from_utf8(line) {
                Ok(line) => text += line,
                Err(_) => text += &WINDOWS_1252.decode_without_bom_handling(line).0,
            }
        }
        self.pending.drain(..end);
        // Joined files have a byte-order mark inside, and those of DOS end with Ctrl-Z.
        for (mark, meaning) in [("\r\n", "\n"), ("\r", "\n"), ("\u{feff}", ""), ("\x1a", "")] {
            if text.contains(mark) {
                text = text.replace(mark, meaning);
            }
        }
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        self.ready = Cursor::new(text.into_bytes());
        Ok(())
    }
}

impl Read for Decoded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.ready.read(buffer)? {
                0 if !self.ended && !buffer.is_empty() => self.advance()?,
                count => return Ok(count),
            }
        }
    }
}
