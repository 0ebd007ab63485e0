//! The scenario's tables and rows, as the map, the dock and the exports all treat them.

use crate::state::store::{Action, Store};
use echelon_model::geo::Position;
use echelon_model::{Edit, RowId, Scenario, Table};

/// The usual ones, and any other that has rows or is shown.
pub fn tables_in_use(store: &Store) -> Vec<Table> {
    let is_in_use = |&table: &Table| {
        // Variants and the rules of plans have editors of their own.
        let has_own_view = matches!(table, Table::Variants | Table::ActionRules | Table::Correlations);
        store.scenario.tables().contains(&table)
            || store.dock == Some(table)
            || (store.scenario.row_count(table) > 0 && !has_own_view)
    };
    store.scenario.every_table().into_iter().filter(is_in_use).collect()
}

/// Copies rows, and sets copied sites a little aside so that they can be seen and picked up.
pub fn duplicate(scenario: &Scenario, rows: &[RowId]) -> Action {
    let latitudes = || scenario.sites.iter().filter_map(|site| site.lat);
    let step = ((latitudes().fold(f64::MIN, f64::max) - latitudes().fold(f64::MAX, f64::min)) / 16.0).clamp(0.02, 2.0);
    let originals =
        rows.iter().filter(|(table, _)| *table == Table::Sites).filter_map(|&(_, row)| scenario.sites.get(row));
    let moves = originals.zip(scenario.sites.len()..).filter_map(|(site, copy)| {
        site.position().map(|Position { lat, lon }| (copy, Position { lat: lat - step, lon: lon + step }))
    });
    Action::Edit(vec![Edit::Duplicate(rows.to_vec()), Edit::MoveSites(moves.collect())])
}
