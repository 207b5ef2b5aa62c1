//! A part of a compiled interface that is converted when it is first looked at.

use std::cell::{Cell, OnceCell};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Deref;

/// What stands in for a part that cannot be converted.
pub trait Unreadable {
    fn unreadable() -> Self;
}

type Make<T> = Box<dyn FnOnce() -> Option<T>>;

/// Unlike `LazyCell`, it can be ready from the start, and it does not panic if a damaged file makes it need itself.
pub struct Lazy<T> {
    value: OnceCell<T>,
    make: Cell<Option<Make<T>>>,
    /// The answer while the value is being made.
    meanwhile: OnceCell<Box<T>>,
}

impl<T> Lazy<T> {
    pub fn new(make: impl FnOnce() -> Option<T> + 'static) -> Self {
        Self { value: OnceCell::new(), make: Cell::new(Some(Box::new(make))), meanwhile: OnceCell::new() }
    }
}

impl<T: Unreadable> Lazy<T> {
    #[cold]
    fn force(&self) -> &T {
        let Some(make) = self.make.take() else { return self.meanwhile.get_or_init(|| Box::new(T::unreadable())) };
        self.value.get_or_init(|| crate::grow(make).unwrap_or_else(T::unreadable))
    }
}

impl<T> From<T> for Lazy<T> {
    fn from(value: T) -> Self {
        Self { value: value.into(), make: Cell::new(None), meanwhile: OnceCell::new() }
    }
}

impl<T: Unreadable> Deref for Lazy<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        self.value.get().unwrap_or_else(|| self.force())
    }
}

impl<T: Unreadable + Hash> Hash for Lazy<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        T::hash(self, state);
    }
}

impl<T: fmt::Debug> fmt::Debug for Lazy<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value.fmt(f)
    }
}
