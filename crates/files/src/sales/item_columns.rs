//! Which column of a table of items gives what.

use super::columns::{self, Columns, key};
use super::names::Names;
use crate::heading::{self, Heading, Terms};
use crate::{TableError, fold};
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
    /// It tells services from goods.
    ItemType,
    /// Of the item, or of the lot that the row is about.
    Status,
    /// Of the lot that the row is about.
    Expiry,
    /// That of the row's quantities and prices.
    Unit,
    /// The part of the stock on hand that cannot be sold.
    Unavailable,
    Category,
}

use ItemColumn::*;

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
pub(super) const UNITS: &[&str] = &[
    "unitofmeasure",
    "uom",
    "unit",
    "stockuom",
    "baseunitofmeasure",
    "baseunit",
    "um",
    "meins",
    "einheit",
    "mengeneinheit",
    "unite",
    "unidad",
    "unidade",
    "eenheid",
];
pub(super) const CONVERSIONS: &[&str] = &[
    "unitsinapurchaseunit",
    "unitsperpurchaseunit",
    "conversion",
    "conversionfactor",
    "uomconversionfactor",
    "purchaseconversion",
    "qtyperunitofmeasure",
];
pub(super) const TEXTS: [ItemColumn; 12] = [
    Product,
    Description,
    Site,
    Supplier,
    Currency,
    SupplierCode,
    PurchaseUnit,
    ItemType,
    Status,
    Expiry,
    Unit,
    Category,
];

/// In the order of [`ItemColumn`]: each with its label and its usual headings.
#[rustfmt::skip]
pub(super) const COLUMNS: [(ItemColumn, &str, &[&str]); 38] = [
    (Product, "Product", columns::PRODUCTS),
    (Description, "Description", &["description", "itemdescription", "productdescription", "productname", "itemname", "name", "title", "bezeichnung", "designation", "beschreibung", "artikelbezeichnung", "libelle", "descripcion", "nombre", "descricao", "descrizione", "nome", "omschrijving", "naam"]),
    (Site, "Site", columns::SITES),
    (Supplier, "Supplier", &["supplier", "suppliername", "vendor", "vendorname", "suppliedby", "preferredvendor", "defaultvendor", "primaryvendor", "mainsupplier", "source", "vendorno", "vendornumber", "supplierid", "suppliercode", "lieferant", "fournisseur", "proveedor", "fornecedor", "fornitore", "leverancier"]),
    (OnHand, "On hand", &["onhand", "stockonhand", "quantityonhand", "qtyonhand", "onhandqty", "onhandquantity", "unitsonhand", "unitsinstock", "quantityinstock", "qtyinstock", "soh", "qoh", "currentstock", "stockquantity", "stockqty", "instock", "stock", "inventory", "endinventory", "actualqty", "labst", "bestand", "lagerbestand", "stockactuel", "stockphysique", "quantiteenstock", "existencias", "existencia", "stockactual", "estoque", "estoqueatual", "giacenza", "voorraad", "quantity", "qty", "available", "availableqty", "qtyavailable", "freetouse", "freestock"]),
    (Backorders, "Backorders", &["backorders", "backorder", "backordered", "backorderqty", "backlog", "owed", "committed", "reserved", "reservedqty", "reservedquantity", "allocated", "qtyonsalesorder", "onsalesorder", "ruckstand", "reserviert", "reserve", "reservado", "impegnato", "gereserveerd"]),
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
    (Discontinued, "Discontinued", &["discontinued", "isdiscontinued", "obsolete", "archived", "inactive", "disabled", "delisted", "auslaufartikel", "descatalogado", "descontinuado"]),
    (Currency, "Currency", CURRENCIES),
    (SupplierCode, "Supplier's code", &["supplierscode", "suppliersku", "vendorsku", "supplieritemcode", "supplieritemno", "vendoritemno", "vendoritemnumber", "supplierpartno", "supplierpartnumber", "vendorpartnumber", "vendorproductcode", "supplierproductcode", "supplierref", "supplierreference", "suppliercode", "vendorcode", "lieferantenartikelnummer", "referencefournisseur"]),
    (PurchaseUnit, "Purchase unit", &["purchaseunit", "purchaseuom", "purchunitofmeasure", "purchaseunitofmeasure", "orderunit", "buyingunit", "bestelleinheit"]),
    (Conversion, "Units in a purchase unit", CONVERSIONS),
    (PurchaseUnitCost, "Cost of a purchase unit", &["costofapurchaseunit", "costperpurchaseunit", "priceperpurchaseunit", "casecost", "caseprice", "costpercase", "pricepercase"]),
    (CartonUnits, "Units in a carton", &["unitsinacarton", "unitspercarton", "piecespercarton", "pcspercarton", "qtypercarton", "cartonqty", "cartonquantity"]),
    (CartonVolume, "Carton volume", &["cartonvolume", "cartoncbm", "cbmpercarton", "cartonvolumem3", "casevolume", "casecube", "cbm"]),
    (CartonWeight, "Carton weight", &["cartonweight", "cartonkg", "kgpercarton", "cartonweightkg", "cartongrossweight", "caseweight"]),
    (Preferred, "Preferred", &["preferred", "preferredsupplier", "ispreferred", "primary", "defaultsupplier", "isdefault", "hauptlieferant"]),
    (ItemType, "Item type", &["itemtype", "type", "producttype", "artikeltyp", "artikelart", "typedarticle", "tipo"]),
    (Status, "Status", &["stockstatus", "lotstatus", "batchstatus", "qualitystatus", "inventorystatus", "disposition", "status", "itemstatus", "productstatus", "statut", "estado", "situacao", "stato"]),
    (Expiry, "Expiry date", &["expirydate", "expirationdate", "expiry", "expiration", "expires", "expireson", "expdate", "bestbefore", "bestbeforedate", "useby", "usebydate", "bbd", "vfdat", "mhd", "verfallsdatum", "ablaufdatum", "dateperemption", "datedeperemption", "dlc", "fechadecaducidad", "caducidad", "vencimiento", "datadevalidade", "scadenza", "tht"]),
    (Unit, "Unit of measure", UNITS),
    (Unavailable, "Unavailable", &["unavailable", "unsellable", "blockedstock", "blockedqty", "damaged", "damagedqty", "quarantine", "quarantined", "inquarantine", "onhold", "qtyonhold", "gesperrt"]),
    (Category, "Category", &["category", "productcategory", "itemcategory", "categoryname", "categories", "itemgroup", "productgroup", "department", "family", "productfamily", "kategorie", "warengruppe", "categorie", "famille", "categoria", "familia"]),
];

