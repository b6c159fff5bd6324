//! `paretino._native`: the host library's calls, with the interpreter free during each. Results go over as
//! JSON, and the package's Python gives them their types.

mod errors;
mod study;

use pyo3::prelude::*;

/// The command, with these words.
#[pyfunction]
fn main(py: Python, words: Vec<std::ffi::OsString>) -> u8 {
    py.detach(|| paretino::main_with(words))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(main, module)?)?;
    module.add_class::<study::Study>()
}
