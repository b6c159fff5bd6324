//! Asking, telling, and reading back.

use paretino_core::{MAX_LIMITS, MAX_OBJECTIVES, State};

use crate::handle::{enter, paretino_study};
use crate::pointers::{Out, list, require_count};
use crate::status::{Refusal, paretino_status};

/// The probe waits for its measurement.
pub const PARETINO_PENDING: i32 = 0;
/// It has at least one reading.
pub const PARETINO_MEASURED: i32 = 1;
/// It gave no result.
pub const PARETINO_FAILED: i32 = 2;
/// It is on record, but counts for nothing.
pub const PARETINO_RETRACTED: i32 = 3;

/// Suggests the next probe: its `id`, and `count` setpoints. It is pending until it is told, failed or
/// retracted. Several may be pending, and they are kept apart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_ask(
    study: *mut paretino_study,
    id: *mut u32,
    setpoints: *mut f64,
    count: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let (id, setpoints, mut tick) =
                (Out::new(id, 1)?, Out::new(setpoints, count)?, held.ticker());
            require_count(count, held.study.setpoint_count())?;
            let probe = held.study.ask_with(&mut tick)?;
            id.put(0, probe.id);
            setpoints.fill(probe.setpoints);
            Ok(())
        })
    }
}

/// Whether the study as it is now allows these setpoints on a rig that stands at `from`, which may be null.
/// Ask this before a restored probe goes to the rig.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_permit(
    study: *mut paretino_study,
    setpoints: *const f64,
    from: *const f64,
    count: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            require_count(count, held.study.setpoint_count())?;
            let from = (!from.is_null()).then(|| list(from, count)).transpose()?;
            held.study.permit(list(setpoints, count)?, from).map_err(Refusal::Forbidden)
        })
    }
}

/// Gives a pending probe its objectives, then its limits. NaN or infinity makes it a failed one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_tell(
    study: *mut paretino_study,
    id: u32,
    values: *const f64,
    count: usize,
) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.tell(id, list(values, count)?)?)) }
}

/// The same, where only the values whose bits are set in `taken` were read, the first being bit 0. `reached`
/// has the setpoints as they really came out, or is null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_tell_some(
    study: *mut paretino_study,
    id: u32,
    values: *const f64,
    count: usize,
    taken: u32,
    reached: *const f64,
    reached_count: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            require_count(count, held.study.output_count())?;
            let mut some = [None; MAX_OBJECTIVES + MAX_LIMITS];
            for (at, (own, &value)) in some.iter_mut().zip(list(values, count)?).enumerate() {
                *own = (taken >> at & 1 == 1).then_some(value);
            }
            let reached = (!reached.is_null()).then(|| list(reached, reached_count)).transpose()?;
            Ok(held.study.tell_some(id, &some[..count], reached)?)
        })
    }
}

/// Notes that a pending probe gave no result. The search learns to stay away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_fail(study: *mut paretino_study, id: u32) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.fail(id)?)) }
}

/// Takes a probe out of the model and the front. It stays on record, and counts towards the budget.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_retract(study: *mut paretino_study, id: u32) -> paretino_status {
    unsafe { enter(study, |held| Ok(held.study.retract(id)?)) }
}

/// Adds a measurement that nobody asked for. `id` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_add_measurement(
    study: *mut paretino_study,
    setpoints: *const f64,
    setpoint_count: usize,
    values: *const f64,
    value_count: usize,
    id: *mut u32,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let id = Out::optional(id, 1)?;
            id.put(
                0,
                held.study.add(list(setpoints, setpoint_count)?, list(values, value_count)?)?,
            );
            Ok(())
        })
    }
}

/// Gives the number of probes, which is also the last one's id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_probe_count(
    study: *mut paretino_study,
    count: *mut u32,
) -> paretino_status {
    unsafe {
        enter(study, |held| Out::new(count, 1).map(|count| count.put(0, held.study.probe_count())))
    }
}

/// Gives a probe's state, its setpoints as reached, and its values, with NaN where there is none. Each may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_probe(
    study: *mut paretino_study,
    id: u32,
    state: *mut i32,
    setpoints: *mut f64,
    setpoint_count: usize,
    values: *mut f64,
    value_count: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let (probe, state) = (held.study.probe(id)?, Out::optional(state, 1)?);
            for (out, count, own) in
                [(setpoints, setpoint_count, probe.setpoints), (values, value_count, probe.values)]
            {
                require_count(if out.is_null() { own.len() } else { count }, own.len())?;
                Out::optional(out, count)?.fill(own);
            }
            let code = match probe.state {
                State::Pending => PARETINO_PENDING,
                State::Measured => PARETINO_MEASURED,
                State::Retracted => PARETINO_RETRACTED,
                _ => PARETINO_FAILED,
            };
            state.put(0, code);
            Ok(())
        })
    }
}

/// Gives the `count` of probes that are inside the limits and that no other beats, and as many of their `ids` as
/// there is `room` for; `ids` may be null. Noisy readings are judged by the model, so it takes as long as asking.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_front(
    study: *mut paretino_study,
    ids: *mut u32,
    room: usize,
    count: *mut usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let (ids, count, last) =
                (Out::optional(ids, room)?, Out::new(count, 1)?, held.study.probe_count());
            let give = |is_on_front: &dyn Fn(u32) -> bool| {
                let front = (1..=last).filter(|&id| is_on_front(id)).enumerate();
                count.put(0, front.inspect(|&(at, id)| ids.put(at, id)).count());
                Ok(())
            };
            if !(1..=last).any(|id| held.study.is_feasible(id)) {
                return Ok(give(&|_| false)?);
            }
            Ok(held.study.appraise(&mut held.ticker(), |all| give(&|id| all.is_on_front(id)))?)
        })
    }
}

/// Gives the model's mean and standard deviation for each objective and limit at these setpoints.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn paretino_predict(
    study: *mut paretino_study,
    setpoints: *const f64,
    setpoint_count: usize,
    means: *mut f64,
    deviations: *mut f64,
    value_count: usize,
) -> paretino_status {
    unsafe {
        enter(study, |held| {
            let (means, deviations) =
                (Out::new(means, value_count)?, Out::new(deviations, value_count)?);
            let (setpoints, mut tick) = (list(setpoints, setpoint_count)?, held.ticker());
            require_count(value_count, held.study.output_count())?;
            Ok(held.study.with_model(&mut tick, |model| {
                (0..value_count).try_for_each(|output| {
                    let estimate = model.predict(output, setpoints)?;
                    means.put(output, estimate.mean);
                    deviations.put(output, estimate.deviation);
                    Ok(())
                })
            })?)
        })
    }
}
