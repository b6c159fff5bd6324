//! Linear constraints as people write them: `temperature/6 + flow <= 22`, `0.9 <= a + b <= 1`.

use super::Setpoint;
use super::definition::Constraint;
use crate::text;

const DEEPEST: usize = 32;

/// A coefficient for each setpoint, then the constant.
#[derive(Clone)]
struct Linear(Vec<f64>);

impl Linear {
    fn as_constant(&self) -> Option<f64> {
        let (constant, coefficients) = self.0.split_last()?;
        coefficients.iter().all(|&coefficient| coefficient == 0.0).then_some(*constant)
    }

    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        Self(self.0.into_iter().map(change).collect())
    }

    fn plus(self, factor: f64, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a + factor * b).collect())
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

pub fn parse(text: &str, setpoints: &[Setpoint]) -> Result<Constraint, String> {
    let names: Vec<&str> = setpoints.iter().map(|setpoint| &*setpoint.name).collect();
    let mut parser = Parser { rest: text, names: &names };
    let (left, relation, right) = (parser.sum(0)?, parser.relation()?, parser.sum(0)?);
    let (mut linear, min, max) = if parser.rest.trim().is_empty() {
        let bound = |free| Some(0.0).filter(|_| relation != free);
        (left.plus(-1.0, &right), bound(Relation::AtMost), bound(Relation::AtLeast))
    } else {
        let (again, last) = (parser.relation()?, parser.sum(0)?);
        let ends = left.as_constant().zip(last.as_constant());
        let sound =
            again == relation && relation != Relation::Equal && parser.rest.trim().is_empty();
        let (a, b) = ends.filter(|_| sound).ok_or("a chain must read like 1 <= a + b <= 2")?;
        let (min, max) = if relation == Relation::AtMost { (a, b) } else { (b, a) };
        (right, Some(min), Some(max))
    };
    if linear.as_constant().is_some() {
        return Err("it does not depend on any setpoint".into());
    }
    if !linear.0.iter().chain(&min).chain(&max).all(|number| number.is_finite()) {
        return Err("it divides by 0, or a number is too large".into());
    }
    let constant = linear.0.pop().unwrap_or_default();
    let [min, max] = [min, max].map(|bound| bound.map(|bound| bound - constant));
    Ok(Constraint { text: text.to_owned(), coefficients: linear.0, min, max })
}

struct Parser<'a> {
    rest: &'a str,
    names: &'a [&'a str],
}

