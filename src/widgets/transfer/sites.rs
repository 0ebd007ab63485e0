//! Lets the columns of a list of sites be corrected, after it was opened or refused.

use super::open::reread_sites;
use crate::state::store::{Action, on, use_store};
use crate::ui::{Icon, icon, icon_button};
use crate::widgets::columns::{column_picker, top_of_file};
use echelon_files::{SiteChoice, SiteColumn};
use yew::prelude::*;

#[component]
pub fn SiteBanner() -> Html {
    let (store, is_open) = (use_store(), use_state_eq(|| false));
    // With the file that they are of. They show at once, and the next change builds on them.
    let (asked, latest) = (use_state(|| None::<(web_sys::File, Vec<SiteChoice>)>), use_mut_ref(|| None));
    let Some(offer) = store.site_list.clone() else { return Html::default() };
    let chosen = asked.as_ref().filter(|asked| asked.0 == offer.file).map_or(&offer.chosen, |asked| &asked.1);
    let picker = |&what: &SiteColumn| {
        let read = offer.table.read_as.iter().find(|read| read.0 == what).map(|read| &read.1);
        let heading = chosen.iter().find(|choice| choice.0 == what).map_or(read, |choice| choice.1.as_ref());
        let (store, offer, asked, latest, chosen) =
            (store.clone(), offer.clone(), asked.setter(), latest.clone(), chosen.clone());
        let (headings, is_open) = (offer.table.headings.clone(), is_open.setter());
        column_picker(
            [what.label(), "None"],
            &headings,
            heading,
            Callback::from(move |heading| {
                let chosen: Vec<SiteChoice> =
                    chosen.iter().filter(|choice| choice.0 != what).cloned().chain([(what, heading)]).collect();
                asked.set(Some((offer.file.clone(), chosen.clone())));
                is_open.set(true);
                let (read, handle) = futures::future::abortable(reread_sites(store.clone(), offer.clone(), chosen));
                latest.replace(Some(handle)).into_iter().for_each(|earlier| earlier.abort());
                wasm_bindgen_futures::spawn_local(async move { read.await.unwrap_or_default() });
            }),
        )
    };
    let shows_columns = *is_open || offer.fault.is_some();
    html! {
        <section class={classes!("banner", "site-list", offer.fault.is_none().then_some("recording"))} aria-label="The list of sites">
            if let Some(fault) = &offer.fault {
                {icon(Icon::Alert)}<span role="alert">{format!("{} could not be read with these columns, and nothing was changed.\n{fault}", offer.file.name())}</span>
            } else {
                {icon(Icon::Table)}<span>{format!("{} gave {}.", offer.file.name(), echelon_study::format::count(store.scenario.sites.len(), "site"))}</span>
                <button aria-expanded={shows_columns.to_string()} onclick={let is_open = is_open.setter(); move |_| is_open.set(!shows_columns)}>{"Correct its columns"}</button>
            }
            {icon_button(Icon::Close, "Close the list of sites", Some(on(&store, || Action::OfferSiteColumns(None))))}
            if shows_columns {
                {top_of_file(&offer.table.headings, &offer.table.first_rows)}
                <div class="columns">{for SiteColumn::ALL.iter().map(picker)}</div>
            }
        </section>
    }
}
