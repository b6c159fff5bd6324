//! Commands about devices alone: `ports`, `info`, `bootloader`, `sim` and `check`.

use serde_json::json;

use super::Output;
use crate::device::{Address, Device, sim, usb};
use crate::error::Result;
use crate::text;
use crate::view::columns;

/// The setpoints and objectives of the studies by which `info` shows a capacity.
const SHAPES: [(u32, u32); 4] = [(2, 2), (8, 3), (8, 8), (32, 3)];

pub fn ports(out: Output) -> Result<()> {
    let ports = usb::list()?;
    let rows: Vec<_> =
        ports.iter().map(|one| vec![one.port.clone(), one.description.clone()]).collect();
    out.show(
        &json!({"ports": ports}),
        if rows.is_empty() { "no serial ports".into() } else { columns(&rows) },
    )
}

pub fn boot_loader(address: &Address, out: Output) -> Result<()> {
    let mut device = Device::connect(address)?;
    device.mention_fault()?;
    device.order("SYST:BOOT")?;
    let text =
        "the board is in its boot loader: copy the new UF2 to the drive RPI-RP2. Its study stays";
    out.show(&json!({"boot_loader": true}), text)
}

pub fn info(address: &Address, out: Output) -> Result<()> {
    let mut device = Device::connect(address)?;
    let ((memory, line), storage, held) = (device.capacity()?, device.storage()?, device.held()?);
    let (clock, rig) = (device.ticks_per_second, device.rig()?);
    let (peak, stack): (u32, u32) =
        device.query("SYST:STAC?", |fields| Ok((fields.whole()?, fields.whole()?)))?;
    let mut rows = vec![
        ("identity", device.identity.clone()),
        ("algorithm", format!("revision {}", device.revision)),
        ("clock", format!("{clock} Hz")),
        ("memory", format!("{memory} bytes for a study, lines of {line} bytes")),
    ];
    let mut capacity = Vec::new();
    for (setpoints, objectives) in SHAPES {
        let probes: u32 = device
            .query(&format!("SYST:FIT? {setpoints},{objectives}"), |fields| fields.whole())?;
        capacity.push(json!({"setpoints": setpoints, "objectives": objectives, "probes": probes}));
        rows.push((
            "capacity",
            format!("{probes} probes of {setpoints} setpoints and {objectives} objectives"),
        ));
    }
    rows.extend((stack > 0).then(|| ("stack", format!("{peak} of {stack} bytes used at most"))));
    rows.push(match storage.kind.as_str() {
        "flash" => {
            ("storage", format!("flash, {} of {} bytes used", storage.used, storage.capacity))
        }
        "volatile" => {
            ("storage", "volatile: a reset loses the study, and the host restores it".into())
        }
        kind => ("storage", kind.to_owned()),
    });
    rows.extend(rig.iter().map(|(name, simulated)| {
        ("rig", format!("{name}{}", if *simulated { ", on a simulated plant" } else { "" }))
    }));
    let holds = text::of_budget(held.probes as usize, held.budget);
    rows.push(("study", if held.budget == 0 { "none".into() } else { holds }));
    let json = json!({
        "identity": device.identity, "revision": device.revision, "clock": clock, "memory": memory,
        "line_length": line, "capacity": capacity, "stack": {"peak": peak, "size": stack},
        "storage": storage, "rig": rig.map(|(name, simulated)| json!({"name": name, "simulated": simulated})),
        "study": (held.budget > 0).then(|| json!({"probes": held.probes, "budget": held.budget})),
    });
    let rows: Vec<_> = rows.into_iter().map(|(key, value)| vec![key.to_owned(), value]).collect();
    out.show(&json, columns(&rows))
}

pub fn sim(port: Option<u16>) -> Result<()> {
    let outlet = port.map_or_else(sim::Outlet::usual, sim::Outlet::socket)?;
    super::print(&format!("{}\n", outlet.name))?;
    sim::serve(outlet)
}

pub fn check(address: &Address, only: Option<&str>, overwrite: bool, out: Output) -> Result<()> {
    let verdicts = crate::check::check(address, only, overwrite)?;
    let failures: Vec<_> = verdicts
        .iter()
        .filter_map(|one| Some(format!("{}: {}", one.run, one.failure.as_ref()?)))
        .collect();
    out.show(
        &json!({"passed": failures.is_empty(), "runs": verdicts}),
        crate::check::table(&verdicts),
    )?;
    if failures.is_empty() {
        Ok(())
    } else {
        Err(failed!("the device disagrees with PHYSBO\n{}", failures.join("\n")))
    }
}
