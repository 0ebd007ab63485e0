//! The service worker that makes the site work offline, and the offer of a new version.

use crate::ui::{programs_folder, site_url};
use gloo::events::EventListener;
use gloo::utils::{document, window};
use std::cell::Cell;
use std::rc::Rc;
use wasm_bindgen::JsCast;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{ServiceWorkerContainer, ServiceWorkerRegistration};
use yew::prelude::*;

/// `None` in a development build, and where the browser has none, as over plain HTTP.
fn service_workers() -> Option<ServiceWorkerContainer> {
    programs_folder()?;
    js_sys::Reflect::get(&window().navigator(), &"serviceWorker".into()).ok()?.dyn_into().ok()
}

/// Gives what to call to move to a new version, once one is ready. Nothing is fetched before `is_idle`.
#[hook]
pub fn use_update(is_idle: bool) -> Option<Callback<MouseEvent>> {
    let (offer, has_started) = (use_state(|| None), use_mut_ref(|| false));
    let setter = offer.setter();
    use_effect_with(is_idle, move |&is_idle| {
        if is_idle && !has_started.replace(true) {
            spawn_local(async move { watch(setter).await.unwrap_or_default() });
        }
    });
    (*offer).clone()
}

async fn watch(offer: UseStateSetter<Option<Callback<MouseEvent>>>) -> Option<()> {
    let container = service_workers()?;
    let registered = JsFuture::from(container.register(&site_url("service-worker.js"))).await;
    let registration: ServiceWorkerRegistration = registered.ok()?.dyn_into().ok()?;
    let is_wanted = Rc::new(Cell::new(false));
    let accept = Callback::from({
        let (registration, is_wanted) = (registration.clone(), is_wanted.clone());
        move |_| {
            is_wanted.set(true);
            // Another tab may have let it take over already.
            let _ = registration
                .waiting()
                .map_or_else(|| window().location().reload(), |next| next.post_message(&"take over".into()));
        }
    });
    let look = Callback::from({
        let registration = registration.clone();
        move |()| {
            if registration.waiting().is_some() && registration.active().is_some() {
                offer.set(Some(accept.clone()));
            }
        }
    });
    let follow = {
        let registration = registration.clone();
        move || {
            look.emit(());
            let look = look.clone();
            registration.installing().into_iter().for_each(|next| {
                let look = look.clone();
                EventListener::new(&next, "statechange", move |_| look.emit(())).forget();
            });
        }
    };
    follow();
    EventListener::new(&registration, "updatefound", move |_| follow()).forget();
    EventListener::new(&container, "controllerchange", move |_| {
        drop(is_wanted.get().then(|| window().location().reload()))
    })
    .forget();
    // An installed app may stay open for weeks. Offline, the check fails and nothing follows.
    EventListener::new(&document(), "visibilitychange", move |_| {
        registration
            .update()
            .into_iter()
            .for_each(|checked| spawn_local(async move { drop(JsFuture::from(checked).await) }));
    })
    .forget();
    Some(())
}
