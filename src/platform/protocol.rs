//! What the page and its workers say to each other. Messages are postcard bytes; a scenario is JSON
//! inside them, since its optional keys need a format that describes itself.

pub use echelon_session::{Task, read_scenario, write_scenario};

use super::history::HistoryReading;
use super::sales::{SalesChoices, SalesReading};
use echelon_buying::{Change, Chunk, Digest, Outlooks, SplitStudy};
use echelon_export::{Finding, Form, PurchaseOrder};
use echelon_files::{DemandOptions, ExistingRule, Grid, SalesOptions, Sheet, SiteChoice, SiteTable};
use echelon_model::{History, Policy, Table};
use echelon_study::advice::Assessment;
use echelon_study::erp::Erp;
use echelon_study::explain::Explanation;
use echelon_study::optimize::{Options, Progress, Recommendation};
use echelon_study::surrogate::{self, Learned};
use echelon_study::tradeoff::{self, FrontPoint};
use echelon_study::{Report, benchmark, lessons, plan};
use js_sys::Uint8Array;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

/// Of a file that is held whole. Far above any real workbook, and below what would freeze the tab.
pub const MOST_BYTES_HELD: f64 = 50e6;

pub const BUILD: &str = env!("ECHELON_BUILD");

/// Stock-point-days in the first, rough step of the key figures.
pub const FIRST_STEP: u64 = 50_000;

/// Some finished parts of an optimization, which only a worker of the same build reads.
pub type Checkpoint = serde_bytes::ByteBuf;

#[derive(Serialize, Deserialize)]
pub enum FiguresRequest {
    /// Answered with rough figures. Each `Continue` then gets finer ones, and the last the explanation.
    /// A production scenario is answered once, with its plan.
    Simulate {
        scenario: String,
        seed: u64,
        replications: Option<u32>,
    },
    Continue,
}

#[derive(Serialize, Deserialize)]
pub enum Request {
    /// Comes with a port to each helper.
    Lead,
    /// Comes with the port to the leader.
    Help,
    /// Goes on from the parts that are finished or, given the best policies of a run that was stopped, concludes it.
    Optimize {
        scenario: String,
        options: Options,
        finished: Vec<Checkpoint>,
        stopped_at: Option<Vec<Policy>>,
    },
    /// Without a history, so many trials are sampled from the scenario.
    Surrogate {
        history: Option<History>,
        samples: usize,
        mins: Vec<f64>,
        scenario: Option<String>,
        options: surrogate::Options,
    },
    Assess {
        base: String,
        changed: String,
        seed: u64,
    },
    Study {
        scenario: String,
        task: Task,
    },
    Plan(PlanRequest),
    Benchmark(BenchmarkRequest),
    /// A lesson's JSON.
    Lesson(String),
}

