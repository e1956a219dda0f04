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

/// Decodes by the byte-order mark, else as `stated`, else by what the bytes look like.
pub fn decode(bytes: &[u8], stated: Option<&'static Encoding>) -> Result<Decoded> {
    let (text, encoding, malformed) = stated.unwrap_or_else(|| detect(bytes)).decode(bytes);
    if let Some(at) = text.find(|c| c == '\0' || (malformed && c == char::REPLACEMENT_CHARACTER)) {
        let line = 1 + text[..at].matches('\n').count();
        return Err(Error::new(format!("this is not readable as {} text", encoding.name()))
            .at(line)
            .help("save it again as UTF-8 text"));
    }
    let text = text.trim_start_matches('\u{FEFF}').trim_end_matches('\u{1A}');
    let had_crlf = text.contains("\r\n");
    let text = if text.contains('\r') {
        text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.to_owned()
    };
    Ok(Decoded { text, encoding, had_crlf })
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let head = &bytes[..bytes.len().min(4096)];
    let zeros = |parity: usize| head.iter().skip(parity).step_by(2).filter(|byte| **byte == 0).count();
    if zeros(0).max(zeros(1)) > head.len() / 8 {
        return if zeros(1) > zeros(0) { UTF_16LE } else { UTF_16BE };
    }
    let Err(invalid) = std::str::from_utf8(bytes) else {
        return UTF_8;
    };
    // Legacy text is almost never valid UTF-8 by chance, so this is UTF-8 that has been damaged.
    let (sound, broken) = bytes.utf8_chunks().take(1000).fold((0, 0), |(sound, broken), chunk| {
        (sound + chunk.valid().chars().filter(|c| !c.is_ascii()).count(), broken + chunk.invalid().len())
    });
    if sound > 2 * broken {
        return UTF_8;
    }
    // In Latin scripts accented letters mostly stand alone, and a few of them are too little for
    // statistics: Windows-1252 is then by far the likeliest. Other scripts come in runs.
    let sample = &bytes[invalid.valid_up_to().saturating_sub(64)..bytes.len().min(invalid.valid_up_to() + 65_536)];
    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    let in_runs = sample.windows(3).filter(|three| three.iter().all(|byte| !byte.is_ascii())).count();
    if in_runs * 5 < high {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    detector.guess(None, Utf8Detection::Deny)
}
