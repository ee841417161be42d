//! The text reader gives one answer, whichever parser reads a line and wherever blocks end.

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestCaseResult};
use trollsign_core::ingest::{Builder, Graph, Options};
use trollsign_core::text::{
    Comments, Companion, Delimiter, Dialect, OddLines, Reader, RowSelector, Shape, TextCells,
    TimeFault, TimeFormat, Vocabulary,
};
use trollsign_core::{Exec, Result};

const IDS: &[&str] = &[
    "0",
    "7",
    "12",
    "007",
    "-5",
    "7.0",
    "12345678",
    "123456789",
    "1234567890123456",
    "9223372036854775807",
    "9223372036854775808",
    "1234567890123456789012",
    "ann",
    "c#",
    "é",
    "\"a,b\"",
    "\"two\nlines\"",
    "'=1",
    "a-name-that-is-longer-than-sixteen",
    "#x",
    "two words",
    " padded ",
    "\"7\"",
    "\"7.0\"",
    "\"ann\"",
    "\" ann\"",
    "\"\"",
    "\"say \"\"no\"\"\"",
    "\"Weird\" Al",
    "5\" disk",
    "\"a name in quotes, which is long enough to lie across two strides\"",
];
const SIGNS: &[&str] = &[
    "1", "-1", "", "1", "-1", "", "0", "+", "2.5", "-10", "trust", "NA", " 1", "-", "-0", "07",
    "100", "-3", "\"-1\"", "\"\"",
];
const TIMES: [&str; 10] = [
    "",
    "\"2013-04-19 23:13:07\"",
    "4/5/2013",
    "4/19/2013",
    "1/2/13",
    "2013-04-19",
    "NA",
    "5/5/2013",
    "1/3/2013",
    "2013-04-19T23:13Z",
];
const NOISE: &[&str] = &["\"", ",", "\t", " ", "\r", "\n", "#", "1", "-", "x", "\0"];

fn vocabulary_for(dialect: Dialect) -> Vocabulary {
    Vocabulary {
        header: Some(["ann", "ann", ""].map(String::from)),
        shape: if dialect.columns == [0, 2, 1] { Shape::Targets } else { Shape::Columns },
        attributes: if dialect.width == 4 { vec![3, 0] } else { Vec::new() },
        ..Vocabulary::default()
    }
}

/// The graph, the bits of its times and weights, and all else that a reader finds.
type Outcome = (Graph, Vec<u64>, Option<TimeFault>, OddLines, Vec<TextCells>);

fn read(dialect: Dialect, text: &[u8], fast: bool, block: usize, exec: &Exec) -> Result<Outcome> {
    let mut reader = Reader::new(dialect, vocabulary_for(dialect), 1);
    let mut builder = Builder::new(Options::default());
    reader.use_fast = fast;
    for block in text.chunks(block) {
        reader.feed(exec, &mut builder, block)?;
    }
    let odd_lines = reader.finish(exec, &mut builder)?;
    let fault = reader.settle_times(&mut builder, TimeFormat::default())?.err();
    let mut graph = builder.finish(exec)?;
    // As bits, since NaN differs from itself.
    let times = graph
        .edges
        .columns
        .times
        .drain(..)
        .chain(reader.take_weights())
        .map(f64::to_bits)
        .collect();
    Ok((graph, times, fault, odd_lines, reader.take_attributes()))
}

/// The cells of two rows in three, and the number of all rows.
fn selection(dialect: Dialect, text: &[u8], block: usize) -> (Vec<TextCells>, usize) {
    let mut selector = RowSelector::new(dialect, vocabulary_for(dialect), 4);
    let chosen: Vec<bool> = (0..=text.len()).map(|row| row % 3 > 0).collect();
    let (mut columns, mut n_rows) = (vec![TextCells::default(); 4], 0);
    for block in text.chunks(block).map(Some).chain([None]) {
        let found = selector.select(&Exec::serial(), block, &chosen[n_rows..]).unwrap();
        n_rows += found.rows;
        for (column, added) in columns.iter_mut().zip(found.columns) {
            column.bytes.extend(added.bytes);
            column.lengths.extend(added.lengths);
        }
    }
    (columns, n_rows)
}

