//! Reports as text for people.

use comfy_table::{CellAlignment, Table, presets};
use echelon_model::{Policy, Scenario, examples};
use echelon_study::advice::Assessment;
use echelon_study::format::{self, amount, exact, number, percent, rate};
use echelon_study::optimize::Recommendation;
use echelon_study::replenish::{Backtest, ItemRecord, Records};
use echelon_study::surrogate::Learned;
use echelon_study::{Figure, Report};

/// The first `text_columns` are aligned left and the rest right. A table without rows is left out.
pub fn table(header: &[&str], text_columns: usize, rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let mut table = Table::new();
    table.load_style(presets::NOTHING).set_header(header).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((0, 3));
        column.set_cell_alignment(if index < text_columns { CellAlignment::Left } else { CellAlignment::Right });
    }
    if table.is_empty() { String::new() } else { format!("\n{}\n", table.trim_fmt()) }
}

/// A headline with its sentences, and then each sheet as a table.
pub fn sheets(sheets: &[echelon_files::Sheet], (headline, sentences): &(String, Vec<String>)) -> String {
    let of_sheet = |sheet: &echelon_files::Sheet| {
        let columns = echelon_export::shown_as_text(sheet);
        let rows = (0..sheet.rows.len()).map(|row| columns.iter().map(|column| column.2[row].clone()).collect());
        table(
            &columns.iter().map(|column| column.0).collect::<Vec<_>>(),
            columns.iter().take_while(|column| !column.1).count(),
            rows,
        )
    };
    [headline].into_iter().chain(sentences).map(|line| format!("{line}\n")).chain(sheets.iter().map(of_sheet)).collect()
}

pub fn policy(policy: &Policy) -> String {
    match *policy {
        Policy::MinMax { reorder_point, order_up_to } => {
            format!("reorder at {}, up to {}", exact(reorder_point), exact(order_up_to))
        }
        Policy::FixedQuantity { reorder_point, quantity } => {
            format!("reorder at {}, order {}", exact(reorder_point), exact(quantity))
        }
        Policy::BaseStock { level } => format!("keep {}", exact(level)),
    }
}

/// A row for each key figure, and a column for each report.
fn figures(scenario: &Scenario, reports: &[&Report]) -> impl Iterator<Item = Vec<String>> {
    Figure::all(scenario, reports).into_iter().map(|figure| {
        let name = format!("{}{}", if figure.is_part { "  " } else { "" }, figure.name);
        [name].into_iter().chain(figure.values.into_iter().map(if figure.is_rate { rate } else { amount })).collect()
    })
}

pub fn report(scenario: &Scenario, report: &Report) -> String {
    let runs = match report.replications {
        1 => "one run".into(),
        count => format!("{} simulation runs, ± is a 95% confidence interval", number(count.into())),
    };
    let stock = report.stock.iter().enumerate().map(|(row, stock)| {
        vec![
            scenario.stock_name(row),
            policy(&stock.policy),
            rate(stock.fill_rate),
            rate(stock.order_fill_rate),
            number(stock.mean_on_hand.mean),
            number(stock.peak_on_hand.mean),
            number(stock.orders_placed.mean),
        ]
    });
    let targets = (report.targets.iter()).map(|target| {
        vec![target.name.clone(), format::target(target.min), rate(target.value), target.standing.label().into()]
    });
    [
        format!("{}\n{} days, {runs}\n", scenario.name, number(scenario.days.into())).trim_start().into(),
        table(&["Network", ""], 1, figures(scenario, &[report])),
        table(
            &["Stock point", "Policy", "Units filled", "Orders filled", "Mean stock", "Peak stock", "Orders placed"],
            2,
            stock,
        ),
        table(&["Target", "Needs", "Gets", ""], 1, targets),
    ]
    .concat()
}

