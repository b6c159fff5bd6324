//! Linear constraints as people write them: `temperature/6 + flow <= 22`, `0.9 <= a + b <= 1`.

use paretino_core::expression::{Operator, Relation, Step};

use crate::study::{Constraint, Definition, Linear, Scope};

const CHAIN: &str = "a chain must read like 1 <= a + b <= 2";

pub fn parse(text: &str, definition: &Definition) -> Result<Constraint, String> {
    let compiled = definition.compile(text, Scope::Setpoints).map_err(|cause| {
        let is_category = cause.starts_with("a category can only");
        if is_category {
            format!("a linear constraint cannot hold a category: {cause}")
        } else {
            cause
        }
    })?;
    let steps: Vec<Step> = compiled.expression().steps().collect();
    let relations = steps.iter().filter_map(|step| match *step {
        Step::Compare(relation) | Step::Chain(relation) => Some(relation),
        _ => None,
    });
    let relations: Vec<Relation> = relations.collect();
    let is_closed =
        |one: &Relation| matches!(one, Relation::AtMost | Relation::AtLeast | Relation::Equal);
    if relations.is_empty() || !relations.iter().all(is_closed) {
        return Err("expected <=, >= or =".into());
    }
    let not_linear = "it is not linear in the setpoints";
    let sides = |end: usize| {
        let is_link = |step: &&Step| matches!(step, Step::Chain(_));
        let steps = steps[..end].iter().filter(|step| !is_link(step)).copied();
        Linear::all_of(steps, definition.setpoints.len()).ok_or(not_linear)
    };
    let (mut linear, min, max) = match (&relations[..], &steps[..]) {
        (&[relation], [.., Step::Compare(_)]) => {
            let [left, right] = &sides(steps.len() - 1)?[..] else { return Err(not_linear.into()) };
            let bound = |free| Some(0.0).filter(|_| relation != free);
            (left.clone().plus(-1.0, right), bound(Relation::AtMost), bound(Relation::AtLeast))
        }
        (&[relation, again], [.., Step::Compare(_), Step::Binary(Operator::And)]) => {
            let [first, middle, last] = &sides(steps.len() - 2)?[..] else {
                return Err(CHAIN.into());
            };
            let ends = first.as_constant().zip(last.as_constant());
            let (a, b) =
                ends.filter(|_| again == relation && relation != Relation::Equal).ok_or(CHAIN)?;
            let (min, max) = if relation == Relation::AtMost { (a, b) } else { (b, a) };
            (middle.clone(), Some(min), Some(max))
        }
        _ => return Err(not_linear.into()),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::study::{Domain, Setpoint};

    type Row = (Vec<f64>, Option<f64>, Option<f64>);

    fn read(text: &str) -> Result<Row, String> {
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
