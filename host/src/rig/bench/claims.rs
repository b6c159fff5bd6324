//! A bench's hold on its instruments on sockets.

use crate::port::Claim;
use crate::rig::BenchSpec;

#[derive(Default)]
pub struct Claims {
    held: Vec<Claim>,
    /// Each port that another process has, and that in words.
    pub refusals: Vec<(usize, String)>,
}

impl Claims {
    pub fn take(spec: &BenchSpec) -> Self {
        let mut claims = Self::default();
        for &(port, device) in &spec.sockets {
            let endpoint = &spec.ports[port].0;
            let name =
                device.map_or(endpoint.to_string(), |at| format!("address {at} of {endpoint}"));
            match Claim::take(&name) {
                Ok(Some(claim)) => claims.held.push(claim),
                Ok(None) => {
                    claims.refusals.push((port, format!("{name} is in use by another paretino")))
                }
                Err(error) => Claim::warn_of_none(&name, &error),
            }
        }
        claims
    }
}
