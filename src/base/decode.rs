//! Bytes to text, whatever the editor or office saved them as.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::{Error, Result};

pub struct Decoded {
    /// With every line ending made `\n`.
    pub text: String,
    pub encoding: &'static Encoding,
    pub had_crlf: bool,
}

impl Decoded {
    /// Whether it is in a code page, which nothing in a file proves.
    pub fn is_guessed(&self) -> bool {
        ![UTF_8, UTF_16LE, UTF_16BE].contains(&self.encoding)
    }
}

/// Decodes by the byte-order mark, else as `stated`, else by what the bytes look like.
pub fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Decoded> {
    let (text, encoding, malformed) = stated.unwrap_or_else(|| detect(bytes)).decode(bytes);
    if let Some(at) = text.find(|c| c == '\0' || (malformed && c == char::REPLACEMENT_CHARACTER)) {
        let line = 1 + text[..at].matches('\n').count();
        return Err(
            Error::new(format!("this is not readable as {} text", encoding.name()))
                .at(line)
                .help("save it again as UTF-8 text"),
        );
    }
    let text = text
        .trim_start_matches('\u{FEFF}')
        .trim_end_matches('\u{1A}');
    let had_crlf = text.contains("\r\n");
    let text = if text.contains('\r') {
        text.replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n")
    } else {
        text.to_owned()
    };
    Ok(Decoded {
        text,
        encoding,
        had_crlf,
    })
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| {
        head.iter()
            .skip(parity)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    if zeros(0).max(zeros(1)) > head.len() / 8 {
        return if zeros(1) > zeros(0) {
            UTF_16LE
        } else {
            UTF_16BE
        };
    }
    let Err(invalid) = std::str::from_utf8(bytes) else {
        return UTF_8;
    };
    // Legacy text is almost never valid UTF-8 by chance, so this is UTF-8 that has been damaged.
    let (sound, broken) = bytes
        .utf8_chunks()
        .take(1000)
        .fold((0, 0), |(sound, broken), chunk| {
            (
                sound + chunk.valid().chars().filter(|c| !c.is_ascii()).count(),
                broken + chunk.invalid().len(),
            )
        });
    if sound > 2 * broken {
        return UTF_8;
    }
    let start = invalid.valid_up_to();
    code_page(&bytes[start.saturating_sub(64)..bytes.len().min(start + 65_536)])
}

/// What Western European text has besides ASCII, as Windows-1252 writes it.
const COMMON_IN_THE_WEST: &str = "äöüßåæøéèêàâçñáíóúãõôÄÖÜÅÆØÉÑ°§£€©®±×·•–—‘’“”«»…²³½\u{A0}";

/// A few bytes are too little for statistics, so Windows-1252 stands unless they speak against it.
fn code_page(sample: &[u8]) -> &'static Encoding {
    // In Latin scripts accented letters mostly stand alone. Other scripts come in runs.
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let in_runs = sample
        .windows(3)
        .filter(|three| three.iter().all(|byte| !byte.is_ascii()))
        .count();
    let (western, ..) = WINDOWS_1252.decode(sample);
    let is_common = |c: char| c.is_ascii() || COMMON_IN_THE_WEST.contains(c);
    if in_runs * 5 < high || western.chars().all(is_common) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if mixes_scripts(&guess.decode(sample).0) {
        WINDOWS_1252
    } else {
        guess
    }
}

/// Whether foreign letters often stand inside Latin words, as in `Jyvдskylд`.
fn mixes_scripts(text: &str) -> bool {
    let is_foreign =
        |c: char| c.is_alphabetic() && c >= '\u{370}' && !('\u{1E00}'..'\u{1F00}').contains(&c);
    let words = text
        .split(|c: char| !c.is_alphabetic())
        .filter(|word| word.contains(is_foreign));
    let mixed = words
        .clone()
        .filter(|word| word.contains(|c: char| c.is_ascii_lowercase()));
    3 * mixed.count() > words.count()
}

#[cfg(test)]
mod tests {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251};

    use super::*;

    #[test]
    fn short_texts_come_back_from_their_code_pages() {
        for (encoding, text) in [
            (WINDOWS_1252, "name = \"Jyväskylä\" # °°°°°°°°°°°°"),
            (WINDOWS_1252, "# äöü ÄÖÜ ßßß"),
            (WINDOWS_1252, "name = \"Jyväskylä\" # ¤¤¤¤¤¤¤¤¤¤¤¤"),
            (WINDOWS_1251, "name = \"Нижний Новгород\" # по переписи"),
            (SHIFT_JIS, "都道府県名,西暦（年）,人口（総数）"),
            (EUC_KR, "행정구역,총인구수,연령구간인구수"),
            (GBK, "地区,年末常住人口,单位：万人"),
        ] {
            assert_eq!(decode(&encoding.encode(text).0, None).unwrap().text, text);
        }
    }
}
