//! What a heading says of its column, in English, German, French, Spanish, Portuguese, Italian and Dutch.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Terms set apart by spaces, in lower case and without accents. One of five letters or more counts anywhere in a
/// heading, since words run together in `Bestellmenge` and `ORDERDATE`. A shorter one must be a whole word. A `*` or
/// an `=` before a term asks for the one or the other.
pub type Terms = &'static str;

pub const DATES: Terms = "*date datum fecha data dt datetime timestamp ds budat erdat fkdat when";
pub const DAYS: Terms = "day tag jour dia giorno dag";
pub const WEEKS: Terms =
    "week wk kw weeknum weekno weeknr yearweek weekofyear =woche kalenderwoche semaine =semana settimana";
pub const MONTHS: Terms = "=month yearmonth monthno monthnum monthname =monat mois mes mese =maand";
pub const QUARTERS: Terms = "=quarter qtr =quartal trimestre kwartaal";
pub const YEARS: Terms = "year yr jahr annee ano anno jaar";
pub const PERIODS: Terms = "=period periode periodo time";

/// Of a date that closes its period.
pub const ENDS: Terms = "end =ending =ended =weekending =weekended we";

pub const CODES: Terms = "id *code no nr num number nummer numero ref reference referencia codigo codice cod key nbr";
pub const SKUS: Terms = "*sku stockcode matnr";
pub const BARCODES: Terms = "ean upc gtin barcode asin plu isbn";
pub const PRODUCTS: Terms =
    "*item product produkt produit produto prodott artikel article articulo articolo artigo material part variant";
pub const DESCRIPTIONS: Terms = "name descri bezeichnung designation libelle omschrijving nombre nome naam nom title";
pub const GROUPS: Terms = "line categor catagor kategor group grupp grupo groep famil class =brand marke marca dept department type typ tipo segment";
pub const SITES: Terms = "site warehouse store shop location branch depot outlet plant werk werks filial lager lagerort standort =magasin entrepot boutique tienda almacen sucursal loja armazem deposito negozio magazzino winkel magazijn vestiging";
pub const CUSTOMERS: Terms = "customer client account buyer member kunde klant debiteur debtor shipto soldto";
pub const SUPPLIERS: Terms = "supplier vendor lieferant fournisseur proveedor fornecedor fornitore leverancier";
pub const DOCUMENTS: Terms = "=order orderid orderno ordernumber invoice receipt transaction document ticket row auftrag beleg rechnung bestellnummer commande facture pedido factura fatura ordine fattura factuur";
pub const STATUSES: Terms = "status statut estado stato situacao etat state";
pub const MOVEMENTS: Terms = "movement bwart mvt type typ kind direction bewegung buchungsart belegart mouvement movimiento movimento tipo mutatie soort causale transaction operation";

pub const SOLD: Terms = "sold demand consum usage issued issues out verkauft absatz bedarf nachfrage verbrauch abgang vendu vendid sortie salida saida domanda uscit verkocht afzet vraag verbruik";
pub const COUNTS: Terms = "*qty quantit units pieces pcs =cases =count cnt menge anzahl stuck stk qte unites cantidad unidades quantidade qtd qtde qta pezzi aantal hoeveelheid stuks";
pub const SALES: Terms = "sales sale verkauf vente venta venda vendit verkoop";
pub const MONEY: Terms = "revenue value turnover income dollar usd eur gbp umsatz wert betrag montant valeur importe valor ingreso receita importo fatturato omzet bedrag waarde money";
pub const PRICES: Terms = "price rate preis prix precio preco prezzo prijs";
pub const STOCK: Terms =
    "stock onhand soh inventor balance availab bestand vorrat existencia estoque giacenza scorta voorraad saldo";
pub const RECEIPTS: Terms = "receiv receipts in zugang eingang entree entrada entrat ontvang";
/// Figures that stand beside sales and are not.
pub const OTHER_FIGURES: Terms = "price preis prix precio preco prezzo prijs *cost kosten cout custo margin profit tax vat discount rabatt freight weight gewicht rate rating percent pct index forecast predict budget plan target prognose prevision return retour cancel reorder backorder onorder min max minimum maximum safety pack size lead temperature promo promotion onpromotion holiday flag hour weekday dayofweek age zip postal phone lat lon latitude longitude";
/// Texts that stand beside names and are not.
pub const OTHER_TEXTS: Terms = "note notes comment remark bemerkung payment currency unit uom einheit gender weekday wochentag address street email phone salesperson rep user approv mode priority holiday promo season";

/// In lower case, without accents.
pub fn unaccented(text: &str) -> String {
    match text.is_ascii() {
        true => text.to_ascii_lowercase(),
        false => text.to_lowercase().nfkd().filter(|&letter| !is_combining_mark(letter)).collect(),
    }
}

#[derive(Clone, Debug)]
pub struct Heading {
    words: Vec<String>,
    joined: String,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let (mut spaced, mut last) = (String::new(), ' ');
        for letter in text.nfc() {
            if (last.is_lowercase() && letter.is_uppercase()) || last.is_ascii_digit() != letter.is_ascii_digit() {
                spaced.push(' ');
            }
            match letter {
                '$' | '€' | '£' => spaced += " money ",
                '%' => spaced += " percent ",
                '#' | '№' | '°' | 'º' => spaced += " no ",
                _ => spaced.push(letter),
            }
            last = letter;
        }
        let plain = unaccented(&spaced);
        let words = plain.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
        let words: Vec<String> = words.map(String::from).collect();
        Self { joined: words.concat(), words }
    }

    pub fn has(&self, terms: Terms) -> bool {
        let is_word = |term: &str| self.joined == term || self.words.iter().any(|word| word == term);
        terms.split(' ').any(|term| match term.as_bytes()[0] {
            b'*' => self.joined.contains(&term[1..]),
            b'=' => is_word(&term[1..]),
            _ if term.len() >= 5 => self.joined.contains(term),
            _ => is_word(term),
        })
    }

    pub fn has_any(&self, lists: &[Terms]) -> bool {
        lists.iter().any(|terms| self.has(terms))
    }

    /// Whether it has no word but these, and such small ones as join them.
    pub fn has_only(&self, lists: &[Terms]) -> bool {
        let is_known = |word: &String| {
            let alone = Self { words: Vec::new(), joined: word.clone() };
            alone.has_any(lists) || alone.has("of de do da du del di van n")
        };
        !self.words.is_empty() && self.words.iter().all(is_known)
    }

    /// Whether it ends as the heading of a code does, even without a space before.
    pub fn is_code(&self) -> bool {
        let is_of_names = || self.has_any(&[SKUS, PRODUCTS, SITES, CUSTOMERS, SUPPLIERS, DOCUMENTS, "address"]);
        self.has(CODES) || (["id", "no", "nr"].iter().any(|end| self.joined.ends_with(end)) && is_of_names())
    }

    pub fn names_product(&self) -> bool {
        self.has_any(&[SKUS, BARCODES, PRODUCTS]) && !self.has_any(&[SUPPLIERS, CUSTOMERS])
    }

    pub fn names_site(&self) -> bool {
        self.has(SITES) && !self.has_any(&[SKUS, PRODUCTS, STOCK, CUSTOMERS, SUPPLIERS])
    }
}
