//! The letters of DejaVu Sans that a page uses, embedded so that its text can be searched and edited.

use pdf_writer::types::{CidFontType, FontFlags, SystemInfo, UnicodeCmap};
use pdf_writer::{Name, Pdf, Rect, Ref, Str};
use subsetter::GlyphRemapper;

use super::deflated;
use crate::plot::text::{DIGIT_HEIGHT, FONT, glyph};

const IDENTITY: SystemInfo = SystemInfo {
    registry: Str(b"Adobe"),
    ordering: Str(b"Identity"),
    supplement: 0,
};
/// PDF measures glyphs in thousandths of the size.
const PER_EM: f32 = 1000.0;
/// The width of an upright stroke. PDF asks for it, though only a substitute font would use it.
const STEM: f32 = 90.0;

/// The `n`-th letter has the code `n`, counted from 1. So one that has no glyph is still copied as itself.
#[derive(Default)]
pub(super) struct Font(Vec<char>);

impl Font {
    pub(super) fn encode(&mut self, text: &str) -> Vec<u8> {
        let code = |letter| {
            let place = self.0.iter().position(|&known| known == letter);
            let place = place.unwrap_or_else(|| {
                self.0.push(letter);
                self.0.len() - 1
            });
            (place as u16 + 1).to_be_bytes()
        };
        text.chars().flat_map(code).collect()
    }

    pub(super) fn embed(self, pdf: &mut Pdf, next: &mut Ref) -> Ref {
        let [font, glyphs, descriptor, file, to_glyph, to_unicode] = [(); 6].map(|()| next.bump());
        let (mut kept, mut numbers) = (GlyphRemapper::new(), vec![0, 0]);
        let mut letters = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
        for (&letter, code) in self.0.iter().zip(1u16..) {
            numbers.extend(kept.remap(glyph(letter).0).to_be_bytes());
            letters.pair(code, letter);
        }
        let subset = subsetter::subset(dejavu::sans::regular(), 0, &kept);
        deflated(pdf, file, &subset.expect("the embedded font is valid"));
        deflated(pdf, to_glyph, &numbers);
        deflated(pdf, to_unicode, &letters.finish());

        let name = self.name();
        let name = Name(name.as_bytes());
        let scaled = |length: f32| length * PER_EM / f32::from(FONT.units_per_em());
        let advance = |&c: &char| scaled(FONT.glyph_hor_advance(glyph(c)).unwrap_or(0).into());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(glyphs)
            .to_unicode(to_unicode);
        pdf.cid_font(glyphs)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(to_glyph)
            .widths()
            .consecutive(1, self.0.iter().map(advance));
        let all = FONT.global_bounding_box();
        let [left, bottom, right, top] =
            [all.x_min, all.y_min, all.x_max, all.y_max].map(|side| scaled(side.into()));
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC)
            .bbox(Rect::new(left, bottom, right, top))
            .italic_angle(0.0)
            .ascent(scaled(FONT.ascender().into()))
            .descent(scaled(FONT.descender().into()))
            .cap_height(DIGIT_HEIGHT as f32 * PER_EM)
            .stem_v(STEM)
            .font_file2(file);
        font
    }

    /// Six capitals in front tell subsets apart when a paper holds several figures.
    fn name(&self) -> String {
        let mix = |hash: u32, &letter: &char| hash.wrapping_mul(31).wrapping_add(letter.into());
        let hash = self.0.iter().fold(0, mix);
        let capital = |place| char::from(b'A' + (hash / 26u32.pow(place) % 26) as u8);
        (0..6).map(capital).chain("+DejaVuSans".chars()).collect()
    }
}
