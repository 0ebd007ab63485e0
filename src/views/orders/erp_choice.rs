//! The buyer's ERP, which this browser remembers.

use crate::platform::preferences;
use crate::ui::{Select, TextBox};
use echelon_study::erp::Erp;
use serde::{Deserialize, Serialize};
use yew::prelude::*;

const PREFERENCE: &str = "erp";
/// With more sites, their boxes are folded away.
const MOST_SITES_OPEN: usize = 6;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ErpChoice {
    system: String,
    version: Option<u32>,
    /// Sites, each with what the system calls it.
    pub locations: Vec<(String, String)>,
}

impl ErpChoice {
    pub fn remembered() -> Self {
        preferences::get(PREFERENCE).and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
    }

    pub fn remember(&self) {
        preferences::set(PREFERENCE, &serde_json::json!(self).to_string());
    }

    /// `None` until its version is known too, where versions differ.
    pub fn erp(&self) -> Option<Erp> {
        let system = Erp::named(&self.system)?;
        if system.versions().is_empty() { Some(system.clone()) } else { system.at_version(self.version?).ok() }
    }

    pub fn selects(&self, change: &Callback<Self>) -> Html {
        let select = |label: &'static str,
                      names: Vec<String>,
                      chosen: Option<usize>,
                      choose: Callback<Option<usize>>| {
            let options: Vec<String> = ["Choose…".into()].into_iter().chain(names).collect();
            html! { <Select {label} {options} chosen={chosen.map_or(0, |nth| nth + 1)} choose={choose.reform(|nth: usize| nth.checked_sub(1))} /> }
        };
        let (all, versions) = (Erp::all(), Erp::named(&self.system).map(Erp::versions).unwrap_or_default());
        let of_system = change.reform(move |nth: Option<usize>| Self {
            system: nth.map(|nth| all[nth].id.clone()).unwrap_or_default(),
            ..Self::default()
        });
        let (own, known) = (self.clone(), versions.clone());
        let of_version =
            change.reform(move |nth: Option<usize>| Self { version: nth.map(|nth| known[nth]), ..own.clone() });
        html! {
            <div class="columns">
                {select("System", all.iter().map(|erp| erp.name.clone()).collect(), all.iter().position(|erp| erp.id == self.system), of_system)}
                if !versions.is_empty() {
                    {select("Version", versions.iter().map(u32::to_string).collect(), versions.iter().position(|&own| Some(own) == self.version), of_version)}
                }
            </div>
        }
    }

    /// `sites` are each with the location that its rules have now.
    pub fn location_boxes(&self, sites: &[(&str, &str)], change: &Callback<Self>) -> Html {
        let text_box = |&(site, location): &(&str, &str)| {
            let label = if sites.len() == 1 { "Stock location".into() } else { format!("Stock location for {site}") };
            let (own, change, site) = (self.clone(), change.clone(), site.to_owned());
            let commit = move |text: String| {
                let mut new = own.clone();
                new.locations.retain(|known| known.0 != site);
                new.locations.extend((!text.trim().is_empty()).then(|| (site.clone(), text.trim().into())));
                change.emit(new);
                Ok(())
            };
            html! { <TextBox key={label.clone()} label={label.clone()} value={location.to_owned()} {commit} /> }
        };
        let boxes = html! { <div class="columns">{for sites.iter().map(text_box)}</div> };
        html! { if sites.len() > MOST_SITES_OPEN { <details><summary>{"Stock locations"}</summary>{boxes}</details> } else { {boxes} } }
    }
}
