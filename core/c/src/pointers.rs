//! C's pointers as references, once all that can be checked is. The caller vouches for the rest.

use core::ffi::{CStr, c_char};

use crate::status::{PARETINO_BAD_POINTER, PARETINO_INVALID, Refusal};

pub type Result<T = ()> = core::result::Result<T, Refusal>;

pub fn check<T>(pointer: *const T, count: usize) -> Result {
    let bytes = size_of::<T>().checked_mul(count).filter(|&bytes| bytes <= isize::MAX as usize);
    match !pointer.is_null() && pointer.is_aligned() && bytes.is_some() {
        true => Ok(()),
        false => Err(Refusal::Own(
            PARETINO_BAD_POINTER,
            "a pointer is null or misaligned, or its count too large",
        )),
    }
}

pub unsafe fn list<'a, T>(pointer: *const T, count: usize) -> Result<&'a [T]> {
    check(pointer, count).map(|()| unsafe { core::slice::from_raw_parts(pointer, count) })
}

pub unsafe fn text<'a>(pointer: *const c_char) -> Result<&'a str> {
    check(pointer, 1)?;
    unsafe { CStr::from_ptr(pointer) }
        .to_str()
        .map_err(|_| Refusal::Own(PARETINO_INVALID, "text must be UTF-8"))
}

/// Room for results, which may hold anything so far. It is checked before the study changes.
pub struct Out<T>(*mut T, usize);

impl<T: Copy> Out<T> {
    pub unsafe fn new(pointer: *mut T, count: usize) -> Result<Self> {
        check(pointer, count).and(Ok(Self(pointer, count)))
    }

    /// Null stands for no interest.
    pub unsafe fn optional(pointer: *mut T, count: usize) -> Result<Self> {
        if pointer.is_null() { Ok(Self(pointer, 0)) } else { unsafe { Self::new(pointer, count) } }
    }

    /// What does not fit is dropped.
    pub fn put(&self, at: usize, value: T) {
        if at < self.1 {
            // SAFETY: whoever made this has vouched for so many.
            unsafe { self.0.add(at).write(value) }
        }
    }

    pub fn fill(&self, values: &[T]) {
        values.iter().enumerate().for_each(|(at, &value)| self.put(at, value));
    }
}

pub fn require_count(count: usize, expected: usize) -> Result {
    let wrong = paretino_core::Error::WrongCount { expected: expected as u32 };
    if count == expected { Ok(()) } else { Err(wrong.into()) }
}
