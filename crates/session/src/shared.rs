//! A value that is passed round by reference.

use std::rc::{Rc, Weak};

/// Equal only to its own clones, so that comparing properties never walks a large value.
pub struct Shared<T>(Rc<T>);

impl<T> Shared<T> {
    pub fn new(value: T) -> Self {
        Self(Rc::new(value))
    }

    pub(crate) fn downgrade(&self) -> Weak<T> {
        Rc::downgrade(&self.0)
    }

    /// The same value again, if anything still holds it.
    pub(crate) fn upgrade(weak: &Weak<T>) -> Option<Self> {
        weak.upgrade().map(Self)
    }

    /// Equal in content, too.
    pub fn same_as(&self, other: &Self) -> bool
    where
        T: PartialEq,
    {
        self == other || self.0 == other.0
    }
}

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for Shared<T> {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl<T> std::ops::Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}
