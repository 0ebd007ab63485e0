//! Where trials come from.

use crate::platform::read_table;
use crate::state::lab::{LabInquiry, Learning, Trials};
use crate::state::store::Store;
use crate::ui::{FilePicker, Icon, Shared, TABLES, icon};
use echelon_files::{ColumnRole, TrialTable};
use echelon_model::History;
use echelon_study::format::{count, number};
use std::rc::Rc;
use yew::prelude::*;

#[derive(Clone, PartialEq)]
pub enum Source {
    None,
    Table(Shared<Loaded>),
    Simulator,
}

#[derive(Clone)]
pub struct Loaded {
    pub name: String,
    pub table: Rc<TrialTable>,
    /// By column. A target matters only while its column is a service.
    pub roles: Vec<ColumnRole>,
    pub mins: Vec<f64>,
    /// The usable rows under those roles, and the faults of the others.
    pub history: Result<(Shared<History>, Rc<[String]>), String>,
}

impl Source {
    pub fn linked(lab: &LabInquiry) -> Option<(Learning, Self)> {
        let learning = lab.learning?;
        if learning.samples.is_some() {
            return Some((learning, Self::Simulator));
        }
        let Trials { name, history, mins } = lab.trials.as_ref()?;
        let (table, roles) = TrialTable::of_history(history, name);
        let mins = std::iter::repeat_n(0.95, history.inputs.len() + 1).chain(mins.iter().copied());
        let mins = mins.chain(std::iter::repeat(0.95)).take(roles.len()).collect();
        Some((learning, Self::Table(Shared::new(Loaded::new(name.clone(), table.into(), roles, mins)))))
    }

    pub fn trials(&self) -> Option<Trials> {
        let Self::Table(loaded) = self else { return None };
        Some(Trials { name: loaded.name.clone(), history: loaded.history.clone().ok()?.0, mins: loaded.service_mins() })
    }
}

impl Loaded {
    pub fn new(name: String, table: Rc<TrialTable>, roles: Vec<ColumnRole>, mins: Vec<f64>) -> Self {
        let history = table
            .history(&roles)
            .map(|(history, faults)| (Shared::new(history), faults.into()))
            .map_err(|error| error.to_string());
        Self { name, table, roles, mins, history }
    }

    pub fn service_mins(&self) -> Vec<f64> {
        self.mins
            .iter()
            .zip(&self.roles)
            .filter(|(_, role)| **role == ColumnRole::Service)
            .map(|(min, _)| *min)
            .collect()
    }

    pub fn summary(&self) -> String {
        match &self.history {
            Ok((history, _)) => {
                format!("{} of {}.", count(history.trials.len(), "trial"), count(history.inputs.len(), "input"))
            }
            Err(_) => format!("{} rows.", number(self.table.row_count() as f64)),
        }
    }
}

/// A new table, or `adds_to` with the file's rows after its own.
pub async fn open(file: web_sys::File, adds_to: Option<&Loaded>) -> Result<Loaded, String> {
    let grid = read_table(&file).await?;
    let name = grid.sheet.as_ref().map_or(file.name(), |sheet| format!("{}, sheet {sheet}", file.name()));
    let table = TrialTable::new(&grid, &name).map_err(|error| error.to_string())?;
    let Some(old) = adds_to else {
        let (roles, mins) = (table.guess_roles(), vec![0.95; table.headings().len()]);
        return Ok(Loaded::new(name, table.into(), roles, mins));
    };
    let mut all = (*old.table).clone();
    all.append(&table, &old.roles).map_err(|error| error.to_string())?;
    Ok(Loaded::new(format!("{} and {name}", old.name), all.into(), old.roles.clone(), old.mins.clone()))
}

pub fn choices(store: &Store, pick: Callback<web_sys::File>, sample: Callback<MouseEvent>) -> Html {
    html! {
        <div class="lab-start">
            <h2>{"Learn from what has been tried"}</h2>
            <p class="muted">{"Random forests learn how cost and service follow your policies. Echelon then searches them for a cheaper one."}</p>
            <div class="cards">
                <section class="card drop-zone">
                    <h3>{"From a table"}</h3>
                    <p class="muted">{"Drop a CSV file or a workbook here, with a row for each policy that was tried and its cost and service. No network is needed."}</p>
                    <div><FilePicker label="Choose a file" accept={TABLES} {pick} /></div>
                </section>
                <section class="card">
                    <h3>{"From the simulator"}</h3>
                    <p class="muted">{"Simulate random policies on the open network, learn from those, and see each prediction beside what really happens."}</p>
                    <div><button disabled={!store.is_valid()} onclick={sample}>{icon(Icon::Play)}{"Sample this network"}</button></div>
                </section>
            </div>
        </div>
    }
}
