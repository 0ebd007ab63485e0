//! The table of items: what is on hand, and the terms on which each is bought and kept.

use super::columns::{self, Columns, days_in_unit};
use super::names::{self, Names};
use super::some_of;
use super::systems::Content;
use crate::demand::{are_seconds, flag, is_blank};
use crate::{DemandHistory, Grid, Row, TableError, fold};
use echelon_model::number::{self, Decimal};
use serde::{Deserialize, Serialize};

/// What a column of the table of items can give.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum ItemColumn {
    Product,
    Description,
    Site,
    Supplier,
    OnHand,
    Backorders,
    OnOrder,
    UnitCost,
    Price,
    LeadTime,
    ReviewEvery,
    MinOrder,
    PackSize,
    /// For a unit and a day.
    HoldingCost,
    /// For a year, as a share of the unit cost.
    HoldingRate,
    OrderCost,
    LostCost,
    Target,
    ReorderPoint,
    Maximum,
    /// Of the current rule. With its reorder point it stands for a maximum.
    ReorderQuantity,
    ShelfLife,
    /// 1 for yes.
    Discontinued,
    /// Of the unit cost.
    Currency,
    /// What the supplier calls it.
    SupplierCode,
    PurchaseUnit,
    /// The units of stock in one purchase unit.
    Conversion,
    /// What one purchase unit costs. It stands in for a unit cost.
    PurchaseUnitCost,
    CartonUnits,
    /// In cubic metres.
    CartonVolume,
    /// In kilograms.
    CartonWeight,
    /// 1 for yes. Of a product's rows with several suppliers, it marks the one that it is bought from.
    Preferred,
}

use ItemColumn::*;

/// A yearly holding cost of so many unit costs is more likely one in the wrong unit.
const DOUBTFUL_RATE: f64 = 5.0;

pub(super) const CURRENCIES: &[&str] = &[
    "currency",
    "currencycode",
    "costcurrency",
    "purchasecurrency",
    "suppliercurrency",
    "ccy",
    "curr",
    "wahrung",
    "devise",
    "moneda",
    "moeda",
    "valuta",
];
const TEXTS: [ItemColumn; 7] = [Product, Description, Site, Supplier, Currency, SupplierCode, PurchaseUnit];

