//! One known history, written in every layout, date form and language, among columns that could mislead.

use chrono::{Datelike, Days, Months, NaiveDate};
use echelon_files::{DemandHistory, DemandOptions, DemandTable, Period};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Debug)]
struct Language {
    /// Date, product, quantity, year, month and week.
    headings: [&'static str; 6],
    /// Stock, price, order number, customer and category.
    decoys: [&'static str; 5],
    months: &'static str,
    /// From Monday.
    weekdays: &'static str,
}

#[rustfmt::skip]
static LANGUAGES: [Language; 7] = [
    Language { headings: ["Date", "SKU", "Units sold", "Year", "Month", "Week"], decoys: ["Stock on hand", "Price", "Order no", "Customer", "Product category"],
        months: "January February March April May June July August September October November December", weekdays: "Monday Tuesday Wednesday Thursday Friday Saturday Sunday" },
    Language { headings: ["Datum", "Artikelnummer", "Menge", "Jahr", "Monat", "KW"], decoys: ["Bestand", "Preis", "Auftragsnummer", "Kunde", "Warengruppe"],
        months: "Januar Februar März April Mai Juni Juli August September Oktober November Dezember", weekdays: "Montag Dienstag Mittwoch Donnerstag Freitag Samstag Sonntag" },
    Language { headings: ["Date", "Code article", "Quantité", "Année", "Mois", "Semaine"], decoys: ["Stock", "Prix", "N° commande", "Client", "Famille"],
        months: "janvier février mars avril mai juin juillet août septembre octobre novembre décembre", weekdays: "lundi mardi mercredi jeudi vendredi samedi dimanche" },
    Language { headings: ["Fecha", "Código de producto", "Cantidad", "Año", "Mes", "Semana"], decoys: ["Existencias", "Precio", "Nº pedido", "Cliente", "Categoría"],
        months: "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre", weekdays: "lunes martes miércoles jueves viernes sábado domingo" },
    Language { headings: ["Data", "Produto", "Quantidade", "Ano", "Mês", "Semana"], decoys: ["Estoque", "Preço", "Nº pedido", "Cliente", "Categoria"],
        months: "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro", weekdays: "segunda-feira terça-feira quarta-feira quinta-feira sexta-feira sábado domingo" },
    Language { headings: ["Data", "Codice articolo", "Quantità", "Anno", "Mese", "Settimana"], decoys: ["Giacenza", "Prezzo", "Numero ordine", "Cliente", "Categoria"],
        months: "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre", weekdays: "lunedì martedì mercoledì giovedì venerdì sabato domenica" },
    Language { headings: ["Datum", "Artikelcode", "Aantal", "Jaar", "Maand", "Week"], decoys: ["Voorraad", "Prijs", "Ordernummer", "Klant", "Productgroep"],
        months: "januari februari maart april mei juni juli augustus september oktober november december", weekdays: "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag" },
];
const PRODUCTS: [&str; 3] = ["00417", "TW-104", "00052"];
/// `{M}` and `{W}` are the names of the month and the weekday, and a bar parts two columns. The first of each is plain.
#[rustfmt::skip]
const DAYS: &[&str] = &[
    "%Y-%m-%d", "%Y/%-m/%-d", "%Y%m%d", "%d.%m.%Y", "%d/%m/%Y", "%-m/%-d/%Y", "%-m/%-d/%y 8:26", "%y-%m-%d", "%-d {M} %Y", "%d-%b-%y",
    "{M} %-d, %Y", "{W}, %-d {M} %Y", "%Y-%m-%dT09:30:00",
];
const WEEKS: &[&str] = &["%Y-%m-%d", "%d.%m.%Y", "%-m/%-d/%y", "%G-W%V", "KW %V/%G", "%G|%-V"];
const MONTHS: &[&str] = &["%Y-%m", "%m/%Y", "%b-%y", "{M} %Y", "%Y%m", "%Y-%m-%d", "%d/%m/%Y", "%Y|%-m", "%Y|{M}"];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Rows,
    ColumnPerSeries,
    ColumnPerPeriod,
}

#[derive(Debug)]
struct Case {
    language: &'static Language,
    layout: Layout,
    period: Period,
    form: &'static str,
    first: NaiveDate,
    /// By product, then by period.
    units: Vec<Vec<u32>>,
    has_decoys: [bool; 5],
    /// Orders the columns.
    shuffle: u32,
}

fn cases() -> impl Strategy<Value = Case> {
    let layouts =
        prop::sample::select(&[Layout::Rows, Layout::Rows, Layout::ColumnPerSeries, Layout::ColumnPerPeriod][..]);
    let units =
        (14..40_usize).prop_flat_map(|periods| prop::collection::vec(prop::collection::vec(2..60_u32, periods), 3));
    let choices = (
        0..7_usize,
        layouts,
        0..3_usize,
        any::<prop::sample::Index>(),
        0..1500_u64,
        units,
        any::<[bool; 5]>(),
        any::<u32>(),
    );
    choices.prop_map(|(language, layout, period, form, offset, units, has_decoys, shuffle)| {
        let day = NaiveDate::from_ymd_opt(2019, 1, 1).unwrap() + Days::new(offset);
        let (period, forms, first) = [
            (Period::Day, DAYS, day),
            (Period::Week, WEEKS, day.week(chrono::Weekday::Mon).first_day()),
            (Period::Month, MONTHS, day.with_day(1).unwrap()),
        ][period];
        let form = Some(*form.get(forms))
            .filter(|form| layout != Layout::ColumnPerPeriod || !form.contains('|'))
            .unwrap_or(forms[0]);
        Case { language: &LANGUAGES[language], layout, period, form, first, units, has_decoys, shuffle }
    })
}

impl Case {
    fn when(&self, nth: usize) -> Vec<String> {
        let date = match self.period {
            Period::Month => self.first + Months::new(nth as u32),
            other => self.first + Days::new(nth as u64 * u64::from(other.days())),
        };
        let name = |names: &'static str, nth: u32| names.split(' ').nth(nth as usize).unwrap();
        let form = self.form.replace("{M}", name(self.language.months, date.month0()));
        let form = form.replace("{W}", name(self.language.weekdays, date.weekday().num_days_from_monday()));
        date.format(&form).to_string().split('|').map(String::from).collect()
    }

