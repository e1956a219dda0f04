//! Known trees of areas, written out in random ways, give each level back with nobody counted twice.

use proptest::prelude::*;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::{import_region, source};
use crate::engine::tests::seeded;
use crate::import::selection::Selection;
use crate::import::{Options, choose_table};

const YEARS: [i32; 3] = [2021, 2022, 2023];
const KINDS: [&str; 4] = ["Country", "Province", "District", "Town"];

#[derive(Clone, Debug)]
struct Node {
    /// From the whole down to itself.
    names: Vec<String>,
    code: String,
    people: [u64; 3],
    parts: Vec<Node>,
}

/// A name that no vocabulary knows, and no other area has.
fn name(code: &str) -> String {
    let syllable = |digit: u8| {
        ["ba", "ko", "lu", "mi", "nu", "pe", "ru", "si", "vo", "zu"][usize::from(digit - b'0')]
    };
    format!("Q{}", code.bytes().map(syllable).collect::<String>())
}

fn grow(
    above: &[String],
    code: String,
    depth: usize,
    size: u64,
    random: &mut Xoshiro256PlusPlus,
) -> Node {
    let names = [above, &[name(&code)]].concat();
    let count = if depth == 0 {
        0
    } else {
        random.random_range(2..7)
    };
    let parts: Vec<Node> = (1..=count)
        .map(|nth| grow(&names, format!("{code}{nth}"), depth - 1, size, random))
        .collect();
    let own = random.random_range(size..8 * size);
    let people = [0, 1, 2].map(|year| match parts.is_empty() {
        true => own + random.random_range(0..own / 20),
        false => parts.iter().map(|part| part.people[year]).sum(),
    });
    Node {
        names,
        code,
        people,
        parts,
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Order {
    TotalsFirst,
    TotalsLast,
    LevelByLevel,
    /// Only its clue shows the tree.
    ByName,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Clue {
    None,
    Codes,
    Indents,
    Levels,
    Parents,
}

#[derive(Clone, Debug)]
struct Layout {
    order: Order,
    clue: Clue,
    has_whole: bool,
    has_inner_totals: bool,
    years: usize,
    is_long: bool,
}

impl Node {
    fn rows(&self, order: Order) -> Vec<&Self> {
        let parts = self.parts.iter().flat_map(|part| part.rows(order));
        let mut rows: Vec<&Self> = match order {
            Order::TotalsLast => parts.chain([self]).collect(),
            _ => [self].into_iter().chain(parts).collect(),
        };
        match order {
            Order::LevelByLevel => rows.sort_by_key(|row| row.names.len()),
            Order::ByName => rows.sort_by_key(|row| row.code.bytes().rev().collect::<Vec<_>>()),
            Order::TotalsFirst | Order::TotalsLast => {}
        }
        rows
    }
}

impl Layout {
    fn labels(&self, node: &Node) -> String {
        let (depth, own) = (node.names.len() - 1, &node.names[node.names.len() - 1]);
        match self.clue {
            Clue::None => own.clone(),
            Clue::Codes => format!("X{:0<5},{own}", node.code),
            Clue::Indents => "..".repeat(depth) + own,
            Clue::Levels => format!("{},{own}", KINDS[depth]),
            Clue::Parents => format!("{},{own}", node.names[depth.min(1)]),
        }
    }

    fn render(&self, whole: &Node) -> String {
        let is_shown = |node: &&Node| match node.names.len() {
            1 => self.has_whole,
            _ => node.parts.is_empty() || self.has_inner_totals,
        };
        let years = 3 - self.years..3;
        let mut text = match self.clue {
            Clue::None | Clue::Indents => "Name",
            Clue::Codes => "Code,Name",
            Clue::Levels => "Level,Name",
            Clue::Parents => "Province,Name",
        }
        .to_owned();
        let across = |cell: &dyn Fn(usize) -> String| {
            years
                .clone()
                .map(|year| format!(",{}", cell(year)))
                .collect::<String>()
        };
        text += &if self.is_long {
            ",Year,Population".to_owned()
        } else {
            across(&|year| format!("Population {}", YEARS[year]))
        };
        for node in whole.rows(self.order).into_iter().filter(is_shown) {
            let labels = self.labels(node);
            if self.is_long {
                text.extend(
                    years
                        .clone()
                        .map(|year| format!("\n{labels},{},{}", YEARS[year], node.people[year])),
                );
            } else {
                text += &format!(
                    "\n{labels}{}",
                    across(&|year| node.people[year].to_string())
                );
            }
        }
        text
    }
}

fn layouts() -> impl Strategy<Value = Layout> {
    let order = prop::sample::select(vec![
        Order::TotalsFirst,
        Order::TotalsLast,
        Order::LevelByLevel,
        Order::ByName,
    ]);
    let clue = prop::sample::select(vec![
        Clue::None,
        Clue::Codes,
        Clue::Indents,
        Clue::Levels,
        Clue::Parents,
    ]);
    let layouts = (order, clue, any::<[bool; 3]>(), 1..=3_usize).prop_map(
        |(order, clue, [has_whole, has_inner_totals, is_long], years)| Layout {
            order,
            clue,
            has_whole,
            has_inner_totals,
            years,
            is_long,
        },
    );
    layouts.prop_filter("nothing shows the tree", |own| {
        own.order != Order::ByName || matches!(own.clue, Clue::Codes | Clue::Levels | Clue::Indents)
    })
}

fn tree(seed: u64, depth: usize, size: u64) -> Node {
    grow(
        &[],
        "1".to_owned(),
        depth,
        size,
        &mut Xoshiro256PlusPlus::seed_from_u64(seed),
    )
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_tree_gives_its_leaves(layout in layouts(), seed in any::<u64>(), depth in 1..=3_usize, size in prop::sample::select(vec![3_000, 90_000])) {
        let whole = tree(seed, depth, size);
        let text = layout.render(&whole);
        let chosen = choose_table(&source("a.csv", text.as_bytes()).unwrap(), &Options::default());
        let reader = chosen.reader().unwrap();
        let parts = reader.hierarchy().tree.parts().iter();
        let mut read: Vec<(&str, f64)> = parts.map(|area| (reader.areas[*area].names[0].as_str(), reader.headline(*area).unwrap().population)).collect();
        let leaves = whole.rows(Order::TotalsFirst).into_iter().filter(|node| node.parts.is_empty());
        let mut expected: Vec<(&str, f64)> = leaves.map(|node| (node.names[depth].as_str(), node.people[2] as f64)).collect();
        read.sort_by_key(|(name, _)| *name);
        expected.sort_by_key(|(name, _)| *name);
        prop_assert!(read == expected, "{} for {} in\n{}", read.len(), expected.len(), text);
    }
}

#[test]
fn each_level_is_a_region_with_the_wholes_sum() {
    let whole = tree(1, 3, 3_000);
    let layout = Layout {
        order: Order::TotalsFirst,
        clue: Clue::None,
        has_whole: true,
        has_inner_totals: true,
        years: 2,
        is_long: false,
    };
    let text = layout.render(&whole);
    for number in 1..=3 {
        let level = Selection::Level {
            number: Some(number),
            within: None,
        };
        let (forecast, log) = import_region(&[text.as_bytes()], &level).unwrap();
        let nodes = whole
            .rows(Order::TotalsFirst)
            .into_iter()
            .filter(|node| node.names.len() == number + 1);
        assert_eq!(
            (forecast.areas().len(), super::start_of(&forecast)),
            (nodes.count(), (2023, whole.people[2] as f64))
        );
        assert!(
            log.contains("Confirmed: the areas add up to the file's figure for `Qko`"),
            "{log}"
        );
    }
}

/// Thousands of villages have dozens that are the sum of their neighbours by chance.
#[test]
fn no_village_of_a_long_flat_list_is_taken_for_a_total() {
    for seed in 0..5 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let village = |nth: usize| {
            format!(
                "{},{}\n",
                name(&nth.to_string()),
                random.random_range(2.5..9.0_f64).exp().round()
            )
        };
        let text =
            "Village,Population 2023\n".to_owned() + &(0..3_000).map(village).collect::<String>();
        let chosen = choose_table(
            &source("a.csv", text.as_bytes()).unwrap(),
            &Options::default(),
        );
        assert_eq!(
            chosen.reader().unwrap().hierarchy().tree.parts().len(),
            3_000
        );
    }
}
