//! The exact solver's tuning numbers, and what each trades.
//!
//! None of them can make a proof wrong. Those for choosing units set how close a bound comes, and those
//! for stopping early how good the pairs are at a gap. The rest affect only speed, and which of equally
//! good matchings is found. Every factor by which something grows or shrinks must be above 1.

// ---- Sharing work among threads ----

/// With fewer items, two jobs run one after the other: waking a thread would take longer.
pub(super) const FEWEST_FOR_TWO_THREADS: usize = 4096;
/// The vertices that one thread takes at a time, where each needs a few instructions.
pub(super) const VERTEX_CHUNK: usize = 1 << 14;
/// The same where each may have a blossom to walk through.
pub(super) const BLOSSOM_CHUNK: usize = 1 << 13;
/// The same where each has a list of edges or a search of the index.
pub(super) const LIST_CHUNK: usize = 1 << 12;
/// The links between clusters that one thread takes at a time. Each measures many distances.
pub(super) const LINK_CHUNK: usize = 64;

// ---- The first edges: `candidates` and `links` ----

/// The nearest neighbours that each vertex starts with. More cost time in every search, and fewer
/// cost rounds of pricing, which are dearer beyond [`FEW_DIMENSIONS`].
pub(super) const NEIGHBORS_IN_FEW_DIMENSIONS: usize = 8;
pub(super) const NEIGHBORS_OTHERWISE: usize = 16;
/// With so many suggested pairs for each vertex, those stand in for its neighbours.
pub(super) const AMPLE_SEEDS_PER_VERTEX: usize = 2;
/// The nearest that are then still sought, if a metric must be asked. They give the first duals, and
/// spare most vertices their pricing.
pub(super) const NEIGHBORS_BESIDE_SEEDS: usize = 2;
/// A solve asks a metric about as often as so many searches for each vertex's neighbours do.
pub(super) const SEARCHES_PER_VERTEX: usize = 2;
/// Up to this many, the index rules out nearly all pairs.
pub(super) const FEW_DIMENSIONS: usize = 4;
/// Room is reserved for one in so many neighbours not to list a vertex in return.
pub(super) const ARCS_PER_ONE_WAY_ARC: usize = 4;
/// Clusters get more than a spanning tree of links if over one item in so many lies outside the
/// largest. A few stray items are cheaply mended by pricing.
pub(super) const SCATTERED_ONE_IN: usize = 64;
/// The spanning tree joins one item in so many of each cluster. Fewer give longer links, sooner.
pub(super) const LINK_SAMPLE_ONE_IN: usize = 8;
/// Each cluster is linked to so many others, since odd ones seldom pair along that tree.
pub(super) const NEAR_CLUSTERS: usize = 12;
/// A link's end is sought among at most so many times a mean cluster's items, because one huge
/// cluster may be near all the others.
pub(super) const LINK_SEARCH_CLUSTERS: usize = 4;

// ---- A first matching: `obvious` ----

/// How many waiting items are tried as a partner for the next one. Few keep the pass linear.
pub(super) const WAITING_PARTNERS_TRIED: usize = 4;
/// How many pairs for each item may be tried to make room for those left, before a search takes over.
pub(super) const SWAPS_TRIED_PER_ITEM: usize = 4;

// ---- One search: `blossom` ----

/// A blossom up to this size keeps no heap of offers, since looking through its members is quicker.
pub(super) const LARGEST_BLOSSOM_WITHOUT_HEAP: u32 = 16;
/// How many vertices one tree of a sweep scans before the next goes on. More stay in cache, and
/// fewer keep the trees equal in size.
pub(super) const SWEEP_BURST: usize = 32;
/// How many scans pass between two questions whether to stop. Each reads the clock.
pub(super) const SCANS_BETWEEN_STOP_CHECKS: usize = 1 << 12;
/// An edge is looked up from its other end if this one lists more, as a hub may list thousands.
pub(super) const LONGEST_LIST_SEARCHED: usize = 32;
/// Room is reserved for one more arc to so many vertices, so that pricing seldom moves the lists.
pub(super) const VERTICES_PER_RESERVED_ARC: usize = 2;

// ---- From pass to pass: `blossom::schedule` ----