/// In the order of [`ItemColumn`]: each with its label and its usual headings.
#[rustfmt::skip]
const COLUMNS: [(ItemColumn, &str, &[&str]); 32] = [
    (Product, "Product", columns::PRODUCTS),
    (Description, "Description", &["description", "itemdescription", "productdescription", "productname", "itemname", "name", "title", "bezeichnung", "designation", "beschreibung", "artikelbezeichnung", "libelle", "descripcion", "nombre", "descricao", "descrizione", "nome", "omschrijving", "naam"]),
    (Site, "Site", columns::SITES),
    (Supplier, "Supplier", &["supplier", "suppliername", "vendor", "vendorname", "suppliedby", "source", "vendorno", "vendornumber", "supplierid", "suppliercode", "lieferant", "fournisseur", "proveedor", "fornecedor", "fornitore", "leverancier"]),
    (OnHand, "On hand", &["onhand", "stockonhand", "quantityonhand", "qtyonhand", "onhandqty", "onhandquantity", "unitsonhand", "unitsinstock", "quantityinstock", "qtyinstock", "soh", "qoh", "currentstock", "stockquantity", "stockqty", "instock", "stock", "inventory", "endinventory", "actualqty", "labst", "bestand", "lagerbestand", "stockactuel", "stockphysique", "quantiteenstock", "existencias", "existencia", "stockactual", "estoque", "estoqueatual", "giacenza", "voorraad", "quantity", "qty", "available", "availableqty", "qtyavailable"]),
    (Backorders, "Backorders", &["backorders", "backorder", "backordered", "backorderqty", "backlog", "owed", "committed", "reserved", "reservedqty", "reservedquantity", "allocated", "qtyonsalesorder", "ruckstand", "reserviert", "reserve", "reservado", "impegnato", "gereserveerd"]),
    (OnOrder, "On order", &["onorder", "qtyonorder", "quantityonorder", "unitsonorder", "incoming", "intransit", "orderedqty", "qtyonpurchorder", "bestellt", "bestellbestand", "encommande", "entransito", "emtransito", "inordine", "inbestelling"]),
    (UnitCost, "Unit cost", &["unitcost", "cost", "costprice", "purchaseprice", "buyprice", "standardcost", "averagecost", "costperitem", "itemcost", "einkaufspreis", "ekpreis", "stuckkosten", "prixdachat", "prixachat", "coutunitaire", "cout", "costeunitario", "costounitario", "preciodecompra", "coste", "costo", "custounitario", "precodecusto", "custo", "prezzodiacquisto", "inkoopprijs", "kostprijs"]),
    (Price, "Price", &["price", "salesprice", "sellingprice", "sellprice", "saleprice", "unitprice", "retailprice", "retail", "msrp", "rrp", "listprice", "verkaufspreis", "vkpreis", "preis", "prixdevente", "prix", "preciodeventa", "precio", "precodevenda", "preco", "prezzodivendita", "prezzo", "verkoopprijs", "prijs"]),
    (LeadTime, "Lead time", &["leadtime", "lead", "lt", "supplierleadtime", "purchaseleadtime", "deliverytime", "delivery", "leadtimecalculation", "plifz", "lieferzeit", "wiederbeschaffungszeit", "delai", "delaidelivraison", "delailivraison", "plazo", "plazodeentrega", "tiempodeentrega", "prazo", "prazodeentrega", "tempodiconsegna", "tempidiconsegna", "levertijd"]),
    (ReviewEvery, "Review every", &["reviewevery", "reviewperiod", "review", "orderevery", "ordercycle", "orderinterval", "reviewcycle", "reviewinterval", "bestellrhythmus", "bestellintervall", "bestelinterval"]),
    (MinOrder, "Minimum order", &["minorder", "minimumorder", "moq", "minorderqty", "minorderquantity", "minimumorderqty", "minimumorderquantity", "bstmi", "mindestbestellmenge", "minimumdecommande", "commandeminimum", "pedidominimo", "ordineminimo", "minimaleafname", "minimalebestelhoeveelheid"]),
    (PackSize, "Pack size", &["packsize", "pack", "packqty", "casepack", "casesize", "caseqty", "unitspercase", "unitsperpack", "ordermultiple", "multiple", "qtymultiple", "lotsize", "bstrf", "verpackungseinheit", "vpe", "colisage", "conditionnement", "unidadesporcaja", "unidadesporcaixa", "multiplo", "pezziperconfezione", "verpakkingseenheid"]),
    (HoldingCost, "Holding cost", &["holdingcost", "carryingcost", "storagecost", "holding", "annualholdingcost", "yearlyholdingcost", "lagerkosten", "coutdestockage", "costedealmacenamiento", "custodearmazenagem", "costodimantenimento", "voorraadkosten"]),
    (HoldingRate, "Holding rate", &["holdingrate", "carryingrate", "holding%", "holdingcost%", "carryingcost%", "holdingpercent", "holdingpercentage", "holdingpct", "annualholding%", "annualholdingrate"]),
    (OrderCost, "Order cost", &["ordercost", "orderingcost", "costperorder", "setupcost", "bestellkosten", "coutdecommande", "costedepedido", "custodepedido", "costodiordine", "bestelkosten"]),
    (LostCost, "Lost cost", &["lostcost", "lostsalecost", "lostsalescost", "stockoutcost", "shortagecost"]),
    (Target, "Target", &["target", "servicetarget", "servicelevel", "targetservicelevel", "fillrate", "targetfillrate", "fillratetarget", "target%", "servicelevel%", "servicegrad", "tauxdeservice", "niveldeservicio", "niveldeservico", "livellodiservizio", "servicegraad"]),
    (ReorderPoint, "Reorder point", &["reorderpoint", "currentreorderpoint", "reorderlevel", "rop", "min", "minimum", "minstock", "minimumstock", "minqty", "minbe", "meldebestand", "pointdecommande", "puntodepedido", "puntodereorden", "pontodepedido", "puntodiriordino", "bestelpunt"]),
    (Maximum, "Maximum", &["maximum", "currentmaximum", "max", "maxstock", "maximumstock", "maxqty", "maximuminventory", "orderupto", "preferredstocklevel", "mabst", "hochstbestand", "maximalbestand", "stockmaximum", "stockmaximo", "estoquemaximo", "scortamassima", "maximumvoorraad"]),
    (ReorderQuantity, "Reorder quantity", &["reorderquantity", "reorderqty", "orderquantity", "orderqty"]),
    (ShelfLife, "Shelf life", &["shelflife", "life", "mhdhb", "haltbarkeit", "dureedevie", "vidautil", "validade", "houdbaarheid"]),
    (Discontinued, "Discontinued", &["discontinued", "isdiscontinued", "obsolete", "delisted", "auslaufartikel", "descatalogado", "descontinuado"]),
    (Currency, "Currency", CURRENCIES),
    (SupplierCode, "Supplier's code", &["supplierscode", "suppliersku", "vendorsku", "supplieritemcode", "supplieritemno", "vendoritemno", "vendoritemnumber", "supplierpartno", "supplierpartnumber", "vendorpartnumber", "vendorproductcode", "supplierproductcode", "supplierref", "supplierreference", "suppliercode", "vendorcode", "lieferantenartikelnummer", "referencefournisseur"]),
    (PurchaseUnit, "Purchase unit", &["purchaseunit", "purchaseuom", "purchunitofmeasure", "purchaseunitofmeasure", "orderunit", "buyingunit", "bestelleinheit"]),
    (Conversion, "Units in a purchase unit", &["unitsinapurchaseunit", "unitsperpurchaseunit", "conversion", "conversionfactor", "uomconversionfactor", "purchaseconversion", "qtyperunitofmeasure"]),
    (PurchaseUnitCost, "Cost of a purchase unit", &["costofapurchaseunit", "costperpurchaseunit", "priceperpurchaseunit", "casecost", "caseprice", "costpercase", "pricepercase"]),
    (CartonUnits, "Units in a carton", &["unitsinacarton", "unitspercarton", "piecespercarton", "pcspercarton", "qtypercarton", "cartonqty", "cartonquantity"]),
    (CartonVolume, "Carton volume", &["cartonvolume", "cartoncbm", "cbmpercarton", "cartonvolumem3", "casevolume", "casecube", "cbm"]),
    (CartonWeight, "Carton weight", &["cartonweight", "cartonkg", "kgpercarton", "cartonweightkg", "cartongrossweight", "caseweight"]),
    (Preferred, "Preferred", &["preferred", "preferredsupplier", "ispreferred", "primary", "defaultsupplier", "isdefault", "hauptlieferant"]),
];

