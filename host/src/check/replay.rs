//! One recorded run, step by step on a device. It follows PHYSBO's probes, whatever the device picks.

use paretino_firmware::wire::Trailing;

use super::Verdict;
use super::recording::{Measurement, Recording, SIDE, Step};
use super::verdict::Quantity;
use crate::device::{Device, SCRATCH_TAG};
use crate::error::Result;

const OBJECTIVES: [&str; 2] = ["f1", "f2"];
/// PHYSBO adds this to the variance of its noise.
const JITTER: f64 = 1e-8;

pub fn replay(
    device: &mut Device,
    run: &Recording,
    verdict: &mut Verdict,
    mut tick: impl FnMut(),
) -> Result<()> {
    describe(device, run)?;
    run.initial.iter().try_for_each(|probe| add(device, run, probe))?;
    for step in &run.steps {
        verdict.steps += 1;
        give_settings(device, step)?;
        compare(device, run, step, verdict)?;
        add(device, run, &step.chosen)?;
        tick();
    }
    let volume =
        device.query(&format!("HYP? {}", fields(&run.reference())), |fields| fields.number())?;
    verdict.end_on(volume);
    Ok(())
}

fn describe(device: &mut Device, run: &Recording) -> Result<()> {
    let ((low, high), budget) = (run.bounds(), run.initial.len() + run.steps.len());
    let extreme = if run.physbo == "3.2.0" { "max" } else { "min" };
    let options = [
        ("method", &*run.method),
        ("extreme", extreme),
        ("search", "exhaustive"),
        ("kernel", "gaussian"),
        ("front", "measured"),
        ("warp", "off"),
    ];
    let commands =
        ["STUD:CLE".to_owned(), format!("STUD:NEW {budget}"), format!("STUD:TAG {SCRATCH_TAG}")]
            .into_iter()
            .chain(["x1", "x2"].map(|name| format!("STUD:SETP {name},{low},{high},POIN,{SIDE}")))
            .chain(OBJECTIVES.map(|name| format!("STUD:OBJ {name},MAX")))
            .chain(options.map(|(key, value)| format!("STUD:OPT {key},{value}")));
    send(device, commands)
}

fn give_settings(device: &mut Device, step: &Step) -> Result<()> {
    let models = OBJECTIVES.iter().zip(&step.models).map(|(name, model)| {
        let noise = (model.noise * model.noise + JITTER).sqrt();
        format!("MOD:FIX {name}{}", Trailing(&[model.mean, model.signal, noise, model.length]))
    });
    let references = OBJECTIVES
        .iter()
        .zip(&step.reference)
        .map(|(name, value)| format!("STUD:REF {name},{value}"));
    let weights =
        (!step.weights.is_empty()).then(|| format!("STUD:OPT weights{}", Trailing(&step.weights)));
    send(device, models.chain(references).chain(weights))
}

fn compare(device: &mut Device, run: &Recording, step: &Step, verdict: &mut Verdict) -> Result<()> {
    let at = |numbers: &[f64], index: usize| numbers.get(index).copied().unwrap_or(f64::NAN);
    if !step.unified.is_empty() {
        let unified = device.numbers("MOD:UNIF?")?;
        for (index, expected) in step.unified.iter().enumerate() {
            verdict.note(Quantity::Unified, at(&unified, index) - expected);
        }
    }
    let best = step.leaders.first().map_or(0.0, |leader| leader.score);
    for leader in &step.leaders {
        let numbers =
            device.numbers(&format!("MOD:SCOR? {}", fields(&run.point(leader.action))))?;
        verdict
            .note(Quantity::Score, (at(&numbers, 0) - leader.score) / best.max(f64::MIN_POSITIVE));
        for (index, model) in step.models.iter().enumerate() {
            let (mean, deviation) = (at(&numbers, 1 + 2 * index), at(&numbers, 2 + 2 * index));
            verdict.note(Quantity::Mean, (mean - leader.mean[index]) / model.signal);
            verdict.note(Quantity::Deviation, (deviation - leader.deviation[index]) / model.signal);
        }
    }
    let picked = run.action(&device.numbers("MOD:NEXT?")?);
    verdict.note_pick(
        picked,
        step.chosen.action,
        step.ties.is_empty() || step.ties.contains(&picked),
    );
    Ok(())
}

fn add(device: &mut Device, run: &Recording, probe: &Measurement) -> Result<()> {
    let command =
        format!("PROB:ADD? {}{}", fields(&run.point(probe.action)), Trailing(&probe.values));
    device.request(&command).map(drop)
}

fn send(device: &mut Device, mut commands: impl Iterator<Item = String>) -> Result<()> {
    commands.try_for_each(|command| device.request(&command).map(drop))
}

fn fields(numbers: &[f64]) -> String {
    Trailing(numbers).to_string().split_off(1)
}