/// For headings that are in no list above: the terms that one needs, and those that it must not have.
#[rustfmt::skip]
const BY_TERMS: [(ItemColumn, &[Terms], Terms); 9] = [
    (OnHand, &["onhand stock inventor soh bestand existencia estoque giacenza voorraad"], "value *cost price min max minimum maximum safety opening initial beginning alert low new reorder days cover turnover target code id no average reserv buffer"),
    (Backorders, &["salesorder backorder committed allocated reserved"], "allow value *cost no id date production"),
    (OnOrder, &["onorder onpurchase onpo incoming inbound intransit"], "value *cost no id date"),
    (UnitCost, &["*cost purchaseprice buyingprice supplierprice supplyprice purchaserate"], "total value holding carrying storage order ordering setup lost stockout shortage *ship freight case carton percent center centre goodssold extended inventor stock"),
    (Price, &["price"], "purchase buy buying supplier supply vendor *cost total compare case carton wholesale discount"),
    (LeadTime, &["leadtime leaddays lieferzeit"], "customer sales manufactur variab deviation std max maximum min minimum demand"),
    (MinOrder, &["moq minimumorder minorder"], "value amount"),
    (ReorderPoint, &["reorderpoint reorderlevel"], "value"),
    (Supplier, &["supplier vendor"], "code sku no id ref number part item price *cost lead email phone address country currency contact"),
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

    pub(super) fn is_text(self) -> bool {
        TEXTS.contains(&self)
    }

    pub(super) fn place_among_texts(self) -> Option<usize> {
        TEXTS.iter().position(|&text| text == self)
    }
}

/// The columns of one table.
pub(super) struct Layout {
    /// In the order of [`ItemColumn`], so the product comes first.
    pub found: Vec<(ItemColumn, usize)>,
    /// Further columns, whose figures are added to those of one that was found.
    pub added: Vec<(ItemColumn, usize)>,
    /// Where stock has a column for each location: each with the location's name.
    pub locations: Vec<(String, usize)>,
}