impl ItemColumn {
    /// In the order in which a form lists them.
    pub fn all() -> impl Iterator<Item = Self> {
        COLUMNS.iter().map(|column| column.0)
    }

    /// Which is also a heading that it is known by.
    pub fn label(self) -> &'static str {
        COLUMNS[self as usize].1
    }

    /// By its label, in any letter case and with or without its spaces.
    pub fn named(label: &str) -> Option<Self> {
        Self::all().find(|column| fold(column.label()) == fold(label))
    }

    fn is_text(self) -> bool {
        TEXTS.contains(&self)
    }

    fn place_among_texts(self) -> Option<usize> {
        TEXTS.iter().position(|&text| text == self)
    }
}

/// One row.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Item {
    pub line: usize,
    texts: [String; TEXTS.len()],
    numbers: [Option<f64>; COLUMNS.len()],
}

impl Item {
    pub fn text(&self, column: ItemColumn) -> Option<&str> {
        Some(&*self.texts[column.place_among_texts()?]).filter(|text| !text.is_empty())
    }

    pub fn set_text(&mut self, column: ItemColumn, text: &str) {
        column.place_among_texts().into_iter().for_each(|place| self.texts[place] = text.into());
    }

    pub fn set_number(&mut self, column: ItemColumn, number: Option<f64>) {
        self.numbers[column as usize] = number;
    }

    pub fn number(&self, column: ItemColumn) -> Option<f64> {
        self.numbers[column as usize]
    }

    pub fn product(&self) -> &str {
        &self.texts[Product as usize]
    }

    pub fn has_other_supplier(&self, other: &Self) -> bool {
        self.text(Supplier).zip(other.text(Supplier)).is_some_and(|(ours, theirs)| fold(ours) != fold(theirs))
    }

    /// Another row of the same item, such as another bin or lot. Stock adds up, unless the row only repeats it beside
    /// another supplier's terms. Of other values the first counts.
    pub fn absorb(&mut self, other: &Self) {
        let is_offer = self.has_other_supplier(other);
        for column in ItemColumn::all().filter(|column| !column.is_text()) {
            let (ours, theirs) = (self.number(column), other.number(column));
            let sum = ours
                .zip(theirs)
                .filter(|(a, b)| matches!(column, OnHand | Backorders | OnOrder) && !(is_offer && a == b))
                .map(|(a, b)| a + b);
            // Another supplier's packs and minimum are not this one's.
            let theirs = theirs.filter(|_| !(is_offer && matches!(column, MinOrder | PackSize)));
            self.numbers[column as usize] = sum.or(ours).or(theirs);
        }
    }

