//! Declaring features once, for the model and for the training script.

/// One feature.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Column {
    pub name: &'static str,
    /// Its values are codes below 128, not quantities.
    pub categorical: bool,
    /// It is known before any probe.
    pub scouted: bool,
}

impl Column {
    /// Those of some structs of features, in order.
    pub fn all(groups: &[&[(&'static str, bool)]], scouted: bool) -> Vec<Self> {
        groups.concat().into_iter().map(|(name, categorical)| Self { name, categorical, scouted }).collect()
    }
}

/// The type of a feature.
pub trait Feature {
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
#[macro_export]
macro_rules! categories {
    ($(#[$doc:meta])* $name:ident { $first:ident $(, $variant:ident)* $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $first = 1, $($variant),* }

        $(const _: () = assert!(($name::$variant as u8) < 128);)*

        impl $crate::Feature for $name {
            const CATEGORICAL: bool = true;

            fn encode(self) -> f32 {
                f32::from(self as u8)
            }
        }
    };
}

/// Declares a struct whose fields are features.
#[macro_export]
macro_rules! features {
    ($(#[$doc:meta])* $name:ident { $($(#[$meta:meta])* $field:ident: $ty:ty,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name { $($(#[$meta])* pub $field: $ty,)+ }

        impl $name {
            /// Each feature's name, and whether it is categorical.
            pub const COLUMNS: &[(&str, bool)] =
                &[$((stringify!($field), <$ty as $crate::Feature>::CATEGORICAL)),+];

            pub fn write(&self, row: &mut Vec<f32>) {
                row.extend([$($crate::Feature::encode(self.$field)),+]);
            }
        }
    };
}
