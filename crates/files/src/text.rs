//! Bytes to text, whatever the encoding.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

/// Takes UTF-16 or UTF-8 if the bytes fit, else the likeliest code page.
pub fn decode(bytes: &[u8]) -> String {
    decode_unicode(bytes).or_else(|| damaged_utf8(bytes)).unwrap_or_else(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        detector.guess(None, Utf8Detection::Deny).decode(bytes).0.into_owned()
    })
}

/// A stray byte among many sound accents must not turn them all into another code page's.
fn damaged_utf8(bytes: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(bytes);
    let (wide, broken) = (text.chars().filter(|letter| !letter.is_ascii()).count(), text.matches('\u{fffd}').count());
    (wide >= 5 * broken).then(|| text.trim_start_matches('\u{feff}').into())
}

/// UTF-8 or UTF-16, with or without a byte-order mark. Apart from [`decode`] because the tables of
/// code pages would swell the app's download.
pub fn decode_unicode(bytes: &[u8]) -> Option<String> {
    // Digits and punctuation make every other byte of UTF-16 a zero.
    let start = &bytes[..bytes.len().min(1024)];
    let mostly_zero =
        |offset| start.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count() * 5 > start.len();
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit)).collect::<Result<String, _>>().ok()
    };
    let text = if bytes.starts_with(b"\xff\xfe") || mostly_zero(1) {
        utf16(u16::from_le_bytes)
    } else if bytes.starts_with(b"\xfe\xff") || mostly_zero(0) {
        utf16(u16::from_be_bytes)
    } else {
        str::from_utf8(bytes).ok().map(str::to_owned)
    };
    text.map(|text| text.trim_start_matches('\u{feff}').into())
}
