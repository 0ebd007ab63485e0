//! A buyer's files, and what the user has said of them.

use crate::platform::drafts::NamedFiles;
use crate::platform::protocol::{FileRequest, Reply, write_scenario};
use crate::platform::sales::{FileChoices, ReadTab, SalesChoices, SalesReading, TabChoices, TakenAs};
use crate::platform::{NO_ANSWER, Reader};
use crate::ui::fetch;
use echelon_files::{BuyerFile, ColumnChoice, ItemColumn, SalesOptions};
use echelon_session::Content;
use serde::Deserialize;
use serde_json::Value;
use web_sys::{Blob, File};

/// The place of a file among all, and of a tab in that.
pub type Place = (usize, usize);

#[derive(Clone, Default, PartialEq)]
pub struct Files {
    /// One for each file of the choices.
    pub blobs: Vec<Blob>,
    pub choices: SalesChoices,
}

impl Files {
    /// The sample's first files, or else those of its next week.
    pub async fn sample(is_next_week: bool) -> Option<Self> {
        let (mut files, first) =
            (Self::default(), ["sales", "items", "open-orders", "receipts", "suppliers", "calendar"]);
        (files.choices.currency, files.choices.updates) = (if is_next_week { "" } else { "EUR" }.into(), is_next_week);
        for name in if is_next_week { &["next-week"][..] } else { &first } {
            let name = format!("sample-{name}.csv");
            let blob = gloo::file::Blob::new(&fetch(&format!("data/{name}")).await?[..]);
            files.add(name, blob.into(), None);
        }
        Some(files)
    }

    pub fn to_draft(&self) -> NamedFiles {
        self.choices.files.iter().zip(&self.blobs).map(|(said, blob)| Some((said.name.clone(), blob.clone()))).collect()
    }

    /// A draft of the first release has a slot for each kind, and the columns of the items by themselves.
    pub fn of_draft(kept: NamedFiles, said: &Value) -> Option<Self> {
        let mut files = Self { blobs: Vec::new(), choices: SalesChoices::deserialize(said).ok()? };
        if !files.choices.files.is_empty() {
            files.blobs = kept.into_iter().flatten().map(|file| file.1).collect();
            return (files.blobs.len() == files.choices.files.len()).then_some(files);
        }
        let of_items = Vec::<(ItemColumn, Option<String>)>::deserialize(&said["items"]).unwrap_or_default();
        for (file, kind) in kept.into_iter().zip(BuyerFile::ALL) {
            let Some((name, blob)) = file else { continue };
            let columns = of_items.iter().filter(|_| kind == BuyerFile::Items);
            files.add(name, blob, Some(kind)).columns =
                columns.map(|own| (own.0.label().into(), own.1.clone())).collect();
        }
        Some(files)
    }

    fn add(&mut self, name: String, blob: Blob, kind: Option<BuyerFile>) -> &mut FileChoices {
        self.blobs.push(blob);
        self.choices.files.push_mut(FileChoices { name, kind, ..FileChoices::default() })
    }

    /// They join those that are there. Without a `kind`, their contents tell what they are.
    pub fn with(&self, more: Vec<File>, kind: Option<BuyerFile>) -> Self {
        let mut files = self.clone();
        // Outliers go by their ranks, which more sales change.
        files.choices.sales.drop_outliers.take_if(|_| kind.is_none_or(|kind| kind == BuyerFile::Sales));
        for file in more {
            files.add(file.name(), file.into(), kind);
        }
        files
    }

    /// In place of all tables of a kind. What was said of their columns does not hold for the new ones.
    pub fn replacing(&self, kind: BuyerFile, new: Vec<File>, tabs: &[ReadTab]) -> Self {
        let mut files = self.clone();
        tabs.iter().filter(|tab| tab.kind == Some(kind)).for_each(|tab| files = files.taking(tab.place, None));
        for file in (0..self.blobs.len()).rev() {
            let kinds = || tabs.iter().filter(|tab| tab.place.0 == file).filter_map(|tab| tab.kind);
            let is_of_kind = kinds().next().or(self.choices.files[file].kind) == Some(kind);
            if is_of_kind && kinds().all(|own| own == kind) {
                files = files.without(file);
            }
        }
        if kind == BuyerFile::Sales {
            files.choices.sales = Default::default();
        }
        files.with(new, Some(kind))
    }

    pub fn without(&self, file: usize) -> Self {
        let mut files = self.clone();
        if file < files.blobs.len() {
            files.blobs.remove(file);
            files.choices.files.remove(file);
        }
        if files.blobs.is_empty() {
            files.choices.sales = Default::default();
        }
        files
    }

    /// With only those that `earlier` has too.
    pub fn known_to(&self, earlier: &Self) -> Self {
        let unknown = (0..self.blobs.len()).rev().filter(|&file| !earlier.blobs.contains(&self.blobs[file]));
        unknown.fold(self.clone(), |files, file| files.without(file))
    }

    fn saying(&self, (file, tab): Place, say: &dyn Fn(&mut TabChoices)) -> Self {
        let mut files = self.clone();
        if let Some(said) = files.choices.files.get_mut(file) {
            said.tabs.resize(said.tabs.len().max(tab + 1), TabChoices::default());
            said.tabs[tab].columns = said.columns_of(tab).into();
            said.columns.clear();
            say(&mut said.tabs[tab]);
        }
        files
    }

    pub fn taking(&self, place: Place, kind: Option<BuyerFile>) -> Self {
        let taken_as = kind.map_or(TakenAs::Nothing, TakenAs::Kind);
        self.saying(place, &|said| *said = TabChoices { taken_as, columns: Vec::new() })
    }

    /// A heading gives one thing only.
    pub fn with_column(&self, place: Place, choice: ColumnChoice) -> Self {
        self.saying(place, &|said| {
            said.columns.retain(|other| other.0 != choice.0 && (choice.1.is_none() || other.1 != choice.1));
            said.columns.push(choice.clone());
        })
    }

    /// As newer files for the open scenario, if it can take any.
    pub fn updating(mut self, open: &Content) -> Self {
        self.choices.updates = can_be_updated(open);
        self
    }

    pub fn update(&self, open: &Content) -> bool {
        self.choices.updates && can_be_updated(open)
    }

    pub async fn read(
        &self,
        reader: &Reader,
        terms: Option<SalesOptions>,
        open: &Content,
    ) -> Result<SalesReading, String> {
        let earlier = open.purchasing().filter(|_| self.update(open)).map(|open| write_scenario(&open.assembled()));
        let blobs: Vec<_> = self.blobs.iter().map(Some).collect();
        match reader.ask(&FileRequest::ReadSales(self.choices.clone(), terms, earlier), &blobs).await? {
            Reply::Sales(reading) => Ok(*reading),
            _ => Err(NO_ANSWER.into()),
        }
    }
}

pub fn can_be_updated(open: &Content) -> bool {
    open.purchasing().is_some() && open.outline().start.is_some()
}

/// Whether it is the sample as it comes, before its next week.
pub fn is_fresh_sample(open: &Content) -> bool {
    open.outline().name == "sample-sales" && open.outline().checkpoints.is_empty()
}
