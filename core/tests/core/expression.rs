//! The expression language, against values worked out by hand and trees evaluated in Rust.

use paretino_core::expression::{Expression, Mistake, Names, Rule};
use proptest::prelude::*;

use crate::support::seeded;

const NAMES: [&str; 10] =
    ["a", "b", "min", "if", "not", "and", "feed-rate", "Temp °C", "kind", "gap"];
const VALUES: [f64; 10] = [2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0, 1.0, f64::NAN];

struct Lab;

impl Names for Lab {
    fn find(&self, text: &str) -> Option<(usize, usize)> {
        NAMES.as_slice().find(text)
    }

    fn has_categories(&self, name: usize) -> bool {
        NAMES[name] == "kind"
    }

    fn category(&self, _: usize, text: &str) -> Option<usize> {
        ["none", "wet ether", "it''s"].iter().position(|known| *known == text)
    }
}

fn value(text: &str) -> Result<f64, Mistake> {
    let mut words = vec![0; 2 * text.len()];
    Ok(Expression::compile(text, &mut Lab, &mut words)?.evaluate(&|name| VALUES[name]))
}

#[track_caller]
fn assert_values(cases: &[(&str, f64)]) {
    for &(text, expected) in cases {
        let got = value(text).unwrap_or_else(|mistake| panic!("{text}: {mistake}"));
        let same = (got - expected).abs() < 1e-12 || (got.is_nan() && expected.is_nan());
        assert!(same, "{text} gives {got}");
    }
}

#[test]
fn arithmetic_binds_as_in_mathematics() {
    assert_values(&[
        ("1 + a * b ^ 2", 19.0),
        ("-a ^ 2", -4.0),
        ("a ** -1", 0.5),
        ("a ^ b ^ a", 512.0),
        ("12 / a / b - 1 - 1", 0.0),
        ("2(a − 1) × 3b", 18.0),
        ("1/2a + 1e1 + .5", 11.5),
        ("abs(a - b) + SQRT(16) + ln(exp(a)) + log10(1000)", 10.0),
        ("max(a, b, 1) - min(b, a) + nonzero(a, 0, b - 3, -1)", 3.0),
    ]);
}

#[test]
fn conditions_are_one_or_zero() {
    assert_values(&[
        ("1 < a <= 2 = a", 1.0),
        ("1 < b < a", 0.0),
        ("0.1 + 0.2 == 0.3 and a != b and a ≠ 1", 1.0),
        ("0.1 + 0.2 > 0.3", 0.0),
        ("not a > b and b > 9 or a = 1", 0.0),
        ("if a > b then b > 9", 1.0),
        ("if a < b then if b = 3 then a = 1 or a = 0", 0.0),
        ("if kind == 'wet ether' then a == 0", 0.0),
        ("'none' != kind and not kind = 'it''s'", 1.0),
        ("(a < b) * 10", 10.0),
    ]);
}

#[test]
fn a_missing_value_never_passes_for_an_answer() {
    let unknown =
        ["min(gap, 1)", "max(1, gap)", "gap ^ 0", "gap < 1", "not gap < 1", "nonzero(gap)"];
    assert_values(&unknown.map(|text| (text, f64::NAN)));
    assert_values(&[("a > b and gap > 1", 0.0), ("if a > b then gap > 1", 1.0)]);
}

#[test]
fn no_word_is_reserved() {
    assert_values(&[
        ("min + if - not", 1.0),
        ("min (2) + not(1e1) - if (1 + 1)", 106.0),
        ("min(min, if)", 5.0),
        ("2 and - 3", 23.0),
        ("if if > 1 and and > 1 then not not > 1", 0.0),
        ("feed-rate-a + 2 Temp °C", 53.0),
    ]);
}

#[test]
fn a_mistake_has_its_place() {
    for (text, at, words) in [
        ("a + ", 4, "expected a number or a name"),
        ("a + c", 4, "no such name"),
        ("sin(a)", 0, "no such name"),
        ("abs a", 4, "expected ("),
        ("(a + b", 6, "expected )"),
        ("a + b)", 5, "no bracket is open"),
        ("a 1", 2, "expected an operator"),
        ("a * 1,5", 5, "decimals take a point"),
        ("sqrt(a, b)", 6, "several values"),
        ("if a > b", 8, "expected `then`"),
        ("a > b then a > 1", 6, "has no `if`"),
        ("a > 1 or b", 10, "take conditions"),
        ("kind + 1", 8, "only be compared"),
        ("kind < 'none'", 13, "only be compared"),
        ("kind = 'nome'", 8, "no such category"),
        ("kind = 'none", 12, "closing quote"),
        ("1e999", 0, "too large"),
    ] {
        let mistake = value(text).expect_err(text);
        assert!(mistake.at == at && mistake.to_string().contains(words), "{text}: {mistake}");
    }
}

#[test]
fn depth_and_length_are_bounded() {
    let nested = |depth| format!("{}1{}", "1+1*(".repeat(depth), ")".repeat(depth));
    assert_eq!(value(&nested(32)), Ok(33.0));
    for text in [nested(99), "(".repeat(9999), "-".repeat(9999), "2^".repeat(9999)] {
        assert_eq!(value(&text).map_err(|mistake| mistake.rule), Err(Rule::TooDeep));
    }
    assert_eq!(value(&format!("{}1", "1+".repeat(9999))), Ok(10_000.0));
    let cramped = Expression::compile("a + b", &mut Lab, &mut [0; 2]).map(drop);
    assert_eq!(cramped.map_err(|mistake| mistake.rule), Err(Rule::TooLong));
}

/// A text, its value, and how tightly its outermost operator binds.
fn trees() -> impl Strategy<Value = (String, f64, u8)> {
    let leaf = prop_oneof![
        (1..99_u8).prop_map(|n| (n.to_string(), f64::from(n), 9)),
        (0..2_usize).prop_map(|name| (NAMES[name].to_owned(), VALUES[name], 9)),
    ];
    leaf.prop_recursive(6, 40, 2, |inner| {
        (inner.clone(), inner, 0..5).prop_map(|(left, right, operator)| {
            let held = |(text, _, binds): &(String, f64, u8), least| {
                if *binds < least { format!("({text})") } else { text.clone() }
            };
            let infix =
                |sign, binds| format!("{}{sign}{}", held(&left, binds), held(&right, binds + 1));
            match operator {
                0 => (infix(" + ", 1), left.1 + right.1, 1),
                1 => (infix("-", 1), left.1 - right.1, 1),
                2 => (infix("*", 2), left.1 * right.1, 2),
                3 => (infix(" / ", 2), left.1 / right.1, 2),
                _ => (format!("-{}", held(&left, 3)), -left.1, 3),
            }
        })
    })
}

const PIECES: [&str; 24] = [
    "a", "kind", "min", "if ", " then ", "not ", " and ", " or ", "'none'", "'", "(", ")", ",",
    "1", "e", ".", "-", "^", "<", "=", "é", " ", "abs(", "nonzero(",
];

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn it_gives_the_bits_that_rust_gives((text, expected, _) in trees()) {
        let got = value(&text).unwrap();
        prop_assert!(got.to_bits() == expected.to_bits() || (got.is_nan() && expected.is_nan()));
    }

    #[test]
    fn any_text_has_a_value_or_a_place(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..9)) {
        let text = pieces.concat();
        if let Err(mistake) = value(&text) {
            prop_assert!(text.is_char_boundary(mistake.at) && mistake.rule != Rule::TooLong);
        }
    }
}
