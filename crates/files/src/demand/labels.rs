//! What the statuses, types and locations of a list say of each row.

use super::body::{Body, Column};
use super::doubt::Remarks;
use super::movements::Movement;
use crate::cells::Line;
use crate::heading::{self, Heading, Terms};
use crate::places::Place;
use foldhash::fast::FixedState;
use std::collections::HashMap;

const CANCELLED: Terms = "cancel void voided storn annul anulad reject abgelehnt draft entwurf brouillon borrador quote quotation estimate failed refunded deleted";
const CREDITS: Terms = "return refund credit retour gutschrift avoir devolucion devolucao reso";
const ISSUES: Terms = "issue issued sale sales sold out outbound shipment consumption usage pick invoice abgang ausgang verkauf entnahme sortie vente salida venta saida venda uscita vendita scarico uitgifte verkoop";
const OTHER_MOVEMENTS: Terms = "receipt received purchase in inbound adjust adjmt output transfer opening scrap bill =count zugang eingang einkauf umlagerung inventur entree achat reception entrada compra ajuste entrata acquisto =carico ontvangst inkoop";
/// Stages of an order that stands, and ways to sell.
const OF_DEMAND: Terms = "paid unpaid pending fulfil deliver *ship complet closed open done confirm process progress approv \
    authori resolved disputed hold new ok active posted billed invoic order ordered locked transit dispatch packed picked returned \
    partial success final overdue sent online offline store retail wholesale web pos phone standard regular normal cash card \
    b c offen geliefert erledigt bezahlt abgeschlossen livre paye entregad entregue pagad pago consegnat geleverd betaald";
/// SAP's movement types for deliveries to customers and for consumption, and those that take them back.
const SAP_ISSUES: &str = "201 221 231 241 251 261 281 291 543 601 633";
const SAP_CREDITS: &str = "202 222 232 242 252 262 282 292 544 602 634 651 653 655 657";
/// A column with more different texts is no status.
const MOST_KINDS: usize = 20;
/// So many of the rarest values are offered as answers.
const MOST_OFFERED: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Cancelled,
    Credit,
    Issue,
    OtherMovement,
    Unknown,
}

fn kind_of_words(text: &str) -> Kind {
    let words = Heading::new(text);
    match () {
        () if words.has("not no non nicht partial partially") => Kind::Unknown,
        () if words.has(CANCELLED) => Kind::Cancelled,
        () if words.has("transfer adjust purchase supplier vendor") => Kind::OtherMovement,
        // An order that was returned did leave the shelf, and "Credit card" is a way to pay.
        () if words.has(CREDITS) && !words.has("returned returning card") => Kind::Credit,
        () if words.has(ISSUES) && !words.has("for of invoiced") => Kind::Issue,
        () if words.has(OTHER_MOVEMENTS) && !words.has("progress process transit store") => Kind::OtherMovement,
        () => Kind::Unknown,
    }
}

fn is_among(text: &str, codes: &str) -> bool {
    codes.split(' ').any(|code| code == text)
}

/// How the values of a [`Label`] are written.
#[derive(Clone, Copy, PartialEq)]
enum Code {
    Words,
    /// Odoo's statuses of a sale, among which "sent" is a quotation.
    Odoo,
    Sap,
    /// The locations that goods went to, with the column of those that they came from.
    From(usize),
}

/// A column that tells what kind of row each is.
#[derive(Clone, Copy)]
pub struct Label {
    pub column: usize,
    code: Code,
}

impl Label {
    /// `free` has the columns that are neither names nor quantities.
    pub fn all(body: &Body, free: &[usize]) -> Vec<Self> {
        let headed = |terms: Terms| {
            let fits =
                |column: &Column| column.heading.has(terms) && column.heading.has_only(&[terms, heading::SITES, "id"]);
            body.columns.iter().position(|column| column.is_text() && fits(column))
        };
        let route = headed("to destination dest nach vers").zip(headed("from source von origin depuis"));
        let of_column = |&at: &usize| {
            let Column { heading, sample, distinct, .. } = &body.columns[at];
            let is_anothers = heading.has_any(&[
                heading::CUSTOMERS,
                heading::PRODUCTS,
                heading::SITES,
                heading::DATES,
                "payment card",
            ]);
            let is_headed = heading.has_any(&[heading::STATUSES, heading::MOVEMENTS]) && !is_anothers;
            let is_short = |text: &&str| text.len() <= 3 && !text.contains(['.', ',', '-']);
            let code = match () {
                () if !is_headed || sample.is_empty() => return None,
                () if sample.iter().all(|text| text.len() == 3)
                    && sample.iter().any(|text| is_among(text, SAP_ISSUES)) =>
                {
                    Code::Sap
                }
                () if *distinct > MOST_KINDS || !(body.columns[at].is_text() || sample.iter().all(is_short)) => {
                    return None;
                }
                () if sample.contains(&"sale") && heading.has(heading::STATUSES) => Code::Odoo,
                () => Code::Words,
            };
            Some(Self { column: at, code })
        };
        free.iter()
            .filter_map(of_column)
            .chain(route.map(|(to, from)| Self { column: to, code: Code::From(from) }))
            .collect()
    }

