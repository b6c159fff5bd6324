use paretino_core::{MAX_NAME, Origin, State, Study};

use super::{Fault, ORIGINS, STATES, header, quoting};

/// The comma-separated arguments of a command, or the values of a reply, read from left to right.
#[derive(Debug, Clone)]
pub struct Fields<'a> {
    rest: Option<&'a str>,
    position: u16,
}

impl<'a> Fields<'a> {
    /// The fields of `text`.
    pub fn new(text: &'a str) -> Self {
        Self { rest: Some(text).filter(|text| !text.trim_ascii().is_empty()), position: 0 }
    }

    /// Whether all have been read.
    pub fn is_empty(&self) -> bool {
        self.rest.is_none()
    }

    /// The next field as it stands.
    pub fn word(&mut self) -> Result<&'a str, Fault> {
        self.position = self.position.saturating_add(1);
        let (field, rest) = quoting::split_once(self.rest.unwrap_or_default(), b',');
        self.rest = rest;
        let field = Some(field.trim_ascii()).filter(|field| !field.is_empty());
        field.ok_or(Fault::parameter(-109, self.position, "is missing"))
    }

    /// The next field as a number, which may be `NAN`, `INFinity`, `-INF` or `NINFinity`.
    pub fn number(&mut self) -> Result<f64, Fault> {
        match self.word()? {
            word if header::is_form_of("NINFinity", word) => Ok(f64::NEG_INFINITY),
            word => decimal(word).ok_or(self.wrong_type("must be a number")),
        }
    }

    /// The only field, as the bits of a register: `#H20`, `#Q40`, `#B100000`, or a number, which is
    /// rounded as IEEE 488.2 asks. An id or a count is never rounded.
    pub(crate) fn mask<T: TryFrom<u32>>(mut self) -> Result<T, Fault> {
        let mask = T::try_from(self.any_mask()?).map_err(|_| self.out_of_range())?;
        self.end().map(|()| mask)
    }

    #[inline(never)]
    fn any_mask(&mut self) -> Result<u32, Fault> {
        let word = self.word()?;
        let in_radix = |(mark, radix): (&str, u32)| {
            let (own, digits) = word.split_at_checked(2)?;
            u32::from_str_radix(digits, radix).ok().filter(|_| own.eq_ignore_ascii_case(mark))
        };
        let bits = [("#H", 16), ("#Q", 8), ("#B", 2)].into_iter().find_map(in_radix);
        let number = bits.map(f64::from).or_else(|| decimal(word));
        let number = number.ok_or(self.wrong_type("must be a number"))?;
        if number >= -0.5 { Ok((number + 0.5) as u32) } else { Err(self.out_of_range()) }
    }

    /// The next field as a whole number. `50`, `50.0` and `5E+1` are the same.
    pub fn whole<T: TryFrom<i128>>(&mut self) -> Result<T, Fault> {
        T::try_from(self.any_whole()?).map_err(|_| self.out_of_range())
    }

    /// Apart from `whole`, so that flash holds it once and not for each type.
    #[inline(never)]
    fn any_whole(&mut self) -> Result<i128, Fault> {
        let word = self.word()?;
        let exact = |x: &f64| x.abs() <= 9e15 && *x == (*x as i64) as f64;
        let whole = word.parse::<u64>().ok().map(i128::from);
        let whole = whole.or_else(|| decimal(word).filter(exact).map(|x| (x as i64).into()));
        whole.ok_or(self.wrong_type("must be a whole number"))
    }

    fn out_of_range(&self) -> Fault {
        Fault::parameter(-222, self.position, "is out of range")
    }

    /// The next field as text: a string in quotes, or one bare word.
    pub fn text(&mut self) -> Result<impl AsRef<str> + use<>, Fault> {
        let word = self.word()?;
        let quote = word.chars().next().filter(|_| word.bytes().take(1).any(quoting::is_quote));
        let inner = match quote {
            Some(quote) => word.get(1..).and_then(|rest| rest.strip_suffix(quote)),
            None => Some(word).filter(|word| !word.contains([' ', '"', '\''])),
        };
        let malformed = self.wrong_type("must be text in quotes");
        let (mut characters, mut text) = (inner.ok_or(malformed)?.chars(), Name::new());
        while let Some(character) = characters.next() {
            if Some(character) == quote && characters.next() != quote {
                return Err(malformed);
            }
            text.push(character).map_err(|_| self.illegal("is longer than 100 bytes"))?;
        }
        Ok(text)
    }

    /// Whether the next field is a string in quotes.
    pub fn is_at_text(&self) -> bool {
        self.rest.unwrap_or_default().trim_ascii().bytes().take(1).any(quoting::is_quote)
    }

    /// The next field as the state of a probe.
    pub fn state(&mut self) -> Result<State, Fault> {
        self.keyword(STATES, "must be PEND, MEAS, FAIL or RETR")
    }

    /// The next field as the origin of a probe.
    pub fn origin(&mut self) -> Result<Origin, Fault> {
        self.keyword(ORIGINS, "must be INIT, GUID or ADD")
    }

    /// All that is left, as it stands.
    pub(crate) fn rest(&self) -> &'a str {
        self.rest.unwrap_or_default().trim_ascii()
    }

    /// Refuses any field that is left.
    pub(crate) fn end(&self) -> Result<(), Fault> {
        match self.rest {
            None => Ok(()),
            Some(_) => Err(Fault::parameter(-108, self.position + 1, "is one too many")),
        }
    }

    /// Takes the next field only if it is this keyword.
    pub(crate) fn accept(&mut self, pattern: &str) -> bool {
        let mut ahead = self.clone();
        let found = ahead.word().is_ok_and(|word| header::is_form_of(pattern, word));
        if found {
            *self = ahead;
        }
        found
    }

    pub(crate) fn keyword<T: Copy>(
        &mut self,
        keywords: &[(&str, T)],
        rule: &'static str,
    ) -> Result<T, Fault> {
        let word = self.word()?.trim_matches(['"', '\'']);
        let entry = keywords.iter().find(|entry| header::is_form_of(entry.0, word));
        entry.map(|entry| entry.1).ok_or(self.illegal(rule))
    }

    pub(crate) fn switch(&mut self) -> Result<bool, Fault> {
        let on = [("ON", true), ("TRUE", true)];
        let off = [("OFF", false), ("FALSE", false)];
        // SCPI takes any number that does not round to 0 as true.
        let number = self.clone().number().ok().filter(|number| number.is_finite());
        let named = self.keyword([on, off].as_flattened(), "must be true or false");
        named.or_else(|fault| number.map(|number| number.abs() >= 0.5).ok_or(fault))
    }

    /// A number, or `None` for `AUTO`.
    pub(crate) fn automatic(&mut self) -> Result<Option<f64>, Fault> {
        if self.accept("AUTO") { Ok(None) } else { self.number().map(Some) }
    }

    /// Exactly `count` numbers.
    pub(crate) fn numbers<'b>(
        &mut self,
        count: usize,
        buffer: &'b mut [f64],
    ) -> Result<&'b mut [f64], Fault> {
        let count = count.min(buffer.len());
        buffer[..count].iter_mut().try_for_each(|slot| self.number().map(|x| *slot = x))?;
        Ok(&mut buffer[..count])
    }

    /// All the fields that are left, as numbers.
    pub(crate) fn remaining<'b>(&mut self, buffer: &'b mut [f64]) -> Result<&'b [f64], Fault> {
        let mut count = 0;
        while count < buffer.len() && !self.is_empty() {
            buffer[count] = self.number()?;
            count += 1;
        }
        self.end().map(|()| &buffer[..count])
    }

    /// A value for each setpoint. A category is given by its name in quotes, or by its index.
    pub(crate) fn point<'b>(
        &mut self,
        study: &Study,
        buffer: &'b mut [f64],
    ) -> Result<&'b [f64], Fault> {
        let count = study.setpoint_count().min(buffer.len());
        for (setpoint, slot) in buffer[..count].iter_mut().enumerate() {
            *slot = self.setting(study, setpoint)?;
        }
        Ok(&buffer[..count])
    }

    /// The value of one setpoint.
    pub(crate) fn setting(&mut self, study: &Study, setpoint: usize) -> Result<f64, Fault> {
        if self.is_at_text() && study.categories(setpoint).next().is_some() {
            self.category(study, setpoint).map(|index| index as f64)
        } else {
            self.number()
        }
    }

    /// The only field: an expression in double quotes, of any length.
    pub(crate) fn expression(mut self) -> Result<&'a str, Fault> {
        let inner = self.word()?.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let inner = inner.ok_or(self.wrong_type("must be text in double quotes"))?;
        self.end().map(|()| inner)
    }

    /// Takes the next field only if it is `-`, a reading that was not taken.
    pub(crate) fn accept_gap(&mut self) -> bool {
        let found = self.clone().word() == Ok("-");
        found && self.word().is_ok()
    }

    #[inline(never)]
    fn category(&mut self, study: &Study, setpoint: usize) -> Result<usize, Fault> {
        let name = self.text()?;
        let index = study.categories(setpoint).position(|other| other == name.as_ref());
        index.ok_or(self.illegal("is no category of its setpoint"))
    }

    /// A complaint about the field just read.
    pub(crate) fn illegal(&self, cause: &'static str) -> Fault {
        Fault::parameter(-224, self.position, cause)
    }

    fn wrong_type(&self, cause: &'static str) -> Fault {
        Fault::parameter(-104, self.position, cause)
    }
}

/// IEEE 488.2 allows spaces on either side of the exponent's `E`.
fn decimal(word: &str) -> Option<f64> {
    word.parse().ok().or_else(|| {
        let (mantissa, exponent) = word.split_once(['E', 'e'])?;
        let mut joined = heapless::String::<40, u8>::new();
        let pieces = [mantissa.trim_ascii(), "E", exponent.trim_ascii()];
        pieces.into_iter().try_for_each(|piece| joined.push_str(piece)).ok()?;
        joined.parse().ok()
    })
}

type Name = heapless::String<MAX_NAME, u8>;
