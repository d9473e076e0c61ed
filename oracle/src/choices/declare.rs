//! What the table of choices expands to.

macro_rules! choices {
    ($($(#[$about:meta])* $group:ident {
        $($choice:ident = $name:literal, $getter:ident() -> $kind:ident about $topic:literal {
            $($setting:ident = $text:literal: $meaning:literal,)*
        })*
    })*) => {
        evaldiff_prose::named_enum! {
            /// A question about a language's semantics, which each model answers with one setting.
            pub enum Choice { $($($choice = $name,)*)* }
        }

        impl Choice {
            $($(#[$about])* pub const $group: &[Choice] = &[$(Choice::$choice,)*];)*

            /// What it decides, in words that can follow "the rule for".
            pub fn topic(self) -> &'static str {
                match self { $($(Choice::$choice => $topic,)*)* }
            }

            /// Each setting's name and meaning.
            #[inline]
            pub const fn settings(self) -> &'static [(&'static str, &'static str)] {
                match self { $($(Choice::$choice => &[$(($text, $meaning),)*],)*)* }
            }
        }

        $($(
            #[doc = concat!("The settings of the choice `", $name, "`.")]
            #[derive(Clone, Copy, Debug, PartialEq, Eq)]
            pub enum $kind { $(#[doc = $meaning] $setting,)* }

            impl super::Setting for $kind {
                const CHOICE: Choice = Choice::$choice;

                fn position(self) -> usize {
                    self as usize
                }
            }

            impl super::Choices {
                #[inline]
                pub fn $getter(self) -> $kind {
                    let position = self.get(Choice::$choice);
                    $(if position == $kind::$setting as usize {
                        return $kind::$setting;
                    })*
                    unreachable!("`with` admits only real settings")
                }
            }

            impl super::ConsultedChoices {
                #[inline]
                pub fn $getter(&self) -> $kind {
                    self.consult(Choice::$choice).$getter()
                }
            }
        )*)*
    };
}

pub(super) use choices;