    fn decoys(&self, allowed: &[usize], product: usize, nth: usize) -> Vec<(String, String)> {
        let row = 3 * nth + product;
        let values = [
            (900 - 7 * nth).to_string(),
            format!("{}.95", 3 + product),
            (45_000 + row).to_string(),
            format!("Firm {}", row % 7),
            ["Tea", "Tea", "Jam"][product].into(),
        ];
        allowed
            .iter()
            .filter(|&&at| self.has_decoys[at])
            .map(|&at| (self.language.decoys[at].into(), values[at].clone()))
            .collect()
    }

    fn text(&self) -> String {
        let ([date, product, quantity, year, month, week], periods) = (self.language.headings, self.units[0].len());
        let dates = |nth: usize| {
            let headings = if self.form.contains('|') {
                vec![year, if self.period == Period::Week { week } else { month }]
            } else {
                vec![date]
            };
            headings.into_iter().map(String::from).zip(self.when(nth)).collect::<Vec<_>>()
        };
        let named = |own: usize| vec![(product.to_owned(), PRODUCTS[own].to_owned())];
        let rows: Vec<Vec<(String, String)>> = match self.layout {
            Layout::Rows => Vec::from_iter((0..3 * periods).map(|row| {
                let (own, nth) = (row % 3, row / 3);
                let units = vec![(quantity.into(), self.units[own][nth].to_string())];
                let mut cells: Vec<_> = (1_u32..)
                    .zip([dates(nth), named(own), units, self.decoys(&[0, 1, 2, 3, 4], own, nth)].concat())
                    .collect();
                cells.sort_by_key(|(place, _)| self.shuffle.rotate_left(5 * place) % 101);
                cells.into_iter().map(|cell| cell.1).collect()
            })),
            Layout::ColumnPerSeries => Vec::from_iter((0..periods).map(|nth| {
                let units = (0..3).map(|own| (PRODUCTS[own].into(), self.units[own][nth].to_string())).collect();
                [dates(nth), units, self.decoys(&[0, 1], 0, nth)].concat()
            })),
            Layout::ColumnPerPeriod => Vec::from_iter((0..3).map(|own| {
                let units =
                    (0..periods).map(|nth| (self.when(nth).remove(0), self.units[own][nth].to_string())).collect();
                [self.decoys(&[4], own, 0), named(own), self.decoys(&[1], own, 0), units, self.decoys(&[0], own, 0)]
                    .concat()
            })),
        };
        let line = |cells: Vec<&str>| cells.join(";") + "\n";
        let headings = line(rows[0].iter().map(|cell| &*cell.0).collect());
        headings + &rows.iter().map(|row| line(row.iter().map(|cell| &*cell.1).collect())).collect::<String>()
    }

    fn is_read_as(&self, history: &DemandHistory) -> bool {
        let expected = PRODUCTS
            .iter()
            .zip(&self.units)
            .map(|(name, units)| (name.to_string(), units.iter().map(|&units| Some(f64::from(units))).collect()));
        (history.period, history.start.clone()) == (self.period, Some(self.first.to_string()))
            && history.series.iter().map(|series| (series.name(), series.values.clone())).eq(expected)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 600, rng_seed: RngSeed::Fixed(3), failure_persistence: None, max_shrink_iters: 200, ..Default::default() })]

    #[test]
    fn a_history_is_read_back_equal_or_with_a_doubt_that_has_the_right_answer(case in cases()) {
        let text = case.text();
        let read = |options: &DemandOptions| DemandTable::read(text.as_bytes(), options).unwrap().history.unwrap_or_else(|cause| panic!("{cause}\n{text}"));
        let history = read(&DemandOptions::default());
        let mut answers = history.doubts.iter().flat_map(|doubt| &doubt.answers);
        prop_assert!(case.is_read_as(&history) || answers.any(|answer| case.is_read_as(&read(&answer.options))), "{:?}\n{:?}\n{text}", history.notes, history.doubts);
        // Only a date of small numbers can mean two things.
        let is_open = case.form.contains("%y") || case.form.starts_with("%d/") || case.form.starts_with("%-m/") || case.form == "%Y%m";
        // Random units may all fall at once in the last period, which is then rightly doubted.
        let total = |nth: usize| case.units.iter().map(|units| units[nth]).sum::<u32>();
        let last = case.units[0].len() - 1;
        let ends_thin = (last.saturating_sub(10)..last).all(|nth| total(nth) > 2 * total(last));
        prop_assert!(is_open || ends_thin || history.doubts.is_empty(), "{}\n{text}", history.doubts[0]);
    }
}
