//! Units of measure, as exports name them.

use crate::heading::{Heading, Terms, unaccented};

const PIECES: &str = "each ea unit units un und unid piece pieces pc pcs pce pz pza pezzi nos no nr st stk stuck stuks stuk \
    unite unites unidad unidades unidade unita u item items single singles eaches einheit einheiten eenheden";
const COUNTED: [(&str, f64); 4] = [
    ("dozen dozens doz dz dzn dutzend douzaine douzaines docena docenas duzia duzias dozzina dozzine dozijn", 12.0),
    ("gross", 144.0),
    ("hundred hundreds", 100.0),
    ("thousand thousands", 1000.0),
];
const BUNDLES: &str = "box boxes bx case cases cs pack packs pk pkt pck packet carton cartons ctn crate tray bundle pallet \
    pallets pal outer inner sleeve bag bags sack roll rolls set karton kiste packung pak palette boite caisse paquet colis \
    caja cajas paquete caixa cx pacote scatola confezione cartone doos";
/// In kilograms, litres and metres.
const MEASURED: [(&str, Measure, f64); 14] = [
    ("kg kgs kilo kilos kilogram kilograms", Measure::Weight, 1.0),
    ("g gr gram grams gramm", Measure::Weight, 0.001),
    ("t ton tons tonne tonnes", Measure::Weight, 1000.0),
    ("lb lbs pound pounds", Measure::Weight, 0.453_592_37),
    ("oz ounce ounces", Measure::Weight, 0.028_349_523_125),
    ("l lt ltr litre litres liter liters", Measure::Volume, 1.0),
    ("ml", Measure::Volume, 0.001),
    ("cl", Measure::Volume, 0.01),
    ("hl", Measure::Volume, 100.0),
    ("m mtr metre metres meter meters", Measure::Length, 1.0),
    ("cm", Measure::Length, 0.01),
    ("mm", Measure::Length, 0.001),
    ("ft foot feet", Measure::Length, 0.3048),
    ("yd yard yards", Measure::Length, 0.9144),
];
const HEADINGS: Terms =
    "uom um =unit =units measure einheit mengeneinheit me meins vrkme erfme =unite unidad unidade =unita eenheid";
const BESIDE: Terms = "sales sale selling order lines line lineitem entry item product stock base usage default code name id \
    mesure medida misura";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    Pieces,
    Weight,
    Volume,
    Length,
}

/// A unit whose name tells its size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    pub measure: Measure,
    pub size: f64,
}

fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// Its words, and its numbers.
fn parts(name: &str) -> (Vec<String>, Vec<f64>) {
    let name = unaccented(name).replace("(s)", "").replace('×', "x");
    let class = |byte: &u8| (byte.is_ascii_digit() || b".,".contains(byte), byte.is_ascii_alphabetic());
    let runs = name.as_bytes().chunk_by(|a, b| class(a) == class(b)).filter_map(|run| str::from_utf8(run).ok());
    let number = |run: &str| echelon_model::number::parse(run, echelon_model::number::Decimal::Point).ok();
    let words = runs.clone().filter(|run| run.starts_with(|letter: char| letter.is_ascii_alphabetic()));
    (words.map(String::from).collect(), runs.filter_map(number).filter(|&size| size > 0.0).collect())
}

impl Unit {
    pub const PIECE: Self = Self { measure: Measure::Pieces, size: 1.0 };

    /// "Dozens", "Box of 50", "6 x 330 ml" or "Bag 25 kg". A bare "Box" is none.
    pub fn named(name: &str) -> Option<Self> {
        let (words, numbers) = parts(name);
        let has = |known: &str| words.iter().any(|word| is_among(word, known));
        let pieces = |size: f64| Some(Self { measure: Measure::Pieces, size });
        let measured = MEASURED.iter().find(|unit| has(unit.0));
        match (&numbers[..], measured, COUNTED.iter().find(|unit| has(unit.0))) {
            ([count, _], Some(_), _) if has("x") => pieces(*count),
            ([outer, inner], None, None) if has("x") => pieces(outer * inner),
            ([], ..) if has(BUNDLES) => None,
            ([] | [_], Some(&(_, measure, size)), _) => {
                Some(Self { measure, size: size * numbers.first().unwrap_or(&1.0) })
            }
            ([] | [_], _, Some((_, size))) => pieces(size * numbers.first().unwrap_or(&1.0)),
            ([count], ..) if has(BUNDLES) || has(PIECES) => pieces(*count),
            ([], ..) if has(PIECES) => pieces(1.0),
            _ => None,
        }
    }

    /// The units of stock in one. Stock is counted in pieces, or in the weight, volume or length that is named.
    pub fn in_stock(self, counted_in: Option<&str>) -> Option<f64> {
        match counted_in.and_then(Self::named).unwrap_or(Self::PIECE) {
            own if own.measure == self.measure => Some(self.size / own.size),
            _ => None,
        }
    }
}

/// Whether it names several pieces, if not how many.
pub fn is_bundle(name: &str) -> bool {
    parts(name).0.iter().any(|word| is_among(word, BUNDLES))
}

pub fn heads_units(heading: &Heading) -> bool {
    heading.has(HEADINGS) && heading.has_only(&[HEADINGS, BESIDE])
}

/// Of a column of the units of stock in one of a row's own.
pub fn heads_conversions(heading: &Heading) -> bool {
    heading.has("conversion qtyperunitofmeasure umrechnung") && !heading.has("rate currency")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_tells_its_size() {
        let sizes = [
            ("Unit(s)", None, Some(1.0)),
            ("Stück", None, Some(1.0)),
            ("Dozens", None, Some(12.0)),
            ("Box of 50", None, Some(50.0)),
            ("CS24", None, Some(24.0)),
            ("6-pack", None, Some(6.0)),
            ("Case (12 pcs)", None, Some(12.0)),
            ("24 x 330ml", None, Some(24.0)),
            ("Bag 25 kg", Some("kg"), Some(25.0)),
            ("g", Some("kg"), Some(0.001)),
            ("kg", None, None),
            ("Box", None, None),
            ("Hours", None, None),
        ];
        for (name, counted_in, size) in sizes {
            assert_eq!(Unit::named(name).and_then(|unit| unit.in_stock(counted_in)), size, "{name}");
        }
    }
}
