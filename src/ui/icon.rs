//! Line icons on a 20-unit grid.

use yew::prelude::*;

#[derive(Clone, Copy, PartialEq)]
pub enum Icon {
    Alert,
    Chart,
    Check,
    Chevron,
    Close,
    Copy,
    Customer,
    Down,
    Factory,
    Fit,
    Info,
    Lane,
    Link,
    Minus,
    Moon,
    Open,
    Pause,
    Play,
    Plus,
    Pointer,
    Redo,
    Save,
    Search,
    Spark,
    Stop,
    Sun,
    Supplier,
    Table,
    Trash,
    Undo,
    Up,
    Warehouse,
}

pub fn icon(icon: Icon) -> Html {
    let path = match icon {
        Icon::Alert => "M10 3 2.5 16.5h15zM10 8.5v3.5M10 14.3v.1",
        Icon::Chart => "M3 3v14h14M6.5 12.5l3-4 3 2.5 4-5.5",
        Icon::Check => "m4.5 10.5 3.5 3.5 7.5-8",
        Icon::Chevron => "m6 8 4 4 4-4",
        Icon::Close => "m5 5 10 10M15 5 5 15",
        Icon::Copy => "M7.5 7.5h9v9h-9zM12.5 7.5v-4h-9v9h4",
        Icon::Customer => "M10 5.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9z",
        Icon::Down => "M10 4v12m-4.5-4.5L10 16l4.5-4.5",
        Icon::Factory => "M3.5 16V8.5l4.5 3v-3l4.5 3V4h4v12z",
        Icon::Fit => "M3.5 7.5v-4h4m5 0h4v4m0 5v4h-4m-5 0h-4v-4",
        Icon::Info => "M10 2.5a7.5 7.5 0 1 0 0 15 7.5 7.5 0 0 0 0-15zM10 9.5v4M10 6.5v.1",
        Icon::Lane => "M4 16 16 4M9.5 4H16v6.5",
        Icon::Link => {
            "M8.5 11.5a3.2 3.2 0 0 0 4.5 0l3-3A3.2 3.2 0 0 0 11.5 4l-1 1M11.5 8.5a3.2 3.2 0 0 0-4.5 0l-3 3A3.2 3.2 0 0 0 8.5 16l1-1"
        }
        Icon::Minus => "M4.5 10h11",
        Icon::Moon => "M16.5 11.5a6.8 6.8 0 1 1-8-8 5.5 5.5 0 0 0 8 8z",
        Icon::Open => "M2.5 15.5v-11h5l2 2h6.5v2.5M2.5 15.5 5 9h13l-2.5 6.5z",
        Icon::Pause => "M7 4.5v11M13 4.5v11",
        Icon::Play => "M6.5 4v12l9.5-6z",
        Icon::Plus => "M4.5 10h11M10 4.5v11",
        Icon::Pointer => "m5 3.5 10.5 6-4.7 1.5L8.5 16z",
        Icon::Redo => "m12.5 4 4 3.5-4 3.5M16 7.5H8a4.25 4.25 0 0 0 0 8.5h3",
        Icon::Save => "M10 3v9.5M6 9l4 4 4-4M3.5 14v2.5h13V14",
        Icon::Search => "M9 3.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM13 13l3.5 3.5",
        Icon::Spark => "M11 2.5 4.5 11H10l-1 6.5L15.5 9H10z",
        Icon::Stop => "M5.5 5.5h9v9h-9z",
        Icon::Sun => {
            "M10 6.5a3.5 3.5 0 1 0 0 7 3.5 3.5 0 0 0 0-7zM10 2v1.5m0 13V18M2 10h1.5m13 0H18M4.3 4.3l1.1 1.1m9.2 9.2 1.1 1.1m0-11.4-1.1 1.1m-9.2 9.2-1.1 1.1"
        }
        Icon::Supplier => "M10 2.5 17.5 10 10 17.5 2.5 10z",
        Icon::Table => "M3 4h14v12H3zM3 8h14M3 12h14M8 4v12",
        Icon::Trash => "M3.5 5.5h13M8 5.5v-2h4v2M5 5.5l.8 11h8.4l.8-11",
        Icon::Undo => "m7.5 4-4 3.5 4 3.5M4 7.5h8a4.25 4.25 0 0 1 0 8.5H9",
        Icon::Up => "M10 16V4M5.5 8.5 10 4l4.5 4.5",
        Icon::Warehouse => "M4 4h12v12H4z",
    };
    html! { <svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d={path} /></svg> }
}
