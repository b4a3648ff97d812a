//! The queue of each stream in a list, from its columns of priorities and classes, which may be numbers or words.

use std::collections::{BTreeSet, HashMap};

use csv::StringRecord;
use lastbit_engine::error::suggestion;
use lastbit_engine::model::scenario::MOST_FLOWS;

use super::class_words::{ABOVE_BEST_EFFORT, Kind, WORDS, kind_of, place_of_word};
use super::columns::Columns;
use super::order::order_in;
use crate::cells::{Field, is_number, name_in};
use crate::network::draft::{Draft, Stream};
use crate::network::sheet::Sheet;
use crate::{ClassOrder, Error, ImportQuestion, Options, cells};

const PRIORITY: Field = Field::loose("priority|prio|pcp|vlan priority|vlan prio|vlan pcp|priority level|user priority");
const CLASS: Field = Field::loose("class|traffic class|tc|queue|priority class|tsn class|stream class|qos class");
const SR_CLASS: Field = Field::loose("sr class|avb class|srp class|cbs class").called("SR class");
pub(super) const COLUMNS: [Field; 3] = [PRIORITY, CLASS, SR_CLASS];

/// What may stand before a number.
const PREFIXES: [&str; 8] = ["priority", "prio", "class", "queue", "pcp", "tc", "p", "q"];
const GREATEST_PCP: u8 = 7;

fn number_in(text: &str) -> Option<u8> {
    let lower = text.to_lowercase();
    let digits = PREFIXES.iter().find_map(|prefix| lower.strip_prefix(prefix)).unwrap_or(&lower);
    cells::priority(digits.trim())
}

/// What one column says.
struct Ranking {
    field: Field,
    /// For each text in lower case: its queue's name, and a priority of which the greater goes first.
    queues: HashMap<String, (String, i64)>,
    /// What a remark says of its numbers.
    order: Option<ClassOrder>,
    is_guess: bool,
    has_gaps: bool,
}

/// The texts stand in the order in which they first appear, which is all there is to go by if they have no usual one.
fn ranked_words(texts: &[String]) -> (Vec<(String, i64)>, bool) {
    let usual: Option<Vec<usize>> = texts.iter().map(|text| place_of_word(text)).collect();
    let best_effort_place = |text: &String| place_of_word(text).filter(|place| *place < ABOVE_BEST_EFFORT);
    let places = usual
        .unwrap_or_else(|| texts.iter().map(|text| best_effort_place(text).unwrap_or(ABOVE_BEST_EFFORT)).collect());
    let kinds = || places.iter().map(|place| WORDS[*place].0).filter(|kind| *kind != Kind::BestEffort);
    let mixes_scales = kinds().any(|kind| kind == Kind::Level) && kinds().any(|kind| kind != Kind::Level);
    let has_ties = BTreeSet::from_iter(&places).len() < places.len();
    let priority = |index: usize| (places[index] * texts.len()) as i64 - index as i64;
    (texts.iter().enumerate().map(|(index, text)| (text.clone(), priority(index))).collect(), mixes_scales || has_ties)
}

/// By the column's heading, or else by a title or a comment.
fn stated_order(sheet: &Sheet<'_>, remark: Option<&str>, range: [u8; 2]) -> Result<Option<ClassOrder>, Error> {
    let is_on_order = |line: &&str| ["highest", "lowest"].iter().any(|word| line.to_lowercase().contains(word));
    for remark in remark.into_iter().chain(sheet.remarks().filter(is_on_order)) {
        let question = format!("\"{:.60}\" does not make clear which priority goes first", remark.trim());
        let order = order_in(remark, range).map_err(|_| Error::new(question).asking(ImportQuestion::ClassOrder))?;
        if order.is_some() {
            return Ok(order);
        }
    }
    Ok(None)
}

impl Ranking {
    /// `None` if the column is empty.
    fn of(field: Field, sheet: &Sheet<'_>, columns: &Columns<'_>, options: &Options) -> Result<Option<Self>, Error> {
        let mut texts = Vec::new();
        let mut seen = BTreeSet::new();
        let mut has_gaps = false;
        sheet.for_each_row(|cells, _| {
            match columns.text(cells, field).and_then(name_in) {
                None => has_gaps = true,
                Some(text) if text.starts_with('-') && is_number(&text) => {
                    return Err(Error::new(format!("the priority \"{text}\" is negative")));
                }
                Some(_) if texts.len() == MOST_FLOWS => {
                    return Err(Error::new(format!("there are more than {MOST_FLOWS} streams")));
                }
                Some(text) => {
                    if seen.insert(text.to_lowercase()) {
                        texts.push(text);
                    }
                }
            }
            Ok(())
        })?;
        let mut order = None;
        let (queues, is_guess) = match texts.iter().map(|text| number_in(text)).collect::<Option<Vec<u8>>>() {
            _ if texts.is_empty() => return Ok(None),
            None => ranked_words(&texts),
            Some(numbers) => {
                let range = [numbers.iter().min(), numbers.iter().max()].map(|end| end.copied().unwrap_or(0));
                if options.class_0.is_none() && range[0] < range[1] {
                    order = stated_order(sheet, columns.unit(field), range)?;
                }
                let name = |number: u8| {
                    let first = numbers.iter().position(|other| *other == number).map(|first| &texts[first]);
                    first.filter(|text| !is_number(text)).cloned().unwrap_or_else(|| format!("priority {number}"))
                };
                // 802.1Q ranks PCP 1 below PCP 0, but many devices do not.
                let is_pcp = columns.heading(field).to_lowercase().contains("pcp");
                // Those who count from 1, or write P1, often mean that to go first.
                let counts_from_one = columns.unit(field).is_some_and(|remark| remark.starts_with('1'))
                    || texts.iter().any(|text| text.strip_prefix(['P', 'p']).is_some_and(is_number));
                let is_unusual =
                    counts_from_one || range[1] > GREATEST_PCP || (is_pcp && range[0] == 0 && numbers.contains(&1));
                let queues = numbers.iter().map(|&number| (name(number), number.into())).collect();
                (queues, is_unusual && options.class_0.or(order).is_none())
            }
        };
        let queues = texts.iter().map(|text| text.to_lowercase()).zip(queues).collect();
        Ok(Some(Self { field, queues, order, is_guess, has_gaps }))
    }

