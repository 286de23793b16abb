//! The bytes of a model file → text.

use floquet_codegen::{Diagnostic, Span, limits};

use super::ModelError;

/// The longest text and a byte-order mark in UTF-32, which spends four bytes on an ASCII character.
const LARGEST_FILE: usize = 4 * (limits::TEXT + 1);
/// With under one zero in this many bytes a file is no UTF-16, where ASCII makes one in two a zero.
const BYTES_PER_STRAY_ZERO: usize = 8;

/// Decodes a model file, for [`compile`](crate::compile).
///
/// UTF-8, UTF-16 and UTF-32 are told apart, with or without a byte-order mark, and every line ends
/// in `\n` afterwards. Other files are in a legacy code page, which they do not name. Their
/// comments may hold anything, and their formulas ASCII and the signs of the Western page, such as
/// `·`, `×` and `²`. A letter would be a guess, and is refused.
///
/// ```
/// let text = floquet::read_model(b"\xef\xbb\xbff1 = v*sin(w*t)\r\nf3 = Delta\r\n")?;
/// assert_eq!(text, "f1 = v*sin(w*t)\nf3 = Delta\n");
/// # Ok::<(), floquet::ModelError>(())
/// ```
pub fn read_model(bytes: &[u8]) -> Result<String, ModelError> {
    if bytes.len() > LARGEST_FILE {
        return Err(ModelError::new(
            "the file is larger than the limit of 64 KiB of model text; check that it is the model"
                .to_owned(),
        ));
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, _, 0, 0, ..] if bytes[..2] != [0, 0] => {
            utf32(bytes, u32::from_le_bytes)
        }
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(bytes, u16::from_be_bytes),
        // A stray zero byte in what is otherwise UTF-8.
        _ if std::str::from_utf8(bytes).is_ok()
            && (1..bytes.len() / BYTES_PER_STRAY_ZERO)
                .contains(&bytes.iter().filter(|&&byte| byte == 0).count()) =>
        {
            None
        }
        // Every model holds ASCII, whose high bytes in UTF-16 are zero.
        _ if bytes.contains(&0) => {
            let zeros = |offset| {
                bytes
                    .iter()
                    .skip(offset)
                    .step_by(2)
                    .filter(|&&byte| byte == 0)
                    .count()
            };
            utf16(
                bytes,
                if zeros(1) >= zeros(0) {
                    u16::from_le_bytes
                } else {
                    u16::from_be_bytes
                },
            )
        }
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => Some(text.to_owned()),
            Err(_) => Some(code_page(
                bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes),
            )?),
        },
    };
    let text = text.filter(|text| !text.contains('\0')).ok_or_else(|| {
        ModelError::new(
            "the file is not text: it holds zero bytes, or is cut short; save the model as plain text in UTF-8"
                .to_owned(),
        )
    })?;
    Ok(text
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    char::decode_utf16(units.iter().copied().map(unit))
        .collect::<Result<_, _>>()
        .ok()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    units
        .iter()
        .map(|&bytes| char::from_u32(unit(bytes)))
        .collect()
}

fn code_page(bytes: &[u8]) -> Result<String, ModelError> {
    let mut text = String::new();
    let mut in_comment = false;
    let mut unknown = None;
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            in_comment = (in_comment || c == '#') && !matches!(c, '\n' | '\r');
            text.push(c);
        }
        for &byte in chunk.invalid() {
            let start = text.len();
            match byte {
                0xa0 | 0xb2 | 0xb3 | 0xb5 | 0xb7 | 0xb9 | 0xd7 | 0xf7 => {
                    text.push(char::from(byte))
                }
                0x95 => text.push('•'),
                0x96 | 0x97 => text.push('–'),
                _ => {
                    text.push(char::REPLACEMENT_CHARACTER);
                    if !in_comment {
                        unknown = unknown.or(Some((
                            byte,
                            Span {
                                start,
                                end: text.len(),
                            },
                        )));
                    }
                }
            }
        }
    }
    let Some((byte, span)) = unknown else {
        return Ok(text);
    };
    let message = format!(
        "the file is not UTF-8, and the byte 0x{byte:02X} is a different letter in each code page; save the file as UTF-8"
    );
    Err(ModelError::at(&[Diagnostic { span, message }], &text))
}
