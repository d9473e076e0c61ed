//! The library's causes. They come from the oracle's table, whose own type is free to change.

use std::fmt;
use std::str::FromStr;

use evaldiff_oracle as inner;

use crate::{Error, ErrorKind};

macro_rules! declare_causes {
    ($($(#[$doc:meta])* $cause:ident = $name:literal by $choice:ident $lesson:tt)*) => {
        /// Why two models diverge on a program.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Cause { $($(#[$doc])* $cause,)* }

        impl Cause {
            /// Every one. A later release may have more.
            pub const ALL: &[Cause] = &[$(Cause::$cause,)*];
        }
    };
}

inner::with_table_of_causes!(declare_causes);

impl Cause {
    /// As the command line spells it.
    pub fn name(self) -> &'static str {
        inner::Cause::ALL[self as usize].name()
    }

    pub(crate) fn of(cause: inner::Cause) -> Cause {
        Cause::ALL[cause as usize]
    }
}

impl fmt::Display for Cause {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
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