    fn queue(&self, cells: &StringRecord, columns: &Columns<'_>) -> Option<&(String, i64)> {
        self.queues.get(&name_in(columns.text(cells, self.field)?)?.to_lowercase())
    }

    /// The greater goes first.
    fn rank(&self, cells: &StringRecord, columns: &Columns<'_>) -> Option<i64> {
        let (name, priority) = self.queue(cells, columns)?;
        let signed = if self.order == Some(ClassOrder::Highest) { -priority } else { *priority };
        (self.field != SR_CLASS || is_reserved_class(name)).then_some(signed)
    }

    /// Whether both put the same streams together, and in one order as far as they have any.
    fn agrees_with(&self, other: &Self, sheet: &Sheet<'_>, columns: &Columns<'_>) -> Result<bool, Error> {
        let mut pairs = BTreeSet::new();
        sheet.for_each_row(|cells, _| {
            pairs.extend(self.rank(cells, columns).zip(other.rank(cells, columns)));
            Ok(())
        })?;
        let (own, others): (Vec<i64>, Vec<i64>) = pairs.into_iter().unzip();
        let is_one_to_one = [&own, &others].iter().all(|ranks| BTreeSet::from_iter(*ranks).len() == ranks.len());
        Ok(is_one_to_one && (self.is_guess || other.is_guess || others.is_sorted()))
    }
}

/// For a text in a column of SR classes.
fn is_reserved_class(text: &str) -> bool {
    kind_of(text).map_or(!["no", "false"].contains(&&text.to_lowercase()[..]), |kind| kind == Kind::Reserved)
}

/// The column that gives the queues, if there is any.
pub(super) struct Classes(Option<Ranking>);

impl Classes {
    pub fn of(sheet: &Sheet<'_>, columns: &Columns<'_>, options: &Options, draft: &mut Draft) -> Result<Self, Error> {
        let mut rankings = Vec::new();
        for field in COLUMNS.into_iter().filter(|field| columns.has(*field)) {
            rankings.extend(Ranking::of(field, sheet, columns, options)?);
        }
        rankings.sort_by_key(|ranking| (ranking.has_gaps, ranking.is_guess));
        let headings: Vec<String> = rankings.iter().map(|ranking| columns.heading(ranking.field).into()).collect();
        let ask = |question: String| Error::new(question).asking(ImportQuestion::PriorityColumn(headings.clone()));
        let chosen = match &options.priority_column {
            _ if rankings.is_empty() => return Ok(Self(None)),
            Some(name) => {
                (headings.iter().position(|heading| heading.eq_ignore_ascii_case(name))).ok_or_else(|| {
                    ask(format!("\"{name:.60}\" is no column of priorities; {}", suggestion(name, &headings)))
                })?
            }
            None => {
                for (other, heading) in rankings.iter().zip(&headings).skip(1) {
                    if !rankings[0].agrees_with(other, sheet, columns)? {
                        let first = &headings[0];
                        return Err(ask(format!("the columns \"{first}\" and \"{heading}\" disagree on the queues")));
                    }
                }
                0
            }
        };
        if headings.len() > 1 {
            let sentence = format!("The column \"{}\" gives the queues.", headings[chosen]);
            draft.report.assume(ImportQuestion::PriorityColumn(headings.clone()), &headings[chosen], sentence);
        }
        let ranking = rankings.swap_remove(chosen);
        draft.order = ranking.order;
        draft.is_order_guessed = ranking.is_guess;
        Ok(Self(Some(ranking)))
    }

    /// Puts a row's stream into its queue. Any of the columns may say that it is shaped.
    pub fn place(
        &self,
        stream: &mut Stream,
        cells: &StringRecord,
        columns: &Columns<'_>,
        draft: &mut Draft,
    ) -> Result<(), Error> {
        let Some(ranking) = &self.0 else { return Ok(()) };
        let (queue, priority) = ranking.queue(cells, columns).ok_or_else(|| Error::new("the priority is missing"))?;
        stream.flow.queue.clone_from(queue);
        stream.priority = *priority;
        let is_of =
            |kind: Kind| COLUMNS.iter().any(|field| columns.text(cells, *field).and_then(kind_of) == Some(kind));
        stream.is_reserved = is_of(Kind::Reserved) || columns.text(cells, SR_CLASS).is_some_and(is_reserved_class);
        if is_of(Kind::Scheduled) {
            draft.leave_open(format!("\"{queue}\" is served by its priority alone, with no gates"));
        }
        Ok(())
    }
}
