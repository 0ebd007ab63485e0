//! Bytes to text, whatever the encoding.

use crate::TableError;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::Encoding;

/// The usual code pages, each with where it is used. Any other name of the Encoding Standard will do too.
pub const CODE_PAGES: &[(&str, &str)] = &[
    ("windows-1252", "Western European"),
    ("windows-1250", "Central European"),
    ("ISO-8859-2", "Central European, ISO"),
    ("windows-1251", "Cyrillic"),
    ("windows-1253", "Greek"),
    ("windows-1254", "Turkish"),
    ("windows-1255", "Hebrew"),
    ("windows-1256", "Arabic"),
    ("windows-1257", "Baltic"),
    ("macintosh", "Mac Roman"),
    ("Shift_JIS", "Japanese"),
    ("GBK", "Simplified Chinese"),
    ("Big5", "Traditional Chinese"),
    ("EUC-KR", "Korean"),
];

/// Takes UTF-16 or UTF-8 if the bytes fit, else the likeliest code page.
pub fn decode(bytes: &[u8]) -> String {
    decode_in(bytes, None).0
}

/// With the code page, unless the bytes are Unicode, in which case a chosen one does not count.
pub(crate) fn decode_as(bytes: &[u8], code_page: Option<&str>) -> Result<(String, Option<String>), TableError> {
    let find = |name: &str| {
        let cause = || TableError(format!("\"{name}\" is not a known code page. Name one like windows-1252."));
        Encoding::for_label_no_replacement(name.as_bytes()).ok_or_else(cause)
    };
    let (text, used) = decode_in(bytes, code_page.map(find).transpose()?);
    Ok((text, used.map(|encoding| encoding.name().into())))
}

fn decode_in(bytes: &[u8], chosen: Option<&'static Encoding>) -> (String, Option<&'static Encoding>) {
    if let Some(text) = decode_unicode(bytes).or_else(|| damaged_utf8(bytes).filter(|_| chosen.is_none())) {
        return (text, None);
    }
    let encoding = chosen.unwrap_or_else(|| guess(bytes));
    (encoding.decode(bytes).0.into_owned(), Some(encoding))
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    // The detector is slow, and lines of plain ASCII tell it nothing.
    const ENOUGH_BYTES: usize = 200_000;
    let lines = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&lines.flatten().copied().take(ENOUGH_BYTES).collect::<Vec<u8>>(), false);
    detector.guess(None, Utf8Detection::Deny)
}

pub(crate) fn code_page_note(name: &str) -> String {
    format!("The file is not Unicode, and was read in the code page {name}. If names look wrong, choose another.")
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
    text.map(|mut text| {
        text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
        text
    })
}
