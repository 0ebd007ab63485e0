//! Numbers as people type them: `1,250.5`, `1.250,5`, `1 250`, `95%`, `−3`, `2e6`.

/// The character before the fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    Point,
    Comma,
}

impl Decimal {
    /// The only convention under which `text` is a number, if there is just one.
    pub fn shown_by(text: &str) -> Option<Decimal> {
        match (read(text, Self::Point), read(text, Self::Comma)) {
            (Some(_), None) => Some(Self::Point),
            (None, Some(_)) => Some(Self::Comma),
            _ => None,
        }
    }
}

/// Whether the two conventions read `text` as different numbers, as they do `1,250`.
pub fn is_ambiguous(text: &str) -> bool {
    matches!((read(text, Decimal::Point), read(text, Decimal::Comma)), (Some(a), Some(b)) if a != b)
}

/// Reads a number under either convention; `usual` settles the cases that fit both.
pub fn parse(text: &str, usual: Decimal) -> Result<f64, String> {
    if let Some(count) = plain_count(text) {
        return Ok(count);
    }
    read(text, Decimal::shown_by(text).unwrap_or(usual)).ok_or_else(|| match text.trim() {
        "" => "A number is needed.".into(),
        text => format!("\"{text}\" is not a number."),
    })
}

/// Reads a share. Nobody aims for 0.95%, so a bare number is a share up to 1, and percent above it.
pub fn parse_share(text: &str, usual: Decimal) -> Result<f64, String> {
    match parse(text, usual)? {
        share if text.trim_end().ends_with('%') || share <= 1.0 => Ok(share),
        _ => parse(&format!("{text}%"), usual),
    }
}

/// The whole number that a spreadsheet's arithmetic has just missed, as with 7.000000000000001. Any other stays.
pub fn without_residue(value: f64) -> f64 {
    if (value - value.round()).abs() <= 1e-12 * value.abs() { value.round() } else { value }
}

/// Digits alone, which is what the millions of cells of a history mostly are.
fn plain_count(text: &str) -> Option<f64> {
    text.parse::<u32>().ok().map(f64::from)
}

fn read(text: &str, decimal: Decimal) -> Option<f64> {
    if let Some(count) = plain_count(text) {
        return Some(count);
    }
    // A column of prices has millions of these.
    if decimal == Decimal::Point && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return text.parse().ok().filter(|number: &f64| number.is_finite());
    }
    let (mark, grouping) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let text = text.trim().trim_matches(['$', '€', '£', '¥']).trim();
    let (text, shift) = text.strip_suffix('%').map_or((text, 0), |text| (text.trim_end(), -2));
    let (sign, text) =
        text.strip_prefix(['-', '−', '–']).map_or(("", text.strip_prefix('+').unwrap_or(text)), |text| ("-", text));
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));

    let groups: Vec<&str> = whole.split([grouping, ' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’']).collect();
    let well_grouped = match groups[..] {
        [_] => true,
        // Groups of two are the Indian way: 12,34,567.
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (middle.iter().all(|group| group.len() == 3) || middle.iter().all(|group| group.len() == 2))
        }
        [] => false,
    };
    let whole = groups.concat();
    let all_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
    if !well_grouped || !all_digits || whole.len() + fraction.len() == 0 {
        return None;
    }
    // Shifting the exponent makes 99.9% exactly 0.999, which dividing by 100 would not.
    let exponent = i32::from(exponent.parse::<i16>().ok()?) + shift;
    format!("{sign}0{whole}.{fraction}0e{exponent}").parse().ok().filter(|number: &f64| number.is_finite())
}

/// Rounded to so many significant digits, but never within the whole number, nor finer than a millionth.
pub fn to_digits(value: f64, digits: i32) -> f64 {
    let decimals = (f64::from(digits) - 1.0 - libm::log10(value.abs().max(1e-9)).floor()).clamp(0.0, 6.0);
    let scale = libm::exp10(decimals);
    (value * scale).round() / scale + 0.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_numbers_as_people_type_them() {
        let cases = [
            ("1,250.5", 1250.5),
            ("1.250,5", 1250.5),
            ("1 250,5", 1250.5),
            ("1'250.5", 1250.5),
            ("12,34,567", 1_234_567.0),
            ("1.250.000", 1_250_000.0),
            ("0,125", 0.125),
            ("12,5", 12.5),
            (".5", 0.5),
            ("7.", 7.0),
            (" −3 ", -3.0),
            ("95%", 0.95),
            ("99,9 %", 0.999),
            ("2e6", 2e6),
            ("1,5E-3", 0.0015),
            ("$12", 12.0),
            ("12,50 €", 12.5),
        ];
        for (text, number) in cases {
            assert_eq!((parse(text, Decimal::Point), parse(text, Decimal::Comma)), (Ok(number), Ok(number)), "{text}");
        }
    }

    #[test]
    fn the_usual_convention_settles_what_fits_both() {
        assert!(is_ambiguous("1,250") && !is_ambiguous("1250"));
        assert_eq!((parse("1,250", Decimal::Point), parse("1,250", Decimal::Comma)), (Ok(1250.0), Ok(1.25)));
    }

    #[test]
    fn refuses_what_is_not_a_number() {
        for text in ["", "-", ".", "abc", "1,2,3", "1.2.3", "12 5", "NaN", "inf", "1e999", "5 kg", "--1", "1e"] {
            assert!(parse(text, Decimal::Point).is_err(), "{text}");
        }
    }
}
