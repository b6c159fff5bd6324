//! The library's errors as the package's exceptions.

use paretino::ErrorKind;
use pyo3::PyErr;

pyo3::import_exception!(paretino._errors, Error);
pyo3::import_exception!(paretino._errors, InputError);
pyo3::import_exception!(paretino._errors, Ended);

/// Either side's error, on its way to Python.
pub struct Raised(pub PyErr);

impl From<paretino::Error> for Raised {
    fn from(error: paretino::Error) -> Self {
        Self(match error.kind() {
            ErrorKind::Input => InputError::new_err(error.to_string()),
            ErrorKind::Ended => Ended::new_err(error.to_string()),
            _ => Error::new_err(error.to_string()),
        })
    }
}

impl From<Raised> for PyErr {
    fn from(raised: Raised) -> Self {
        raised.0
    }
}