/// The fewest vertices in a region. Smaller regions fit the cache better, but have more border.
pub(super) const SMALLEST_REGION: usize = 2048;
/// A region holds at least this many times the budget of a turn, or too many turns reach its border.
pub(super) const BUDGETS_PER_REGION: usize = 32;
/// So many regions become one when borders are in the way. It must be a power of two.
pub(super) const REGIONS_MERGED: usize = 4;
/// Borders are in the way if the turns that they end are so many times the turns that run out of
/// budget and the vertices that are paired.
pub(super) const BLOCKED_RATIO: usize = 2;
/// The budget grows so many times from pass to pass. Slower growth retraces more, and faster growth
/// lets early trees run over the later ones.
pub(super) const BUDGET_GROWTH: usize = 4;
/// The most budget with which trees first meet across a border that has gone. They are still small.
pub(super) const BUDGET_AFTER_MERGING: usize = 256;
/// The most budget after a repair, since most of the trees that it leaves are small.
pub(super) const BUDGET_AFTER_REPAIR: usize = 64;
/// Ties are judged from this budget on. Smaller turns often end before they move a dual, ties or not.
pub(super) const LEAST_BUDGET_TO_JUDGE_TIES: usize = 16;
/// An input counts as tied if under one scan in so many is by a turn that moves a dual. With more,
/// as in a spin glass, turns are the faster.
pub(super) const UNTIED_ONE_IN: usize = 4;
/// Sweeps may do this many times the work of the pass that called for them, which bounds the loss
/// from a wrong call.
pub(super) const SWEEP_CREDIT: usize = 16;
/// However little it scans, a pass costs about one scan for so many vertices.
pub(super) const VERTICES_PER_LEAST_CHARGE: usize = 64;
/// A sweep has stalled if it pairs less than one root in so many.
pub(super) const STALLED_ONE_IN: usize = 16;
/// The work of a stalled sweep counts so many times against the credit, to go back to turns soon.
pub(super) const STALLED_CHARGE: usize = 6;
/// A sweep that pairs fewer vertices found one path at most, as a single turn does with less work.
pub(super) const FEWEST_PAIRED_BY_GOOD_SWEEP: usize = 4;
/// The work of such a sweep counts so many times.
pub(super) const POOR_SWEEP_CHARGE: usize = 2;
/// Regions merge when a sweep scans so many vertices for each that it pairs: paths have become long.
pub(super) const SWEEP_SCANS_PER_PAIRED: usize = 64;

// ---- When to price: `rounds` ----

/// So many passes run after the time limit too, unless the run is overdue. They are quick, and pair most vertices.
pub(super) const UNSTOPPABLE_PASSES: usize = 3;
/// Pricing starts when one vertex in so many still roots a tree. Sooner, the duals say little;
/// later, a repair undoes deep blossoms.
pub(super) const FIRST_PRICING_ONE_IN: usize = 128;
/// It is repeated each time the trees have become so many times fewer.
pub(super) const PRICING_STEP: usize = 16;
/// With fewer vertices, a late repair costs too little to be worth pricing early.
pub(super) const FEWEST_TO_PRICE_EARLY: usize = 2000;
/// Early pricing also takes pairs whose slack is within this share of the span from a vertex's
/// nearest neighbour to its farthest. More slows each search, and less leaves more to repair.
pub(super) const PRICING_MARGIN: f64 = 0.3;
/// So many vertices are sampled to measure that span. A rough mean is enough.
pub(super) const CONTRAST_SAMPLE: usize = 1024;
/// A pricing that comes to so many nodes for each vertex takes longer than reading the duals twice,
/// so the next looks near the last violations first. If it found none, early pricing ends.
pub(super) const COSTLY_PRICING_NODES: usize = 5;
/// "Near" is within so many places in the numbering, which follows the index.
pub(super) const NEARBY_PLACES: usize = 32;
/// A hopeful run may scan each vertex so many times. Most solves need fewer, but trees that cannot
/// be paired would cross the same ground without end.
pub(super) const HOPEFUL_SCANS_PER_VERTEX: usize = 12;
/// With fewer than one vertex in so many unpaired, it is faster for all to search than to set the
/// surplus aside.
pub(super) const SURPLUS_ONE_IN: usize = 16;

// ---- Pricing: `pricing` and `reserve` ----

/// How many pairs one vertex adds in a round. More mean fewer rounds, but each prunes less.
pub(super) const PAIRS_ADDED_PER_VERTEX: usize = 2;
/// A search that has found enough violated pairs stops looking for worse ones after so many nodes.
pub(super) const NODES_BEFORE_GIVING_UP: usize = 600;
/// An allowance first exceeds Y by this share of the span from the nearest neighbour to the farthest.
/// More makes the reserve longer, and less makes more vertices scan again.
pub(super) const FIRST_HEADROOM: f64 = 0.4;
/// So many vertices scan first, to try the headroom before all pay for it.
pub(super) const HEADROOM_TRIAL: usize = 48;
/// The headroom is too large if it adds more pairs than this to a vertex, as it does where near
/// copies make that span wide.
pub(super) const MOST_HEADROOM_PAIRS: usize = 64;
/// It then shrinks so many times. Each try costs a trial.
pub(super) const HEADROOM_SHRINKING: f64 = 3.0;
/// Below this it shrinks no more, since the pairs are then ties.
pub(super) const LEAST_HEADROOM: f64 = 1e-3;
/// A vertex with twice so many pairs in reserve keeps the cheapest half, and lowers its allowance.
/// A cluster that has become a blossom needs all its pairs.
pub(super) const RESERVE_PER_VERTEX: usize = 512;
/// The most pairs in reserve: 512 MB.
pub(super) const RESERVE_IN_ALL: usize = 1 << 25;