impl Parser<'_> {
    fn accept(&mut self, symbols: &[&str]) -> bool {
        let rest = symbols.iter().find_map(|symbol| self.rest.trim_start().strip_prefix(symbol));
        rest.inspect(|rest| self.rest = rest).is_some()
    }

    fn relation(&mut self) -> Result<Relation, String> {
        if self.accept(&["<=", "≤"]) {
            Ok(Relation::AtMost)
        } else if self.accept(&[">=", "≥"]) {
            Ok(Relation::AtLeast)
        } else if self.accept(&["==", "="]) {
            Ok(Relation::Equal)
        } else {
            Err(self.expected("<=, >= or ="))
        }
    }

    fn sum(&mut self, depth: usize) -> Result<Linear, String> {
        let mut sum = self.product(depth)?;
        while let Some(sign) = self.sign() {
            sum = sum.plus(sign, &self.product(depth)?);
        }
        Ok(sum)
    }

    fn sign(&mut self) -> Option<f64> {
        if self.accept(&["+"]) { Some(1.0) } else { self.accept(&["-", "−"]).then_some(-1.0) }
    }

    fn product(&mut self, depth: usize) -> Result<Linear, String> {
        let not_linear = "it is not linear in the setpoints";
        let mut product = self.factor(depth)?;
        loop {
            let is_word =
                self.rest.trim_start().starts_with(|c: char| c.is_alphabetic() || c == '(');
            if self.accept(&["^", "**"]) {
                return Err(not_linear.into());
            } else if self.accept(&["/"]) {
                let divisor = self.factor(depth)?.as_constant().ok_or(not_linear)?;
                product = product.map(|number| number / divisor);
            } else if self.accept(&["*", "×", "·"]) || is_word {
                let factor = self.factor(depth)?;
                product = match (product.as_constant(), factor.as_constant()) {
                    (Some(constant), _) => factor.map(|number| constant * number),
                    (_, Some(constant)) => product.map(|number| number * constant),
                    _ => return Err(not_linear.into()),
                };
            } else {
                return Ok(product);
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Linear, String> {
        self.rest = self.rest.trim_start();
        let mut linear = Linear(vec![0.0; self.names.len() + 1]);
        if depth > DEEPEST {
            return Err("it is nested too deeply".into());
        } else if let Some(setpoint) = self.name() {
            linear.0[setpoint] = 1.0;
        } else if let Some(sign) = self.sign() {
            linear = self.factor(depth + 1)?.map(|number| sign * number);
        } else if self.accept(&["("]) {
            linear = self.sum(depth + 1)?;
            if !self.accept(&[")"]) {
                return Err(self.expected(")"));
            }
        } else {
            linear.0[self.names.len()] = self.number()?;
        }
        Ok(linear)
    }

    /// The longest setpoint name that stands here as whole words; an exact one before a near one.
    fn name(&mut self) -> Option<usize> {
        let ends = self.rest.char_indices().map(|(at, c)| at + c.len_utf8()).take(120);
        let is_whole = |&end: &usize| {
            let (name, after) = self.rest.split_at(end);
            !(name.ends_with(is_in_word) && after.starts_with(is_in_word))
                && name.parse::<f64>().ok().is_none_or(|number| !number.is_finite())
        };
        let named = |end| Some((text::find_name(self.names, self.rest[..end].trim_end())?, end));
        let (setpoint, end) = ends.filter(is_whole).filter_map(named).last()?;
        self.rest = &self.rest[end..];
        Some(setpoint)
    }

    fn number(&mut self) -> Result<f64, String> {
        let numeric = self.rest.starts_with(|c: char| c.is_ascii_digit() || c == '.');
        let mut ends = (1..=self.rest.len().min(64)).rev().filter(|_| numeric);
        let found = ends.find_map(|end| Some((self.rest.get(..end)?.parse().ok()?, end)));
        let Some((number, end)) = found else {
            return Err(match self.rest.split(|c| !is_in_word(c)).next() {
                None | Some("") => self.expected("a number or a setpoint"),
                Some(word) => {
                    format!("there is no setpoint `{word}`; {}", text::suggest(self.names, word))
                }
            });
        };
        self.rest = &self.rest[end..];
        Ok(number)
    }

    fn expected(&self, what: &str) -> String {
        match self.rest.trim() {
            "" => format!("expected {what} at the end"),
            rest => format!("expected {what} before `{rest}`"),
        }
    }
}

fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::Domain;

    type Row = (Vec<f64>, Option<f64>, Option<f64>);

    fn read(text: &str) -> Result<Row, String> {
        let setpoint = |name: &str| Setpoint {
            name: name.into(),
            unit: None,
            domain: Domain::List(vec![]),
            max_move: None,
        };
        let constraint = parse(text, &["a", "flow", "flow rate"].map(setpoint))?;
        Ok((constraint.coefficients, constraint.min, constraint.max))
    }

    #[test]
    fn reads_the_ways_people_write() {
        assert_eq!(read("a/4 + flow <= 22"), Ok((vec![0.25, 1.0, 0.0], None, Some(22.0))));
        assert_eq!(read("2(A - 1) ≥ 3 flow rate"), Ok((vec![2.0, 0.0, -3.0], Some(2.0), None)));
        assert_eq!(read("5 >= -a+1e0 >= 2"), Ok((vec![-1.0, 0.0, 0.0], Some(1.0), Some(4.0))));
        assert_eq!(read("a == flow"), Ok((vec![1.0, -1.0, 0.0], Some(0.0), Some(0.0))));
    }

    #[test]
    fn names_what_is_wrong() {
        for (text, cause) in [
            ("a * flow <= 1", "not linear"),
            ("a^2 <= 1", "not linear"),
            ("flo <= 1", "did you mean `flow`"),
            ("a < 1", "expected <=, >= or ="),
            ("a / 0 <= 1", "divides by 0"),
            ("1 <= 2", "does not depend"),
            ("1 <= a >= 2", "a chain"),
            (&"(".repeat(9999), "too deeply"),
        ] {
            assert!(read(text).is_err_and(|error| error.contains(cause)), "{text}");
        }
    }
}