    pub fn without(mut self, columns: &[ItemColumn]) -> Self {
        for &column in columns {
            self.numbers[column as usize] = None;
            self.set_text(column, "");
        }
        self
    }
}

/// The items of a file, and how its columns were understood.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ItemTable {
    /// Each thing that was read, with its heading.
    pub read_as: Vec<(ItemColumn, String)>,
    /// How it was read.
    pub notes: Vec<String>,
    /// Guesses that could well be wrong, and would change the orders.
    pub doubts: Vec<String>,
    /// What the user said of its columns.
    pub(super) chosen: Vec<(ItemColumn, Option<String>)>,
    pub(super) items: Vec<Item>,
    /// Of the selling prices, if they show one.
    pub(super) price_currency: Option<String>,
}

impl ItemTable {
    /// `chosen` gives the heading of some columns, or with `None` says that there is none. The others are guessed.
    pub fn read(
        bytes: &[u8],
        sales: &DemandHistory,
        chosen: &[(ItemColumn, Option<String>)],
    ) -> Result<Self, TableError> {
        let (grid, known) = (Grid::read_as(bytes, sales.read_as.code_page.as_deref())?, COLUMNS.map(|column| column.2));
        let mut table = Columns::of(&grid, Content::Items, &known)?;
        let found = find_columns(&mut table, sales, chosen)?;

        let decimal =
            table.decimal(&found.iter().filter(|(what, _)| !what.is_text()).map(|found| found.1).collect::<Vec<_>>());
        let is_units = |row: &Row| {
            found.iter().all(|&(what, column)| {
                what.is_text() || !row.text(column).contains(|letter: char| letter.is_ascii_digit())
            })
        };
        let (named, nameless): (Vec<&Row>, Vec<&Row>) =
            table.rows.iter().partition(|row| !is_blank(row.text(found[0].1)));
        let units = nameless.first().filter(|row| is_units(row) && row.line == table.rows[0].line);
        // A rate of 1 beside one of 25 is 1%.
        let is_in_percent = |&(what, column): &(ItemColumn, usize)| {
            let is_over_one = |row: &&Row| table.number(row, column, decimal).is_ok_and(|number| number > Some(1.0));
            matches!(what, HoldingCost | HoldingRate) && named.iter().any(is_over_one)
        };
        let column_of = |wanted: ItemColumn| found.iter().find(|found| found.0 == wanted).map(|found| found.1);
        let in_seconds = column_of(LeadTime).filter(|&column| {
            days_in_unit(table.heading(column)).is_none()
                && are_seconds(named.iter().filter_map(|row| table.number(row, column, decimal).ok().flatten()))
        });
        let habits = Habits { decimal, rates_in_percent: found.iter().any(is_in_percent), in_seconds };
        let (mut items, mut price_currency) = (Vec::new(), None);
        for row in named {
            let mut item = Item { line: row.line, texts: Default::default(), numbers: Default::default() };
            for &(what, column) in &found {
                if what.is_text() {
                    // A description that a lookup failed to find is no reason to refuse the file.
                    let name = table
                        .name(row, column)
                        .or_else(|fault| if what == Description { Ok(None) } else { Err(fault) });
                    item.set_text(what, name?.unwrap_or_default());
                    continue;
                }
                let heading = format!("{} {}", table.heading(column), units.map_or("", |row| row.text(column)));
                let (what, value) = amount(&table, row, (what, column, &heading), habits)?;
                item.numbers[what as usize] = value;
            }
            let cost = column_of(UnitCost).or(column_of(PurchaseUnitCost)).filter(|_| item.text(Currency).is_none());
            cost.and_then(|column| table.currency(row, column))
                .into_iter()
                .for_each(|currency| item.set_text(Currency, currency));
            price_currency = price_currency.or_else(|| table.currency(row, column_of(Price)?));
            items.push(item);
        }
        if items.is_empty() {
            return Err(TableError(format!("line {}: There are no items under these headings.", table.header.line)));
        }

        let read_as: Vec<_> = found.iter().map(|&(what, column)| (what, table.heading(column).to_owned())).collect();
        let listed: Vec<String> = read_as
            .iter()
            .map(|(what, heading)| format!("{} from \"{heading}\"", what.label().to_lowercase()))
            .collect();
        let negative =
            items.iter_mut().filter(|item| item.number(OnHand).is_some_and(|units| units < 0.0)).map(|item| {
                item.numbers[OnHand as usize] = Some(0.0);
                item.product()
            });
        let negative = some_of(negative);
        let nameless = nameless.get(usize::from(units.is_some())..).filter(|rows| !rows.is_empty());
        let is_dear = |item: &&Item| {
            item.number(HoldingCost)
                .zip(item.number(UnitCost))
                .is_some_and(|(daily, cost)| daily * 365.0 > DOUBTFUL_RATE * cost)
        };
        let dear = some_of(items.iter().filter(is_dear).map(Item::product));
        // Among a supplier's terms, a bare "Quantity" is as often the least that can be ordered.
        let is_bare = |&column: &usize| ["quantity", "qty"].contains(&&*columns::key(table.heading(column)));
        let is_guess = !chosen.iter().any(|choice| choice.0 == OnHand)
            && column_of(Supplier).is_some()
            && column_of(MinOrder).is_none();
        let bare = column_of(OnHand).filter(is_bare).filter(|_| is_guess);
        let doubts = [
            bare.map(|column| format!("\"{}\" of the items was read as stock on hand. Is it that, or a quantity to order?", table.heading(column))),
            in_seconds.map(|column| format!("\"{}\" of the items was read as seconds, since it cannot be days. Is that right?", table.heading(column))),
            (!dear.is_empty()).then(|| format!("Holding costs many times the unit cost a year for {dear}. It is read as per day, unless its heading says \"per year\" or \"per month\".")),
        ];
        let notes = [
            table.recognised("items"),
            Some(format!("Items: {}.", listed.join(", "))),
            table.unread("items"),
            grid.notes().pop().filter(|_| sales.read_as.code_page.is_none()).map(|note| format!("Items: {note}")),
            (!negative.is_empty()).then(|| format!("Negative stock counts as none: {negative}. If customers are waiting for it, give that as backorders.")),
            nameless.map(|rows| format!("Rows of the items that name no product were left out: {}, from line {}.", rows.len(), rows[0].line)),
        ];
        Ok(Self {
            read_as,
            chosen: chosen.to_vec(),
            notes: notes.into_iter().flatten().collect(),
            doubts: doubts.into_iter().flatten().collect(),
            items,
            price_currency: price_currency.map(String::from),
        })
    }