// ---- Leaving vertices out: `ceiling` ----

/// The stride of the search grows so many times at each step. Overshooting costs bisections.
pub(super) const CEILING_STRIDE_GROWTH: i64 = 4;
/// Where no ceiling is too high, the first is so many times the estimate, which saves steps.
pub(super) const GENEROUS_CEILING: i64 = 3;
/// After a settled matching is repaired, the stride is 2 to minus this power of the ceiling, which
/// seldom moves much.
pub(super) const SETTLED_STRIDE_BITS: u32 = 10;

// ---- Choosing units: `lightest` ----

/// Finer units are tried unless the bound is this many times closer than "optimal" needs. That
/// leaves room for the checker's own rounding.
pub(super) const TOLERANCE_MARGIN: f64 = 16.0;
/// They are worth another solve only if they are at least so many times finer.
pub(super) const LEAST_REFINEMENT: f64 = 2.0;
/// A pair of fewer units is measured too coarsely, and is solved again at its own scale.
pub(super) const FEWEST_UNITS_PER_PAIR: f64 = (1 << 24) as f64;

// ---- Costs in tiers: `refine` ----

/// With at most so many possible pairs, solving on all of them again takes milliseconds.
pub(super) const FEW_PAIRS: u64 = 1 << 15;
/// With more distances that no index can serve, refining would take minutes, and is not tried.
pub(crate) const MOST_UNINDEXED_PAIRS: u64 = 1 << 26;
/// Refinement has stalled if a solve shrinks the residual total by fewer bits.
pub(super) const LEAST_GAIN_BITS: i32 = 2;
/// Under an index, a heavy pair keeps at least so many times the longest light one as its residual
/// cost. With less the index prunes little, and with more the next unit is coarse.
pub(super) const TOPS_LEFT: f64 = 8.0;

// ---- Stopping early: `leftovers` and `shorten` ----

/// From this gap on, no edges are added at first: nearest neighbours alone usually come so close.
pub(super) const WIDE_GAP: f64 = 0.004;
/// Leftovers get their lightest pairs if they are at most one vertex in so many. More would cost as
/// much as the run that was stopped.
pub(super) const LEFTOVERS_ONE_IN: usize = 32;
/// So many always do, since that takes no time.
pub(super) const FEW_LEFTOVERS: usize = 1000;
/// About the share of its weight that a long pair still adds once it is shortened.
pub(super) const SHORTENED_SHARE: f64 = 0.15;
/// How many paths are extended at each step. Fewer run into dead ends, and more block each other.
pub(super) const BEAM_WIDTH: usize = 4;
/// The share of its length that the rest of a path is expected to cost. More heads straight for the
/// target, and less wanders among cheap steps.
pub(super) const BEAM_PULL: f64 = 0.3;
/// A path search ends after so many steps that come no nearer to the target.
pub(super) const BEAM_IDLE_STEPS: usize = 8;

// ---- Repeated items: `twins` ----

/// From this many items on, only one in [`TWIN_SAMPLE_ONE_IN`] is asked whether it has a twin.
pub(super) const FEWEST_TO_SAMPLE_TWINS: usize = 1 << 12;
/// Twins lie together in the index, so this misses no large set of them.
pub(super) const TWIN_SAMPLE_ONE_IN: usize = 16;
/// Fewer twins than this do not fill each other's neighbour lists, and cost the solver little.
pub(super) const FEWEST_TWINS: usize = 8;
/// With two pairs kept, twins form a blossom before any of their duals moves.
pub(super) const FIRST_KEPT_TWIN_PAIRS: usize = 2;
/// How many unpaired twins are tried as a partner for the next one. Few keep the pass linear.
pub(super) const TWIN_PARTNERS_TRIED: usize = 8;
/// The next pair to keep is chosen among so many, for labels that as many before it lack.
pub(super) const TWIN_PAIRS_COMPARED: usize = 8;
/// A set of kept twins that proves too small grows so many times. Each growth costs a solve.
pub(super) const KEPT_TWINS_GROWTH: usize = 3;
/// All sets grow if more than one in so many is too small, since the next solve would fail elsewhere.
pub(super) const SHORT_TWINS_ONE_IN: usize = 16;
/// They do so too after this many solves that failed.
pub(super) const PARTIAL_TWIN_GROWTHS: usize = 2;
/// A copy of the space without its twins pays if over one pair is set aside for so many items.
pub(super) const ITEMS_PER_TWIN_PAIR: usize = 8;

// ---- Greatest totals: `farthest` ----

/// The pairs that a vertex adds at a time. A pass over all pairs is so dear that it pays to take many.
pub(super) const FAR_PAIRS_PER_VERTEX: usize = 12;
/// Each sample is this many times smaller than the next, so that all cost little beside the last.
pub(super) const SAMPLE_THINNING: usize = 3;
/// Up to this many vertices, poor candidates cost less than a sample would.
pub(super) const MOST_WITHOUT_SAMPLE: usize = 64;
