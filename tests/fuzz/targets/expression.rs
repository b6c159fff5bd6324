#![no_main]

use paretino_core::expression::{Expression, Names};

const NAMES: [&str; 6] = ["a", "kind", "min", "if", "feed-rate", "Temp °C"];

struct Lab;

impl Names for Lab {
    fn find(&self, text: &str) -> Option<(usize, usize)> {
        NAMES.as_slice().find(text)
    }

    fn has_categories(&self, name: usize) -> bool {
        name == 1
    }

    fn category(&self, _: usize, text: &str) -> Option<usize> {
        (text == "none").then_some(0)
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    match Expression::compile(text, &mut Lab, &mut vec![0; 2 * text.len()]) {
        Ok(expression) => {
            let value = expression.evaluate(&|name| name as f64);
            assert!(!expression.is_condition() || value == 0.0 || value == 1.0 || value.is_nan());
        }
        Err(mistake) => assert!(text.is_char_boundary(mistake.at)),
    }
});
