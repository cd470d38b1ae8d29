//! The seeded generator behind every random choice, so that results never vary.

/// SplitMix64. Its stream is fixed by its definition, unlike that of a general-purpose crate.
#[derive(Debug, Clone)]
pub(crate) struct SplitMix64(pub(crate) u64);

impl SplitMix64 {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }

    /// A number in `[0, 1)`.
    pub(crate) fn unit(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// A number in `0..bound`.
    pub(crate) fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.next()) * bound as u128) >> 64) as usize
    }

    /// Makes every order of `items` equally likely (Fisher and Yates).
    pub(crate) fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|at| items.swap(at, self.below(at + 1)));
    }
}

/// A seed from the operating system. It is below 2⁵³, so that any JSON reader keeps it whole.
#[cfg(feature = "io")]
pub(crate) fn fresh_seed() -> u64 {
    let bits = getrandom::u64().expect("hash maps need the system's random numbers too");
    bits >> (u64::BITS - f64::MANTISSA_DIGITS)
}

/// Decides among equally good answers.
///
/// Every solver settles ties by the order in which it meets the items. So each first puts them in an
/// order that depends on their places and on chance alone, and never on their rows.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum TieBreak {
    /// By the given order: for items that are shuffled already, or where another tool has set the rule.
    #[default]
    InOrder,
    Seeded(u64),
}

impl TieBreak {
    /// What users get unless they give a seed.
    pub(crate) const USUAL: Self = Self::Seeded(0);

    /// An unrelated one for each `salt`. Two lists that were shuffled alike would pair row by row.
    pub(crate) fn salted(self, salt: u64) -> Self {
        self.generator().map_or(self, |mut it| Self::Seeded(SplitMix64(it.next() ^ salt).next()))
    }

    /// A random number for each `key`, or 0 if the order is kept.
    #[inline]
    pub(crate) fn draw(self, key: usize) -> u64 {
        if let Self::Seeded(drawn) = self.salted(key as u64) { drawn } else { 0 }
    }

    /// A shuffle of all the indexes that takes no memory. Each step can be undone, so no two share a rank.
    pub(crate) fn ranking(self) -> impl Fn(u32) -> u32 {
        let keys = self.generator().map(|mut it| [(); 3].map(|()| it.next() as u32));
        let mix = |bits: u32, key: u32| {
            let product = (bits ^ key).wrapping_mul(0x9E37_79B1);
            product ^ (product >> 16)
        };
        move |index| keys.map_or(index, |keys| keys.into_iter().fold(index, mix))
    }

    pub(crate) fn generator(self) -> Option<SplitMix64> {
        if let Self::Seeded(seed) = self { Some(SplitMix64(seed)) } else { None }
    }

    pub(crate) fn shuffle<T>(self, items: &mut [T]) {
        self.generator().into_iter().for_each(|mut it| it.shuffle(items));
    }

    /// The numbers below `len`, shuffled.
    pub(crate) fn order(self, len: usize) -> Vec<u32> {
        let mut order: Vec<u32> = (0..len as u32).collect();
        self.shuffle(&mut order);
        order
    }
}
