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
    if malformed || text.contains('\0') {
        return Err(
            Error::new(format!("this is not readable as {} text", encoding.name())).help("save it again as UTF-8 text")
        );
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
