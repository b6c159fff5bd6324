//! A study's probes as bytes. docs/formats.md describes them.

#![forbid(unsafe_code)]

use crc::{CRC_32_ISO_HDLC, Crc, NoTable};
use paretino_core::{
    Error, Goal, MAX_LIMITS, MAX_OBJECTIVES, MAX_SETPOINTS, Origin, REVISION, State, Study,
};

use crate::pointers::Result;
use crate::status::{PARETINO_DAMAGED, Refusal};

const MAGIC: u32 = u32::from_le_bytes(*b"PRTS");
const FORMAT: u32 = 1;
const HEAD: usize = 28;
const CRC: Crc<u32, NoTable> = Crc::<u32, NoTable>::new(&CRC_32_ISO_HDLC);
const ORIGINS: [Origin; 3] = [Origin::Initial, Origin::Guided, Origin::Added];
/// The bits of a probe's first word, above its origin.
const GIVEN: u32 = 4;
const FAILED: u32 = 8;
const MOST_OUTPUTS: usize = MAX_OBJECTIVES + MAX_LIMITS;
/// No model inherits more numbers.
const MOST_INHERITED: usize = 2 * (MAX_SETPOINTS + 3);

/// Hands over each byte with its place, and gives their number.
pub fn save(study: &Study, put: &mut dyn FnMut(usize, u8)) -> usize {
    let (mut digest, mut length) = (CRC.digest(), 0);
    let mut write = |bytes: &[u8]| {
        digest.update(bytes);
        bytes.iter().enumerate().for_each(|(at, &byte)| put(length + at, byte));
        length += bytes.len();
    };
    let inherited = study.inheritance().map(<[i16]>::len).sum::<usize>() as u32;
    for word in [
        MAGIC,
        FORMAT,
        REVISION,
        meaning(study),
        study.probe_count(),
        probe_bytes(study) as u32,
        inherited,
    ] {
        write(&word.to_le_bytes());
    }
    for probe in study.probes() {
        let origin = ORIGINS.iter().position(|own| *own == probe.origin).unwrap_or(2) as u32;
        let has_failed =
            probe.state == State::Failed || probe.values.iter().all(|value| value.is_nan());
        let flags =
            origin | (GIVEN * u32::from(probe.was_given)) | (FAILED * u32::from(has_failed));
        [flags, probe.answered_at, probe.retracted_at]
            .iter()
            .for_each(|word| write(&word.to_le_bytes()));
        probe
            .asked
            .iter()
            .chain(probe.setpoints)
            .chain(probe.values)
            .for_each(|x| write(&x.to_le_bytes()));
    }
    study.inheritance().flatten().for_each(|number| write(&number.to_le_bytes()));
    (length..).zip(digest.finalize().to_le_bytes()).for_each(|(at, byte)| put(at, byte));
    length + 4
}

/// What `paretino_restore` does. For the fuzz target; no stable interface.
pub fn restore(study: &mut Study, bytes: &[u8]) -> Result {
    let damaged = |cause| Refusal::Own(PARETINO_DAMAGED, cause);
    let [magic, format, revision, own_meaning, count, each, inherited] =
        core::array::from_fn(|at| word(bytes, 4 * at));
    if magic != MAGIC {
        return Err(damaged("these bytes are no saved study"));
    } else if format != FORMAT {
        return Err(damaged("the saved study is of a later format, or damaged"));
    }
    let end =
        (HEAD as u64 + u64::from(count) * u64::from(each)).saturating_add(2 * u64::from(inherited));
    let whole = usize::try_from(end).ok().filter(|&end| end <= bytes.len().saturating_sub(4));
    let end = whole.filter(|&end| CRC.checksum(&bytes[..end]) == word(bytes, end));
    let end = end.ok_or(damaged("the saved study is cut short, or its checksum is wrong"))?;
    if own_meaning != meaning(study) || each as usize != probe_bytes(study) {
        return Err(Error::Conflict(
            "the saved study has another seed, or other names, categories or goals",
        )
        .into());
    } else if study.probe_count() > 0 {
        return Err(Error::Conflict("only a study with no probes can be restored").into());
    } else if count > 0 && count.max(study.budget()) > study.capacity() {
        return Err(Error::TooLarge { fits: study.capacity() }.into());
    }
    let (probes, inheritance) = bytes[HEAD..end].split_at(count as usize * each as usize);
    // Another revision's fits mean nothing, and are learnt again.
    let inheritance = if revision == REVISION { inheritance } else { &[] };
    let replayed = replay(study, probes.chunks_exact(each as usize))
        .and_then(|()| inherit(study, inheritance));
    Ok(replayed.inspect_err(|_| study.clear())?)
}