    /// Those of a file, to choose from even if its rows cannot be read.
    pub fn headings(bytes: &[u8], sales: &DemandHistory) -> Vec<String> {
        let read = |grid: Grid| {
            Columns::of(&grid, Content::Items, &COLUMNS.map(|column| column.2)).map(|table| table.header.cells.clone())
        };
        Grid::read_as(bytes, sales.read_as.code_page.as_deref()).and_then(read).unwrap_or_default()
    }

    /// What [`Self::read`] takes each column for, even if the rows cannot be read.
    pub fn columns(
        bytes: &[u8],
        sales: &DemandHistory,
        chosen: &[(ItemColumn, Option<String>)],
    ) -> Vec<(ItemColumn, String)> {
        let read = |grid: Grid| {
            let mut table = Columns::of(&grid, Content::Items, &COLUMNS.map(|column| column.2))?;
            let found = find_columns(&mut table, sales, chosen)?;
            Ok(found.into_iter().map(|(what, column)| (what, table.heading(column).to_owned())).collect())
        };
        Grid::read_as(bytes, sales.read_as.code_page.as_deref()).and_then(read).unwrap_or_default()
    }

    pub(super) fn gives(&self, column: ItemColumn) -> bool {
        self.read_as.iter().any(|read| read.0 == column)
    }

    /// How many rows it has.
    pub fn rows(&self) -> usize {
        self.items.len()
    }
}

