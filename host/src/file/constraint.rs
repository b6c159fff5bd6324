//! `constraints` and `stop_when`. A linear constraint becomes a row of coefficients, which every device
//! takes; any other stays text, as a rule.

use paretino_core::expression::{Operator, Relation, Step};

use super::keys::{Keys, Value};
use super::places::Places;
use crate::error::Result;
use crate::mirror::Part;
use crate::study::{Compiled, Constraint, Definition, Linear, Scope};

type Parsed<T> = std::result::Result<T, String>;

pub fn read(root: &Keys, definition: &mut Definition, places: &mut Places) -> Result<()> {
    let mut all = Vec::new();
    for item in root.get("constraints").iter().flat_map(|all| all.items()) {
        all.push((parse_key(item, |text| parse(text, definition))?, item));
    }
    all.sort_by_key(|(constraint, _)| constraint.is_rule());
    for (index, (constraint, item)) in all.into_iter().enumerate() {
        definition.constraints.push(constraint);
        places.note(Part::Constraint(index), item);
    }
    Ok(())
}

/// Once the side readings are known, so that one of them is refused by its name.
pub fn read_stop_when(root: &Keys, definition: &mut Definition, places: &mut Places) -> Result<()> {
    let Some(key) = root.get("stop_when") else { return Ok(()) };
    let check = |text: &str| {
        let (compiled, names) =
            (condition(text, definition, Scope::Everything)?, definition.all_names());
        let mut used = compiled.expression().names();
        match used.find(|&name| name >= definition.quantities().count()) {
            Some(side) => Err(format!("`{}` is no setpoint, objective or limit", names[side])),
            None => Ok(text.to_owned()),
        }
    };
    definition.stop_when = Some(parse_key(key, check)?);
    places.note(Part::Stop, key);
    Ok(())
}

fn parse_key<T>(key: Value, parse: impl FnOnce(&str) -> Parsed<T>) -> Result<T> {
    let text = key.text()?;
    parse(&text).map_err(|cause| key.complain(format_args!("has `{text}`: {cause}")))
}

fn condition(text: &str, definition: &Definition, scope: Scope) -> Parsed<Compiled> {
    let compiled = definition.compile(text, scope)?;
    if !compiled.expression().is_condition() {
        Err("expected <=, >= or =".into())
    } else if compiled.expression().names().next().is_none() {
        Err(INDEPENDENT.into())
    } else {
        Ok(compiled)
    }
}

const INDEPENDENT: &str = "it does not depend on any setpoint or reading";

fn parse(text: &str, definition: &Definition) -> Parsed<Constraint> {
    let compiled = condition(text, definition, Scope::Setpoints)?;
    let steps: Vec<Step> = compiled.expression().steps().collect();
    let is_numeric = |name: usize| definition.setpoints[name].categories().is_none();
    let row = match compiled.expression().names().all(is_numeric) {
        true => as_row(&steps, definition.setpoints.len())?,
        false => None,
    };
    let Some((mut linear, min, max)) = row else {
        return Ok(Constraint {
            text: text.to_owned(),
            coefficients: vec![],
            min: None,
            max: None,
        });
    };
    if linear.as_constant().is_some() {
        return Err(INDEPENDENT.into());
    }
    if !linear.0.iter().chain(&min).chain(&max).all(|number| number.is_finite()) {
        return Err("it divides by 0, or a number is too large".into());
    }
    let constant = linear.0.pop().unwrap_or_default();
    let [min, max] = [min, max].map(|bound| bound.map(|bound| bound - constant));
    Ok(Constraint { text: text.to_owned(), coefficients: linear.0, min, max })
}

/// A linear sum, with the least and the most that it may be.
type Bounded = (Linear, Option<f64>, Option<f64>);

/// None unless it reads like `a/6 + b <= 22` or `0.9 <= a + b <= 1`.
fn as_row(steps: &[Step], setpoints: usize) -> Parsed<Option<Bounded>> {
    use Relation::{AtLeast, AtMost, Equal};

    let sides = |steps: &[Step]| {
        let plain = steps.iter().filter(|step| !matches!(step, Step::Chain(_)));
        Linear::all_of(plain.copied(), setpoints).unwrap_or_default()
    };
    let links = steps.iter().filter_map(|step| match *step {
        Step::Chain(relation) => Some(relation),
        _ => None,
    });
    Ok(match (&links.collect::<Vec<_>>()[..], steps) {
        ([], [rest @ .., Step::Compare(relation @ (AtMost | AtLeast | Equal))]) => {
            let [left, right] = &sides(rest)[..] else { return Ok(None) };
            let bound = |free| Some(0.0).filter(|_| *relation != free);
            Some((left.clone().plus(-1.0, right), bound(AtMost), bound(AtLeast)))
        }
        ([link], [rest @ .., Step::Compare(last), Step::Binary(Operator::And)]) => {
            let [first, middle, end] = &sides(rest)[..] else { return Ok(None) };
            let Some((a, b)) = first.as_constant().zip(end.as_constant()) else { return Ok(None) };
            match (link, last) {
                (AtMost, AtMost) => Some((middle.clone(), Some(a), Some(b))),
                (AtLeast, AtLeast) => Some((middle.clone(), Some(b), Some(a))),
                (AtMost | AtLeast | Equal, AtMost | AtLeast | Equal) => {
                    return Err("a chain must read like 1 <= a + b <= 2".into());
                }
                _ => None,
            }
        }
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Domain, Setpoint};

    type Row = (Vec<f64>, Option<f64>, Option<f64>);

    fn read(text: &str) -> Parsed<Row> {
        let setpoint = |name: &str| Setpoint {
            name: name.into(),
            unit: None,
            domain: Domain::List(vec![]),
            max_move: None,
        };
        let setpoints = ["a", "flow", "flow rate"].map(setpoint).into();
        let constraint = parse(text, &Definition { setpoints, ..Definition::default() })?;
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
    fn keeps_as_a_rule_whatever_is_not_one_closed_linear_bound() {
        for text in ["a * flow <= 1", "a^2 <= 1", "a < 1", "0 <= a <= flow", "a <= 1 or flow <= 1"]
        {
            assert_eq!(read(text), Ok((vec![], None, None)), "{text}");
        }
    }

    #[test]
    fn names_what_is_wrong() {
        for (text, cause) in [
            ("flo <= 1", "did you mean `flow`"),
            ("a + 1", "expected <=, >= or ="),
            ("a / 0 <= 1", "divides by 0"),
            ("1 <= 2", "does not depend"),
            ("1 <= a >= 2", "a chain"),
            (&"(".repeat(9999), "too deeply"),
        ] {
            assert!(read(text).is_err_and(|error| error.contains(cause)), "{text}");
        }
    }
}
