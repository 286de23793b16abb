//! Model files as editors save them.

use floquet::{compile, read_model};

const MODEL: &str = "Δ0 = Δ − 𝑎 # 1 µs\nf3 = Δ0\nf1 = v·sin(ω*t)\n";

#[test]
fn every_unicode_encoding_gives_the_same_text() {
    for (mark, newline) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
        let text = format!("{mark}{}", MODEL.replace('\n', newline));
        let files: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
            text.chars()
                .flat_map(|c| u32::from(c).to_be_bytes())
                .collect(),
        ];
        for file in files {
            assert_eq!(read_model(&file).as_deref(), Ok(MODEL));
        }
    }
}

#[test]
fn a_legacy_code_page_may_hold_signs_and_any_comment() {
    let text = read_model(b"# Fr\xe9quence \x80\r\nf1 = \xb5\xb7sin(w\xd7t)\xb2 \x96 1").unwrap();
    assert!(text.ends_with("\nf1 = µ·sin(w×t)² – 1"));
    assert_eq!(compile(&text).unwrap().parameters(), ["μ"]);
}

#[test]
fn a_letter_of_an_unknown_code_page_is_not_guessed() {
    // Δ in the Greek page, Ä in the Western one.
    let error = read_model(b"f1 = a\nf3 = \xc4").unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(2), Some(6)));
    assert!(error.message().contains("0xC4") && error.message().contains("UTF-8"));
}

#[test]
fn what_is_not_a_model_file_is_refused() {
    for file in [
        &b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0"[..],
        b"\xff\xfeH\0=\0x",
        b"\0\0\0\0",
        b"f1 = v*sin(w*t)\0; f3 = Delta",
    ] {
        assert!(read_model(file).unwrap_err().message().contains("not text"));
    }
    assert!(
        read_model(&vec![b' '; 1 << 20])
            .unwrap_err()
            .message()
            .contains("64 KiB")
    );
}