/// For a team that stays, and keeps the facts and its forecasts. A request ends the work on any before it.
#[derive(Serialize, Deserialize)]
pub struct PlanRequest {
    /// Comes back with each reply.
    pub ticket: u32,
    /// Unless they and the seed are those of the last request.
    pub facts: Option<Vec<Chunk>>,
    /// As JSON.
    pub decisions: String,
    /// Their order book, unless it is that of the last request.
    pub book: Option<Chunk>,
    pub seed: u64,
    /// The parts of a plan that the page has, and so need not be sent.
    pub known_parts: Vec<Digest>,
    /// It is answered in place of the plan, which the page has then.
    pub question: Option<PlanQuestion>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum PlanQuestion {
    /// As they are, and after these changes.
    Months(Vec<Change>),
    Split,
}

#[derive(Serialize, Deserialize)]
pub enum PlanAnswer {
    Months(Box<Outlooks>),
    Split(SplitStudy),
}

/// How far the work on a [`PlanRequest`] has come.
#[derive(Serialize, Deserialize)]
pub enum Planning {
    Working(f64),
    /// Some parts of the plan that the page lacks.
    Parts(Vec<Chunk>),
    /// The names of all parts. If the page has no plan and the backtest will take long, with a summary that lacks it.
    Levels(Vec<Digest>, Option<Chunk>),
    /// With the plan's summary. Nothing follows it.
    Tested(Chunk),
    /// Nothing follows this either.
    Answered(PlanAnswer),
    Refused(String),
}

/// The browser keeps the latest as JSON, so a field may be added only with a default.
#[derive(Clone, Serialize, Deserialize)]
pub struct BenchmarkJob {
    pub scenario: String,
    pub series: benchmark::Series,
    pub memory: benchmark::Memory,
    pub keeps_evaluations: bool,
    pub weights: [f64; 4],
}

#[derive(Serialize, Deserialize)]
pub enum BenchmarkRequest {
    Prepare(BenchmarkJob),
    Run(usize),
    Conclude(BenchmarkJob, Vec<benchmark::Run>),
}

/// For the reader, which answers each once, after any [`Reply::Working`]. It is sent in a list with the files to read,
/// each with a number that stays its own, so that the page's thread never touches the bytes.
#[derive(Serialize, Deserialize)]
pub enum FileRequest {
    ReadTable,
    /// An address, and the code of the country that it is likely in.
    Locate(String, Option<String>),
    /// An ERP's export of its reorder rules.
    ReadRules,
    /// Planned prices and promotions, for a scenario with the products, the drivers and the adjustments.
    ReadCalendar(String),
    /// With the history and a table of stock.
    ReadDemand(DemandOptions),
    /// With the files that the choices list. Without terms, it only tells how they are read. With a scenario, they
    /// update it, and the sales may be left out.
    ReadSales(SalesChoices, Option<SalesOptions>, Option<String>),
    /// Whatever the file is, beside this scenario.
    Open(String),
    OpenChain(String),
    ReplaceTable(String, Table),
    ReplaceSites(String, Vec<SiteChoice>),
    Workbook(String),
    Template,
    Csv(String, Table),
    Sheets(Vec<Sheet>),
    PurchaseOrders(Vec<PurchaseOrder>, Form),
    /// With the outline of their scenario.
    ErpOrders(Vec<PurchaseOrder>, Box<Erp>, String),
    Export {
        scenario: String,
        seed: u64,
        finding: Finding,
        form: Form,
        is_out_of_date: bool,
    },
}

#[derive(Serialize, Deserialize)]
pub enum Reply {
    /// Stays first, so that a worker of any build is understood this far.
    Ready {
        build: String,
    },
    Figures {
        report: Box<Report>,
        is_final: bool,
    },
    Explained {
        explanation: Explanation,
        total_costs: Vec<f64>,
    },
    /// With the milliseconds since the optimization began, and any parts finished since the last.
    Progress(Progress, f64, Option<Checkpoint>),
    Recommended(Box<Recommendation>),
    /// The stage, and the share done.
    Learning(String, f64),
    Learned(Box<Learned>),
    Planned(Option<Box<FrontPoint>>),
    Tracing(tradeoff::Progress),
    Assessed(Box<Assessment>),
    /// The share of a task that is done.
    Working(f64),
    Found(Finding),
    Measured(Vec<plan::Measured>),
    /// The series with its goal settled, and the runs that are kept of it.
    Prepared(benchmark::Series, Vec<benchmark::Run>),
    Ran {
        run: benchmark::Run,
        usage: benchmark::Usage,
        is_kept: bool,
    },
    Taught(lessons::Worked),
    /// Each with its number of stages.
    Chains(Vec<(String, usize)>),
    Table(Grid),
    /// A latitude and a longitude.
    Located(Option<(f64, f64)>),
    ExistingRules(Vec<ExistingRule>),
    /// Its adjustments as JSON, and the rows of the earlier ones that they replace.
    Calendar {
        entries: String,
        replaced: Vec<usize>,
        doubts: Vec<String>,
    },
    Demand(Box<HistoryReading>),
    Sales(Box<SalesReading>),
    /// With its ticket.
    Planning(u32, Planning),
    /// With the table, if only one was replaced.
    Opened {
        scenario: String,
        table: Option<Table>,
        notes: Vec<String>,
        cities: Vec<(String, String)>,
        site_table: Option<SiteTable>,
    },
    /// A list of sites that was refused, and why.
    UnreadSites(SiteTable, String),
    /// The file is one for the import of demand, or for the Lab.
    IsHistory,
    IsTrials,
    File(#[serde(with = "serde_bytes")] Vec<u8>),
    /// The input is at fault.
    Refused(String),
    /// The worker is, and must be replaced.
    Crashed(String),
}

pub fn encode(message: &impl Serialize) -> JsValue {
    Uint8Array::from(&postcard::to_stdvec(message).expect("messages are plain data")[..]).into()
}

pub fn decode<T: DeserializeOwned>(data: &JsValue) -> Result<T, String> {
    postcard::from_bytes(&Uint8Array::new(data).to_vec())
        .map_err(|error| format!("A message could not be read: {error}"))
}
