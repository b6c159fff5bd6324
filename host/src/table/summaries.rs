//! Rows that sum others up. Where their label stands in a column that is not read, they look like measurements.

use std::collections::HashMap;

use super::layout::Role;
use super::margins::{Placed, holds_numbers, is_category};
use super::sheet::Row;
use crate::text;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Total,
    Mean,
    Spread,
    /// Of a spread, or else of a person or a standard.
    Initials,
    /// Such as `max`, which may as well name a run.
    Other,
}

const LABELS: [(Kind, &str); 5] = [
    (Kind::Total, "total totals grandtotal subtotal sum summe gesamt 合計 合计 합계 итого"),
    (Kind::Mean, "mean average avg median mittelwert moyenne 平均 平均値 平均值 평균 среднее"),
    (
        Kind::Spread,
        "stdev stdevs stdevp stddev standarddeviation standarderror stderr variance rsd \
         standardabweichung stabw 標準偏差 标准差 标准偏差 표준편차",
    ),
    (Kind::Initials, "sd std se sem cv σ"),
    (Kind::Other, "min max minimum maximum range count n"),
];

/// Leaves out those that can be nothing else, and warns of the rest.
pub fn trim(place: &str, rows: &mut Vec<Row>, placed: &[Placed]) {
    let labels = labels(rows, placed);
    let kind = |at: usize| labels[at].as_ref().map(|(kind, _)| *kind);
    let is_sure = |at: &usize| matches!(kind(*at), Some(Kind::Total | Kind::Mean | Kind::Spread));
    let mut uses = HashMap::new();
    labels.iter().flatten().for_each(|(_, word)| *uses.entry(word).or_insert(0) += 1);
    // A word that recurs is a level, or belongs to a part of the table.
    let is_single = |at: &usize| labels[*at].as_ref().is_some_and(|(_, word)| uses[word] == 1);
    let foot = (1..rows.len()).rev().take_while(is_single).last().unwrap_or(rows.len())..rows.len();
    let is_foot_sure = foot.clone().any(|at| is_sure(&at));
    let is_summary = |at: &usize| {
        let is_spread = matches!(kind(*at), Some(Kind::Spread | Kind::Initials));
        is_foot_sure && foot.contains(at)
            || is_spread && *at > 0 && kind(at - 1) == Some(Kind::Mean)
    };
    let (summaries, others): (Vec<usize>, Vec<usize>) = (0..rows.len()).partition(is_summary);
    if let Some((&first, more)) = summaries.split_first() {
        let (line, more) = (rows[first].line, text::like_below(more.len(), "row"));
        note!("{place}: row {line} is taken for a total, a mean or the like, and left out{more}");
    }
    let doubtful: Vec<_> = others.iter().filter(|at| is_sure(at) || foot.contains(at)).collect();
    // A table of means alone has nothing that they could sum up.
    if doubtful.len() < others.len() || others.iter().any(|&at| kind(at) != Some(Kind::Mean)) {
        let lines = doubtful.iter().map(|&&at| rows[at].line);
        super::warn_of_rows(place, lines, "is labelled like a total, a mean or another summary");
    }
    *rows = others.into_iter().map(|at| std::mem::take(&mut rows[at])).collect();
}

type Label = (Kind, String);

/// Further right, a word such as `average` may be a remark. There it takes a neighbour with another label.
fn labels(rows: &[Row], placed: &[Placed]) -> Vec<Option<Label>> {
    let read = placed.iter().filter(|(_, column, _)| !matches!(column.role, Role::Keyword));
    let read: Vec<Placed> = read.copied().collect();
    let aside = |row: &Row| {
        let mut unread = (0..row.cells.len()).filter(|at| read.iter().all(|(.., own)| own != at));
        unread.find_map(|at| known(row.cell(at)))
    };
    let asides: Vec<_> = rows.iter().map(aside).collect();
    let label = |at: usize| {
        let own = asides[at].clone();
        let beside = &asides[at.saturating_sub(1)..rows.len().min(at + 2)];
        let is_paired = beside.iter().any(|other| other.is_some() && *other != own);
        leading_label(rows, at, &read).or(match own {
            Some((Kind::Total | Kind::Mean, word)) if !is_paired && at + 1 == rows.len() => {
                Some((Kind::Other, word))
            }
            own => own.filter(|_| is_paired),
        })
    };
    (0..rows.len()).map(label).collect()
}

/// In the row's first cell, or in any that stands before the columns which are read.
fn leading_label(rows: &[Row], at: usize, read: &[Placed]) -> Option<Label> {
    let row = &rows[at];
    let first = row.cells.iter().position(|cell| !cell.trim().is_empty())?;
    let start = read.iter().map(|(.., at)| *at).min().unwrap_or_default();
    let (kind, word) = (first..start.max(first + 1)).find_map(|at| known(row.cell(at)))?;
    match read.iter().find(|(.., own)| *own == first) {
        // Among names, `average` may be a level like any other.
        Some((_, column, _)) if !holds_numbers(column, &rows[..at], first) => {
            let is_last_total = kind == Kind::Total && at + 1 == rows.len();
            (is_last_total && !is_category(column, row, &rows[..at], first)).then_some((kind, word))
        }
        _ => Some((kind, word)),
    }
}

fn known(cell: &str) -> Option<Label> {
    // Most cells are numbers.
    if cell.is_empty() || cell.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let word = text::fold(cell).replace(['.', ':', '%', '(', ')', '±'], "");
    let own = LABELS.iter().find(|(_, words)| words.split(' ').any(|one| one == word));
    own.map(|(kind, _)| (*kind, word))
}
