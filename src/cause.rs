//! The library's causes. They come from the oracle's table, whose own type is free to change.

use std::str::FromStr;

use evaldiff_oracle as inner;

use crate::open_enum::open_enum;
use crate::{Error, ErrorKind};

macro_rules! declare_causes {
    ($($(#[$doc:meta])* $cause:ident = $name:literal by $choice:ident $lesson:tt)*) => {
        open_enum! {
            /// Why two models diverge on a program.
            pub enum Cause { $($(#[$doc])* $cause = $name,)* }
        }
    };
}

inner::with_table_of_causes!(declare_causes);

impl Cause {
    pub(crate) fn of(cause: inner::Cause) -> Cause {
        Cause::ALL[cause as usize]
    }
}

impl FromStr for Cause {
    type Err = Error;

    fn from_str(name: &str) -> Result<Cause, Error> {
        match inner::position_of_name("cause", name, Cause::ALL.iter().map(|it| it.name())) {
            Ok(position) => Ok(Cause::ALL[position]),
            Err(error) => Err(Error::unknown(ErrorKind::UnknownCause, error)),
        }
    }
}