pub fn recommendation(scenario: &Scenario, recommendation: &Recommendation) -> String {
    let Recommendation { before, after, .. } = recommendation;
    let levers = recommendation.lever_changes(scenario);
    let stock = (before.stock.iter().zip(&after.stock).enumerate()).map(|(row, (old, new))| {
        let formula = recommendation.analytic.iter().map(|analytic| policy(&analytic.policies[row]));
        let with_levers = |own: &echelon_model::Policy, side: usize| {
            let values = levers
                .iter()
                .filter(|change| change.0 == row)
                .filter_map(|(_, lever, values)| Some((lever, values[side]?)));
            values.fold(policy(own), |text, (lever, value)| {
                format!("{text}, {} {}", lever.label().to_lowercase(), format::exact(value))
            })
        };
        [scenario.stock_name(row), with_levers(&old.policy, 0), with_levers(&new.policy, 1)]
            .into_iter()
            .chain(formula)
            .collect()
    });
    let columns = 3 + usize::from(recommendation.analytic.is_some());
    let evidence = recommendation.evidence.iter().zip(&before.targets).map(|(evidence, old)| {
        vec![
            evidence.name.clone(),
            format::target(evidence.min),
            percent(old.value.mean, 2),
            percent(evidence.estimate.mean, 2),
            percent(evidence.lower_bound, 2),
            if evidence.confirmed { "confirmed".into() } else { evidence.verdict().1.to_uppercase() },
        ]
    });
    let prices = recommendation
        .evidence
        .iter()
        .filter_map(|target| Some(vec![target.name.clone(), number(target.cost_per_point?)]));
    let cautions = recommendation.cautions.iter().map(|caution| format!("\nCaution: {}\n", caution.message));
    [
        format!("{}\n{}\n", recommendation.headline(scenario), recommendation.explanation(scenario).join("\n")),
        table(&["Stock point", "Current", "Recommended", "By the formula"][..columns], columns, stock),
        table(&["Network", "Current", "Recommended"], 1, figures(scenario, &[before, after])),
        table(&["Target", "Needs", "Current", "Recommended", "At least (95%, jointly)", ""], 1, evidence),
        if recommendation.has_saving() {
            format!("\nSaving, comparing the same simulated runs: {}\n", amount(recommendation.saving))
        } else {
            String::new()
        },
        table(&["Target", "One more point costs"], 1, prices),
        recommendation.kkt.map_or(String::new(), |kkt| format!("\n{}\n", kkt.verdict())),
        recommendation.analytic.iter().map(|analytic| format!("\n{}\n", analytic.verdict(scenario))).collect(),
        cautions.collect(),
    ]
    .concat()
}

/// An answer beside the scenario as it stands.
pub fn assessment(scenario: &Scenario, assessment: &Assessment) -> String {
    let cautions = assessment.cautions.iter().map(|caution| format!("\nCaution: {}\n", caution.message));
    format!("\n{}\n{}\n", assessment.headline(scenario), assessment.explanation().join(" "))
        + &cautions.collect::<String>()
}

pub fn learned(learned: &Learned, scenario: Option<&Scenario>) -> String {
    let inputs =
        learned.inputs.iter().zip(&learned.recommended.inputs).map(|(name, &value)| vec![name.clone(), exact(value)]);
    let (headings, results) = learned.comparison();
    let fits = learned
        .fits
        .iter()
        .map(|fit| vec![fit.name.clone(), format::fixed(fit.out_of_bag_r2, 3), format::fixed(fit.ten_fold_r2, 3)]);
    [
        format!(
            "{}\nLearned from {} rows. {}\n",
            learned.headline(),
            number(learned.rows as f64),
            learned.explanation(scenario).join(" ")
        ),
        table(&["Input", "Recommended"], 1, inputs),
        table(&headings, 1, results),
        table(&["Fit", "Out-of-bag R²", "Ten-fold R²"], 1, fits),
        learned.warnings.iter().map(|warning| format!("\nCaution: {warning}\n")).collect(),
    ]
    .concat()
}

/// Over time, and the items that were short of the most units.
pub fn backtest(backtest: &Backtest) -> String {
    const MOST_ITEMS: usize = 10;
    let of_methods: Vec<String> =
        backtest.total.named().iter().flat_map(|(name, _)| [format!("{name}\nfilled"), "\nstock".into()]).collect();
    let headings =
        |first| [first, "\nAsked for"].into_iter().chain(of_methods.iter().map(String::as_str)).collect::<Vec<_>>();
    let row = |name: String, asked: f64, records: &Records| {
        let figures = records
            .named()
            .into_iter()
            .flat_map(|(_, record)| [percent(record.fill_rate, 1), number(record.mean_stock)]);
        [name, number(asked)].into_iter().chain(figures).collect()
    };
    let spans =
        backtest.spans.iter().zip(1..).map(|(span, nth)| {
            row(span.date.map_or(nth.to_string(), |date| date.to_string()), span.asked, &span.records)
        });
    let short = |item: &ItemRecord| item.asked * (1.0 - item.records.echelon.fill_rate);
    let mut items: Vec<&ItemRecord> = backtest.items.iter().filter(|item| short(item) > 0.0).collect();
    items.sort_by(|a, b| short(b).total_cmp(&short(a)));
    let items = items
        .iter()
        .take(MOST_ITEMS)
        .map(|item| row(format!("{} / {}", item.site, item.product), item.asked, &item.records));
    table(&headings("\nFrom"), 1, spans) + &table(&headings("\nMost units short"), 1, items)
}

pub fn examples() -> String {
    table(&["Name", "Scenario"], 2, examples::ALL.iter().map(|example| vec![example.id.into(), example.summary.into()]))
        .trim_start()
        .into()
}
