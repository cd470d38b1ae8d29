//! The numbers that tune polishing. Each trades time against the weight that is saved.

/// The candidates of an item in each layer. More find more cycles, and slow every step.
pub(super) const NEIGHBORS: usize = 5;

/// Each layer keeps one in this many items of the layer before. A lower number gives more layers,
/// with more ways between clusters and more neighbour searches.
pub(super) const THINNING: usize = 8;

/// Items that are polished together on one thread. Smaller blocks are shared more evenly, and leave
/// more searches to redo at their borders. It is fixed, so threads do not change the result.
pub(super) const BLOCK: usize = 1 << 15;

/// How many paths to extend from a pair as long as the spacing around it. More find longer cycles,
/// and waste more where there is none.
pub(super) const EFFORT: f64 = 20.0;

/// The same from any pair, however long.
pub(super) const MOST_EFFORT: f64 = 1000.0;

/// How much a path's distance from its start counts against its gain, in choosing which to extend.
/// More closes cycles sooner, and misses those that go far.
pub(super) const HOMING: f64 = 0.25;

/// Bounds the time on any input, at the price of the gains that further searches would find.
pub(super) const MOST_SEARCHES_PER_ITEM: u32 = 15;

/// The most pairs that one search from the spare item reaches. Beyond them, a spare is too small a
/// share to matter.
pub(super) const MOST_PAIRS_PER_MOVE: usize = 1 << 16;

/// The most moves of the spare. Each search reaches a pair from one end only, so a second may find
/// more.
pub(super) const MOST_MOVES: usize = 4;
