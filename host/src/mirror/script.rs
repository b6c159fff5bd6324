//! A definition as the commands that give it to a device.

use paretino_firmware::wire::{Number, Quoted, Trailing};

use crate::study::{Definition, Domain, Scope, Setpoint, Setting};

/// The part of a definition that a command comes from, so that a refusal can name it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Part {
    Budget,
    Setpoint(usize),
    Objective(usize),
    Limit(usize),
    Constraint(usize),
    Candidate(usize),
    Option(String),
    Model,
    Stop,
}

impl Definition {
    pub fn script(&self) -> Vec<(Part, String)> {
        let mut lines = vec![(Part::Budget, format!("STUD:NEW {},{}", self.budget, self.seed))];
        for (index, setpoint) in self.setpoints.iter().enumerate() {
            lines.extend(describe(setpoint).into_iter().map(|line| (Part::Setpoint(index), line)));
        }
        for (index, objective) in self.objectives.iter().enumerate() {
            let (name, goal) = (Quoted(&objective.name), objective.goal.word());
            let (target, reference) =
                (Trailing(objective.target.as_slice()), automatic(objective.reference));
            lines.push((
                Part::Objective(index),
                format!("STUD:OBJ {name},{goal}{target},{reference}"),
            ));
            if let Some(fixed) = &objective.fixed {
                let [mean, signal, noise] = [fixed.mean, fixed.signal, fixed.noise].map(automatic);
                let lengths = Trailing(&fixed.length_scales);
                lines.push((
                    Part::Model,
                    format!("MOD:FIX {name},{mean},{signal},{noise}{lengths}"),
                ));
            }
        }
        for (index, limit) in self.limits.iter().enumerate() {
            let (name, bounds) = (Quoted(&limit.name), bounds(limit.min, limit.max));
            lines.push((Part::Limit(index), format!("STUD:LIM {name},{bounds}")));
        }
        for (key, value) in &self.options {
            lines.push((Part::Option(key.clone()), format!("STUD:OPT {key},{value}")));
        }
        for (index, constraint) in self.constraints.iter().enumerate() {
            let bounds = bounds(constraint.min, constraint.max);
            let coefficients = Trailing(&constraint.coefficients);
            let line = match constraint.is_rule() {
                true => format!("STUD:RULE {}", self.numbered(&constraint.text, Scope::Setpoints)),
                false => format!("STUD:CONS {bounds}{coefficients}"),
            };
            lines.push((Part::Constraint(index), line));
        }
        if let Some(text) = &self.stop_when {
            lines.push((
                Part::Stop,
                format!("STUD:STOP {}", self.numbered(text, Scope::Everything)),
            ));
        }
        for (index, candidate) in self.candidates.iter().enumerate() {
            lines.push((Part::Candidate(index), format!("STUD:CAND {}", self.fields(candidate))));
        }
        lines
    }

    /// An expression as a field, with no user's name in it. One that is unsound is sure to be refused.
    fn numbered(&self, text: &str, scope: Scope) -> String {
        format!("\"{}\"", self.compile(text, scope).map_or("?".into(), |one| one.numbered))
    }

    /// Setpoints as fields of a command. A category goes by its index, which fits any line.
    pub fn fields(&self, point: &[Setting]) -> String {
        crate::text::join(self.numbers(point).into_iter().map(Number), ",")
    }

    /// What a part is called.
    pub fn name_of(&self, part: &Part) -> String {
        match part {
            Part::Budget => format!("budget {}", self.budget),
            Part::Setpoint(index) => format!("setpoint `{}`", self.setpoints[*index].name),
            Part::Objective(index) => format!("objective `{}`", self.objectives[*index].name),
            Part::Limit(index) => format!("limit `{}`", self.limits[*index].name),
            Part::Constraint(index) => format!("constraint `{}`", self.constraints[*index].text),
            Part::Candidate(index) => {
                format!("candidate {} of {}", index + 1, self.candidates.len())
            }
            Part::Option(key) => format!("`{key}`"),
            Part::Model => "[model]".to_owned(),
            Part::Stop => "`stop_when`".to_owned(),
        }
    }
}

fn describe(setpoint: &Setpoint) -> Vec<String> {
    let name = Quoted(&setpoint.name);
    let listing = |header: &str, mut values: std::vec::IntoIter<String>| {
        let first = format!("{header} {name},{}", values.next().unwrap_or_default());
        [first].into_iter().chain(values.map(|value| format!("{header}:ADD {value}"))).collect()
    };
    let mut lines: Vec<String> = match &setpoint.domain {
        Domain::Range { min, max, step, points, log } => {
            let step = Trailing(step.as_slice());
            let points = points.map_or(String::new(), |points| format!(",POIN,{points}"));
            let (bounds, log) = (Trailing(&[*min, *max]), if *log { ",LOG" } else { "" });
            vec![format!("STUD:SETP {name}{bounds}{step}{points}{log}")]
        }
        Domain::List(values) => {
            let values: Vec<_> = values.iter().map(|&value| Number(value).to_string()).collect();
            listing("STUD:LIST", values.into_iter())
        }
        Domain::Categories(names) => {
            let names: Vec<_> = names.iter().map(|name| Quoted(name).to_string()).collect();
            listing("STUD:CAT", names.into_iter())
        }
    };
    lines.extend(setpoint.max_move.map(|most| format!("STUD:MOVE {name},{}", Number(most))));
    lines
}

fn automatic(value: Option<f64>) -> String {
    value.map_or("AUTO".to_owned(), |value| Number(value).to_string())
}

fn bounds(min: Option<f64>, max: Option<f64>) -> String {
    format!("{},{}", Number(min.unwrap_or(-f64::INFINITY)), Number(max.unwrap_or(f64::INFINITY)))
}