fn dialects() -> impl Strategy<Value = Dialect> {
    let delimiters = [Delimiter::Byte(b','), Delimiter::Byte(b'\t'), Delimiter::Blanks];
    let layouts =
        [([0, 1, 2], 3), ([1, 0, 2], 3), ([0, 1, 2], 4), ([0, 1, 1 << 31], 2), ([0, 2, 1], 3)];
    let comments = [Comments::All, Comments::UnlessRow, Comments::None];
    (0..3usize, 0..5usize, 0..3usize, any::<[bool; 4]>()).prop_map(
        move |(delimiter, layout, comment, flags)| Dialect {
            delimiter: delimiters[delimiter],
            columns: layouts[layout].0,
            time: flags[3].then_some(3),
            companion: (!flags[3] && flags[2] && layout == 2).then_some(Companion::Weight(3)),
            drops_missing_ids: comment == 0,
            width: layouts[layout].1,
            comments: comments[comment],
            numeric: [flags[0], flags[1]],
            guarded: flags[2],
        },
    )
}

fn texts(dialect: Dialect) -> impl Strategy<Value = (Dialect, String)> {
    use prop::sample::select;
    let id = || prop_oneof![select(&IDS[..8]), select(IDS)];
    let row = (id(), id(), select(SIGNS), select(&["\n", "\n", "\r\n", "\r"][..]), 0..10usize);
    let noise = prop::collection::vec((any::<prop::sample::Index>(), select(NOISE)), 0..2);
    (prop::collection::vec(row, 0..60), noise).prop_map(move |(rows, noise)| {
        let delimiter =
            if let Delimiter::Byte(byte) = dialect.delimiter { char::from(byte) } else { ' ' };
        let mut parts = Vec::new();
        for (source, target, sign, end, luck) in rows {
            let width = if luck == 0 { 2 } else { dialect.width };
            for cell in &[source, target, sign, TIMES[luck]][..width] {
                parts.extend([cell.to_string(), delimiter.to_string()]);
            }
            parts.pop();
            parts.push(end.into());
        }
        for (at, mark) in noise {
            parts.insert(at.index(parts.len() + 1), mark.into());
        }
        (dialect, parts.concat())
    })
}

/// Long runs of the lines that are read in batches, with a few that come close.
fn integer_lines() -> impl Strategy<Value = (Dialect, String)> {
    use prop::sample::select;
    let id = || {
        let number = (0..100_000_000u32, 0..8u32).prop_map(|(n, cut)| n / 10u32.pow(cut));
        prop_oneof![200 => number.prop_map(|n| n.to_string()), 1 => select(IDS).prop_map(String::from)]
    };
    let sign = prop_oneof![100 => select(&SIGNS[..3]), 1 => select(SIGNS)];
    let end = prop_oneof![100 => Just("\n"), 30 => Just("\r\n"), 1 => select(&["\r", "\n\n"][..])];
    let rows = prop::collection::vec((id(), id(), sign, end), 0..500);
    (dialects(), rows).prop_map(|(dialect, rows)| {
        let mark =
            char::from(if let Delimiter::Byte(byte) = dialect.delimiter { byte } else { b' ' });
        let lines = rows.iter().map(|(a, b, sign, end)| format!("{a}{mark}{b}{mark}{sign}{end}"));
        (Dialect { columns: [0, 1, 2], time: None, width: 3, ..dialect }, lines.collect())
    })
}

/// Checks the fast parser, with each width of vector, against the general one.
fn check_every_path(dialect: Dialect, text: &str) -> TestCaseResult {
    let whole = |fast, lanes| {
        read(dialect, text.as_bytes(), fast, usize::MAX, &Exec { lanes, ..Exec::serial() })
    };
    let expected = whole(false, 4);
    for lanes in [4, 8, 16] {
        prop_assert_eq!(&whole(true, lanes), &expected);
    }
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn batches_of_integer_lines_agree_with_the_general_parser((dialect, text) in integer_lines()) {
        check_every_path(dialect, &text)?;
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn the_fast_parser_agrees_with_the_general_one((dialect, text) in dialects().prop_flat_map(texts)) {
        check_every_path(dialect, &text)?;
    }

    /// A block of one byte never shows the splitter of plain lines enough to accept a short line.
    #[test]
    fn the_same_rows_are_selected_whichever_splitter_passes_them(
        (dialect, text) in dialects().prop_flat_map(texts), block in 50..2000usize
    ) {
        prop_assert_eq!(selection(dialect, text.as_bytes(), block), selection(dialect, text.as_bytes(), 1));
    }

    #[test]
    fn blocks_and_threads_change_nothing(
        (dialect, text) in dialects().prop_flat_map(texts), block in 1..400usize, grain in 1..80usize
    ) {
        let threaded = Exec { threads: 3, grain, ..Exec::serial() };
        let whole = read(dialect, text.as_bytes(), false, usize::MAX, &Exec::serial());
        prop_assert_eq!(read(dialect, text.as_bytes(), true, block, &threaded), whole);
    }
}
