//! Numbers lists of integers. The standard hash map's hashing would dominate an unoptimised build.

#[derive(Default)]
pub struct Interner {
    pub lists: Vec<Vec<u32>>,
    /// Open addressing: a list's number plus one, or 0.
    slots: Vec<u32>,
}

impl Interner {
    /// The number of `list`, and whether it is new.
    pub fn intern(&mut self, list: &[u32]) -> (u32, bool) {
        if self.lists.len() * 2 >= self.slots.len() {
            self.slots = vec![0; (self.slots.len() * 4).max(64)];
            for index in 0..self.lists.len() {
                let slot = self.slot(&self.lists[index]);
                self.slots[slot] = index as u32 + 1;
            }
        }
        let slot = self.slot(list);
        let is_new = self.slots[slot] == 0;
        if is_new {
            self.lists.push(list.to_vec());
            self.slots[slot] = self.lists.len() as u32;
        }
        (self.slots[slot] - 1, is_new)
    }

    fn slot(&self, list: &[u32]) -> usize {
        let mut hash = 0u64;
        for &item in list {
            hash = (hash.rotate_left(23) ^ (u64::from(item) + 1)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
        let mut slot = (hash >> 32) as usize % self.slots.len();
        while self.slots[slot] != 0 && self.lists[self.slots[slot] as usize - 1] != list {
            slot = (slot + 1) % self.slots.len();
        }
        slot
    }
}
