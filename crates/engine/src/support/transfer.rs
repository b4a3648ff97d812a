//! Copies values by serde to a worker that has a memory of its own, and its results back.
//!
//! Results are told apart by the identity of the `Arc`s that they hold, and curves share their parts. So a field marked
//! [`shared`] crosses once, and one that comes back is the same `Arc` that went.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// What has crossed in one request and its reply. Each side has its own, and both list the same values in the same order.
#[derive(Default)]
pub struct Transfer {
    crossed: Vec<Arc<dyn Any + Send + Sync>>,
    /// The place in that list, by address.
    places: HashMap<usize, usize>,
}

thread_local! {
    static UNDER_WAY: RefCell<Option<Transfer>> = const { RefCell::new(None) };
}

impl Transfer {
    /// Runs a serializer or a deserializer as a part of this transfer.
    pub fn during<T>(&mut self, code: impl FnOnce() -> T) -> T {
        UNDER_WAY.set(Some(std::mem::take(self)));
        let coded = code();
        *self = UNDER_WAY.take().unwrap_or_default();
        coded
    }

    /// If so, nothing is left out or put into words as it is for a file.
    pub(crate) fn is_under_way() -> bool {
        UNDER_WAY.with_borrow(Option::is_some)
    }

    fn note<T: Any + Send + Sync>(value: &Arc<T>) {
        UNDER_WAY.with_borrow_mut(|transfer| {
            let Some(transfer) = transfer else { return };
            transfer.places.insert(Arc::as_ptr(value).addr(), transfer.crossed.len());
            transfer.crossed.push(value.clone());
        });
    }

    fn place_of<T>(value: &Arc<T>) -> Option<usize> {
        UNDER_WAY.with_borrow(|transfer| transfer.as_ref()?.places.get(&Arc::as_ptr(value).addr()).copied())
    }

    fn value_at<T: Any + Send + Sync>(place: usize) -> Option<Arc<T>> {
        UNDER_WAY.with_borrow(|transfer| transfer.as_ref()?.crossed.get(place)?.clone().downcast().ok())
    }
}

#[derive(Serialize, Deserialize)]
enum Crossing<T> {
    First(T),
    /// By its place among those that have crossed.
    Again(usize),
}

/// For `#[serde(with = "shared")]` on an `Arc`.
pub mod shared {
    use super::*;

    pub fn serialize<T: Serialize + Any + Send + Sync, S: Serializer>(
        value: &Arc<T>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        if !Transfer::is_under_way() {
            return T::serialize(value, serializer);
        }
        if let Some(place) = Transfer::place_of(value) {
            return Crossing::<&T>::Again(place).serialize(serializer);
        }
        let written = Crossing::<&T>::First(value).serialize(serializer)?;
        Transfer::note(value);
        Ok(written)
    }

    pub fn deserialize<'de, T: DeserializeOwned + Any + Send + Sync, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Arc<T>, D::Error> {
        if !Transfer::is_under_way() {
            return T::deserialize(deserializer).map(Arc::new);
        }
        match Crossing::<T>::deserialize(deserializer)? {
            Crossing::First(value) => {
                let value = Arc::new(value);
                Transfer::note(&value);
                Ok(value)
            }
            Crossing::Again(place) => {
                Transfer::value_at(place).ok_or_else(|| D::Error::custom("no such value has crossed"))
            }
        }
    }
}

/// As [`shared`], on an `Option<Arc<_>>`.
pub mod shared_option {
    use super::*;

    #[derive(Serialize, Deserialize)]
    #[serde(bound(serialize = "T: Serialize", deserialize = "T: DeserializeOwned"))]
    struct Shared<T: Any + Send + Sync>(#[serde(with = "shared")] Arc<T>);

    pub fn serialize<T: Serialize + Any + Send + Sync, S: Serializer>(
        value: &Option<Arc<T>>,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        value.clone().map(Shared).serialize(serializer)
    }

    pub fn deserialize<'de, T: DeserializeOwned + Any + Send + Sync, D: Deserializer<'de>>(
        deserializer: D,
    ) -> Result<Option<Arc<T>>, D::Error> {
        Ok(Option::<Shared<T>>::deserialize(deserializer)?.map(|shared| shared.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Pair(#[serde(with = "shared")] Arc<String>, #[serde(with = "shared_option")] Option<Arc<String>>);

    #[test]
    fn a_shared_value_crosses_once_and_comes_back_as_itself() {
        let word = Arc::new("burst".to_owned());
        let mut here = Transfer::default();
        let mut there = Transfer::default();
        let request = here.during(|| ron::to_string(&Pair(word.clone(), Some(word.clone())))).unwrap();
        assert_eq!(request.matches("burst").count(), 1);

        let Pair(first, second) = there.during(|| ron::from_str(&request)).unwrap();
        assert!(Arc::ptr_eq(&first, second.as_ref().unwrap()));
        let reply = there.during(|| ron::to_string(&Pair(Arc::new("rate".into()), second))).unwrap();
        assert!(!reply.contains("burst"));

        let Pair(new, old) = here.during(|| ron::from_str(&reply)).unwrap();
        assert_eq!(*new, "rate");
        assert!(Arc::ptr_eq(&old.unwrap(), &word));
        assert!(!Transfer::is_under_way());
    }
}