impl Layout {
    pub fn of(table: &mut Columns, [products, sites]: &[Names; 2]) -> Result<Self, TableError> {
        table.take_products(products, &COLUMNS.map(|column| column.2)[Site as usize..])?;
        let unsaid: Vec<_> = COLUMNS[1..].iter().filter(|column| table.pick_as_said(column.1).is_none()).collect();
        let is_unsaid = |what: ItemColumn| unsaid.iter().any(|column| column.0 == what);
        let has_sites =
            (0..table.header.cells.len()).any(|column| columns::SITES.contains(&&*key(table.heading(column))));
        let locations = if is_unsaid(OnHand) && !has_sites { take_locations(table, sites) } else { Vec::new() };
        let is_wanted = |what: ItemColumn, table: &Columns| {
            // What is available has had the backorders and the unsaleable taken off already.
            let is_net = |&(label, column): &(&str, usize)| {
                label == OnHand.label() && Heading::new(table.heading(column)).has("availab free")
            };
            is_unsaid(what)
                && table.picked.iter().all(|picked| picked.0 != what.label())
                && (what != OnHand || locations.is_empty())
                && !(matches!(what, Backorders | Unavailable) && table.picked.iter().any(is_net))
        };
        for &(what, label, words) in &COLUMNS[1..] {
            // "In stock?" is a yes or a no.
            let is_count = |table: &Columns, column: usize| !table.heading(column).ends_with('?');
            if is_wanted(what, table) {
                table.pick_if(label, words, |table, column| match what {
                    OnHand | Backorders => is_count(table, column),
                    Unavailable => is_count(table, column) && table.has_numbers(column),
                    Unit | ItemType => !table.has_numbers(column),
                    _ => true,
                });
            }
        }
        for (what, needs, forbids) in BY_TERMS {
            if is_wanted(what, table) {
                table.pick_by_terms(what.label(), needs, forbids, !what.is_text());
            }
        }
        table.picked.sort_by_key(|picked| ItemColumn::named(picked.0));
        let found =
            table.picked.iter().filter_map(|&(label, column)| Some((ItemColumn::named(label)?, column))).collect();
        let of_system =
            |what: ItemColumn| table.system.and_then(|system| system.adds.get(what.label())).into_iter().flatten();
        let added: Vec<_> =
            ItemColumn::all().flat_map(|what| of_system(what).map(move |heading| (what, key(heading)))).collect();
        let added = added.into_iter().filter_map(|(what, key)| Some((what, table.take(&[&key])?))).collect();
        Ok(Self { found, added, locations })
    }

    pub fn column(&self, wanted: ItemColumn) -> Option<usize> {
        self.found.iter().find(|found| found.0 == wanted).map(|found| found.1)
    }
}

/// The columns that a system has for its locations, those that are named after sites of the sales, or several such as
/// "Stock Leeds" and "Stock York" where there is none for all.
fn take_locations(table: &mut Columns, sites: &Names) -> Vec<(String, usize)> {
    let free: Vec<usize> = (0..table.header.cells.len()).filter(|&column| table.is_free(column)).collect();
    let numeric = || free.iter().copied().filter(|&column| table.has_numbers(column));
    let of_system = |column: usize| {
        let (system, heading) = (table.system?, table.heading(column));
        let is_after = |mark: &String| table.header.cells[..column].contains(mark);
        let rest = system.stock_prefix.as_ref().and_then(|prefix| heading.strip_prefix(prefix));
        Some(rest.or(system.stock_after.as_ref().is_some_and(is_after).then_some(heading))?.trim().replace('_', " "))
    };
    let is_of_stock = |word: &&str| {
        Heading::new(word).has_only(&["=stock =inventory qty =quantity soh on hand onhand in at =bestand"])
    };
    let beside_stock = |column: usize| {
        let words = table.heading(column).split([' ', '_', '-', ':', '(', ')', '/']).filter(|word| !word.is_empty());
        let (stock, rest): (Vec<&str>, Vec<&str>) = words.partition(is_of_stock);
        (stock.iter().any(|word| word.len() > 2) && !rest.is_empty()).then(|| rest.join(" "))
    };
    let of_sales = |column: usize| {
        let site = sites.find(table.heading(column)).or_else(|| sites.find(&beside_stock(column)?))?;
        Some(sites.spelt[site].clone())
    };
    let names_place = |name: &String| {
        let others = [
            heading::OTHER_FIGURES,
            heading::MONEY,
            heading::CODES,
            heading::SOLD,
            heading::SALES,
            heading::DOCUMENTS,
            heading::STOCK,
        ];
        let words = "total opening closing initial beginning ending end current new low alert days cover level reserved committed \
            allocated incoming outgoing transit received free per unit case carton purchase counted expected actual system physical";
        !Heading::new(name).has_any(&others) && !Heading::new(name).has(words)
    };
    let with = |name: &dyn Fn(usize) -> Option<String>| {
        numeric().filter_map(|column| Some((name(column)?, column))).collect::<Vec<_>>()
    };
    let has_total = free.iter().any(|&column| {
        COLUMNS[OnHand as usize].2.contains(&&*key(table.heading(column))) && !table.heading(column).contains('(')
    });
    let by_sales = with(&|column| of_sales(column).or_else(|| beside_stock(column).filter(names_place)));
    let found = match with(&of_system) {
        own if !own.is_empty() => own,
        _ if numeric().any(|column| of_sales(column).is_some()) || (by_sales.len() > 1 && !has_total) => by_sales,
        _ => Vec::new(),
    };
    found.iter().for_each(|&(_, own)| _ = table.take_if(|_, column| column == own));
    found
}
