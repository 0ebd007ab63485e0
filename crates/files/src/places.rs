//! Double-entry stock books, such as Odoo's, have locations for the world outside too.

use crate::heading::unaccented;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Place {
    Own,
    /// Customers, or the production that uses goods up.
    Consumer,
    /// Suppliers, scrap, or the other side of a correction.
    Elsewhere,
}

const CONSUMERS: &str = "customers|customer|kunden|clients|clientes|clienti|klanten";
const SUPPLIERS: &str =
    "vendors|vendor|suppliers|lieferanten|fournisseurs|proveedores|fornecedores|fornitori|leveranciers";
const VIRTUAL: &str = "inventory adjustment|inventory loss|inter-company transit|scrap";

impl Place {
    /// By a location's name, whose parts are set apart by slashes.
    pub fn of(name: &str) -> Self {
        let name = unaccented(name);
        let (root, last) =
            (name.split('/').next().unwrap_or_default(), name.rsplit(['/', ':']).next().unwrap_or_default().trim());
        let is_among = |names: &str| names.split('|').any(|known| known == last);
        let is_virtual = name.contains('/') && (root.starts_with("partner") || root.contains("virtu"));
        match () {
            () if name.contains('/') && !is_virtual && !is_among("scrap") => Self::Own,
            () if is_among(CONSUMERS) || (is_virtual && last == "production") => Self::Consumer,
            () if is_virtual || is_among(SUPPLIERS) || is_among(VIRTUAL) => Self::Elsewhere,
            () => Self::Own,
        }
    }
}
