//! One benchmark problem, and a seeded run on it.

use paretino_core::pareto::{hypervolume, hypervolume_scratch};
use paretino_core::{Goal, Method, Setpoint, Shape, Study};

use crate::draws::Draws;

const BUDGET: u32 = 50;

pub type Function = Box<dyn Fn(&[f64]) -> Vec<f64> + Sync>;

#[derive(Clone)]
pub enum Knob {
    Range(Setpoint),
    List(Vec<f64>),
    Categories(Vec<String>),
}

pub struct Case {
    pub name: String,
    pub knobs: Vec<Knob>,
    pub candidates: Vec<Vec<f64>>,
    /// Every objective is minimised.
    pub function: Function,
    pub reference: Vec<f64>,
    pub noise: f64,
}

impl Case {
    pub fn new(
        name: &str,
        knobs: Vec<Knob>,
        reference: &[f64],
        function: impl Fn(&[f64]) -> Vec<f64> + Sync + 'static,
    ) -> Self {
        Self {
            name: name.into(),
            knobs,
            candidates: vec![],
            function: Box::new(function),
            reference: reference.into(),
            noise: 0.0,
        }
    }

    /// A table of setpoints and objectives, of which only the rows can be measured.
    pub fn table(name: &str, knobs: Vec<Knob>, reference: &[f64], rows: Vec<Vec<f64>>) -> Self {
        let width = knobs.len();
        let candidates = rows.iter().map(|row| row[..width].to_vec()).collect();
        let look_up = move |x: &[f64]| {
            rows.iter().find(|row| row[..width] == *x).expect("a row")[width..].to_vec()
        };
        Self { candidates, ..Self::new(name, knobs, reference, look_up) }
    }

    /// The hypervolume of the noise-free values at 10 initial and 40 guided probes.
    pub fn run(&self, method: Method, tell_reference: bool, seed: u64) -> f64 {
        let shape = Shape::new(BUDGET as usize, self.knobs.len(), self.reference.len());
        let mut memory = vec![0; shape.levels(200).candidates(self.candidates.len()).fast_words()];
        let mut study = Study::new(&mut memory, BUDGET, seed).unwrap();
        self.describe(&mut study, tell_reference);
        let mut options = study.options();
        options.method = method;
        study.set_options(options).unwrap();
        let (mut draws, mut found) = (Draws::new(!seed), vec![]);
        for _ in 0..BUDGET {
            let probe = study.ask().unwrap();
            let (id, values) = (probe.id, (self.function)(probe.setpoints));
            let readings: Vec<f64> =
                values.iter().map(|value| value + self.noise * draws.normal()).collect();
            study.tell(id, &readings).unwrap();
            found.extend(values.iter().map(|value| -value));
        }
        let reference: Vec<f64> = self.reference.iter().map(|value| -value).collect();
        hypervolume(
            &found,
            &reference,
            &mut vec![0.0; hypervolume_scratch(BUDGET as usize, reference.len())],
        )
        .unwrap()
    }

    fn describe(&self, study: &mut Study, tell_reference: bool) {
        for (index, knob) in self.knobs.iter().enumerate() {
            let name = format!("x{index}");
            match knob {
                Knob::Range(range) => study.add_setpoint(&name, *range),
                Knob::List(values) => study.add_list(&name, values),
                Knob::Categories(names) => study.add_categories(&name, names),
            }
            .unwrap();
        }
        for (index, &reference) in self.reference.iter().enumerate() {
            study.add_objective(&format!("y{index}"), Goal::Min).unwrap();
            study.set_reference(index, tell_reference.then_some(reference)).unwrap();
        }
        self.candidates.iter().for_each(|row| study.add_candidate(row).unwrap());
    }
}
