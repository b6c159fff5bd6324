//! Prints how the time of a suggestion and the memory of a study grow with its probes.

use std::time::Instant;

use paretino_core::problems::Problem;
use paretino_core::{Error, Setpoint, Shape, Study};

const SIZES: [usize; 5] = [50, 100, 200, 350, 500];
/// The time at each size is the median of the last so many suggestions.
const WINDOW: usize = 9;

fn main() -> Result<(), Error> {
    let (problem, most) = (Problem::Vlmop2, SIZES[SIZES.len() - 1]);
    let mut memory = vec![0; Shape::new(most, 2, 2).fast_words()];
    let mut study = Study::new(&mut memory, most as u32, 1)?;
    for (setpoint, (objective, &goal)) in
        ["x1", "x2"].iter().zip(["f1", "f2"].iter().zip(problem.goals()))
    {
        study.add_setpoint(setpoint, Setpoint::points(-2.0, 2.0, 101))?;
        study.add_objective(objective, goal)?;
    }
    let mut seconds = Vec::new();
    for _ in 0..most {
        let (start, mut values) = (Instant::now(), [0.0; 2]);
        let probe = study.ask()?;
        seconds.push(start.elapsed().as_secs_f64());
        let id = probe.id;
        problem.evaluate(probe.setpoints, &mut values)?;
        study.tell(id, &values)?;
    }
    let typical = |size: usize| {
        let mut window = seconds[size - WINDOW..size].to_vec();
        window.sort_by(f64::total_cmp);
        window[WINDOW / 2]
    };
    println!(
        "\n| probes | milliseconds | against 50 probes | least memory, KiB | for full speed, KiB |"
    );
    println!("|---|---|---|---|---|");
    for size in SIZES {
        let shape = Shape::new(size, 2, 2);
        let [least, fast] = [shape.words(), shape.fast_words()].map(|words| words.div_ceil(128));
        let (time, ratio) = (1e3 * typical(size), typical(size) / typical(SIZES[0]));
        println!("| {size} | {time:.1} | {ratio:.0}× | {least} | {fast} |");
    }
    Ok(())
}