    pub fn columns(self) -> impl Iterator<Item = usize> {
        [Some(self.column), if let Code::From(from) = self.code { Some(from) } else { None }].into_iter().flatten()
    }

    fn texts<'a>(self, row: &Line<'a>) -> [&'a str; 2] {
        [row.text(self.column), if let Code::From(from) = self.code { row.text(from) } else { "" }]
    }

    fn kind(self, [text, from]: [&str; 2]) -> Kind {
        match self.code {
            Code::Odoo if text == "sent" => Kind::Cancelled,
            Code::Words | Code::Odoo => kind_of_words(text),
            Code::Sap if is_among(text, SAP_ISSUES) => Kind::Issue,
            Code::Sap if is_among(text, SAP_CREDITS) => Kind::Credit,
            // A company's own types begin with 9 or a letter.
            Code::Sap if text.starts_with(|first| ('1'..='8').contains(&first)) => Kind::OtherMovement,
            Code::Sap => Kind::Unknown,
            Code::From(_) => match [from, text].map(Place::of) {
                [_, Place::Consumer] => Kind::Issue,
                [Place::Consumer, _] => Kind::Credit,
                _ => Kind::OtherMovement,
            },
        }
    }

    /// Of each row.
    pub fn kinds(self, rows: &[Movement]) -> Vec<Kind> {
        let mut known = HashMap::with_hasher(FixedState::default());
        rows.iter()
            .map(|row| *known.entry(self.texts(&row.row)).or_insert_with_key(|&texts| self.kind(texts)))
            .collect()
    }

    fn is_understood(self, text: &str) -> bool {
        let kind = self.kind([text, ""]);
        let is_plain = || self.code == Code::Words && Heading::new(text).has(OF_DEMAND) && text.len() > 1;
        text.is_empty() || matches!(kind, Kind::Issue | Kind::Credit | Kind::Cancelled) || is_plain()
    }

    /// Asks about values that are not understood, if one item has rows with different values.
    pub fn review(self, rows: &[Movement], body: &Body, remarks: &mut Remarks) {
        let (mut counts, mut first) =
            (HashMap::with_hasher(FixedState::default()), HashMap::with_hasher(FixedState::default()));
        let (heading, mut varies) = (&body.headings[self.column], false);
        for Movement { row, series, .. } in rows {
            let text = row.text(self.column);
            *counts.entry(text).or_insert(0_usize) += 1;
            varies = varies || *first.entry(series).or_insert(text) != text;
        }
        let mut unclear: Vec<(usize, &str)> = counts
            .into_iter()
            .filter(|(text, _)| !self.is_understood(text))
            .map(|(text, count)| (count, text))
            .collect();
        // "State" is as often a part of an address.
        let is_place =
            body.columns[self.column].heading.has("state estado") && !body.columns[self.column].heading.has("order");
        if !varies || unclear.is_empty() || is_place || remarks.asked.left_out.iter().any(|said| said.0 == *heading) {
            return;
        }
        unclear.sort_unstable();
        let answer = |label: String, values: Vec<String>| {
            remarks.answer(label, |options| options.left_out.push((heading.clone(), values)))
        };
        let without = unclear
            .iter()
            .take(MOST_OFFERED)
            .map(|(_, text)| answer(format!("Without \"{text}\""), vec![(*text).into()]));
        let answers: Vec<_> = [answer("All are demand".into(), Vec::new())].into_iter().chain(without).collect();
        let values = crate::some_of(unclear.iter().rev().map(|own| own.1));
        remarks.distrust(
            format!("It is not known what is meant by {values} under \"{heading}\". Are those rows demand?"),
            answers,
        );
        self.offer(body, remarks);
    }

    /// Lists its values, for the user to choose among.
    pub fn offer(self, body: &Body, remarks: &mut Remarks) {
        let values: std::collections::BTreeSet<&str> =
            body.rows().map(|row| row.text(self.column)).filter(|text| !text.is_empty()).collect();
        let values = values.into_iter().take(2 * MOST_KINDS).map(String::from).collect();
        remarks.unclear_labels.push((body.headings[self.column].clone(), values));
    }
}
