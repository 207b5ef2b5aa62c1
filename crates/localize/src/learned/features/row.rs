//! Declaring features once, for the model and for the training script.

/// One feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    pub name: &'static str,
    /// Its values are codes below 64, not quantities.
    pub categorical: bool,
    /// It is known before any probe.
    pub scouted: bool,
}

/// The type of a feature.
pub(super) trait Feature {
    const CATEGORICAL: bool = false;

    fn encode(self) -> f32;
}

impl Feature for bool {
    fn encode(self) -> f32 {
        f32::from(self)
    }
}

impl Feature for usize {
    fn encode(self) -> f32 {
        self as f32
    }
}

impl Feature for i64 {
    fn encode(self) -> f32 {
        self as f32
    }
}

impl Feature for f32 {
    fn encode(self) -> f32 {
        self
    }
}

/// An absent category has the code 0, and an absent quantity is below all others.
impl<T: Feature> Feature for Option<T> {
    const CATEGORICAL: bool = T::CATEGORICAL;

    fn encode(self) -> f32 {
        self.map_or(if T::CATEGORICAL { 0.0 } else { -1e6 }, T::encode)
    }
}

/// Declares an enum of categories. Changing the order of its variants needs a new model.
macro_rules! categories {
    ($(#[$doc:meta])* $name:ident { $first:ident $(, $variant:ident)* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum $name { $first = 1, $($variant),* }

        $(const _: () = assert!(($name::$variant as u8) < 64);)*

        impl super::row::Feature for $name {
            const CATEGORICAL: bool = true;

            fn encode(self) -> f32 {
                f32::from(self as u8)
            }
        }
    };
}

/// Declares a struct whose fields are features.
macro_rules! features {
    ($(#[$doc:meta])* $name:ident { $($(#[$meta:meta])* $field:ident: $ty:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(super) struct $name { $($(#[$meta])* pub(super) $field: $ty,)+ }

        impl $name {
            /// Each feature's name, and whether it is categorical.
            pub(super) const COLUMNS: &[(&str, bool)] =
                &[$((stringify!($field), <$ty as super::row::Feature>::CATEGORICAL)),+];

            pub(super) fn write(&self, row: &mut Vec<f32>) {
                row.extend([$(super::row::Feature::encode(self.$field)),+]);
            }
        }
    };
}

pub(super) use {categories, features};