fn find_columns(
    table: &mut Columns,
    sales: &DemandHistory,
    chosen: &[(ItemColumn, Option<String>)],
) -> Result<Vec<(ItemColumn, usize)>, TableError> {
    let known = COLUMNS.map(|column| column.2);
    let mut found: Vec<(ItemColumn, usize)> = Vec::new();
    for (what, heading) in chosen {
        found.extend(
            heading.as_ref().map(|heading| table.take_named(heading)).transpose()?.map(|column| (*what, column)),
        );
    }
    if !found.iter().any(|(what, _)| *what == Product) {
        let sold = names::sold(sales, &mut Vec::new());
        found.push((
            Product,
            table.take_products(&Names::of(sold.iter().map(|sold| &*sold.product)), &known[Site as usize..])?,
        ));
    }
    for (what, label, words) in COLUMNS[1..].iter().filter(|column| !chosen.iter().any(|choice| choice.0 == column.0)) {
        // What is available has had the backorders taken off already.
        let is_net = |&(other, column): &(ItemColumn, usize)| {
            other == OnHand && fold(table.heading(column)).contains("available")
        };
        if *what != Backorders || !found.iter().any(is_net) {
            found.extend(table.take_as(label, words).map(|column| (*what, column)));
        }
    }
    found.sort();
    Ok(found)
}

/// What only a whole column shows of how its cells are written.
#[derive(Clone, Copy)]
struct Habits {
    decimal: Option<Decimal>,
    rates_in_percent: bool,
    /// The column of lead times, if they are.
    in_seconds: Option<usize>,
}

/// A cell in the scenario's units. A holding cost with a percent sign turns out to be a rate.
fn amount(
    table: &Columns,
    row: &Row,
    (what, column, heading): (ItemColumn, usize, &str),
    Habits { decimal, rates_in_percent, in_seconds }: Habits,
) -> Result<(ItemColumn, Option<f64>), TableError> {
    let (text, refuse) = (row.text(column), |cause: String| Err(table.fault(row, column, cause)));
    if what == Preferred {
        return Ok((what, (flag(text) == Some(true)).then_some(1.0)));
    }
    if what == Discontinued {
        // Nothing more is ordered of it, so only a plain yes will do.
        let is_word = COLUMNS[Discontinued as usize].2.contains(&&*columns::key(text));
        let is_so = is_word || flag(text) == Some(true) || ["1.0", "-1", "T"].contains(&text);
        return Ok((what, is_so.then_some(1.0)));
    }
    let what = if what == HoldingCost && (text.ends_with('%') || heading.contains('%')) { HoldingRate } else { what };
    let number = match (what, with_unit_of_time(text, decimal)) {
        (LeadTime | ReviewEvery | ShelfLife, Some(days)) => days,
        _ => match (what, table.number(row, column, decimal)?) {
            (_, None) => return Ok((what, None)),
            (LeadTime, Some(number)) if in_seconds == Some(column) => number / 86_400.0,
            (LeadTime | ReviewEvery | ShelfLife, Some(number)) => number * days_in_unit(heading).unwrap_or(1.0),
            (CartonVolume | CartonWeight, Some(number)) => number * columns::metric_factor(heading),
            (HoldingCost, Some(number)) => number / days_in_unit(heading).unwrap_or(1.0),
            (HoldingRate | Target, Some(number))
                if (number > 1.0 || (what == HoldingRate && rates_in_percent)) && !text.ends_with('%') =>
            {
                (number * 1e7).round() / 1e9
            }
            (_, Some(number)) => number,
        },
    };
    match what {
        OnHand | ReorderPoint => Ok((what, Some(number))),
        _ if number < 0.0 => refuse(format!("{text} is negative.")),
        Target if number > 1.0 => refuse(format!("A target of {text} is more than all units.")),
        LeadTime | ReviewEvery if number > 3650.0 => refuse(format!("{text} is more than ten years. Is it a date?")),
        // Systems write 0 where these are not set.
        PackSize | ReviewEvery | ShelfLife | Target | Maximum | UnitCost | HoldingCost | HoldingRate | Conversion
        | PurchaseUnitCost | CartonUnits | CartonVolume | CartonWeight
            if number == 0.0 =>
        {
            Ok((what, None))
        }
        _ => Ok((what, Some(number))),
    }
}

/// The days in "14 days", "2 weeks" or "14D".
fn with_unit_of_time(text: &str, decimal: Option<Decimal>) -> Option<f64> {
    let (digits, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let days = [("d", 1.0), ("w", 7.0), ("m", 30.0)].into_iter().find(|letter| unit.eq_ignore_ascii_case(letter.0));
    Some(
        number::parse(digits, decimal.unwrap_or(Decimal::Point)).ok()?
            * days.map(|letter| letter.1).or(days_in_unit(unit))?,
    )
}
