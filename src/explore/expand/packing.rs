//! An edge of a batch in one `u32`, since sorting edges by state takes as long as they are large.

/// A patch and, in the low `bits`, a member of the batch.
#[derive(Clone, Copy)]
pub(super) struct Packing {
    bits: u32,
}

impl Packing {
    pub fn for_members(members: usize) -> Self {
        Self { bits: members.next_power_of_two().ilog2() }
    }

    pub fn most_patches(self) -> usize {
        (u32::MAX >> self.bits) as usize
    }

    #[inline(always)]
    pub fn pack(self, member: u16, patch: u32) -> u32 {
        patch << self.bits | u32::from(member)
    }

    #[inline(always)]
    pub fn member(self, edge: u32) -> usize {
        (edge & ((1 << self.bits) - 1)) as usize
    }

    #[inline(always)]
    pub fn patch(self, edge: u32) -> usize {
        (edge >> self.bits) as usize
    }
}
