//! Numbers names in order of first appearance.
//!
//! Threads look names up together; only the new ones are then inserted, by one thread, in order.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::ids::{Id, Ids};
use crate::{Error, Exec, NONE, Result};

#[derive(Default)]
pub struct Interner {
    ids: Ids,
    table: HashTable<u32>,
    hasher: foldhash::fast::RandomState,
}

fn hash(hasher: &impl BuildHasher, id: Id) -> u64 {
    match id {
        Id::Int(number) => hasher.hash_one(number),
        Id::Text(text) => hasher.hash_one(text),
    }
}

impl Interner {
    pub fn len(&self) -> usize {
        self.ids.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ids.is_empty()
    }

    pub fn into_ids(self) -> Ids {
        self.ids
    }

    fn get(&self, id: Id) -> u32 {
        let probe = |id: Id| {
            let same = |&code: &u32| self.ids.get(code as usize) == id;
            self.table.find(hash(&self.hasher, id), same).copied().unwrap_or(NONE)
        };
        match (&self.ids, id) {
            (Ids::Ints(_), Id::Text(text)) => probe(Id::parse(text)),
            (Ids::Texts(_), _) => id.with_text(|text| probe(Id::Text(text))),
            _ => probe(id),
        }
    }

    fn insert(&mut self, id: Id) -> Result<u32> {
        let code = self.ids.len() as u32;
        if code == NONE - 1 {
            return Err(Error::Input(format!("there are more than {code} nodes, the limit")));
        }
        let turns = matches!((&self.ids, id), (Ids::Ints(_), Id::Text(_)));
        self.ids.push(id);
        if turns {
            self.table.clear();
        }
        let hash_of = |&code: &u32| hash(&self.hasher, self.ids.get(code as usize));
        for code in self.table.len() as u32..=code {
            self.table.insert_unique(hash_of(&code), code, hash_of);
        }
        Ok(code)
    }

    /// The number of each name, or [`NONE`] for one that was never interned.
    pub fn find(&self, exec: &Exec, ids: &Ids) -> Result<Vec<u32>> {
        exec.tabulate(ids.len(), |at| self.get(ids.get(at)))
    }

    /// The number of each name in each list, giving new names the next free numbers.
    pub fn intern(&mut self, exec: &Exec, lists: &[&Ids]) -> Result<Vec<Vec<u32>>> {
        let mut codes = exec.try_map(lists, |ids| self.find(exec, ids))?;
        for (ids, codes) in lists.iter().zip(&mut codes) {
            exec.check()?;
            for (at, code) in codes.iter_mut().enumerate().filter(|(_, code)| **code == NONE) {
                *code = match self.get(ids.get(at)) {
                    NONE => self.insert(ids.get(at))?,
                    known => known,
                };
            }
        }
        Ok(codes)
    }
}