/// Each result comes when it first came, among the probes that were asked for meanwhile.
fn replay(
    study: &mut Study,
    probes: core::slice::ChunksExact<u8>,
) -> core::result::Result<(), Error> {
    let (setpoints, outputs) = (study.setpoint_count(), study.output_count());
    let numbers = |probe: &[u8], first: usize| -> [f64; MAX_SETPOINTS] {
        core::array::from_fn(|at| f64::from_le_bytes(field(probe, 12 + 8 * (first + at))))
    };
    for (count, newest) in (1..).zip(probes.clone()) {
        let origin = ORIGINS
            .get(word(newest, 0) as usize & 3)
            .ok_or(Error::Invalid("there is no such origin"))?;
        study.add_pending(&numbers(newest, 0)[..setpoints], *origin)?;
        if word(newest, 0) & GIVEN != 0 {
            study.mark_given(count)?;
        }
        for (id, probe) in (1..=count).zip(probes.clone()) {
            if word(probe, 4) == count {
                let (reached, values) = (numbers(probe, setpoints), numbers(probe, 2 * setpoints));
                let is_taken = |value: &f64| word(probe, 0) & FAILED != 0 || !value.is_nan();
                let taken: [_; MOST_OUTPUTS] =
                    core::array::from_fn(|at| Some(values[at]).filter(is_taken));
                study.tell_some(id, &taken[..outputs], Some(&reached[..setpoints]))?;
            }
            if word(probe, 8) == count {
                study.retract(id)?;
            }
        }
    }
    Ok(())
}

/// It is left out if the study now has other models, as with drift switched on.
fn inherit(study: &mut Study, bytes: &[u8]) -> core::result::Result<(), Error> {
    let (models, width) =
        (study.inheritance().len(), study.inheritance().next().map_or(0, <[i16]>::len));
    (0..models).filter(|_| bytes.len() == 2 * models * width).try_for_each(|model| {
        let state: [i16; MOST_INHERITED] =
            core::array::from_fn(|at| i16::from_le_bytes(field(bytes, 2 * (model * width + at))));
        study.inherit(model, &state[..width.min(MOST_INHERITED)])
    })
}

fn probe_bytes(study: &Study) -> usize {
    12 + 8 * (2 * study.setpoint_count() + study.output_count())
}

/// A checksum of all that gives the probes' numbers their meaning.
fn meaning(study: &Study) -> u32 {
    let mut digest = CRC.digest();
    digest.update(&study.seed().to_le_bytes());
    let setpoints = (0..study.setpoint_count())
        .flat_map(|at| study.setpoint_name(at).into_iter().chain(study.categories(at)));
    for name in setpoints.chain((0..study.output_count()).filter_map(|at| study.output_name(at))) {
        digest.update(name.as_bytes());
        digest.update(&[0]);
    }
    for at in 0..study.objective_count() {
        digest.update(&[if study.target(at).is_some() {
            2
        } else {
            u8::from(study.goal(at) == Some(Goal::Min))
        }]);
    }
    digest.finalize()
}

/// Zeros beyond the end.
fn field<const N: usize>(bytes: &[u8], at: usize) -> [u8; N] {
    bytes.get(at..).and_then(<[u8]>::first_chunk).copied().unwrap_or([0; N])
}

fn word(bytes: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(field(bytes, at))
}
